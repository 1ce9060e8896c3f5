import Joi from 'joi';
import { expect, it } from 'vitest';
import { meet } from '../../src/spec/meet.ts';
import { readRoot } from '../../src/spec/read/index.ts';

const { string, number, date, array, object, boolean, any, alternatives } = Joi.types();
const both = (a, b) => meet(readRoot(a), readRoot(b));

it.each([
  [
    'keeps the tighter of each bound',
    number.min(1).max(9),
    number.greater(3).max(20),
    { range: { min: 3, minOpen: true, max: 9 } },
  ],
  ['keeps both steps', number.multiple(2), number.multiple(3), { steps: [2, 3] }],
  [
    'keeps both patterns',
    string.pattern(/a/),
    string.pattern(/b/).max(4),
    { patterns: [{ regex: /a/ }, { regex: /b/ }], range: { max: 4 } },
  ],
  ['has a format once', string.email(), string.email(), { formats: [{ name: 'email' }] }],
  ['gives a type to any', any, number.min(2), { type: 'number', range: { min: 2 } }],
  ['takes a list', number, any.valid(1, 2), { only: true, allowed: { literals: [1, 2] } }],
  ['joins exclusions', number.invalid(1), number.invalid(2), { excluded: { literals: [1, 2] } }],
  ['requires what either requires', number, any.required(), { presence: 'required' }],
  [
    'goes into each alternative',
    number.max(9),
    alternatives.try(number.min(5), number.max(2)),
    { options: [{ range: { min: 5, max: 9 } }, { range: { max: 2 } }] },
  ],
  [
    'goes into items',
    array.items(number.min(1)),
    array.items(number.max(3)),
    { items: [{ range: { min: 1, max: 3 } }] },
  ],
  [
    'goes into keys',
    object.keys({ n: number.min(1) }),
    object.keys({ n: number.max(3) }),
    { keys: [{ spec: { range: { min: 1, max: 3 } } }] },
  ],
  [
    'forbids a key that the other does not allow',
    object.keys({ a: number }),
    object.keys({}),
    { keys: [{ spec: { presence: 'forbidden' } }] },
  ],
  ['leaves types that Joi converts between', string, number, { type: 'string' }],
  ['takes a date for an object', date, object, { type: 'date' }],
  ['has nothing for types that exclude each other', boolean, array, { type: 'never' }],
  ['has nothing for a key both required and forbidden', any.required(), any.forbidden(), { type: 'never' }],
])('%s', (_, a, b, expected) => {
  expect(both(a, b)).toMatchObject({ ...expected, checked: true });
});

it('gives the same spec for the same two, so that it is compiled once', () => {
  const [a, b] = [number.min(1), number.max(2)].map((schema) => readRoot(schema));
  expect(meet(a, b)).toBe(meet(a, b));
  expect(meet(a, a)).toBe(a);
});
