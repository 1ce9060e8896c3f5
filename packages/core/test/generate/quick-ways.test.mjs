// Plain objects, strings and dates each have a quick way to be drawn. It has to give what the general way would.
import { factory } from '@joinery/core';
import Joi from 'joi';
import { expect, it } from 'vitest';
import { Engine } from '../../src/generate/engine.ts';
import { USUAL } from '../../src/generate/state/budget.ts';
import { seedBits } from '../../src/random/seed.ts';
import { times } from '../helpers.mjs';
import workloads from '../schemas/workloads.cjs';

const { string, number, date, object, any } = Joi.types();
const { user, order } = workloads(Joi);
const mixed = object.keys({
  email: string.email(),
  firstName: string.optional(),
  gone: any.forbidden(),
  impossible: number.min(5).max(1),
  role: string.default('guest').optional(),
  createdAt: date.iso(),
  updatedAt: date,
});

it.each(Object.entries({ user, order, mixed }))('an object: %s', (_, schema) => {
  for (const form of ['input', 'output']) {
    // Any override sends an object the general way, even an empty one.
    const [quick, general] = [undefined, {}].map((overrides) =>
      factory(schema, { seed: 1, form, overrides }).buildList(200),
    );
    expect(JSON.stringify(quick)).toBe(JSON.stringify(general));
  }
});

it.each([
  ['text', string],
  ['short text', string.min(2).max(4)],
  ['a format', string.uri().max(30)],
  ['a pattern', string.pattern(/^[A-Z]{2}-\d{3}$/)],
  ['a date', date],
  ['a date in a format', date.iso().min('2020-01-01').max('2020-01-02')],
])('%s', (_, schema) => {
  const engine = new Engine(schema, 'factory', {});
  // A range that is handed in sends it the general way.
  const draws = (range) =>
    times(200, (index) => engine.node.draw(engine.start(seedBits(1), index, USUAL), 0, undefined, range));
  expect(draws(undefined)).toEqual(draws(engine.spec.range));
});
