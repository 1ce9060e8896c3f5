import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built } from '../helpers.mjs';

const { string, date, array, object } = Joi.types();

describe('one object', () => {
  const person = object.keys({
    email: string.email(),
    username: string.alphanum(),
    fullName: string,
    firstName: string.min(7),
    lastName: string,
  });
  const letters = (text) => text.toLowerCase().replace(/[^a-z]/g, '');

  it.each([[{}], [{ overrides: { firstName: 'Åsmundur', lastName: "O'Neil" } }]])('is one person: %j', (options) => {
    for (const { email, username, fullName, firstName, lastName } of built(person, options)) {
      const name = letters(`${firstName}${lastName}`.normalize('NFD'));
      expect([letters(email.split('@')[0]), letters(username), fullName]).toEqual([
        name,
        name,
        `${firstName} ${lastName}`,
      ]);
    }
  });

  it('has a person for each prefix and each item', () => {
    const [value] = built(
      object.keys({ billingName: string, shippingName: string, authors: array.items(string).length(2) }),
    );
    expect(new Set([value.billingName, value.shippingName, ...value.authors]).size).toBe(4);
  });

  it.each([
    [date],
    [date.iso()],
    [date.timestamp('unix')],
    [string.isoDate()],
    [date.min('2001-01-01').max('2030-01-01')],
  ])('keeps its times in order: %#', (time) => {
    const schema = object.keys({ updated_at: time, created_at: time, endDate: time, startDate: time });
    for (const value of built(schema, {}, 500)) {
      expect([value.updated_at >= value.created_at, value.endDate >= value.startDate]).toEqual([true, true]);
    }
  });
});
