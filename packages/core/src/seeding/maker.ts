// The engine for one table: its schema, narrowed to what the table can store and unique where it must be.

import type Joi from 'joi';
import type { Maker } from '../factory/maker.ts';
import { makerFor } from '../factory/recipe.ts';
import { whyMissing } from '../factory/unique/paths.ts';
import { Engine } from '../generate/engine.ts';
import { seedBits } from '../random/seed.ts';
import type { Guidance } from '../realistic/hint.ts';
import { live, withKeys } from '../spec/internals.ts';
import { readRoot } from '../spec/read/index.ts';
import type { Spec } from '../spec/types.ts';
import type { Destination, Relation, UniqueRule } from './destination.ts';
import { objectsOf } from './fields.ts';
import type { Job } from './job.ts';
import { pathOf } from './keys.ts';
import { changeAt, narrow, oneOf } from './narrow.ts';
import type { Pool } from './pool.ts';
import { withTests } from './rules/apply.ts';
import { splitRule } from './rules/branches.ts';
import { steadied, steadiedRule } from './rules/steady.ts';
import { ALWAYS, type KeyTest, type RowRule } from './rules/types.ts';

export interface TableNeeds {
  /** The relations whose one key is simply a list of its parents' values. The engine can then count them for `unique`. */
  readonly listed: readonly Pool[];
  /** The keys whose parents are chosen together, for a unique rule. */
  readonly combined: readonly string[];
  /** The relation that `per` sets. */
  readonly per: Relation | undefined;
  /** The relations whose keys are written as they are drawn, without a parent. */
  readonly unlinked: readonly Relation[];
  /** The most records that will be made, without redraws. */
  readonly total: number;
  readonly guidance: Guidance | undefined;
}

export interface TableMaker {
  /** Its records pass the tests that all have to. */
  readonly maker: Maker;
  /** The rules that can be met in several ways. */
  readonly choices: readonly RowRule[];
  /** The maker's spec, under further tests. */
  specWith(tests: readonly KeyTest[]): Spec;
}

export function tableMaker(job: Job, destination: Destination, needs: TableNeeds): TableMaker {
  const rules = countableRules(job, destination, needs);
  const schema = withAddedKeys(job, destination);
  const preferences = job.options.preferences ?? job.recipe.options.preferences;
  const root = readRoot(schema, preferences);
  const stored = narrowed(root, job, destination, needs, rules);
  const added = new Set(destination.addedKeys);
  const isNullable = (key: string): boolean =>
    objectsOf(root).some(({ keys }) =>
      keys.some(({ name, spec }) => name === key && spec.allowed.literals.includes(null)),
    );
  const freedoms = { movable: added, nullable: new Set([...destination.narrowings.keys()].filter(isNullable)) };
  const limited = (spec: Spec, tests: readonly KeyTest[]): Spec => withTests(spec, tests, freedoms);
  const { tests, choices } = splitRule(destination.rule ?? ALWAYS);
  const base = limited(
    stored,
    possibleTests(job, schema, tests, (some) => limited(stored, some)),
  );
  const maker = uniqueMaker(job, schema, base, rules, needs);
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
  { total, guidance }: TableNeeds,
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
  if (!job.countIsWish) maker.uniqueness?.ensure(total);
  return maker;
}

/** The unique rules whose keys the engine draws. The database judges the others. */
function countableRules(job: Job, destination: Destination, { listed, unlinked, combined }: TableNeeds): UniqueRule[] {
  // Counting would give every parent its turn, whatever its skew.
  const setElsewhere = destination.relations
    .filter((relation) => !listed.some((pool) => pool.relation === relation && !pool.isSkewGiven))
    .filter((relation) => !(relation.isGuess && unlinked.includes(relation)))
    .flatMap(({ keys }) => keys);
  const isDrawn = (key: string): boolean => !setElsewhere.includes(key) && !combined.includes(key);
  const hasOwnDot = (key: string): boolean => key.includes('.') && pathOf(job, key).length === 1;
  // Rows whose key is null never collide.
  const isNull = (key: string): boolean =>
    listed.some(({ relation, parents }) => parents.length === 0 && relation.keys.includes(key));
  return destination.unique.filter(({ keys }) => keys.every((key) => isDrawn(key) && !hasOwnDot(key) && !isNull(key)));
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

function narrowed(
  root: Spec,
  job: Job,
  destination: Destination,
  needs: TableNeeds,
  rules: readonly UniqueRule[],
): Spec {
  let spec = root;
  const change = (key: string, how: (own: Spec) => Spec, items = false): void => {
    spec = changeAt(spec, pathOf(job, key), how, items);
  };
  // A parent's value needs no narrowing. A part of a longer key may have to be drawn, as the tenant of a tree's root is.
  const linked = destination.relations.filter((relation) => !needs.unlinked.includes(relation));
  const referring = new Set(linked.flatMap(({ keys }) => (keys.length === 1 ? keys : [])));
  // A sample would go before the user's own generators.
  const samples = (key: string): boolean =>
    destination.addedKeys.includes(key) || !(job.options.generators ?? job.recipe.options.generators);
  for (const [key, narrowing] of destination.narrowings) {
    const { required = false, fits } = narrowing;
    const whole = samples(key) ? narrowing : { ...narrowing, sample: undefined };
    change(key, (own) => narrow(own, referring.has(key) ? { required, fits } : whole));
  }
  for (const key of needs.per?.keys ?? []) change(key, (own) => narrow(own, { required: true, fits: Boolean }));
  for (const pool of needs.listed) {
    const [key] = pool.relation.keys as [string];
    const isUnique = rules.some(({ keys }) => keys.includes(key));
    const isOptional = destination.addedKeys.includes(key) && pool.relation.nullableKeys.includes(key);
    change(key, (own) => amongParents(own, pool, isUnique, isOptional), true);
  }
  return spec;
}

function amongParents(spec: Spec, pool: Pool, isUnique: boolean, isOptional: boolean): Spec {
  const values = pool.parents.map(({ inputs: [input] }) => input);
  const allowsNull = spec.allowed.literals.includes(null);
  if (values.length > 0) {
    // About one value in ten is null, as elsewhere.
    return oneOf(
      spec,
      allowsNull && !isUnique ? values.concat(Array(Math.ceil(values.length / 9)).fill(null)) : values,
    );
  }
  if (allowsNull || isOptional) return oneOf(spec, [null]);
  if (spec.presence === 'required') throw pool.noParents();
  return oneOf(spec, []);
}
