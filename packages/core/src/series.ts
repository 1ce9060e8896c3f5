// A schema's values by index, for the command line.

import { makerFor, type Recipe, recipeOf } from './factory/recipe.ts';
import type { Options } from './options/types.ts';
import type { Seed } from './random/seed.ts';
import { fieldsOf } from './seeding/call/fields.ts';
import { isLiveSchema } from './spec/internals.ts';
import { validateAll } from './spec/validate.ts';
import { isPlainObject } from './util/values.ts';

export interface Series {
  readonly seed: Seed;
  /** The keys that the schema declares, if it is an object's. */
  readonly keys: readonly string[];
  at(index: number): unknown;
  /** Throws if a unique key has fewer than `count` values. */
  ensure(count: number): void;
  accepts(value: unknown): boolean;
}

/** Whether a value is a schema of any Joi, a factory, an entity class or a plain object with one of those in it. */
export function makesValues(value: unknown, depth = 0): boolean {
  if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return false;
  if (isLiveSchema(value) || recipeOf(value) || 'isJoi' in value) return true;
  const parts = isPlainObject(value) && depth < 5 ? Object.values(value) : [];
  return (
    !parts.some((part) => typeof part === 'function' && !recipeOf(part)) &&
    parts.some((part) => makesValues(part, depth + 1))
  );
}

/** `name` is that of the export, which may say what the values are. */
export function seriesOf(recipe: Recipe, options: Options, name?: string): Series {
  const maker = makerFor(recipe, options, undefined, { name });
  return {
    seed: maker.seed,
    keys: fieldsOf(maker.engine.spec)?.map(({ name }) => name) ?? [],
    at: (index) => maker.at(index),
    ensure: (count) => maker.uniqueness?.ensure(count),
    accepts: (value) => !validateAll(maker.schema, value, maker.options.preferences).error,
  };
}
