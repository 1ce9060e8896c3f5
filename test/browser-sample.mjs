import { boundaryExamples, entityFor, example, factory, invalidExamples } from '@joinery/core';
import Joi from 'joi';
import { workloads } from '../bench/workloads.mjs';

function messageOf(work) {
  try {
    return work();
  } catch (error) {
    return error.message;
  }
}

/** Values of every feature of core, as one text. */
export function sample() {
  const schemas = workloads(Joi);
  const seed = 1;
  return JSON.stringify([
    Object.values(schemas).map((schema) => factory(schema, { seed }).buildList(50)),
    factory(schemas.user, {
      seed,
      unique: ['email'],
      overrides: { age: ({ random }) => random.int(20, 30) },
    }).buildList(20),
    example(
      { token: Joi.string().custom((text, helpers) => (text.includes('.') ? text : helpers.error('any.invalid'))) },
      { seed },
    ),
    [invalidExamples, boundaryExamples].map((list) => list(schemas.user, { seed }).map(({ value }) => value)),
    new (entityFor(schemas.user))(),
    messageOf(() => example(Joi.number().min(2).max(1), { seed })),
    typeof factory(schemas.user).seed,
  ]);
}
