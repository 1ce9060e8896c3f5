import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { distinct, examples } from '../../helpers.mjs';

const { string, number, array, object, boolean, alternatives } = Joi.types();
const int = number.integer();
const keysOf = (values) => distinct(values, (value) => Object.keys(value).join());

describe('alternatives and links', () => {
  it('draws every alternative', () => {
    expect(distinct(examples(alternatives.try(string, number, boolean)), (value) => typeof value)).toEqual([
      'boolean',
      'number',
      'string',
    ]);
  });

  it('finds objects that match just one, and all', () => {
    const [a, b] = [object.keys({ a: int.required() }).unknown(), object.keys({ b: int.required() }).unknown()];
    expect(keysOf(examples(alternatives.try(a, b).match('one')))).toEqual(['a', 'b']);
    expect(keysOf(examples(alternatives.try(a, b).match('all')))).toEqual(['a,b', 'b,a']);
  });

  it('ends recursion while the value is small, but not at once', () => {
    const link = Joi.link('#n');
    const bushy = object.keys({ a: link, b: link, c: array.items(link), d: object.pattern(/^k/, link) }).id('n');
    const sizes = examples(bushy).map((value) => JSON.stringify(value).split('"c"').length - 1);
    expect(Math.min(...sizes)).toBeGreaterThan(3);
    expect(Math.max(...sizes)).toBeLessThan(80);
  });

  it('follows shared, relative, root and conditional links', () => {
    const schema = object
      .keys({
        key: Joi.link('#guid').required(),
        same: Joi.link('a').required(),
        a: int.valid(3),
        parent: Joi.link('/').optional(),
        extended: Joi.link('#point').when('a', { is: 3, then: object.keys({ y: int.required() }) }),
      })
      .shared(string.guid().id('guid'))
      .shared(object.keys({ x: int }).id('point'));
    for (const value of examples(schema, { config: { includeOptional: true } })) {
      expect(value).toMatchObject({
        same: 3,
        parent: { same: 3 },
        extended: { x: expect.any(Number), y: expect.any(Number) },
      });
    }
  });
});
