import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct, examples } from './helpers.mjs';

const { string, number, date, array, object, boolean, any, alternatives } = Joi.types();
const { ref } = Joi;
const int = number.integer();
const only = (is) => ({ is, then: Joi.required(), otherwise: Joi.forbidden() });

describe('a key that others depend on', () => {
  it.each([
    ['is there', { a: int.optional(), b: int.min(ref('a')) }],
    ['is not null', { a: int.allow(null), b: int.min(ref('a')) }],
    ['is of the right kind', { a: alternatives.try(string, boolean, int), b: string.length(ref('a')) }],
    ['is a date though it may be anything', { a: any, b: date.less(ref('a')) }],
    ['is whole for a length', { a: number.min(-50).max(4), b: array.items(int).length(ref('a')) }],
    ['is not at a bound', { a: int.min(0).max(1e6), b: int.greater(ref('a')).max(1) }],
    ['gives up its default', { a: int.default(100), b: int.min(ref('a')).max(5) }],
    ['is inside an optional object', { a: object.keys({ n: int.optional() }).optional(), b: int.valid(ref('a.n')) }],
    ['has items for in()', { a: array.items(int).default([]), b: any.valid(Joi.in('a')) }],
    ['is seen though it is stripped', { a: date.iso().strip().required(), b: date.greater(ref('a')) }],
    [
      'is seen through a map',
      {
        a: string.valid('s', 'm'),
        b: int
          .max(
            ref('a', {
              map: [
                ['s', 1],
                ['m', 2],
              ],
            }),
          )
          .min(2),
      },
    ],
    [
      'comes later in the root',
      { b: object.keys({ n: int.greater(ref('/a')).required() }), a: int.min(5000).required() },
    ],
    ['is a pattern key', null],
  ])('%s', (_, keys) => {
    const schema = keys ? object.keys(keys) : object.keys({ b: int.min(ref('x1')) }).pattern(/^x\d$/, int);
    for (const value of examples(schema)) expect(value).toHaveProperty('b');
  });

  it('leaves room at both ends, and down a long chain', () => {
    expect(
      examples(
        object.keys({ lo: int.required(), hi: int.max(3).required(), n: int.min(ref('lo')).max(ref('hi')).required() }),
      ),
    ).toHaveLength(100);
    const chain = Object.fromEntries(
      [...'abcdefgh'].map((name, i, all) => [name, (i ? int.greater(ref(all[i - 1])) : int.min(0)).required()]),
    );
    expect(distinct(examples(object.keys({ ...chain, h: chain.h.max(7) })), (value) => value.d)).toEqual([3]);
  });

  it('stays when the key that reads it cannot be made at all', () => {
    expect(
      distinct(examples(object.keys({ a: string.pattern(/^x$/), b: int.min(ref('a')) }), {}, 10), JSON.stringify),
    ).toEqual(['{"a":"x"}']);
  });

  it('can be the value itself, or an earlier item', () => {
    expect(examples(object.keys({ n: int.min(1).max(3).required(), a: any, b: any }).length(ref('.n')))).toHaveLength(
      100,
    );
    expect(examples(array.ordered(int.required(), int.greater(ref('0')).required()))).toHaveLength(100);
  });
});

describe('conditions', () => {
  it.each([
    ['one number', int, 123_456_789],
    ['one word', string, 'rare'],
    ['a pattern', string, string.pattern(/^PRE-\d+$/)],
    ['a range outside the everyday', number, number.less(-5000)],
    ['all that is everyday', number, number.min(0)],
    ['a length', array.items(int), array.min(20)],
    ['a date', date.iso(), date.less('1950-01-01')],
    ['a shape', object.keys({ n: int }), object.keys({ n: Joi.valid(-1).required() })],
  ])('go both ways on %s', (_, subject, is) => {
    const schema = object.keys({ extra: boolean.when('subject', only(is)), subject: subject.required() });
    expect(distinct(examples(schema), (value) => 'extra' in value)).toEqual([false, true]);
  });

  it('go both ways on a nested key, a length and another key', () => {
    const nested = object.keys({
      a: { b: { c: int } },
      list: array.items({ x: boolean.when('....a.b.c', only(-9)) }).length(1),
    });
    expect(distinct(examples(nested), (value) => 'x' in value.list[0])).toEqual([false, true]);
    const counted = object.keys({ a: array.items(int), x: boolean.when('a.length', only(9)) });
    expect(distinct(examples(counted), (value) => 'x' in value)).toEqual([false, true]);
    const equal = object.keys({ a: int.required(), b: int.required(), x: boolean.when('a', only(ref('b'))) });
    expect(distinct(examples(equal), (value) => 'x' in value)).toEqual([false, true]);
  });

  it('reach every case of a switch, a chain and a break', () => {
    const cases = [10, 20, 30].map((is) => ({ is, then: Joi.valid(`is ${is}`) }));
    const switched = object.keys({
      k: int.required(),
      v: any.when('k', { switch: cases, otherwise: Joi.valid('other') }),
    });
    expect(distinct(examples(switched), (value) => value.v)).toEqual(['is 10', 'is 20', 'is 30', 'other']);
    const v = any
      .when('a', { is: true, then: Joi.valid('a'), break: true })
      .when('b', { not: true, then: Joi.valid('not b'), otherwise: Joi.valid('b') });
    expect(distinct(examples(object.keys({ a: boolean, b: boolean, v })), (value) => value.v)).toEqual([
      'a',
      'b',
      'not b',
    ]);
  });

  it('reach both branches on the value itself', () => {
    const schema = object.keys({ n: int.required() }).when(object.keys({ n: Joi.valid(-77) }).unknown(), {
      then: object.keys({ x: int.required() }),
      otherwise: object.keys({ y: int.required() }),
    });
    expect(distinct(examples(schema), (value) => Object.keys(value).join())).toEqual(['n,x', 'n,y']);
  });

  it('let a conditional forbid or require its key', () => {
    const schema = object.keys({
      on: boolean.required(),
      v: alternatives.conditional('on', { is: true, then: int.required(), otherwise: Joi.forbidden() }),
    });
    expect(distinct(built(schema), (value) => `${value.on} ${'v' in value}`)).toEqual(['false false', 'true true']);
  });

  it('avoid a branch that cannot be made', () => {
    const schema = object.keys({
      on: boolean.required(),
      v: int
        .min(5)
        .required()
        .when('on', { is: true, then: int.max(1) }),
    });
    expect(distinct(examples(schema), (value) => value.on)).toEqual([false]);
  });

  it('see the raw value of a key that Joi validates later', () => {
    const v = alternatives.conditional('on', { is: true, then: Joi.valid('converted'), otherwise: Joi.valid('raw') });
    expect(examples(object.keys({ v: v.required(), on: boolean.truthy('Y').required() }))).toHaveLength(100);
  });
});
