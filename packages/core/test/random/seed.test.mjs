import { example } from '@joinery/core';
import Joi from 'joi';
import { afterEach, describe, expect, it, vi } from 'vitest';

const { string, number, object } = Joi.types();

afterEach(() => vi.unstubAllEnvs());

describe('seeds', () => {
  const schema = object.keys({ id: string.guid(), n: number });

  it('repeat a value, 0 included', () => {
    expect(example(schema, { seed: 0 })).toEqual(example(schema, { seed: 0 }));
    expect(example(schema, { seed: 'a' })).not.toEqual(example(schema, { seed: 'b' }));
    expect(example(schema, { seed: 1.5 })).not.toEqual(example(schema, { seed: 1 }));
  });

  it('come from JOINERY_SEED, and else at random', () => {
    vi.stubEnv('JOINERY_SEED', '42');
    expect(example(schema)).toEqual(example(schema, { seed: 42 }));
    vi.stubEnv('JOINERY_SEED', 'random');
    expect(example(schema)).not.toEqual(example(schema));
  });
});
