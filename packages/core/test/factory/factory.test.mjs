import { execFileSync } from 'node:child_process';
import { factory } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';
import { built, distinct, times } from '../helpers.mjs';
import workloads from '../schemas/workloads.cjs';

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
    const script = `const all = Object.values(require('./schemas/workloads.cjs')(require('joi')));
      console.log(JSON.stringify(all.map((schema) => require('@joinery/core').factory(schema, { seed: 1 }).at(9e6))));`;
    const printed = execFileSync(process.execPath, ['-e', script], {
      cwd: new URL('..', import.meta.url),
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
    await expect(`${JSON.stringify(values, null, 2)}\n`).toMatchFileSnapshot('../golden.txt');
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
