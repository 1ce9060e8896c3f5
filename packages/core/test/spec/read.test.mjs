import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';
import { distinct, examples } from '../helpers.mjs';

const { string, number } = Joi.types();
const check = (base, test) =>
  base.custom((value, helpers) => (test(value, helpers) ? value : helpers.error('any.invalid')));

describe('flags', () => {
  it('external rules are never run', () => {
    const external = vi.fn();
    expect(
      example({ a: check(string, Boolean).external(external) }, { form: 'output', config: { strictExample: true } }),
    ).toHaveProperty('a');
    expect(external).not.toHaveBeenCalled();
  });

  it('a warning is avoided where it can be, and borne where not', () => {
    for (const n of examples(number.min(5000).warn())) expect(n).toBeGreaterThanOrEqual(5000);
    expect(examples(number.max(1).min(5).warn())).toHaveLength(100);
  });

  it('a failover is not leant on unless it has to be', () => {
    for (const n of examples(number.min(5000).failover(0))) expect(n).toBeGreaterThanOrEqual(5000);
    expect(examples(number.min(5).max(1).failover(0))).toHaveLength(100);
  });

  it('a value that counts as empty is not used', () => {
    expect(distinct(examples(number.integer().min(0).max(1).empty(0).error(new Error('no'))))).toEqual([1]);
  });
});
