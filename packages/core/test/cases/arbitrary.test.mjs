import { arbitrary } from '@joinery/core/fast-check';
import fc from 'fast-check';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { distinct } from '../helpers.mjs';
import workloads from '../schemas/workloads.cjs';

const { string, number, object, array } = Joi.types();
const int = number.integer();
const { user, order, booking } = workloads(Joi);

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

  it.each([
    ['the largest number', number.unsafe().max(Number.MAX_VALUE), Number.MAX_VALUE],
    ['the smallest number', number.unsafe().min(-Number.MAX_VALUE), -Number.MAX_VALUE],
    ['a number whose count of steps overflows', number.unsafe().precision(2), 1e307],
  ])('shrinks from %s', (_, schema, start) => {
    const [first] = arbitrary(schema).shrink(start, undefined).take(1);
    expect(first.value).toBe(0);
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
