import { allLocales, de, en, fakerFR, ja } from '@faker-js/faker';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct } from './helpers.mjs';

const { string, number, date, array, object, any } = Joi.types();
const valuesOf = (key, schema, options) =>
  built(object.keys({ [key]: schema }), options, 100).map((value) => value[key]);
const firstNames = (locale) => Object.values(locale.person.first_name).flat();
const within = (list) => (value) => list.includes(value);
const between = (min, max) => (value) => value >= min && value <= max;

describe('a key’s name', () => {
  it.each([
    ['firstName', string, within(firstNames(en))],
    ['billing_first_name', string.min(4).max(6), within(firstNames(en))],
    ['SURNAME', string, within(en.person.last_name.generic)],
    ['billing_city', string, within(en.location.city_name)],
    ['state', string.length(2), within(en.location.state_abbr)],
    ['country', string, within(en.location.country)],
    [
      'country',
      string.length(2).uppercase(),
      (code) => new Intl.DisplayNames('en', { type: 'region' }).of(code) !== code,
    ],
    ['currencyCode', string, within(en.finance.currency.map(({ code }) => code))],
    ['zipCode', string, (text) => /^\d{5}$/.test(text)],
    ['street', string, (text) => /^\d+ \w/.test(text)],
    ['phone', string, (text) => /^\+1\d{3}55501\d\d$/.test(text)],
    ['mobile', string.pattern(/^\d{10}$/), (text) => text.includes('55501')],
    ['websiteURL', string, (text) => new URL(text).host.startsWith('example.')],
    ['avatar', string.uri(), (text) => text.endsWith('.jpg')],
    ['slug', string.pattern(/^[a-z-]+$/), (text) => /^[a-z]+-[a-z]+$/.test(text)],
    ['description', string.min(100).max(120), (text) => text.split(' ').length > 8],
    ['color', string.pattern(/^#/), (text) => /^#[\da-f]{6}$/.test(text)],
    ['_id', string, (text) => /^[\da-f]{24}$/.test(text)],
    ['createdAt', string, (text) => new Date(text).toISOString() === text],
    ['age', number, (age) => Number.isInteger(age) && between(18, 80)(age)],
    ['age', any, between(18, 80)],
    ['unitPrice', number.positive(), (price) => between(1, 500)(price) && /^\d+(\.\d\d?)?$/.test(price)],
    ['qty', number.min(0).max(1e6), within([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])],
    ['lat', number, between(-90, 90)],
    ['dateOfBirth', date, (born) => between(1944, 2007)(born.getUTCFullYear())],
    ['cities', array.items(string), (list) => list.every(within(en.location.city_name))],
    ['whatever', string, (text) => text.split(' ').every(within([...en.word.adjective, ...en.word.noun]))],
    ['whatever', number, between(0, 1000)],
    ['whatever', date, (day) => between(2020, 2025)(day.getUTCFullYear())],
  ])('%s suggests its values (%#)', (key, schema, test) => {
    const values = valuesOf(key, schema);
    expect(values.filter((value) => !test(value))).toEqual([]);
    expect(distinct(values, String).length).toBeGreaterThan(5);
  });

  it('gives way to the rules', () => {
    for (const age of valuesOf('age', number.min(200).max(300))) expect(age).toSatisfy(between(200, 300));
    for (const name of valuesOf('firstName', string.pattern(/^\d{3}$/))) expect(name).toMatch(/^\d{3}$/);
  });

  it('is read in its context', () => {
    const [value] = built(
      object.keys({ product: { name: string }, category: { name: string }, customer: { name: string } }),
    );
    expect(en.commerce.product_name.product).toContain(value.product.name.split(' ').at(-1));
    expect(en.commerce.department).toContain(value.category.name);
    expect(firstNames(en)).toContain(value.customer.name.split(' ')[0]);
  });
});

describe('a key of a request, an upload or a configuration', () => {
  it.each([
    ['AWS_REGION', string, /^[a-z]{2}-[a-z]+-\d$/],
    ['DATABASE_URL', string, /^postgres:\/\/localhost:5432\/\w+$/],
    ['MONGO_URI', string.uri(), /^mongodb:\/\/example\.\w+\/\w+$/],
    ['REDIS_URL', string.uri({ scheme: 'rediss' }), /^rediss:\/\/example\.\w+\/\d$/],
    ['DB_NAME', string, /^[a-z]+_[a-z]+$/],
    ['JWT_EXPIRES_IN', string, /^\d+[mhd]$/],
    ['JWT_SECRET', string.min(64), /^\w{64}$/],
    ['CORS_ORIGIN', string.uri(), /^https:\/\/example\.\w+$/],
    ['baseUrl', string.uri({ relativeOnly: true }), /^\//],
    ['EMAIL_FROM', string, /^\w+@example\.\w+$/],
    ['NODE_ENV', string, /^(development|test|staging|production)$/],
    ['authorization', string, /^Bearer \w{32}$/],
    ['originalname', string, /^[a-z-]+\.\w{3}$/],
    ['paymentMethod', string, /^[a-z]+$/],
    ['size', string.pattern(/^\d+$/), /^\d{1,3}$/],
    ['otp', string.length(4), /^\d{4}$/],
    ['code', string.uppercase().length(6), /^[A-Z\d]{6}$/],
    ['whatever', string.uppercase().length(5), /^[A-Z\d]{5}$/],
    ['createTime', string, /^202\d-.*Z$/],
    ['jobState', string, /^[a-z]+$/],
    ['expYear', number, /^203\d$/],
    ...['rounds', 'guests', 'maxRows', 'timeout', 'ttl', 'expiresIn', 'accountNumber'].map((key) => [
      key,
      number,
      /^\d+$/,
    ]),
  ])('%s has the usual shape (%#)', (key, schema, shape) => {
    expect(valuesOf(key, schema).filter((value) => !shape.test(value))).toEqual([]);
  });

  it.each(['otp', 'zip', 'orderNumber'])('keeps a unique %s in digits, from the first index on', (key) => {
    const values = valuesOf(key, string, { unique: [key] });
    expect(new Set(values.filter((text) => /^\d+$/.test(text))).size).toBe(100);
  });

  it.each(['job', 'list', 'project'])('gives %s a title for a name', (key) => {
    for (const { name } of valuesOf(key, object.keys({ name: string })))
      expect(en.word.adjective).toContain(name.split(' ')[0].toLowerCase());
  });
});

describe('a pattern', () => {
  it.each([
    [/^\d{4}-\d{2}-\d{2}$/, /^202\d-(0\d|1[0-2])-([0-2]\d|3[01])$/],
    [/^\d{2}\/\d{2}\/\d{4}$/, /^([0-2]\d|3[01])\/(0\d|1[0-2])\/202\d$/],
    [/^\d{4}-\d{2}$/, /^202\d-(0\d|1[0-2])$/],
    [/^\d\d:\d\d$/, /^([01]\d|2[0-3]):[0-5]\d$/],
    [/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d$/, /^202\d-[01].*\+00:00$/],
    [/^sk_(test|live)_/, /^sk_(test|live)_\w{24}$/],
    [/^Bearer /, /^Bearer \w{24}$/],
    [/^https?:\/\//, /^https?:\/\/example\.com\/\w+$/],
    [/\.pdf$/, /^[a-z]+\.pdf$/],
  ])('%s gives what its author meant', (pattern, shape) => {
    expect(valuesOf('whatever', string.pattern(pattern)).filter((value) => !shape.test(value))).toEqual([]);
  });

  it('is no date just because a date would match', () => {
    for (const pattern of [/^\d+\.\d+\.\d+$/, /^[\d-]{10}$/])
      expect(valuesOf('whatever', string.pattern(pattern)).every((text) => /202\d/.test(text))).toBe(false);
  });

  it('keeps a mailbox before a fixed domain', () => {
    for (const address of valuesOf('email', string.email().pattern(/@corp\.example\.com$/)))
      expect(address).toMatch(/^[a-z._]{4,}@corp\.example\.com$/);
  });

  it('leaves room for unique values after a prefix', () => {
    const keys = built(object.keys({ k: string.pattern(/^pk_/) }), { unique: ['k'] }, 500).map(({ k }) => k);
    expect(new Set(keys).size).toBe(500);
  });
});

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

describe('a locale', () => {
  it('supplies the words, with English behind it', () => {
    expect(valuesOf('firstName', string, { locale: ja }).every(within(firstNames(ja)))).toBe(true);
    expect(valuesOf('city', string, { locale: [{ metadata: {} }, de] }).every(within(de.location.city_name))).toBe(
      true,
    );
    expect(
      valuesOf('lastName', string, { locale: fakerFR }).every(within(fakerFR.rawDefinitions.person.last_name.generic)),
    ).toBe(true);
  });

  it('can be any of Faker’s, and leaves no template or empty text behind', () => {
    const names = [
      'name',
      'street',
      'address',
      'address2',
      'city',
      'state',
      'zip',
      'company',
      'product',
      'job',
      'phone',
      'title',
      'gender',
      'salutation',
      'color',
      'currency',
      'language',
    ];
    const schema = object.keys({
      ...Object.fromEntries(names.map((name) => [name, string.required()])),
      email: string.email(),
      username: string.token(),
    });
    for (const [code, locale] of Object.entries(allLocales)) {
      expect(JSON.stringify(built(schema, { locale }, 20).map(Object.values)), code).not.toMatch(
        /\{\{|\}\}|##|undefined/,
      );
    }
  });
});
