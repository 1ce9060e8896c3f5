import { de, en, fr, ja } from '@faker-js/faker';
import { factory } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct } from '../helpers.mjs';

const { string, number, date, boolean, array, object } = Joi.types();
const whole = number.integer();
const values = (keys, options) => built(Joi.compile(keys), options);
const exceptions = (keys, holds, options) => values(keys, options).filter((value) => !holds(value));
const share = (keys, holds, options) => built(Joi.compile(keys), options, 1000).filter(holds).length / 1000;
const days = (from, to) => (to - from) / 864e5;

const surnames = new Set(Object.values(en.person.last_name).flat());
const firstNames = new Set(Object.values(en.person.first_name).flat());
const isPerson = (name) => firstNames.has(name.split(' ')[0]) && surnames.has(name.split(' ')[1]);
const suits = (name, sex, { person } = en) =>
  person.first_name[sex].includes(name) || !person.first_name[sex === 'male' ? 'female' : 'male'].includes(name);

describe('the subject', () => {
  const named = object.keys({ name: string });

  it.each([
    ['the option', named, { subject: 'warehouse' }],
    ['a label', named.label('Warehouse')],
    ['an id', named.id('warehouseSchema')],
    ['a class name', named.meta({ className: 'CreateWarehouseDto' })],
    ['the option, over a label', named.label('User'), { subject: 'warehouses' }],
  ])('comes from %s', (_, schema, options) => {
    expect(exceptions(schema, ({ name }) => name.endsWith(' Warehouse'), options)).toEqual([]);
  });

  it('comes from the key of an object, and last from its other keys', () => {
    expect(
      exceptions({ warehouses: array.items(named).min(1) }, (v) => /Warehouse$/.test(v.warehouses[0].name)),
    ).toEqual([]);
    expect(exceptions({ name: string, sku: string }, ({ name }) => !isPerson(name))).toEqual([]);
    expect(exceptions({ name: string, email: string }, ({ name }) => isPerson(name))).toEqual([]);
  });

  it('sets the scale of numbers', () => {
    expect(exceptions({ price: number }, ({ price }) => price < 40, { subject: 'dish' })).toEqual([]);
    expect(exceptions({ price: number }, ({ price }) => price > 100_000, { subject: 'apartment' })).toEqual([]);
  });
});

