import { boundaryExamples, invalidExamples } from '@joinery/core';
import { arbitrary } from '@joinery/core/fast-check';
import fc from 'fast-check';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { times } from '../helpers.mjs';

const wide = (count) => Joi.object(Object.fromEntries(times(count, (i) => [`k${i}`, Joi.string().max(20).required()])));
const isLeftOut = ({ reason }) => reason.endsWith('past limits.cases');

describe('cases for a large schema', () => {
  it('name every rule of 2,000 keys, as a case or as left out', () => {
    const schema = wide(2000);
    const list = invalidExamples(schema);
    expect(list.length).toBeGreaterThan(100);
    expect(list.missed.every(isLeftOut)).toBe(true);
    expect([...list, ...list.missed].filter(({ type }) => type === 'string.max')).toHaveLength(2000);
    for (const { value, path, type } of list.slice(0, 20))
      expect(schema.validate(value).error.details[0]).toMatchObject({ path, type });
  });

  it('are all there under a higher limit', () => {
    expect(invalidExamples(wide(50), { limits: { cases: 10_000 } }).missed.length).toBeGreaterThan(0);
    expect(invalidExamples(wide(50)).missed).toEqual([]);
  });

  it('have each of 50,000 listed values', () => {
    expect(
      boundaryExamples({
        code: Joi.string()
          .valid(...times(50_000, String))
          .required(),
      }),
    ).toHaveLength(50_000);
  });

  it('leave out a size that is too dear, and keep the rest', () => {
    const list = boundaryExamples(
      Joi.array()
        .items({ n: Joi.number().min(1) })
        .max(900_000),
    );
    expect(list.missed.map(({ reason }) => reason)).toEqual([
      'the value is at max 900000: left out, as the list is past limits.cases',
    ]);
    expect(list.map(({ reason }) => reason)).toContain('[0].n is at min 1');
  });

  it('shrink a wide object in stretches', () => {
    const { counterexample, numShrinks } = fc.check(
      fc.property(arbitrary(wide(300)), ({ k7 }) => k7.length < 3),
      { seed: 1 },
    );
    expect(Object.values(counterexample[0]).filter((text) => text !== 'a')).toEqual(['aaa']);
    expect(numShrinks).toBeLessThan(40);
  });

  it('include a list with a BigInt, which Joi cannot print', () => {
    expect(invalidExamples(Joi.any().valid(1n)).map(({ type }) => type)).toEqual(['any.only']);
  });
});
