import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built } from '../helpers.mjs';

const { string, object } = Joi.types();
const valuesOf = (key, schema, options) =>
  built(object.keys({ [key]: schema }), options, 100).map((value) => value[key]);

describe('a pattern', () => {
  it.each([
    [/^\d{4}-\d{2}-\d{2}$/, /^202\d-(0\d|1[0-2])-([0-2]\d|3[01])$/],
    [/^\d{2}\/\d{2}\/\d{4}$/, /^([0-2]\d|3[01])\/(0\d|1[0-2])\/202\d$/],
    [/^\d{4}-\d{2}$/, /^202\d-(0\d|1[0-2])$/],
    [/^\d\d:\d\d$/, /^([01]\d|2[0-3]):[0-5]\d$/],
    [/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d$/, /^202\d-[01].*\+00:00$/],
    [/^sk_(test|live)_/, /^sk_(test|live)_\w{24}$/],
    [/^Bearer /, /^Bearer \w{24}$/],
    [/^https?:\/\//, /^https?:\/\/example\.com\/\w+$/],
    [/\.pdf$/, /^[a-z]+\.pdf$/],
  ])('%s gives what its author meant', (pattern, shape) => {
    expect(valuesOf('whatever', string.pattern(pattern)).filter((value) => !shape.test(value))).toEqual([]);
  });

  it('is no date just because a date would match', () => {
    for (const pattern of [/^\d+\.\d+\.\d+$/, /^[\d-]{10}$/])
      expect(valuesOf('whatever', string.pattern(pattern)).every((text) => /202\d/.test(text))).toBe(false);
  });

  it('keeps a mailbox before a fixed domain', () => {
    for (const address of valuesOf('email', string.email().pattern(/@corp\.example\.com$/)))
      expect(address).toMatch(/^[a-z._]{4,}@corp\.example\.com$/);
  });

  it('leaves room for unique values after a prefix', () => {
    const keys = built(object.keys({ k: string.pattern(/^pk_/) }), { unique: ['k'] }, 500).map(({ k }) => k);
    expect(new Set(keys).size).toBe(500);
  });
});
