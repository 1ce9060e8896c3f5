import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { examples, refusal } from '../../helpers.mjs';

const { string, number, object, array, binary } = Joi.types();

describe('size limits', () => {
  it.each([
    ['length', string.min(11), { length: 10 }],
    ['length', binary.min(11), { length: 10 }],
    ['items', array.min(11), { items: 10 }],
    ['items', object.min(11), { items: 10 }],
    ['nodes', array.items(array.length(10)).length(10), { nodes: 50 }],
    ['depth', object.keys({ a: object.keys({ b: object.required() }).required() }), { depth: 2 }],
  ])('%s is refused past its limit and can be raised', (name, schema, limits) => {
    const error = refusal(() => example(schema, { limits }));
    expect(error.kind).toBe('limit');
    expect(error.message).toContain(`limits.${name}`);
    expect(examples(schema, { limits: { [name]: 1000 } }, 1)).toHaveLength(1);
  });

  it('count nested sizes before anything is made', () => {
    expect(refusal(() => example(array.items(array.min(1e5)).min(1e5))).kind).toBe('limit');
    expect(refusal(() => example(array.items(string.min(1e6)).min(1e6))).kind).toBe('limit');
  });

  it('leave room for large values', () => {
    expect(examples(string.length(2e6), {}, 1)[0]).toHaveLength(2e6);
    expect(examples(string.pattern(/^[a-f]+(-\d+)*$/).length(3e5), {}, 1)[0]).toHaveLength(3e5);
    expect(new Set(example(array.items(number.integer()).unique().length(1e5))).size).toBe(1e5);
  });
});
