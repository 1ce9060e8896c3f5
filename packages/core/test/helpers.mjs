import { example, factory, GenerationError } from '@joinery/core';
import { expect } from 'vitest';

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Values from `example` under several seeds, each of which Joi has accepted. */
export function examples(schema, options = {}, count = 100) {
  return valid(
    schema,
    times(count, (seed) => example(schema, { seed, ...options })),
    options,
  );
}

/** Values from a factory, each of which Joi has accepted. */
export function built(schema, options = {}, count = 200) {
  return valid(schema, factory(schema, { seed: 1, ...options }).buildList(count), options);
}

function valid(schema, values, { preferences }) {
  for (const value of values) {
    const { error } = schema.validate(value, { externals: false, ...preferences });
    if (error) expect.fail(`Joi rejects ${JSON.stringify(value)}: ${error.message}`);
  }
  return values;
}

/** The different values, in order, that `pick` finds. */
export const distinct = (values, pick = (value) => value) => [...new Set(values.map(pick))].sort();

/** The `GenerationError` that some work throws. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof GenerationError) return error;
    throw error;
  }
  return expect.fail('Expected a GenerationError');
}
