import Joi from 'joi';
import { expect, it } from 'vitest';
import { built } from '../../helpers.mjs';

const { string, number, object } = Joi.types();

it('keeps a length modest when its reference has to be searched for', () => {
  const schema = object.keys({ text: string.min(Joi.ref('size')).required() }).unknown();
  const picky = schema.custom((value, helpers) => (value.size % 7 === 3 ? value : helpers.error('any.invalid')));
  const sizes = built(picky, {}, 60).map(({ size }) => size);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(1000);
});

it('takes a great length where the reference allows no other', () => {
  const schema = object.keys({ size: number.min(5000.5).max(5003), text: string.length(Joi.ref('size')) });
  for (const { text } of built(schema, {}, 10)) expect(text.length).toBeGreaterThan(5000);
});

it('passes over a great length from an expression, unless there is no other', () => {
  const sized = (size) => object.keys({ size: size.required(), text: string.length(Joi.x('{size / 3}')).required() });
  // Two sizes divide, and the great one is kept only when it is the very first to be drawn.
  const sizes = built(sized(number.valid(1, 2, 4, 5, 7, 8, 9, 300_000)), {}, 40).map(({ size }) => size);
  expect(sizes.filter((size) => size === 9).length).toBeGreaterThan(30);
  expect(built(sized(number.integer().min(60_000).max(90_000)), {}, 10)).toHaveLength(10);
});
