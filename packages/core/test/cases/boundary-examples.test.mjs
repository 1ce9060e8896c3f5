import * as core from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { distinct, times } from '../helpers.mjs';
import workloads from '../schemas/workloads.cjs';

const { boundaryExamples } = core;
const { string, number, date, object, array, alternatives } = Joi.types();
const int = number.integer();
const { user, booking } = workloads(Joi);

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
