// Plain objects, strings and dates each have a quick way to be drawn. It has to give what the general way would.
import { execFileSync } from 'node:child_process';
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

const ODD_NAMES = ['"; throw 1; "', 'a\\', "it's", 'two\nlines\u2028', '*/`', '10', '2', 'value'];
const odd = object.keys(Object.fromEntries(ODD_NAMES.map((name) => [name, number.required()])));

// After a thousand values, an object is drawn by code that was written for it.
it.each(Object.entries({ user, order, mixed, odd }))('an object: %s', (_, schema) => {
  for (const form of ['input', 'output']) {
    // Any override sends an object the general way, even an empty one.
    const [quick, general] = [undefined, {}].map((overrides) =>
      factory(schema, { seed: 1, form, overrides }).buildList(1200),
    );
    expect(JSON.stringify(quick)).toBe(JSON.stringify(general));
  }
});

it('an object, where code may not be made from text', () => {
  const script = `const { factory } = require('@joinery/core');
    const { user } = require('./schemas/workloads.cjs')(require('joi'));
    console.log(JSON.stringify(factory(user, { seed: 1, unique: ['email'] }).buildList(1200).slice(-100)));`;
  const [usual, restricted] = [[], ['--disallow-code-generation-from-strings']].map((flags) =>
    JSON.parse(execFileSync(process.execPath, [...flags, '-e', script], { cwd: new URL('..', import.meta.url) })),
  );
  expect(restricted).toHaveLength(100);
  expect(restricted).toEqual(usual);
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
