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
