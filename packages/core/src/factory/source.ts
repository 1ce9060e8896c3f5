// What a schema, a factory or an entity class is made from. The matchers need this, so it loads no engine.
import { ASSOCIATION } from '../generate/draw/node.ts';
import type { Options } from '../options/types.ts';
import type { Schema } from '../spec/internals.ts';
import { toSchema } from '../spec/schema.ts';
import { type Dictionary, isPlainObject } from '../util/values.ts';
import type { Link } from './associations.ts';
import type { Line } from './line.ts';
import type { MakerOptions } from './maker.ts';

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

/** Splits a plain object of schemas and factories into schemas, and the overrides that the factories are. */
function splitLiteral(literal: unknown, depth = 0): { schemas: unknown; implied: Dictionary | undefined } {
  if (Array.isArray(literal) && literal.some((item) => item?.[ASSOCIATION]))
    throw new TypeError(
      'In a schema, a list means alternatives. For a list of a factory’s values, use Joi.array() there, and [factory, factory] as its override.',
    );
  const link = (literal as { [ASSOCIATION]?: Link } | undefined)?.[ASSOCIATION];
  if (link) return { schemas: link.schema, implied: literal as Dictionary };
  if (!isPlainObject(literal) || depth > 50) return { schemas: literal, implied: undefined };
  const parts = Object.entries(literal).map(([key, part]) => ({ key, ...splitLiteral(part, depth + 1) }));
  const linked = parts.filter(({ implied }) => implied);
  if (linked.length === 0) return { schemas: literal, implied: undefined };
  return {
    schemas: Object.fromEntries(parts.map(({ key, schemas }) => [key, schemas])),
    implied: Object.fromEntries(linked.map(({ key, implied }) => [key, implied])),
  };
}
