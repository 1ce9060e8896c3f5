import { drawOverridden } from './factory/overrides.ts';
import { recipeFor } from './factory/recipe.ts';
import { toPin } from './generate/draw/pin.ts';
import { Engine } from './generate/engine.ts';
import { checkOptions } from './options/check.ts';
import type { Options } from './options/types.ts';
import { chooseSeed, seedBits } from './random/seed.ts';
import type { Schema } from './spec/internals.ts';
import type { SchemaLike } from './spec/schema.ts';

/**
 * One value that the schema accepts. It is, in this order: a `valid()` or `allow()` value, the default, one of the
 * schema's examples, or a generated value. `.optional()` keys are left out.
 *
 * @throws {GenerationError} if no valid value is found.
 */
export function example<T = unknown>(schema: SchemaLike<T>, options?: Options<NoInfer<T>>): T {
  const compiled = recipeFor(schema).schema;
  checkOptions(options);
  return exampleAt(compiled, (options ?? {}) as Options, 0) as T;
}

export function exampleAt(schema: Schema, options: Options, index: number): unknown {
  const overrides = options.overrides === undefined ? undefined : toPin(options.overrides);
  const bits = seedBits(chooseSeed(options.seed));
  return drawOverridden(new Engine(schema, 'example', options), bits, index, undefined, overrides, options.allowInvalid)
    .value;
}
