import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct, examples, refusal } from '../../helpers.mjs';

const { number } = Joi.types();
const int = number.integer();

describe('numbers', () => {
  it.each([
    [number.multiple(0.01).min(0.06).max(0.09), [0.06, 0.07, 0.08, 0.09]],
    [number.multiple(0.1).greater(0.1).less(0.4), [0.2, 0.3]],
    [number.multiple(0.25).precision(1).min(0).max(1), [0, 0.5, 1]],
    [number.precision(2).min(1.005).max(1.02), [1.01, 1.02]],
    [int.min(-1).max(2).invalid(0, 1), [-1, 2]],
    [number.port().negative().allow(-7), [-7]],
    [number.min(0.1 + 0.2).max(0.1 + 0.2), [0.1 + 0.2]],
    [int.max(Number.MIN_SAFE_INTEGER), [Number.MIN_SAFE_INTEGER]],
  ])('are exact at their edges: %#', (schema, all) => {
    expect(distinct(examples(schema))).toEqual(all.toSorted());
  });

  it('have no floating-point dust', () => {
    for (const value of built(number.multiple(0.01), {}, 2000)) expect(String(value)).toMatch(/^\d+(\.\d\d?)?$/);
  });

  it.each([
    [number.unsafe().min(1e300)],
    [number.unsafe().integer().less(-1e20)],
    [number.greater(0).less(1e-20)],
    [number.greater(1).less(1 + 1e-15)],
    [number.multiple(1e-8).max(1e-6)],
    [number.precision(2).min(1e14)],
    [number.precision(-2).min(150)],
  ])('reach far-out ranges: %#', (schema) => {
    expect(examples(schema)[0]).toBeTypeOf('number');
  });

  it('say when all in range are unsafe or excluded', () => {
    expect(refusal(() => example(number.min(1e17))).rule).toBe('number.unsafe');
    expect(refusal(() => example(int.min(1).max(2).invalid(1, 2))).rule).toBe('any.invalid');
  });
});
