import { execFileSync } from 'node:child_process';
import { factory } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';
import workloads from './cases/workloads.cjs';
import { built, distinct, refusal, times } from './helpers.mjs';

const { string, number, date, array, object, boolean, any } = Joi.types();
const int = number.integer();
const { user, order, booking } = workloads(Joi);

describe('reproducibility', () => {
  it('at(i) is the i-th value of build, buildList and stream', () => {
    const make = () => factory(booking, { seed: 3 });
    const one = make();
    const expected = times(6, (i) => make().at(i));
    expect([one.build(), one.at(5) && one.build(), ...one.buildList(2), ...one.stream(2)]).toEqual(expected);
  });

  it('streams lazily', () => {
    const seen = vi.fn(() => 1);
    const [first] = factory({ n: int }, { overrides: { n: seen } }).stream(Infinity);
    expect([first, seen.mock.calls.length]).toEqual([{ n: 1 }, 1]);
  });

  it('exposes the seed that it chose', () => {
    const one = factory(user);
    expect(factory(user, { seed: one.seed }).at(2 ** 40)).toEqual(one.at(2 ** 40));
  });

  it('gives the same values in another process and time zone', () => {
    const script = `const all = Object.values(require('./cases/workloads.cjs')(require('joi')));
      console.log(JSON.stringify(all.map((schema) => require('@joinery/core').factory(schema, { seed: 1 }).at(9e6))));`;
    const printed = execFileSync(process.execPath, ['-e', script], {
      cwd: import.meta.dirname,
      env: { ...process.env, TZ: 'Pacific/Chatham' },
    });
    expect(String(printed).trim()).toBe(
      JSON.stringify([user, order, booking].map((schema) => factory(schema, { seed: 1 }).at(9e6))),
    );
  });

  it('keeps its seeded values from release to release', async () => {
    const values = Object.fromEntries(
      Object.entries({ user, order, booking }).map(([name, schema]) => [name, built(schema, { seed: 'golden' }, 3)]),
    );
    await expect(`${JSON.stringify(values, null, 2)}\n`).toMatchFileSnapshot('golden.txt');
  });

  it('leaves a key alone when others come, go or move', () => {
    const keys = {
      name: string,
      email: string.email(),
      n: int.optional(),
      list: array.items(int),
      when: date,
      nested: { word: string },
    };
    const before = built(object.keys(keys));
    const more = {
      price: number,
      code: string.pattern(/^\d{4}$/),
      lo: int,
      hi: int.min(Joi.ref('lo')).max(5),
      x: any,
      y: any,
      odd: int.custom((n, h) => (n % 2 ? n : h.error('any.invalid'))),
    };
    const after = built(object.keys({ ...more, ...Object.fromEntries(Object.entries(keys).reverse()) }).xor('x', 'y'));
    expect(after.map((value) => Object.fromEntries(Object.entries(value).filter(([key]) => key in keys)))).toEqual(
      before,
    );
  });

  it('makes siblings and items with one schema differ', () => {
    const guid = string.guid();
    const [{ a, b, list }] = built(object.keys({ a: guid, b: guid, list: array.items(guid).length(3) }));
    expect(new Set([a, b, ...list]).size).toBe(5);
  });

  it('calls no default function, even for output', () => {
    const now = vi.fn(Date.now);
    const values = factory({ at: date.default(now).optional() }, { form: 'output' }).buildList(50);
    expect(now).not.toHaveBeenCalled();
    for (const { at } of values) expect(at).toBeInstanceOf(Date);
  });

  it.each([[-1], [1.5], ['3'], [Number.NaN]])('refuses %o as a count or an index', (bad) => {
    const users = factory(user);
    for (const method of ['buildList', 'stream', 'at'])
      expect(() => users[method](bad)).toThrow('must be a whole number');
  });
});

describe('variety', () => {
  const schema = object.keys({
    a: int.optional(),
    b: int.allow(null),
    c: int.default(-1),
    d: int.example(-2),
    e: string.valid('x', 'y', 'z'),
  });
  const share = (values, test) => values.filter(test).length / values.length;

  it('comes by default', () => {
    const values = built(schema, {}, 2000);
    expect(share(values, (value) => 'a' in value)).toBeCloseTo(0.5, 1);
    expect(share(values, (value) => value.b === null)).toBeCloseTo(0.1, 1);
    expect(share(values, (value) => value.c === -1)).toBeCloseTo(0.2, 1);
    expect(distinct(values, (value) => value.e)).toEqual(['x', 'y', 'z']);
  });

  it('follows chance', () => {
    const values = built(schema, { chance: { optional: 0, allowed: 1, default: 1, example: 1 } });
    expect(distinct(values, ({ e: _, ...rest }) => JSON.stringify(rest))).toEqual(['{"b":null,"c":-1,"d":-2}']);
  });
});

