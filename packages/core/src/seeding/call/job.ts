// Checks what a seeder was asked for, before it touches the database.

import Joi from 'joi';
import { makerFor, type Recipe, recipeFor } from '../../factory/recipe.ts';
import type { Pin } from '../../generate/draw/node.ts';
import { mergePins, somePin, toPin } from '../../generate/draw/pin.ts';
import {
  aBoolean,
  aCount,
  aFunction,
  aName,
  anObject,
  aPositiveCount,
  type Checks,
  checkOptions,
  defined,
  each,
  fields,
  must,
  OPTIONS,
} from '../../options/check.ts';
import { chooseSeed, type Seed } from '../../random/seed.ts';
import { readRoot } from '../../spec/read/index.ts';
import type { Spec } from '../../spec/types.ts';
import { type Dictionary, isPlainObject } from '../../util/values.ts';
import type { CallOptions, Per, RecordOptions, Total } from '../types.ts';
import { type Field, fieldsOf } from './fields.ts';
import { isRef, withoutRefs } from './refs.ts';
import { sortTotals } from './totals.ts';

/** One table or collection to fill. */
export interface Job<Extra = unknown> {
  readonly name: string;
  readonly recipe: Recipe;
  readonly spec: Spec;
  readonly fields: readonly Field[];
  /** Without one, the table itself says which keys the records have. */
  readonly hasSchema: boolean;
  readonly count: number | Per;
  /** Whether fewer records will do, where the table allows no more. */
  readonly acceptsFewer: boolean;
  readonly options: RecordOptions & CallOptions & Extra & { readonly seed: Seed };
  /** The references that were given, as a key, a table and a column. */
  readonly references: readonly {
    readonly key: string;
    readonly table: string;
    readonly column: string;
    readonly skew?: number | undefined;
  }[];
  /** The skew of the references that have none of their own. */
  readonly skew: number;
  /** The totals of children in other tables. Those of the record's own lists are among the overrides. */
  readonly totals: Readonly<Record<string, Total>>;
  readonly overrides: Pin;
  /** Whether its records refer only to parents that this call writes. */
  readonly keepsToOwnParents: boolean;
  /** The top-level keys that overrides or traits set. */
  readonly overridden: ReadonlySet<string>;
  /** Those keys and the overridden keys inside them, as paths. */
  readonly overriddenPaths: readonly (readonly string[])[];
}

export interface Call<Extra = unknown> {
  readonly seed: Seed;
  readonly options: CallOptions & Extra;
  readonly jobs: readonly Job<Extra>[];
}

function complete(
  checks: Checks,
  needed: readonly string[],
  test: (value: never) => boolean,
  wanted: string,
): Checks[string] {
  return (value, name) => {
    fields(checks)(value, name);
    if (needed.some((field) => (value as Dictionary)[field] === undefined) || !test(value as never))
      throw new TypeError(`${name} must be ${wanted}.`);
  };
}

const aSkew = must(
  'a number from 0 to 10, such as 1',
  (value) => typeof value === 'number' && value >= 0 && value <= 10,
);
const aColumn = must(
  "a table and a column, such as 'users.id'",
  (value) => typeof value === 'string' && /.\.[^.]+$/.test(value),
);
const aLongReference = complete(
  { to: aColumn, skew: aSkew },
  ['to'],
  Boolean,
  "{ to, skew }, with to such as 'users.id'",
);
const REFERENCES: Checks = {
  references: each((value, name) => (isPlainObject(value) ? aLongReference : aColumn)(value, name)),
  beforeInsert: aFunction,
  totals: each(
    complete(
      { sum: aName, count: aName, key: aName },
      [],
      ({ sum, count }: Total) => (sum === undefined) !== (count === undefined),
      "{ sum: 'lines.amount' } or { count: 'lines' }",
    ),
  ),
};
const EITHER: Checks = { batchSize: aPositiveCount, truncate: aBoolean };
const CALL: Checks = {
  ...EITHER,
  onProgress: aFunction,
  beforeTruncate: aFunction,
  signal: must('an AbortSignal', (value) => typeof (value as AbortSignal | null)?.aborted === 'boolean'),
  shard: complete(
    { index: aCount, of: aPositiveCount },
    ['index', 'of'],
    ({ index, of }: { index: number; of: number }) => index >= 1 && index <= of,
    '{ index, of }, with index from 1 to of',
  ),
  returning: aBoolean,
  scope: must(
    "a list of columns, such as ['team_id']",
    (value) => Array.isArray(value) && value.every((name) => typeof name === 'string' && name !== ''),
  ),
};
const PER = complete(
  { parent: aName, min: aCount, max: aCount, key: aName, skew: aSkew },
  ['parent', 'min', 'max'],
  ({ min, max }: Per) => min <= max,
  '{ parent, min, max }, with min no more than max',
);

function pathsOf(pin: Pin): string[][] {
  if (pin.kind !== 'parts' || pin.length !== undefined) return [];
  return [...pin.parts].flatMap(([key, part]) => [[key], ...pathsOf(part).map((path) => [key, ...path])]);
}

