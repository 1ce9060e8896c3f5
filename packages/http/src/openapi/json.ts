// JSON Schemas while a document is being put together.
import type Joi from 'joi';

/** The name that a schema has, and the one that it would get if it turned out to be shared. They are no part of its JSON. */
export const NAME: unique symbol = Symbol('name');
export const HINT: unique symbol = Symbol('hint');

export interface Json {
  [keyword: string]: unknown;
  [NAME]?: string | undefined;
  [HINT]?: string | undefined;
}

/** For a rule: that Joi's conversion is given it, keywords that say it better, or `undefined` if only words can. */
export type Treatment = 'convert' | Json | undefined;

/** Joi's own conversion. It is given one node at a time, with only the rules that it converts correctly. */
export function convertedByJoi(twin: Joi.Schema): Json {
  const standard = twin['~standard'] as unknown as { jsonSchema: { input(): Json } };
  return standard.jsonSchema.input();
}

export function anyOf(given: readonly Json[]): Json {
  const flat = given.flatMap((one) =>
    Object.keys(one).join() === 'anyOf' && !one[NAME] ? (one.anyOf as Json[]) : [one],
  );
  const options = [...new Map(flat.map((one) => [JSON.stringify(one), one])).values()];
  if (options.some((one) => Object.keys(one).length === 0)) return {};
  return options.length === 1 ? (options[0] as Json) : options.length === 0 ? { not: {} } : { anyOf: options };
}

/** A schema that has to hold beside some others. Their keywords join its own where they do not clash. */
export function andAlso(own: Json, others: readonly Json[]): Json {
  const whole = { ...own };
  for (const other of others) {
    if (Object.keys(other).some((keyword) => keyword in whole))
      whole.allOf = [...((whole.allOf as Json[] | undefined) ?? []), other];
    else Object.assign(whole, other);
  }
  return whole;
}

export function described(own: Json, sentences: readonly (string | undefined)[]): Json {
  const description = [...new Set([own.description, ...sentences])].filter(Boolean).join(' ');
  return description ? { ...own, description } : own;
}

/** A value as it is after a trip through JSON, or `undefined` if it cannot make one. */
export function asJson(value: unknown): unknown {
  try {
    return JSON.parse(JSON.stringify(value));
  } catch {
    return undefined;
  }
}