describe('the keys of an object', () => {
  it.each([
    ['an owner’s name', { ownersName: string }, (v) => isPerson(v.ownersName)],
    [
      'a listed gender',
      { firstName: string, gender: Joi.valid('male', 'female') },
      (v) => suits(v.firstName, v.gender),
    ],
    [
      'age and birth',
      { age: whole, birthDate: date },
      (v) => Math.abs(2025 - v.birthDate.getUTCFullYear() - v.age) <= 1,
    ],
    [
      'state and country',
      { state: string, countryCode: string },
      (v) => !en.location.state.includes(v.state) || v.countryCode === 'US',
    ],
    [
      'a listed country',
      { country: Joi.valid('JP'), currency: string, timezone: string },
      (v) => v.currency === 'JPY' && v.timezone === 'Asia/Tokyo',
    ],
    [
      'a file',
      { fileName: string, mimeType: Joi.valid('image/png', 'application/pdf') },
      (v) => v.mimeType.endsWith(v.fileName.slice(-3)),
    ],
    [
      'a stay',
      { checkOut: date, checkIn: date },
      (v) => days(v.checkIn, v.checkOut) > 0 && days(v.checkIn, v.checkOut) <= 30,
    ],
    ['a range', { salaryMax: number, salaryMin: number }, (v) => v.salaryMin < v.salaryMax],
    [
      'a range far from the usual one',
      { minBolts: whole.min(500), maxBolts: whole.min(500) },
      (v) => v.maxBolts > v.minBolts + 20,
    ],
    ['a slug', { slug: string, title: string }, (v) => v.slug.startsWith(v.title.toLowerCase().match(/[a-z]+/)[0])],
    ['a change', { updatedAt: date, createdAt: date }, (v) => v.createdAt <= v.updatedAt],
    ['a time as a number', { createdAt: whole }, (v) => v.createdAt > 1e9],
    ['a rate as a share', { taxRate: number.min(0).max(1) }, (v) => v.taxRate <= 0.2],
    [
      'a start, beside a number that is no time',
      { startDate: date, alertAt: whole.max(100) },
      (v) => v.startDate > 1e12,
    ],
    ['a list of ids', { shopIds: array.items(string).min(1) }, (v) => /^[\da-f-]+$/.test(v.shopIds[0])],
    [
      'keys in Spanish',
      { telefono_cliente: string, nombre_cliente: string },
      (v) => /^\+1/.test(v.telefono_cliente) && isPerson(v.nombre_cliente),
    ],
    ['a count', { numberOfBathrooms: whole }, (v) => v.numberOfBathrooms <= 3],
    ['an id by its pattern', { project: string.pattern(/^[\da-fA-F]{24}$/) }, (v) => /^[\da-f]+$/.test(v.project)],
    [
      'a total',
      { total: number, items: array.items({ price: number, quantity: whole }).min(1) },
      (v) => Math.abs(v.total - v.items.reduce((sum, item) => sum + item.price * item.quantity, 0)) < 0.01,
    ],
    [
      'a status',
      { status: Joi.valid('pending', 'shipped'), shippedAt: date.allow(null) },
      (v) => (v.status === 'shipped') === (v.shippedAt !== null),
    ],
  ])('agree on %s', (_, keys, holds) => {
    expect(exceptions(keys, holds)).toEqual([]);
  });

  it('go by an override', () => {
    const keys = { city: string, state: string, zip: string, lat: number };
    const isChicago = (v) => v.state === 'Illinois' && v.zip.startsWith('60') && Math.abs(v.lat - 41.9) < 0.2;
    expect(exceptions(keys, isChicago, { overrides: { city: 'Chicago' } })).toEqual([]);
  });

  it('give way to the rules', () => {
    const keys = { start: date.min('2030-01-01'), end: date.max('2020-01-01'), min: whole.min(90), max: whole.max(5) };
    expect(values(keys)).toHaveLength(200);
  });

  it('do not change with a key that is not related to them', () => {
    const keys = { name: string, email: string, city: string, createdAt: date };
    const without = values({ ...keys, color: string }).map(({ color: _, ...rest }) => rest);
    expect(without).toEqual(values(keys));
  });

  it('seldom say that the record is gone', () => {
    expect(share({ deletedAt: date.allow(null), isBanned: boolean }, (v) => v.deletedAt || v.isBanned)).toBeLessThan(
      0.15,
    );
  });

  it('seldom list a text twice', () => {
    const hasRepeats = ({ genres }) => new Set(genres).size < 3;
    expect(share({ genres: array.items(string).length(3) }, hasRepeats)).toBeLessThan(0.01);
  });

  it('have few values for a type', () => {
    expect(distinct(values({ ticketType: string }), (v) => v.ticketType).length).toBeLessThan(12);
  });
});

describe('a locale', () => {
  it('has its own genders, country, phones and postcodes', () => {
    const keys = { firstName: string, gender: string, countryCode: string, phone: string, zip: string };
    const isGerman = (v) =>
      suits(v.firstName, v.gender.startsWith('m') ? 'male' : 'female', de) &&
      /^DE \+49\d{9,11} \d{5}$/.test(`${v.countryCode} ${v.phone} ${v.zip}`);
    expect(exceptions(keys, isGerman, { locale: de })).toEqual([]);
  });

  it.each([de, fr, ja])('has no English in its texts (%#)', (locale) => {
    const texts = values({ title: string, description: string, note: string }, { locale }).flatMap(Object.values);
    expect(texts.filter((text) => /\b(the|and|with|for)\b/i.test(text))).toEqual([]);
  });
});

describe('weights', () => {
  const role = Joi.valid('user', 'admin', 'guest');

  it.each([
    ['the option', { role }, { weights: { role: { user: 9, admin: 1 } } }],
    ['meta', { role: role.meta({ weights: { user: 9, admin: 1 } }) }],
    ['random.pick', { role }, { overrides: { role: ({ random }) => random.pick(['user', 'admin'], [9, 1]) } }],
  ])('come from %s, and a value without one is left out', (_, keys, options) => {
    expect(share(keys, (v) => v.role === 'user', options)).toBeCloseTo(0.9, 1);
    expect(share(keys, (v) => v.role === 'guest', options)).toBe(0);
  });

  it('reach booleans in lists', () => {
    const keys = { rows: array.items({ done: boolean }).length(1) };
    expect(share(keys, (v) => v.rows[0].done, { weights: { 'rows.done': { true: 1, false: 3 } } })).toBeCloseTo(
      0.25,
      1,
    );
  });

  it.each([
    [{ rol: { user: 1 } }, 'no key "rol" there (did you mean "role"?)'],
    [{ role: { usr: 1 } }, 'not one of its values'],
    [{ name: { a: 1 } }, 'lists no values'],
    [{ role: { user: -1 } }, 'none below 0'],
  ])('are refused for %j', (weights, message) => {
    expect(() => factory({ role, name: string }, { weights }).build()).toThrow(message);
  });
});
