import * as core from '@joinery/core';
import { arbitrary } from '@joinery/core/fast-check';
import fc from 'fast-check';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import satisfiable from './cases/satisfiable.cjs';
import workloads from './cases/workloads.cjs';
import { tryCases } from './fuzz/cases.mjs';
import { distinct, times } from './helpers.mjs';
import { score } from './mutation/score.mjs';

const { boundaryExamples, withExamples } = core;
const { string, number, date, object, array, alternatives } = Joi.types();
const int = number.integer();
const { user, order, booking } = workloads(Joi);

function edges(schema, options) {
  const values = boundaryExamples(schema, options).map(({ value }) => value);
  for (const value of values) Joi.assert(value, schema);
  return values;
}

describe('boundaryExamples', () => {
  it.each([
    [int.min(18).max(120), [18, 120]],
    [number.greater(0).less(1), [0.01, 0.99]],
    [int.multiple(5).min(1).max(22).invalid(5), [10, 20]],
    [int.min(1).allow(null, 0), [null, 0, 1]],
    [string.valid('a', 'b'), ['a', 'b']],
    [Joi.boolean().truthy('Y'), [true, false, 'Y']],
    [date.greater(0).max(5000), [new Date(1), new Date(5000)]],
  ])('has every bound and listed value: %#', (schema, values) => {
    expect(edges(schema)).toEqual(values);
  });

  it('has the shortest and the longest', () => {
    expect(edges(string.email().min(9).max(40)).map((text) => text.length)).toEqual(expect.arrayContaining([9, 40]));
    expect(edges(array.items(int).max(7)).map((list) => list.length)).toEqual(expect.arrayContaining([0, 7]));
  });

  it('has each optional key both ways, and each branch', () => {
    const schema = object.keys({ a: int, b: alternatives.try(int, object.keys({ c: int })), d: int }).xor('a', 'd');
    const values = edges(schema);
    for (const name of ['a', 'b', 'd']) expect(distinct(values, (value) => name in value)).toEqual([false, true]);
    expect(distinct(values, ({ b }) => typeof b)).toEqual(['number', 'object', 'undefined']);
    expect(distinct(edges(booking), ({ method }) => method)).toEqual(['card', 'paypal']);
  });

  it('is on both sides of what a condition tests', () => {
    const schema = object.keys({
      age: int.required(),
      guardian: string.when('age', { is: int.less(18), then: Joi.required() }),
    });
    expect(edges(schema).map(({ age }) => age)).toEqual(expect.arrayContaining([17, 18]));
  });

  it('has awkward text where the rules allow it', () => {
    expect(edges(string.max(20))).toContainEqual(expect.stringMatching(/\p{M}'"\p{Extended_Pictographic}/u));
    expect(edges(string.pattern(/^[a-z']{4}$/))).toContainEqual(expect.stringContaining("'"));
  });

  it('grows with the sum of the choices', () => {
    const keys = (count) => Object.fromEntries(times(count, (i) => [`k${i}`, int.min(0).max(9)]));
    expect([10, 20].map((count) => edges(object.keys(keys(count))).length)).toEqual([30, 60]);
  });

  it('leaves overridden keys alone, and gives the output form', () => {
    expect(distinct(edges(user, { overrides: { age: 30 } }), ({ age }) => age)).toEqual([30]);
    expect(edges(date.iso().min(0), { form: 'output' })).toEqual([new Date(0)]);
  });

  it('lists an edge that no valid value has', () => {
    expect(boundaryExamples(object.keys({ a: int }).or('a')).missed).toEqual([
      { path: ['a'], reason: 'a is left out' },
    ]);
  });
});

describe('arbitrary', () => {
  function counterexample(schema, holds, parameters = { seed: 1 }, options = {}) {
    const invalid = [];
    const property = fc.property(arbitrary(schema, options), (value) => {
      if (schema.validate(value).error) invalid.push(value);
      return holds(value);
    });
    const result = fc.check(property, parameters);
    expect(invalid).toEqual([]);
    return result;
  }

  it.each([1, 2, 3])('shrinks to the simplest failure, from seed %i', (seed) => {
    const [found] = counterexample(user, ({ age }) => age <= 40, { seed }).counterexample;
    expect(found).toEqual({
      ...{ id: '00000000-0000-4000-8000-000000000000', username: 'aaa', firstName: 'a', lastName: 'a' },
      ...{
        email: 'a@example.com',
        age: 41,
        role: 'user',
        active: false,
        balance: 0,
        createdAt: new Date('2015-01-01'),
      },
    });
  });

  it('shrinks under conditions and references', () => {
    const [found] = counterexample(booking, ({ password }) => password.length < 10).counterexample;
    expect(found).toMatchObject({ method: 'card', from: new Date('2024-01-01'), again: found.password });
    expect([found.to - found.from, found.password.length]).toEqual([1, 10]);
  });

  it('drops the keys and items that do not matter', () => {
    const schema = object.keys({ note: string, lines: array.items({ n: int.required(), tag: string }).max(20) });
    const { counterexample: found } = counterexample(schema, ({ lines = [] }) => lines.every(({ n }) => n < 7));
    expect(found).toEqual([{ lines: [{ n: 7 }] }]);
  });

  it('comes to an end where a custom rule keeps two keys close', () => {
    const close = (value, helpers) => (value.b - value.a <= 10 ? value : helpers.error('any.invalid'));
    const schema = object.keys({ a: int.min(0).required(), b: int.greater(Joi.ref('a')).required() }).custom(close);
    const examples = [[{ a: 1e9, b: 1e9 + 5 }]];
    expect(counterexample(schema, () => false, { examples }).numShrinks).toBeLessThanOrEqual(200);
  });

  it('favours edges', () => {
    const values = fc.sample(arbitrary(int.min(1).max(1e6)), { seed: 1, numRuns: 100 });
    expect(values).toEqual(expect.arrayContaining([1, 1e6]));
    expect(distinct(values).length).toBeGreaterThan(30);
  });

  it('replays from a seed and a path', () => {
    const holds = ({ items }) => items[1].quantity < 50;
    const { seed, counterexamplePath: path, counterexample: found } = counterexample(order, holds, { seed: 9 });
    expect(counterexample(order, holds, { seed, path, endOnFailure: true }).counterexample).toEqual(found);
  });

  it('keeps overrides while it shrinks', () => {
    const [found] = counterexample(user, () => false, { seed: 1 }, { overrides: { age: 77 } }).counterexample;
    expect(found).toMatchObject({ age: 77, firstName: 'a' });
  });
});

describe('withExamples', () => {
  const exampleOf = (schema, path) => (path ? schema.extract(path) : schema).describe().examples;

  it('gives each key its part of the root example', () => {
    const documented = withExamples(order);
    const [whole] = exampleOf(documented);
    Joi.assert(whole, order);
    expect(exampleOf(documented, 'address.city')).toEqual([whole.address.city]);
    expect(documented.describe().keys.items.items[0].keys.sku.examples).toEqual([whole.items[0].sku]);
    expect(exampleOf(order)).toBeUndefined();
    expect(withExamples(order).describe()).toEqual(documented.describe());
  });

  it('keeps the examples that are there, and builds on them', () => {
    const documented = withExamples(object.keys({ name: string.example('Kept'), again: Joi.ref('name') }));
    expect(exampleOf(documented, 'name')).toEqual(['Kept']);
    expect(exampleOf(documented)).toEqual([{ name: 'Kept', again: 'Kept' }]);
  });

  it('has examples for keys that exclude each other', () => {
    const documented = withExamples(booking);
    const hidden = object.keys({ a: int.when('$admin', { is: true, otherwise: Joi.forbidden() }) });
    expect(exampleOf(withExamples(hidden), 'a')).toEqual([expect.any(Number)]);
    Joi.assert(exampleOf(documented, 'card')[0], string.creditCard().required());
    Joi.assert(exampleOf(documented, 'paypal')[0], string.email().required());
  });
});

describe('on many schemas', () => {
  it('rejected and boundary values notice 98% of the changes to a rule', () => {
    const { real, byCases } = score([...Object.entries(workloads(Joi)), ...satisfiable(Joi)], 30);
    expect(real).toBeGreaterThan(500);
    expect(byCases / real).toBeGreaterThanOrEqual(0.98);
  }, 120_000);

  it('Joi confirms every case of random ones', () => {
    const results = times(16, (seed) => tryCases(core, Joi, seed));
    expect(results.flatMap(({ faults }) => faults)).toEqual([]);
    expect(results.reduce((sum, { found }) => sum + found, 0)).toBeGreaterThan(200);
  }, 120_000);
});
