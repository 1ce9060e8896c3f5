import { factory } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct, refusal, times } from '../helpers.mjs';
import workloads from '../schemas/workloads.cjs';

const { string, number, array, object, any } = Joi.types();
const int = number.integer();
const { user, order, booking } = workloads(Joi);

describe('overrides', () => {
  it('are followed by conditions and references', () => {
    for (const value of built(booking, { overrides: { method: 'card', password: 'Secret123' } })) {
      expect(value).toMatchObject({ card: expect.any(String), again: 'Secret123' });
    }
  });

  it('move the keys that they depend on', () => {
    const to = new Date('2024-01-02');
    for (const value of built(booking, { overrides: { paypal: 'a@example.com', again: 'Secret123', to } }, 50)) {
      expect(value).toMatchObject({ method: 'paypal', password: 'Secret123', to });
    }
    expect(
      distinct(built(object.keys({ a: int, b: int }).xor('a', 'b'), { overrides: { b: 1 } }), JSON.stringify),
    ).toEqual(['{"b":1}']);
  });

  it('reach into optional objects, arrays and alternatives', () => {
    const schema = object.keys({
      home: object.keys({ city: string, zip: int.required() }).allow(null).optional(),
      lines: array.items({ n: int, sku: string.required() }).optional(),
      pay: [object.keys({ iban: string.required() }), object.keys({ last4: int, brand: string.required() })],
    });
    const overrides = { home: { city: 'Oslo' }, lines: [{ n: 1 }, {}], pay: { last4: 1234 } };
    for (const value of built(schema, { overrides })) expect(value).toMatchObject(overrides);
    for (const value of built(schema, { overrides: { lines: { 4: { n: 9 } } } })) expect(value.lines[4].n).toBe(9);
    expect(
      distinct(
        built(schema, { overrides: { lines: [], home: undefined } }),
        (value) => `${value.lines.length} ${'home' in value}`,
      ),
    ).toEqual(['0 false']);
  });

  it('may be functions of the index, the parent and chance', () => {
    const overrides = {
      username: ({ parent, index }) => `u${parent.age}x${index}`,
      balance: ({ random }) => random.pick([1, 2]),
    };
    const values = built(user, { overrides });
    expect(values[7].username).toBe(`u${values[7].age}x7`);
    expect(distinct(values, (value) => value.balance)).toEqual([1, 2]);
  });

  it('take a function as the value of a function key', () => {
    const run = () => 1;
    expect(factory({ run: Joi.function() }).build({ run }).run).toBe(run);
  });

  it('change no other key', () => {
    const users = factory(user, { seed: 1 });
    expect(users.at(4, { age: 20 })).toEqual({ ...users.at(4), age: 20 });
  });

  it('share nothing with the results', () => {
    const overrides = { meta: { list: [1], at: new Date(0) } };
    const things = factory({ meta: any }, { overrides });
    const [first, second] = things.buildList(2, overrides);
    first.meta.list.push(2);
    first.meta.at.setTime(5);
    expect([second, overrides]).toEqual(times(2, () => ({ meta: { list: [1], at: new Date(0) } })));
  });

  it.each([
    [{ age: 3 }, ['age'], 'must be greater than or equal to 18'],
    [{ emial: 'a@example.com' }, ['emial'], 'did you mean "email"'],
    [{ emial: undefined }, ['emial'], 'no such key'],
    [{ id: undefined }, ['id'], 'is required'],
  ])('that break the schema are an error: %j', (overrides, path, message) => {
    const error = refusal(() => factory(user).build(overrides));
    expect(error).toMatchObject({ kind: 'override', path });
    expect(error.message).toContain(message);
    expect(error.message).toContain('allowInvalid');
  });

  it('never show a password in an error', () => {
    expect(refusal(() => factory(booking).build({ password: 'hunter2hunter2' })).message).not.toContain('hunter2');
  });

  it('are kept under allowInvalid, with the rest still valid', () => {
    const value = factory(order, { allowInvalid: true }).build({
      status: 'paid',
      id: undefined,
      extra: 1,
      items: [{ quantity: -1 }, {}, {}],
    });
    const { error } = order.validate(value, { abortEarly: false });
    expect(error.details.map((detail) => detail.path.join('.'))).toEqual(['id', 'items.0.quantity', 'extra']);
    expect(value.status).toBe('paid');
  });
});
