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

describe('unique, in both forms', () => {
  const valuesAt = (value, [key, ...rest]) => {
    if (value === undefined || key === undefined) return value ?? [];
    return Array.isArray(value) ? value.flatMap((item) => valuesAt(item, [key, ...rest])) : valuesAt(value[key], rest);
  };
  const listed = Array.from({ length: 40 }, (_, id) => ({ id }));
  const halved = (value) => ({ k: Math.floor(value.k / 2) });

  it.each([
    ['a default', 'k', object.keys({ k: string.default('x').optional() })],
    ['a default object', 'o.id', object.keys({ o: object.keys({ id: int }).default({ id: 1 }).optional() })],
    ['listed objects', 'o.id', object.keys({ o: object.valid(...listed) })],
    [
      'items',
      'rows.id',
      object.keys({
        rows: Joi.array()
          .items({ id: int.min(1).max(200).optional() })
          .length(5),
      }),
    ],
    [
      'a conversion',
      'k',
      object.keys({
        k: int
          .min(0)
          .max(99)
          .custom((n) => n >> 1),
      }),
    ],
    ['a conversion of the object', 'k', object.keys({ k: int.min(0).max(99) }).custom(halved)],
    [
      'alternatives that overlap',
      'k',
      object.keys({ k: Joi.alternatives(int.min(0).max(40), string.pattern(/^0?\d$/)) }),
    ],
    ['tiny numbers', 'k', object.keys({ k: number.min(0).max(1e-7) })],
  ])('holds with %s', (_, path, schema) => {
    const [inputs, outputs] = ['input', 'output'].map((form) =>
      factory(schema, { seed: 1, unique: path, form }).buildList(30),
    );
    expect(outputs).toEqual(inputs.map((value) => Joi.attempt(value, schema)));
    for (const values of [inputs, outputs]) {
      const found = valuesAt(values, path.split('.'));
      expect(found.length).toBeGreaterThan(10);
      expect(distinct(found)).toHaveLength(found.length);
    }
  });

  it('holds under a trait that changes what a key depends on', () => {
    const schema = object.keys({ lo: int.valid(0, 50).required(), n: int.min(Joi.ref('lo')).max(99).required() });
    const all = factory(schema, { seed: 1, unique: 'n', overrides: { lo: 0 }, traits: { high: { lo: 50 } } });
    expect(distinct([...all.buildList(15), ...all.with('high').buildList(15)], ({ n }) => n)).toHaveLength(30);
  });

  it('calls an override again for a repeat', () => {
    const overrides = { n: ({ random }) => random.int(1, 30) };
    expect(distinct(built(object.keys({ n: int }), { unique: 'n', overrides }, 30), ({ n }) => n)).toHaveLength(30);
  });

  it.each([
    ['rows.nope', object.keys({ rows: Joi.array().items({ id: number }) })],
    ['nope', object.keys({ id: number }).unknown()],
    ['nope', Joi.alternatives({ a: number }, { b: number })],
  ])('refuses %s', (path, schema) => {
    expect(() => factory(schema, { unique: path })).toThrow('has no key "nope"');
  });
});

describe('a unique text', () => {
  const textsOf = (key, count, schema = string) =>
    factory({ [key]: schema }, { seed: 1, unique: key })
      .buildList(count)
      .map((value) => value[key]);

  it.each([
    ['phone', 5000, /^\+1\d{3}55501\d\d$/],
    ['zip', 20_000, /^\d{5}$/],
    ['countryCode', 200, /^[A-Z]{2}$/],
    ['country', 200, /^\D+$/],
    ['firstName', 500, /^\D+$/],
    ['ip', 1000, /^(\d{1,3}\.){3}\d{1,3}$/],
    ['time', 1000, /^([01]\d|2[0-3]):[0-5]\d$/],
  ])('keeps the shape of a %s', (key, count, shape) => {
    const texts = textsOf(key, count);
    expect(texts.filter((text) => !shape.test(text))).toEqual([]);
    expect(new Set(texts).size).toBe(count);
  });

  it('is a real one first, and goes on through all that a pattern allows', () => {
    const codes = textsOf('countryCode', 676, string.pattern(/^[A-Z]{2}$/));
    expect(new Set(codes).size).toBe(676);
    expect(codes.slice(0, 200).filter((code) => /^(AA|QQ|XX|ZZ)$/.test(code))).toEqual([]);
  });
});
