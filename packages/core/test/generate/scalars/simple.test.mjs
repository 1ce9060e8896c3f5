import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { examples } from '../../helpers.mjs';

const { number, binary } = Joi.types();
const int = number.integer();

describe('the other types', () => {
  it.each(['hex', 'base64', 'base64url', 'utf8', 'ascii', 'latin1', 'utf16le'])('binary in %s', (encoding) => {
    for (const text of examples(binary.encoding(encoding).min(5).max(7))) expect(text).toBeTypeOf('string');
  });

  it('functions have their arity and their keys', () => {
    const made = example(
      Joi.function()
        .minArity(2)
        .keys({ n: int.valid(1) }),
    );
    expect([made.length, made.n]).toEqual([2, 1]);
  });

  it('symbols are the same for a seed', () => {
    expect(example(Joi.symbol(), { seed: 1 })).toBe(example(Joi.symbol(), { seed: 1 }));
  });

  it.each([Date, RegExp, Map, Error, URL, Buffer, Uint8Array])('instance(%o) is a working instance', (type) => {
    const [made] = examples(Joi.object().instance(type), {}, 1);
    expect(String(made)).toBeTypeOf('string');
  });
});