/** `given` is `undefined` for a table without a schema. */
function jobOf<Extra>(
  name: string,
  given: Recipe | undefined,
  count: number | Per,
  asked: Job<Extra>['options'],
): Job<Extra> {
  const recipe = withoutRefs(given ?? recipeFor(Joi.object()));
  if (asked.truncate && (asked.shard?.of ?? 1) > 1) {
    throw new TypeError(
      'truncate cannot be combined with shard, as each shard would delete the others’ records. Empty the tables first.',
    );
  }
  const preferences = asked.preferences ?? recipe.options.preferences;
  const spec = readRoot(recipe.schema, preferences);
  const found = fieldsOf(spec);
  if (!found)
    throw new TypeError(`The schema for "${name}" must describe an object, but it is of type ${recipe.schema.type}.`);
  const { overrides, totals } = sortTotals(name, asked, recipe, spec, given ? found : undefined);
  const options = { ...asked, overrides, ...(preferences && { preferences }) };
  const references = Object.entries(options.references ?? {}).map(([key, reference]) => {
    const { to, skew } = typeof reference === 'string' ? { to: reference, skew: undefined } : reference;
    const dot = to.lastIndexOf('.');
    return { key, table: to.slice(0, dot), column: to.slice(dot + 1), skew };
  });
  const pin = makerFor(recipe, options).overrides ?? toPin({});
  if (somePin(pin, isRef))
    throw new TypeError(
      `A seeder saves no associations, so the overrides of "${name}" cannot have a factory's ref(). Use references.`,
    );
  return {
    name,
    recipe,
    spec,
    fields: found,
    hasSchema: given !== undefined,
    count,
    acceptsFewer: false,
    options,
    references,
    skew: 0,
    totals,
    overrides: pin,
    keepsToOwnParents: false,
    overridden: new Set(pin.kind === 'parts' ? pin.parts.keys() : []),
    overriddenPaths: pathsOf(pin),
  };
}

/** A job with more overrides, for keys that it has none for. */
export function withOverrides<Extra>(job: Job<Extra>, values: Dictionary): Job<Extra> {
  const keys = Object.keys(values);
  if (keys.length === 0) return job;
  return {
    ...job,
    options: { ...job.options, overrides: { ...job.options.overrides, ...values } },
    overrides: mergePins(job.overrides, toPin(values)) as Pin,
    overridden: new Set([...job.overridden, ...keys]),
    overriddenPaths: [...job.overriddenPaths, ...keys.map((key) => [key])],
  };
}

/** The call for one table. `extra` checks the seeder's own options. With `readsTables`, a schema of `null` is the table's own. */
export function singleCall<Extra>(
  name: string,
  source: unknown,
  count: unknown,
  given: unknown,
  extra: Checks,
  readsTables = false,
): Call<Extra> {
  const recipe = readsTables && source === null ? undefined : recipeFor(source);
  aCount(count, 'count');
  checkOptions(given, { ...OPTIONS, ...REFERENCES, ...CALL, ...extra });
  const options = defined(given as Job<Extra>['options'] | undefined) as Job<Extra>['options'];
  const seed = chooseSeed(options.seed ?? recipe?.options.seed);
  return { seed, options, jobs: [jobOf<Extra>(name, recipe, count as number, { ...options, seed })] };
}

/** The checks for the options of a whole plan. */
export function planOptions(): Checks {
  const isGeneral = (name: string): boolean => !['overrides', 'traits', 'unique', 'weights', 'subject'].includes(name);
  return { ...Object.fromEntries(Object.entries(OPTIONS).filter(([name]) => isGeneral(name))), ...CALL };
}

/**
 * The call for a plan. `shared` checks the seeder's own options for all tables, and `own` those for one. With
 * `readsTables`, an entry needs no schema.
 */
export function planCall<Extra>(
  plan: unknown,
  given: unknown,
  shared: Checks,
  own: Checks,
  readsTables = false,
): Call<Extra> {
  anObject(plan, 'The plan');
  checkOptions(given, { ...planOptions(), ...shared });
  const options = defined(given as Job<Extra>['options'] | undefined) as Job<Extra>['options'];
  const seed = chooseSeed(options.seed);
  const checks: Checks = { schema: () => {}, count: aCount, per: PER, ...OPTIONS, ...REFERENCES, ...EITHER, ...own };
  const jobs = Object.entries(plan as Dictionary).map(([name, entry]) => {
    if (typeof entry !== 'object' || entry === null || !(readsTables || 'schema' in entry) || 'validate' in entry) {
      throw new TypeError(`The plan's entry for "${name}" must be { schema, count }, with any options beside those.`);
    }
    fields(checks)(entry, name);
    const { schema, count, per, ...rest } = defined(
      entry as { schema: unknown; count?: number; per?: Per; seed?: Seed },
    );
    if ((count === undefined) === (per === undefined))
      throw new TypeError(`The plan's entry for "${name}" needs either count or per.`);
    // A schema that is named but undefined is a mistake, such as a wrong import.
    const recipe = 'schema' in entry ? recipeFor(schema) : undefined;
    // Each table has a seed of its own, or those with alike keys would get the same values.
    return jobOf<Extra>(name, recipe, (count ?? per) as number | Per, {
      ...options,
      seed: `${seed}/${name}`,
      ...rest,
    });
  });
  return { seed, options, jobs };
}

export const isSharded = ({ options }: Job | Call): boolean => (options.shard?.of ?? 1) > 1;
