import { factory } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';
import { built, distinct, refusal } from '../helpers.mjs';
import workloads from '../schemas/workloads.cjs';

const { string, number, date, object, any } = Joi.types();
const int = number.integer();
const { user } = workloads(Joi);

describe('unique', () => {
  const count = (values, pick) => new Set(values.map(pick)).size;

  it.each([
    ['e-mail addresses', 'email', string.email().max(40).lowercase()],
    ['plain e-mail keys', 'email', string],
    ['usernames', 'username', string.alphanum().min(3).max(12)],
    ['names', 'city', string.max(20)],
    ['guids', 'id', string.guid()],
    ['plain ids', 'id', string],
    ['hosts', 'host', string.hostname()],
    ['codes', 'code', string.pattern(/^[A-Z]\d{3}$/)],
    ['short texts', 'code', string.length(3)],
    ['integers', 'age', int.min(0).invalid(20)],
    ['prices', 'price', number.min(0).max(10)],
    ['dates', 'at', date.iso()],
    ['buffers', 'key', Joi.binary().length(2)],
  ])('counts %s, so a late index costs nothing', (_, key, schema) => {
    const whole = object.keys({ [key]: schema.required() });
    const values = built(whole, { unique: [key] }, 20_000);
    expect(count(values, (value) => JSON.stringify(value[key]))).toBe(20_000);
    const generators = { other: vi.fn(() => 1) };
    expect(factory(whole.keys({ other: any }), { seed: 1, unique: [key], generators }).at(19_999)[key]).toEqual(
      values[19_999][key],
    );
    expect(generators.other).toHaveBeenCalledOnce();
  });

  it('keeps addresses looking like the person’s', () => {
    const { email, firstName } = factory(user, { seed: 1, unique: ['email'] }).at(999_999);
    expect(email).toMatch(/^[a-z._]+999999@example\.(com|org|net)$/);
    expect(email).toContain(firstName.toLowerCase());
  });

  it('uses every combination before it runs out, and says so before the first value', () => {
    const schema = object.keys({
      row: string.valid('A', 'B', 'C').required(),
      at: { seat: int.min(1).max(20).required() },
    });
    const options = { unique: [['row', 'at.seat']] };
    expect(count(built(schema, options, 60), JSON.stringify)).toBe(60);
    for (const method of ['buildList', 'stream']) {
      const error = refusal(() => factory(schema, options)[method](61));
      expect(error.kind).toBe('contradiction');
      expect(error.message).toContain('only 60 different values');
    }
  });

  it('goes on past the everyday combinations', () => {
    const schema = object.keys({ month: int.min(1).required(), rating: int.min(1).required() });
    expect(count(built(schema, { unique: [['month', 'rating']] }, 3000), JSON.stringify)).toBe(3000);
  });

  it('remembers where it cannot count, and at(i) still agrees', () => {
    const even = int
      .min(1)
      .max(400)
      .custom((n, helpers) => (n % 2 ? helpers.error('any.invalid') : n));
    const schema = object.keys({ lo: int.valid(0), n: even.required(), m: int.min(Joi.ref('lo')).max(300).required() });
    const values = built(schema, { unique: ['n', 'm'] }, 200);
    expect([count(values, (value) => value.n), count(values, (value) => value.m)]).toEqual([200, 200]);
    const again = factory(schema, { seed: 1, unique: ['n', 'm'] });
    expect([again.at(150), again.at(3)]).toEqual([values[150], values[3]]);
    expect(refusal(() => again.at(200)).rule).toBe('unique');
  });

  it('leaves an optional key optional', () => {
    expect(distinct(built(object.keys({ n: int.optional() }), { unique: 'n' }), (value) => 'n' in value)).toEqual([
      false,
      true,
    ]);
  });

  it('refuses a path that the schema does not have', () => {
    expect(() => factory(user, { unique: ['emial'] })).toThrow('did you mean "email"');
  });
});
