import { example, GenerationError } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { refusal } from './helpers.mjs';

const { number, array } = Joi.types();

describe('GenerationError', () => {
  it('names the path, the rule, the cause and the seed', () => {
    const error = refusal(() =>
      example(
        {
          rows: array
            .items({ n: number.min(5).max(1).required() })
            .min(1)
            .required(),
        },
        { seed: 's' },
      ),
    );
    expect(error).toMatchObject({
      name: 'GenerationError',
      kind: 'contradiction',
      path: ['rows', 0, 'n'],
      rule: 'number.min',
      seed: 's',
    });
    expect(error.message).toContain('"rows[0].n": min 5 is above max 1');
    expect(error).toBeInstanceOf(Error);
    expect(new Error('other')).not.toBeInstanceOf(GenerationError);
  });

  it('says when a reference or a link leads nowhere', () => {
    expect(refusal(() => example(number.min(Joi.ref('low')))).message).toContain('points outside the schema');
    expect(refusal(() => example(number.min(Joi.ref('$low')))).message).toContain('preferences: { context }');
    expect(refusal(() => example({ a: Joi.link('#nope').required() })).message).toContain('#nope');
  });
});
