// The engine for one table: its schema, narrowed to what the table can store and unique where it must be.

import type Joi from 'joi';
import type { Maker } from '../../factory/maker.ts';
import { makerFor } from '../../factory/recipe.ts';
import { whyMissing } from '../../factory/unique/paths.ts';
import { Engine } from '../../generate/engine.ts';
import { guiding } from '../../generate/guidance.ts';
import { seedBits } from '../../random/seed.ts';
import type { Guidance } from '../../realistic/types.ts';
import { live, withKeys } from '../../spec/internals.ts';
import { readRoot } from '../../spec/read/index.ts';
import type { Spec } from '../../spec/types.ts';
import { objectsOf } from '../call/fields.ts';
import type { Job } from '../call/job.ts';
import { pathOf } from '../call/keys.ts';
import type { Destination, UniqueRule } from '../destination.ts';
import { narrowToTests } from '../narrow/checks.ts';
import { narrowToColumn } from '../narrow/columns.ts';
import { changeAt } from '../narrow/paths.ts';
import { steadied, steadiedRule } from '../narrow/steady.ts';
import type { ParentChooser } from '../parents/chooser.ts';
import type { Way } from '../parents/way.ts';
import type { TablePlan } from '../plan/table.ts';
import { ALWAYS, type KeyTest, type RowRule } from '../row-rules.ts';
import { splitRule } from './branches.ts';

export interface TableMaker {
  /** Its records pass the tests that all have to. */
  readonly maker: Maker;
  /** The rules that can be met in several ways. */
  readonly choices: readonly RowRule[];
  /** The maker's spec, under further tests. */
  specWith(tests: readonly KeyTest[]): Spec;
}

export function tableMaker(
  { job, destination }: TablePlan,
  { ways, lineage }: ParentChooser,
  total: number,
): TableMaker {
  const rules = countableRules(job, destination, ways);
  const schema = withAddedKeys(job, destination);
  const root = readRoot(schema, job.options.preferences);
  const uniqueKeys = rules.flatMap(({ keys }) => keys);
  const stored = ways.reduce(
    (spec, way) => way.narrow?.(spec, uniqueKeys) ?? spec,
    withinColumns(root, job, destination, ways),
  );
  const added = new Set(destination.addedKeys);
  const isNullable = (key: string): boolean =>
    objectsOf(root).some(({ keys }) =>
      keys.some(({ name, spec }) => name === key && spec.allowed.literals.includes(null)),
    );
  const freedoms = { movable: added, nullable: new Set([...destination.narrowings.keys()].filter(isNullable)) };
  const limited = (spec: Spec, tests: readonly KeyTest[]): Spec => narrowToTests(spec, tests, freedoms);
  const { tests, choices } = splitRule(destination.checks?.rule ?? ALWAYS);
  const base = limited(
    stored,
    possibleTests(job, schema, tests, (some) => limited(stored, some)),
  );
  const ofWays = ways.reduce<Guidance | undefined>((earlier, way) => way.guide?.(earlier) ?? earlier, undefined);
  const guidance = guiding(ofWays, [], { id: lineage.keys.join(), lineage });
  const maker = uniqueMaker(job, schema, base, rules, { total, guidance });
  // A branch is not tried out, so it is steadied only where no other limit can be in the way.
  const isLimited = (key: string): boolean =>
    tests.some((test) => test.key === key && test.is !== 'present') ||
    job.fields.some(({ name, min, max }) => name === key && [min, max].some(Number.isFinite));
  return {
    maker,
    choices: choices.map((choice) => steadiedRule(choice, isLimited)),
    specWith: (more) => limited(base, more),
  };
}

/**
 * Leaves out the tests of a key whose schema cannot pass them. The database then has the last word, and says why. A limit
 * by the clock is used only where a steady one leaves no value.
 */
function possibleTests(
  job: Job,
  schema: Job['recipe']['schema'],
  all: readonly KeyTest[],
  specWith: (tests: readonly KeyTest[]) => Spec,
): readonly KeyTest[] {
  const options = { ...job.recipe.options, ...job.options };
  const given = new Map(all.filter(({ key }) => !job.overridden.has(key)).map((test) => [steadied(test), test]));
  for (let tests = [...given.keys()]; tests.length > 0; ) {
    const { failure } = new Engine(schema, 'factory', options, () => specWith(tests)).attempt(seedBits(0), 0);
    const own = tests.filter(({ key }) => key === failure?.path[0]);
    if (own.length === 0) return tests;
    const original = (test: KeyTest): KeyTest => (own.includes(test) ? (given.get(test) ?? test) : test);
    tests = own.some((test) => original(test) !== test)
      ? tests.map(original)
      : tests.filter((test) => !own.includes(test));
  }
  return [];
}

