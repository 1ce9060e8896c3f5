import { example, factory } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct, refusal } from '../helpers.mjs';

const { string, number, array, object, boolean } = Joi.types();
const impossible = number.min(5).max(1);
const rawDefault = number.raw().default(1).optional();

describe('a schema that only seems to have no value, or a simple one', () => {
  it.each([
    ['a raw default under or()', object.keys({ c: rawDefault }).or('c')],
    ['a raw default under nand()', object.keys({ c: rawDefault }).nand('c')],
    ['a raw default under min()', object.keys({ c: rawDefault }).min(1)],
    ['a tiny multiple', number.multiple(1e-30)],
    ['two multiples far apart', number.multiple(1e-7).multiple(Number.MAX_VALUE)],
    ['a huge multiple with a precision', number.unsafe().multiple(1e10).precision(6).positive()],
    ['an astral character', string.pattern(/^.$/u).length(2)],
    ['more bytes than characters', string.min(6, 'utf8').max(3)],
    ['an exact number of bytes and characters', string.length(3).min(5, 'utf8').max(5, 'utf8')],
    ['an object that may not be empty', object.invalid({})],
    ['holes for items that cannot be made', array.items(impossible).min(2).sparse()],
  ])('gets one: %s', (_, schema) => {
    expect(built(schema)).not.toContain(undefined);
  });

  it('gets many above a large minimum', () => {
    expect(distinct(built(number.unsafe().min(1e18), {}, 50)).length).toBeGreaterThan(30);
  });

  it.each([
    ['raw items', array.items(boolean.raw()).unique().min(3), [true, false, 'true']],
    ['normalised text', string.normalize('NFKC').length(1).pattern(/^ﬁ$/).empty('x'), 'x'],
    ['a value that counts as empty', impossible.empty(3), 3],
    [
      'a custom rule that changes the value',
      number
        .min(5)
        .custom(() => 0)
        .max(1),
      7,
    ],
    ['a failover', Joi.alternatives(Joi.forbidden().failover(1)), 'a'],
    ['functions that are skipped', object.keys({}).min(1).prefs({ skipFunctions: true }), { f() {} }],
  ])('is not called a contradiction: %s', (_, schema, value) => {
    expect(schema.validate(value).error).toBeUndefined();
    const kindOf = () => {
      try {
        return factory(schema, { seed: 1 }).buildList(5) && 'none';
      } catch (error) {
        return error.kind;
      }
    };
    expect(['none', 'search']).toContain(kindOf());
  });

  it('is still one where every rule was understood', () => {
    expect(refusal(() => example(string.min(5, 'utf8').max(2, 'utf8'))).kind).toBe('contradiction');
  });
});