describe('output form', () => {
  it('is converted, defaulted and stripped', () => {
    const schema = object.keys({
      on: boolean.truthy('Y'),
      at: date.iso(),
      n: int.default(4).optional(),
      secret: string.strip().required(),
      id: int.cast('string'),
    });
    const inputs = built(schema);
    expect(factory(schema, { seed: 1, form: 'output' }).buildList(200)).toEqual(
      inputs.map((input) => Joi.attempt(input, schema)),
    );
  });
});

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

describe('traits', () => {
  const make = () =>
    factory(user, { seed: 1, overrides: { age: 30 }, traits: { admin: { role: 'admin', age: 40 }, old: { age: 99 } } });

  it('go over the factory’s overrides and under a call’s', () => {
    expect(make().with('admin', 'old').build()).toMatchObject({ role: 'admin', age: 99 });
    expect(make().with('old').with('admin').build({ role: 'user' })).toMatchObject({ role: 'user', age: 40 });
  });

  it('leave the factory as it was, but for its position', () => {
    const users = make();
    users.with('old').build();
    expect(users.build()).toEqual(make().at(1));
  });

  it('must be known', () => {
    expect(() => make().with('admn')).toThrow('did you mean "admin"');
  });
});

describe('unique', () => {
  const count = (values, pick) => new Set(values.map(pick)).size;

  it.each([
    ['e-mail addresses', 'email', string.email().max(40).lowercase()],
    ['plain e-mail keys', 'email', string],
    ['usernames', 'username', string.alphanum().min(3).max(12)],
    ['names', 'city', string.max(20)],
    ['guids', 'id', string.guid()],
    ['plain ids', 'id', string],
    ['hosts', 'host', string.hostname()],
    ['codes', 'code', string.pattern(/^[A-Z]\d{3}$/)],
    ['short texts', 'code', string.length(3)],
    ['integers', 'age', int.min(0).invalid(20)],
    ['prices', 'price', number.min(0).max(10)],
    ['dates', 'at', date.iso()],
    ['buffers', 'key', Joi.binary().length(2)],
  ])('counts %s, so a late index costs nothing', (_, key, schema) => {
    const whole = object.keys({ [key]: schema.required() });
    const values = built(whole, { unique: [key] }, 20_000);
    expect(count(values, (value) => JSON.stringify(value[key]))).toBe(20_000);
    const generators = { other: vi.fn(() => 1) };
    expect(factory(whole.keys({ other: any }), { seed: 1, unique: [key], generators }).at(19_999)[key]).toEqual(
      values[19_999][key],
    );
    expect(generators.other).toHaveBeenCalledOnce();
  });

  it('keeps addresses looking like the person’s', () => {
    const { email, firstName } = factory(user, { seed: 1, unique: ['email'] }).at(999_999);
    expect(email).toMatch(/^[a-z._]+999999@example\.(com|org|net)$/);
    expect(email).toContain(firstName.toLowerCase());
  });

  it('uses every combination before it runs out, and says so before the first value', () => {
    const schema = object.keys({
      row: string.valid('A', 'B', 'C').required(),
      at: { seat: int.min(1).max(20).required() },
    });
    const options = { unique: [['row', 'at.seat']] };
    expect(count(built(schema, options, 60), JSON.stringify)).toBe(60);
    for (const method of ['buildList', 'stream']) {
      const error = refusal(() => factory(schema, options)[method](61));
      expect(error.kind).toBe('contradiction');
      expect(error.message).toContain('only 60 different values');
    }
  });

  it('goes on past the everyday combinations', () => {
    const schema = object.keys({ month: int.min(1).required(), rating: int.min(1).required() });
    expect(count(built(schema, { unique: [['month', 'rating']] }, 3000), JSON.stringify)).toBe(3000);
  });

  it('remembers where it cannot count, and at(i) still agrees', () => {
    const even = int
      .min(1)
      .max(400)
      .custom((n, helpers) => (n % 2 ? helpers.error('any.invalid') : n));
    const schema = object.keys({ lo: int.valid(0), n: even.required(), m: int.min(Joi.ref('lo')).max(300).required() });
    const values = built(schema, { unique: ['n', 'm'] }, 200);
    expect([count(values, (value) => value.n), count(values, (value) => value.m)]).toEqual([200, 200]);
    const again = factory(schema, { seed: 1, unique: ['n', 'm'] });
    expect([again.at(150), again.at(3)]).toEqual([values[150], values[3]]);
    expect(refusal(() => again.at(200)).rule).toBe('unique');
  });

  it('leaves an optional key optional', () => {
    expect(distinct(built(object.keys({ n: int.optional() }), { unique: 'n' }), (value) => 'n' in value)).toEqual([
      false,
      true,
    ]);
  });

  it('refuses a path that the schema does not have', () => {
    expect(() => factory(user, { unique: ['emial'] })).toThrow('did you mean "email"');
  });
});
