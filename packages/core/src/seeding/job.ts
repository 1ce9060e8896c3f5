// Checks what a seeder was asked for, before it touches the database.

import Joi from 'joi';
import { makerFor, type Recipe, recipeFor } from '../factory/recipe.ts';
import type { Pin } from '../generate/draw/node.ts';
import { toPin } from '../generate/draw/pin.ts';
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
} from '../options/check.ts';
import { chooseSeed, type Seed } from '../random/seed.ts';
import { type Hint, rowHint } from '../realistic/hint.ts';
import { readRoot } from '../spec/read/index.ts';
import type { Spec } from '../spec/types.ts';
import type { Dictionary } from '../util/values.ts';
import { type Field, fieldsOf } from './fields.ts';
import type { CallOptions, Per, RecordOptions } from './types.ts';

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
  readonly countIsWish: boolean;
  readonly options: RecordOptions & CallOptions & Extra & { readonly seed: Seed };
  /** The references that were given, as a key, a table and a column. */
  readonly references: readonly { readonly key: string; readonly table: string; readonly column: string }[];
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

const REFERENCES: Checks = {
  references: each(
    must("a table and a column, such as 'users.id'", (value) => typeof value === 'string' && /.\.[^.]+$/.test(value)),
  ),
};
const EITHER: Checks = { batchSize: aPositiveCount, truncate: aBoolean };
const CALL: Checks = {
  ...EITHER,
  onProgress: aFunction,
  signal: must('an AbortSignal', (value) => typeof (value as AbortSignal | null)?.aborted === 'boolean'),
  shard: complete(
    { index: aCount, of: aPositiveCount },
    ['index', 'of'],
    ({ index, of }: { index: number; of: number }) => index >= 1 && index <= of,
    '{ index, of }, with index from 1 to of',
  ),
  returning: aBoolean,
};
const PER = complete(
  { parent: aName, min: aCount, max: aCount, key: aName },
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
  options: Job<Extra>['options'],
): Job<Extra> {
  const recipe = given ?? recipeFor(Joi.object());
  if (options.truncate && (options.shard?.of ?? 1) > 1) {
    throw new TypeError(
      'truncate cannot be combined with shard, as each shard would delete the others’ records. Empty the tables first.',
    );
  }
  const spec = readRoot(recipe.schema, options.preferences ?? recipe.options.preferences);
  const found = fieldsOf(spec);
  if (!found)
    throw new TypeError(`The schema for "${name}" must describe an object, but it is of type ${recipe.schema.type}.`);
  const references = Object.entries(options.references ?? {}).map(([key, to]) => {
    const dot = to.lastIndexOf('.');
    return { key, table: to.slice(0, dot), column: to.slice(dot + 1) };
  });
  const pin = makerFor(recipe, options).overrides ?? toPin({});
  return {
    name,
    recipe,
    spec,
    fields: found,
    hasSchema: given !== undefined,
    count,
    countIsWish: false,
    options,
    references,
    overridden: new Set(pin.kind === 'parts' ? pin.parts.keys() : []),
    overriddenPaths: pathsOf(pin),
  };
}

/** Without a schema, the table's name says what a record is, so that a product's `name` is not a person's. */
export function hintOf({ name, hasSchema }: Job): Hint | undefined {
  return hasSchema ? undefined : rowHint(name.slice(name.lastIndexOf('.') + 1));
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
  const { overrides: _, traits: __, unique: ___, ...general } = OPTIONS;
  return { ...general, ...CALL };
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
