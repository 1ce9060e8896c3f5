import type Joi from 'joi';
import type { AnySchemaLike, Infer, Sendable } from './factory/inference.ts';
import { drawOverridden, finished } from './factory/overrides.ts';
import { type Recipe, recipeFor } from './factory/source.ts';
import { mergePins, toPin } from './generate/draw/pin.ts';
import { Engine } from './generate/engine.ts';
import { aFunction, checkOptions, OPTIONS } from './options/check.ts';
import type { AfterBuild, Options } from './options/types.ts';
import { chooseSeed, seedBits } from './random/seed.ts';
import type { SchemaLike } from './spec/schema.ts';

type ExampleOptions<T, Given> = Options<NoInfer<Given>> & AfterBuild<NoInfer<T>>;

const EXAMPLE_OPTIONS = { ...OPTIONS, afterBuild: aFunction };

/**
 * One value that the schema accepts. It is, in this order: a `valid()` or `allow()` value, the default, one of the
 * schema's examples, or a generated value. `.optional()` keys are left out.
 *
 * @example
 * example(userSchema, { seed: 1, overrides: { role: 'admin' } });
 *
 * @throws {GenerationError} if no valid value is found.
 */
export function example<T = unknown>(schema: Joi.AnySchema<T>, options?: ExampleOptions<T, T>): T;
/** The same for any kind of schema. */
export function example<T = unknown, S = never>(schema: AnySchemaLike<T, S>, options?: ExampleOptions<T, T>): T;
/** The same, with overrides that may break the schema. */
export function example<S extends object, T = Infer<S>>(
  schema: S,
  options: ExampleOptions<T, unknown> & { readonly allowInvalid: true },
): T;
/** The same for a plain object of schemas. */
export function example<S extends object, T = Infer<S>>(
  schema: S,
  options?: ExampleOptions<T, S extends Joi.AnySchema ? T : Sendable<T>>,
): T;
/** The same, of the type that you name. */
export function example<T = never>(schema: SchemaLike<T>, options?: ExampleOptions<T, T>): T;
export function example(schema: SchemaLike, options?: unknown): unknown {
  const recipe = recipeFor(schema);
  checkOptions(options, EXAMPLE_OPTIONS);
  return exampleAt(recipe, (options ?? {}) as Options, 0);
}

export function exampleAt({ schema, implied }: Recipe, options: Options & AfterBuild, index: number): unknown {
  const overrides = mergePins(implied && toPin(implied), options.overrides && toPin(options.overrides));
  const bits = seedBits(chooseSeed(options.seed));
  const { value } = drawOverridden(
    new Engine(schema, 'example', options),
    bits,
    index,
    undefined,
    overrides,
    options.allowInvalid,
  );
  return finished(value, options, bits, index);
}
