import type { Options } from './options/types.ts';
import type { Schema } from './spec/internals.ts';

/** Under this key a factory or an entity class tells adapters what it is made from. It is the same in every copy of core. */
export const SOURCE: unique symbol = Symbol.for('joinery.source');

export interface Recipe {
  readonly schema: Schema;
  readonly options: Options;
  /** A factory's traits, in the order they were applied. */
  readonly applied?: readonly string[];
  /** Makes an entity of a value. */
  readonly wrap?: (value: unknown) => unknown;
}

export function recipeOf(source: unknown): Recipe | undefined {
  return (source as { [SOURCE]?: Recipe } | null | undefined)?.[SOURCE];
}
