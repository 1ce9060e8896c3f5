import { seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { expect, it } from 'vitest';
import { DRIVERS, failure, useDriver } from '../setup.mjs';

const [[, driver]] = DRIVERS;
const { things, all } = useDriver(driver);
const seedWith = (make) =>
  seedMongo(things, { inner: { value: Joi.any() } }, 1, { overrides: { inner: { value: make } }, returning: true });

it.each([async () => 1, () => Promise.reject(new Error('late'))])('refuses a promise (%#)', async (make) => {
  expect((await failure(seedWith(make))).message).toContain('"inner.value" returned a promise');
  expect(await all()).toEqual([]);
});

it.each([
  ['a function', () => () => 1],
  ['a symbol', () => Symbol('a')],
  ['an invalid date', () => new Date(Number.NaN)],
  ['an integer of over 64 bits', () => 2n ** 63n],
  ['text with half a surrogate pair', () => '\ud83d'],
  ['a pattern with flags g', () => /a/g],
  ['an instance of WeakMap', () => new WeakMap()],
])('refuses %s', async (what, make) => {
  expect((await failure(seedWith(make))).message).toContain(`"inner.value" is ${what}`);
  expect(await all()).toEqual([]);
});

it.each([
  [new Set([1, 2]), [1, 2]],
  [new Map([['a', 1]]), { a: 1 }],
  [Buffer.from('a'), new driver.Binary(Buffer.from('a'))],
  ['😀', '😀'],
])('stores and returns %o', async (value, stored) => {
  const { records } = await seedWith(() => value);
  expect([records[0].inner.value, records]).toEqual([stored, await all()]);
});