function uniqueMaker(
  job: Job,
  schema: Job['recipe']['schema'],
  spec: Spec,
  all: UniqueRule[],
  { total, guidance }: { total: number; guidance: Guidance },
): Maker {
  const make = (used: readonly UniqueRule[]): Maker => {
    const given = [job.options.unique ?? job.recipe.options.unique ?? []].flat();
    const unique = [...given, ...used.map((rule) => rule.keys)];
    return makerFor({ ...job.recipe, schema }, { form: 'output', ...job.options, unique }, () => spec, {
      name: job.name.slice(job.name.lastIndexOf('.') + 1),
      guidance,
    });
  };
  // An index may reach into an object that the schema leaves open.
  const rules = all.filter(({ keys }) => keys.every((key) => !whyMissing(spec, key.split('.'))));
  const firm = rules.filter((rule) => !rule.partial);
  if (firm.length < rules.length) {
    // Under a partial rule, the values need not suffice for every record.
    const maker = make(rules);
    if (!maker.uniqueness?.remembers && (maker.uniqueness?.capacity ?? Infinity) >= total) return maker;
  }
  const maker = make(firm);
  if (!job.acceptsFewer) maker.uniqueness?.ensure(total);
  return maker;
}

/** The unique rules whose keys the engine draws. The database judges the others. */
function countableRules(job: Job, destination: Destination, ways: readonly Way[]): UniqueRule[] {
  const setElsewhere = [...destination.relations, ...ways.flatMap(({ relations }) => relations)]
    .filter((relation) => !ways.some(({ countable }) => countable?.includes(relation)))
    .flatMap(({ keys }) => keys);
  const hasOwnDot = (key: string): boolean => key.includes('.') && pathOf(job, key).length === 1;
  return destination.unique.filter(({ keys }) => keys.every((key) => !setElsewhere.includes(key) && !hasOwnDot(key)));
}

function withAddedKeys(job: Job, destination: Destination): Job['recipe']['schema'] {
  const joi = job.spec.inherited.toolkit.root;
  const schemaOf = (key: string): Joi.Schema => destination.schemaOf?.(key, joi) ?? joi.any().required();
  const own = destination.addedKeys.filter((key) => pathOf(job, key).length === 1);
  const inner = destination.addedKeys.filter((key) => !own.includes(key));
  const { schema } = job.recipe;
  return inner.reduce(
    (all, key) => {
      const path = pathOf(job, key);
      const add = (object: Joi.Schema) => (object as Joi.ObjectSchema).keys({ [path.at(-1) as string]: schemaOf(key) });
      return live((all as unknown as Joi.Schema).fork([path.slice(0, -1)], add));
    },
    own.length > 0 ? withKeys(schema, Object.fromEntries(own.map((key) => [key, schemaOf(key)]))) : schema,
  );
}

function withinColumns(root: Spec, job: Job, destination: Destination, ways: readonly Way[]): Spec {
  const drawn = ways.flatMap(({ storesDrawnValues, relations }) => (storesDrawnValues ? relations : []));
  // A parent's value needs no narrowing. A part of a longer key may have to be drawn, as the tenant of a tree's root is.
  const referring = destination.relations.flatMap((one) =>
    one.keys.length === 1 && !drawn.includes(one) ? one.keys : [],
  );
  const hasGenerators = Boolean(job.options.generators ?? job.recipe.options.generators);
  return [...destination.narrowings].reduce((spec, [key, narrowing]) => {
    const { required = false, fits } = narrowing;
    // A sample would go before the user's own generators.
    const whole =
      hasGenerators && !destination.addedKeys.includes(key) ? { ...narrowing, sample: undefined } : narrowing;
    return changeAt(spec, pathOf(job, key), (own) =>
      narrowToColumn(own, referring.includes(key) ? { required, fits } : whole),
    );
  }, root);
}
