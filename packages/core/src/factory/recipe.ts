import type { Background } from '../generate/guidance.ts';
import { defined } from '../options/check.ts';
import type { Options } from '../options/types.ts';
import type { Schema } from '../spec/internals.ts';
import { toSchema } from '../spec/schema.ts';
import type { Spec } from '../spec/types.ts';
import { splitLiteral } from './associations.ts';
import type { Line } from './line.ts';
import { Maker, type MakerOptions } from './maker.ts';

/** Under this key a factory or an entity class tells adapters what it is made from. It is the same in every copy of core. */
export const RECIPE: unique symbol = Symbol.for('joinery.source');

/** A schema, with the options and traits of the factory or entity class that it came in. */
export interface Recipe {
  readonly schema: Schema;
  readonly options: MakerOptions;
  /** The factories among the keys of a plain object of schemas, as overrides. */
  readonly implied?: Options['overrides'];
  /** A factory's own series. */
  readonly line?: Line;
  /** A factory's traits, in the order they were applied. */
  readonly applied?: readonly string[];
  /** Makes an entity of a value. */
  readonly wrap?: (value: unknown) => unknown;
}

export function recipeOf(source: unknown): Recipe | undefined {
  return (source as { [RECIPE]?: Recipe } | null | undefined)?.[RECIPE];
}

/** What a schema, a factory or an entity class is made from. */
export function recipeFor(source: unknown): Recipe {
  const known = recipeOf(source);
  if (known) return known;
  const { schemas, implied } = splitLiteral(source);
  return { schema: toSchema(schemas), options: {}, implied: implied as Options['overrides'] };
}

/** The values of a recipe under further options, whose overrides go over the recipe's own and its traits. */
export function makerFor(
  { schema, options, applied = [], implied }: Recipe,
  further: Options,
  adjust?: (spec: Spec) => Spec,
  background?: Background,
): Maker {
  const merged = { ...options, ...defined(further), overrides: options.overrides };
  return new Maker(schema, merged, { adjust, background, applied, implied, overrides: further.overrides });
}
