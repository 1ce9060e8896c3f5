import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { distinct, examples } from './helpers.mjs';

const { string, number, object, array, boolean, date, binary, any } = Joi.types();

describe('what example chooses', () => {
  it('takes an allowed value, then the default, then an example', () => {
    const schema = string.example('shown').default('usual').allow('a', null);
    expect(distinct(examples(schema))).toEqual(['a', null]);
    expect(distinct(examples(schema, { config: { ignoreValids: true } }))).toEqual(['usual']);
    expect(distinct(examples(schema, { config: { ignoreValids: true, ignoreDefaults: true } }))).toEqual(['shown']);
  });

  it('is still bound by valid() under ignoreValids', () => {
    expect(distinct(examples(string.valid('a', 'b').default('c'), { config: { ignoreValids: true } }))).toEqual([
      'a',
      'b',
    ]);
  });

  it('calls a default function, with the parent', () => {
    const schema = object.keys({ a: number.valid(2), b: number.default((parent) => parent.a * 2) });
    expect(example(schema)).toEqual({ a: 2, b: 4 });
  });

  it('passes over a choice that the schema would reject', () => {
    expect(distinct(examples(number.min(5).default(1).example(2).example(6)))).toEqual([6]);
    expect(distinct(examples(string.lowercase().valid('A', 'b')))).toEqual(['b']);
  });

  it('returns an array example whole, and reads one on a scalar as a list', () => {
    expect(example(any.example([1]))).toEqual([1]);
    expect(example(array.example([1, 2]))).toEqual([1, 2]);
    expect(distinct(examples(string.example(['a', 'b'])))).toEqual(['a', 'b']);
  });

  it('leaves out optional, forbidden and stripped keys, unless validity needs them', () => {
    const schema = object
      .keys({
        a: any,
        b: any.optional(),
        c: any.forbidden(),
        d: any.strip(),
        e: any.optional(),
        f: any.strip().required(),
      })
      .with('a', 'e');
    expect(Object.keys(example(schema))).toEqual(['a', 'e', 'f']);
    expect(Object.keys(example(schema, { config: { includeOptional: true } }))).toEqual(['a', 'b', 'e', 'f']);
    expect(example(object.keys({ a: any }).prefs({ presence: 'optional' }))).toEqual({});
  });

  it('has one of each item, in order', () => {
    for (const items of examples(array.items(string, number, boolean))) {
      expect(items.map((item) => typeof item)).toEqual(['string', 'number', 'boolean']);
    }
  });

  it.each([
    ['an ISO date', date.iso(), 'string'],
    ['a timestamp', date.timestamp('unix'), 'number'],
    ['an encoded binary', binary.encoding('base64'), 'string'],
    ['a truthy value', boolean.truthy('Y'), 'string'],
    ['a single item', array.items(number).single(), 'number'],
    ['a strict ISO date', date.iso().strict(), 'object'],
  ])('gives %s in input form', (_, schema, type) => {
    expect(distinct(examples(schema), (value) => typeof value)).toEqual([type]);
  });

  it('never hands out the schema’s own objects', () => {
    const shared = { tags: ['a'] };
    for (const schema of [object.default(shared), object.example(shared), any.valid(shared)]) {
      example(schema).tags.push('b');
      example(schema, { form: 'output' }).tags.push('b');
    }
    expect(shared).toEqual({ tags: ['a'] });
  });

  it('takes anything that Joi compiles', () => {
    expect(example({ a: /^x\d$/, b: { c: [1] }, d: boolean })).toEqual({
      a: expect.stringMatching(/^x\d$/),
      b: { c: 1 },
      d: expect.any(Boolean),
    });
    expect(example(Object.assign(Object.create(null), { a: any.valid(1) }))).toEqual({ a: 1 });
  });

  it('lets Joi validate the result under strictExample', () => {
    let calls = 0;
    const secondThoughts = number.custom((value, helpers) => (++calls > 1 ? helpers.error('any.invalid') : value));
    expect(() => example(secondThoughts, { config: { strictExample: true } })).toThrow(Joi.ValidationError);
  });
});
