// The engine for one table: its schema, narrowed to what the table can store and unique where it must be.
import type Joi from 'joi';
import type { Maker } from '../factory/maker.ts';
import { makerFor } from '../factory/recipe.ts';
import { live, withKeys } from '../spec/internals.ts';
import type { Spec } from '../spec/types.ts';
import type { Destination, Relation, UniqueRule } from './destination.ts';
import type { Job } from './job.ts';
import { pathOf } from './keys.ts';
import { changeAt, narrow, oneOf } from './narrow.ts';
import type { Pool } from './pool.ts';

export interface TableNeeds {
  /** The relations whose one key is simply a list of its parents' values. The engine can then count them for `unique`. */
  readonly listed: readonly Pool[];
  /** The relation that `per` sets. */
  readonly per: Relation | undefined;
  /** The most records that will be made, without redraws. */
  readonly total: number;
}

export function tableMaker(job: Job, destination: Destination, needs: TableNeeds): Maker {
  const rules = countableRules(job, destination, needs);
  const schema = withAddedKeys(job, destination.addedKeys);
  const adjust = (spec: Spec): Spec => narrowed(spec, job, destination, needs, rules);
  const make = (used: readonly UniqueRule[]): Maker => {
    const given = [job.options.unique ?? job.recipe.options.unique ?? []].flat();
    const unique = [...given, ...used.map((rule) => rule.keys)];
    const maker = makerFor({ ...job.recipe, schema }, { form: 'output', ...job.options, unique }, adjust);
    maker.uniqueness?.ensure(needs.total);
    return maker;
  };
  const firm = rules.filter((rule) => !rule.partial);
  if (firm.length === rules.length) return make(rules);
  try {
    const maker = make(rules);
    if (!maker.uniqueness?.remembers) return maker;
  } catch {
    // The values do not suffice for every record, and under a partial rule they need not.
  }
  return make(firm);
}

/** The unique rules whose keys the engine draws. The database judges the others. */
function countableRules(job: Job, destination: Destination, { listed }: TableNeeds): UniqueRule[] {
  const setElsewhere = destination.relations
    .filter((relation) => !listed.some((pool) => pool.relation === relation))
    .flatMap(({ keys }) => keys);
  const isDrawn = (key: string): boolean => !setElsewhere.includes(key);
  const hasOwnDot = (key: string): boolean => key.includes('.') && pathOf(job, key).length === 1;
  return destination.unique.filter(({ keys }) => keys.every((key) => isDrawn(key) && !hasOwnDot(key)));
}

function withAddedKeys(job: Job, keys: readonly string[]): Job['recipe']['schema'] {
  const any = job.spec.inherited.toolkit.root.any().required();
  return keys.reduce((schema, key) => {
    const path = pathOf(job, key);
    const added = { [path.at(-1) as string]: any };
    if (path.length === 1) return withKeys(schema, added);
    const add = (inner: Joi.Schema): Joi.Schema => (inner as Joi.ObjectSchema).keys(added);
    return live((schema as unknown as Joi.Schema).fork([path.slice(0, -1)], add));
  }, job.recipe.schema);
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
  const referring = new Set(destination.relations.flatMap(({ keys }) => (keys.length === 1 ? keys : [])));
  for (const [key, narrowing] of destination.narrowings) {
    const { required = false, fits } = narrowing;
    change(key, (own) => narrow(own, referring.has(key) ? { required, fits } : narrowing));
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
