import { factory } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';

const text = Joi.string().required();
const abc = { a: text, b: text, c: text };
const build = (schema, options, overrides) => factory(schema, { seed: 1, ...options }).build(overrides);

describe('parent', () => {
  it('has later overrides, each of which is called once', () => {
    const c = vi.fn(() => 'C');
    const overrides = { a: ({ parent }) => `a${parent.b}${parent.c}`, b: ({ parent }) => `b${parent.c}`, c };
    expect(Object.entries(build(abc, { overrides }))).toEqual([
      ['a', 'abCC'],
      ['b', 'bC'],
      ['c', 'C'],
    ]);
    expect(c).toHaveBeenCalledOnce();
  });

  it('has those of a trait and of the call', () => {
    const options = { overrides: { a: ({ parent: { b, c } }) => b + c }, traits: { t: { b: () => 'B' } } };
    expect(
      factory(abc, options)
        .with('t')
        .build({ c: () => 'C' }).a,
    ).toBe('BC');
  });

  it('has the keys of generators and overrides, for generators and for items', () => {
    const schema = { a: text, list: Joi.array().items(text), b: text, c: text };
    const generators = { a: ({ parent }) => parent.b, b: ({ parent }) => parent.c };
    const overrides = { list: [({ parent }) => parent.c], c: () => 'C' };
    expect(build(schema, { generators, overrides })).toEqual({ a: 'C', list: ['C'], b: 'C', c: 'C' });
  });

  it('has a key that refers to an overridden one, and one that the schema does not declare', () => {
    const schema = Joi.object({ a: text, again: Joi.ref('b'), b: text }).unknown();
    const value = build(schema, {}, { a: ({ parent }) => parent.again + parent.more, b: () => 'B', more: () => '!' });
    expect(value).toEqual({ a: 'B!', again: 'B', b: 'B', more: '!' });
  });

  it('has an invalid override that is kept', () => {
    const value = build(abc, { allowInvalid: true }, { a: ({ parent }) => `<${parent.b}>`, b: 7 });
    expect([value.a, value.b]).toEqual(['<7>', 7]);
  });

  it('goes by the order written where functions read each other', () => {
    const reading =
      (other, own) =>
      ({ parent }) =>
        `${own}(${parent[other] ?? ''})`;
    expect(build(abc, {}, { b: reading('a', 'b'), a: reading('b', 'a'), c: 'c' })).toEqual({
      a: 'a(b())',
      b: 'b()',
      c: 'c',
    });
    const ring = { a: reading('b', 'a'), b: reading('c', 'b'), c: reading('a', 'c') };
    expect(build(abc, {}, ring)).toEqual({ a: 'a()', b: 'b(c(a()))', c: 'c(a())' });
  });

  it('reports the failure of a key that was read, and not what the reader made of it', () => {
    expect(() => build(abc, {}, { a: ({ parent }) => parent.b.trim(), b: () => 7 })).toThrow('make "b" invalid');
  });
});

describe('a promise from an override', () => {
  it.each([Joi.object(), Joi.any(), text])('is an error, also with allowInvalid', (settings) => {
    const rejecting = { deep: { settings: () => Promise.reject(new Error('late')) } };
    expect(() => build({ deep: { settings } }, { allowInvalid: true }, rejecting)).toThrow(
      '"deep.settings" returned a promise',
    );
  });

  it('is the value where the schema asks for one', async () => {
    await expect(build({ job: Joi.object().instance(Promise) }, {}, { job: async () => 5 }).job).resolves.toBe(5);
  });
});
