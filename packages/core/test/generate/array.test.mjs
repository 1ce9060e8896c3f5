import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { distinct, examples } from '../helpers.mjs';

const { string, number, date, array, boolean } = Joi.types();
const int = number.integer();
const impossible = int.min(5).max(1);

describe('arrays', () => {
  it.each([
    [
      'texts of a pattern',
      array
        .items(string.pattern(/^[a-f]\d$/))
        .unique()
        .length(60),
    ],
    [
      'several item types',
      array.items(boolean, string.valid('a', 'b'), int.min(1).max(3).allow(null)).unique().length(8),
    ],
    [
      'whole objects',
      array
        .items({ a: boolean.required(), b: int.min(0).max(2).required() })
        .unique()
        .length(6),
    ],
    [
      'a nested key',
      array
        .items({ a: { b: int.min(1).max(300).required() } })
        .unique('a.b')
        .length(300),
    ],
    ['converted values', array.items(boolean.truthy('Y', 'yes')).unique().length(2)],
    ['dates', array.items(date.min(0).max(49)).unique().length(50)],
    ['items with a default', array.items(string.default('a')).unique().min(20)],
  ])('unique uses the whole domain of %s', (_, schema) => {
    expect(examples(schema, {}, 20)).toHaveLength(20);
  });

  it('sorts dates, which Joi can sort only as text', () => {
    expect(examples(array.items(date).sort().min(3))).toHaveLength(100);
  });

  it('meets several has() with one item where there is room for only one', () => {
    expect(distinct(examples(array.items(int).max(1).has(int.min(7)).has(int.max(7))), String)).toEqual(['7']);
  });

  it('is not left empty for a sparse flag, or for one impossible item type', () => {
    expect(example(array.items(int).sparse()).length).toBeGreaterThan(0);
    expect(distinct(examples(array.items(impossible, boolean)).flat(), (item) => typeof item)).toEqual(['boolean']);
    expect(example(array.items(impossible))).toEqual([]);
  });
});
