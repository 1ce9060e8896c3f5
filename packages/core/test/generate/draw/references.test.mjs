import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { distinct, examples } from '../../helpers.mjs';

const { string, number, date, array, object, boolean, any, alternatives } = Joi.types();
const { ref } = Joi;
const int = number.integer();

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
