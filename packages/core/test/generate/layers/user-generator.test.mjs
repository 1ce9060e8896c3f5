import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, refusal } from '../../helpers.mjs';

const { string, number, object } = Joi.types();
const check = (base, test) =>
  base.custom((value, helpers) => (test(value, helpers) ? value : helpers.error('any.invalid')));
const hidden = (regex) => check(string, (text) => regex.test(text));

describe('generators', () => {
  const ticket = hidden(/^T\d+$/);
  const generate = ({ index, random }) => `T${index}${random.int(1, 9)}`;

  it('go by schema, key, rule name or type', () => {
    const Extended = Joi.extend({ type: 'ticket', base: ticket });
    const described = string.custom(
      (text, helpers) => (ticket.validate(text).error ? helpers.error('any.invalid') : text),
      'ticketRule',
    );
    for (const [schema, generators] of [
      [ticket.meta({ generate }), undefined],
      [ticket, { seat: generate }],
      [described, { ticketRule: generate }],
      [Extended.ticket(), { ticket: generate }],
    ]) {
      expect(built(object.keys({ seat: schema.required() }), { generators }, 3)[2].seat).toMatch(/^T2\d$/);
    }
  });

  it('see the other keys, and seeded random numbers', () => {
    const schema = object.keys({ total: number, net: number.integer(), roll: number });
    const options = { seed: 1, generators: { total: ({ parent }) => parent.net * 2, roll: ({ random }) => random() } };
    const value = example(schema, options);
    expect(value.total).toBe(value.net * 2);
    expect(Object.keys(value)).toEqual(['total', 'net', 'roll']);
    expect(example(schema, options)).toEqual(value);
  });

  it('are checked, even on a key that could be left out', () => {
    const error = refusal(() => example({ n: number.max(5) }, { generators: { n: () => 6 } }));
    expect(error).toMatchObject({ kind: 'generator', path: ['n'], rule: 'number.max' });
    expect(refusal(() => example(number.meta({ generate: async () => 1 }))).message).toContain('a promise');
  });

  it('for a whole type give way where they do not fit', () => {
    const value = example({ a: string, b: string.guid() }, { generators: { string: () => 'x' } });
    expect([value.a, value.b.length]).toEqual(['x', 36]);
  });
});
