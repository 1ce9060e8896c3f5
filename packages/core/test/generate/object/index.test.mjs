import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct, examples, refusal, times } from '../../helpers.mjs';

const { string, number, object, boolean, any } = Joi.types();
const int = number.integer();
const impossible = int.min(5).max(1);
const keysOf = (values) => distinct(values, (value) => Object.keys(value).join());

describe('objects', () => {
  const abc = object.keys({ a: int, b: int, c: int });

  it('come in every shape that the dependencies allow', () => {
    expect(keysOf(examples(abc.xor('a', 'b', 'c')))).toEqual(['a', 'b', 'c']);
    expect(keysOf(built(abc.prefs({ presence: 'optional' }).and('a', 'b').nand('b', 'c')))).toEqual(['', 'a,b', 'c']);
    expect(keysOf(built(abc.without('a', ['b', 'c'])))).toEqual(['a', 'b,c']);
  });

  it('count a default as present and a stripped key as absent', () => {
    expect(keysOf(built(object.keys({ a: int.default(1).optional(), b: int }).xor('a', 'b')))).toEqual(['', 'a']);
    expect(keysOf(built(object.keys({ a: int.strip().required(), b: int.optional() }).or('a', 'b')))).toEqual(['a,b']);
  });

  it('solve a long chain of dependencies', () => {
    const names = times(60, (i) => `k${i}`);
    const chained = names
      .slice(1)
      .reduce(
        (schema, name, i) => schema.xor(names[i], name),
        object.keys(Object.fromEntries(names.map((name) => [name, int]))),
      );
    expect(distinct(examples(chained), (value) => Object.keys(value).length)).toEqual([30]);
  });

  it('take the other side of an xor when one cannot be made', () => {
    expect(keysOf(examples(object.keys({ a: impossible, b: int }).xor('a', 'b')))).toEqual(['b']);
  });

  it('fill patterns, to the end of their domain', () => {
    expect(Object.keys(example(object.pattern(/^x/, int))).length).toBeGreaterThan(0);
    expect(examples(object.pattern(/^[a-e]\d$/, int).min(50), {}, 10)).toHaveLength(10);
    expect(examples(object.pattern(int.min(1).max(3), boolean).length(3))).toHaveLength(100);
    expect(
      examples(object.pattern(/^a/, int.min(5), { fallthrough: true }).pattern(/^a/, int.max(5)).min(1)),
    ).toHaveLength(100);
  });

  it('send the new name of a renamed key, or the old one where an alias needs it', () => {
    expect(keysOf(examples(object.keys({ a: int, b: int }).rename('a', 'b')))).toEqual(['b']);
    expect(
      keysOf(
        examples(object.keys({ a: int.required(), b: int.min(990).required() }).rename('a', 'b', { alias: true })),
      ),
    ).toEqual(['a']);
  });

  it('send a key whose absence Joi would refuse', () => {
    const schema = object.keys({
      a: object.keys({ b: int.required() }).default().optional(),
      constructor: string.optional(),
    });
    expect(keysOf(examples(schema))).toEqual(['a,constructor']);
  });

  it('follow Joi.defaults and fork', () => {
    const strict = Joi.defaults((schema) => schema.required().strict());
    expect(examples(strict.object({ when: strict.date().iso() }))[0].when).toBeInstanceOf(Date);
    expect(keysOf(examples(abc.fork(['b'], (schema) => schema.forbidden())))).toEqual(['a,c']);
  });

  it('drop only the part that cannot be made', () => {
    const schema = object.keys({
      a: int,
      inner: { b: impossible, c: int, never: any.custom((_, helpers) => helpers.error('any.invalid')) },
    });
    expect(keysOf(examples(schema, {}, 5).map((value) => value.inner))).toEqual(['c']);
  });

  it('keep every key that a custom rule does not object to', () => {
    const wide = object.keys(Object.fromEntries([...'abcdefgh'].map((name) => [name, { n: int }])));
    const picky = wide.custom((value, helpers) => (value.c ? helpers.error('any.invalid') : value));
    for (const value of examples(picky, {}, 30))
      expect(Object.values(value).filter((inner) => 'n' in inner)).toHaveLength(7);
  });

  it('say which dependency or count cannot hold', () => {
    expect(refusal(() => example(abc.xor('a', 'b').and('a', 'b'))).message).toContain('xor(a, b), and(a, b)');
    expect(refusal(() => example(abc.min(4))).rule).toBe('object.min');
  });
});
