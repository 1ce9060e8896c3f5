import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct, examples } from '../../helpers.mjs';

const { string, number, date, array, object, boolean, any, alternatives } = Joi.types();
const { ref } = Joi;
const int = number.integer();
const only = (is) => ({ is, then: Joi.required(), otherwise: Joi.forbidden() });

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
