import { defined } from '../options/check.ts';
import type { Options } from '../options/types.ts';
import { type Recipe, recipeOf } from '../source.ts';
import { toSchema } from '../spec/schema.ts';
import type { Spec } from '../spec/types.ts';
import { Maker } from './maker.ts';

/** What a schema, a factory or an entity class is made from. */
export function recipeFor(source: unknown): Recipe {
  return recipeOf(source) ?? { schema: toSchema(source), options: {} };
}

/** The values of a recipe under further options, whose overrides go over the recipe's own and its traits. */
export function makerFor(
  { schema, options, applied = [] }: Recipe,
  further: Options,
  adjust?: (spec: Spec) => Spec,
): Maker {
  const merged = { ...options, ...defined(further), overrides: options.overrides };
  return new Maker(schema, merged, { adjust, applied, overrides: further.overrides });
}
