import { base, en } from '@faker-js/faker';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct } from '../helpers.mjs';

const { string, number, date, array, object, any } = Joi.types();
const valuesOf = (key, schema, options) =>
  built(object.keys({ [key]: schema }), options, 100).map((value) => value[key]);
const firstNames = (locale) => Object.values(locale.person.first_name).flat();
const within = (list) => (value) => list.includes(value);
const regions = new Intl.DisplayNames('en', { type: 'region' });
const COUNTRIES = base.location.country_code.map(({ alpha2 }) => regions.of(alpha2));
const between = (min, max) => (value) => value >= min && value <= max;

describe('a key’s name', () => {
  it.each([
    ['firstName', string, within(firstNames(en))],
    ['billing_first_name', string.min(4).max(6), within(firstNames(en))],
    ['SURNAME', string, within(en.person.last_name.generic)],
    ['billing_city', string, (city) => /^[A-Z][\w. -]+$/.test(city)],
    ['state', string.length(2), within(en.location.state_abbr)],
    ['country', string, within(COUNTRIES)],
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
    ['slug', string.pattern(/^[a-z-]+$/), (text) => /^[a-z]+(-[a-z]+)+$/.test(text)],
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
    ['cities', array.items(string), (list) => list.every((city) => /^[A-Z][\w. -]+$/.test(city))],
    ['whatever', string, (text) => /^[A-Z][a-z]+$/.test(text)],
    ['whatever', number, (value) => Number.isInteger(value) && between(1, 100)(value)],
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
    expect(firstNames(en)).not.toContain(value.product.name.split(' ')[0]);
    expect(value.category.name).toMatch(/^[A-Z][a-z]+$/);
    expect(firstNames(en)).toContain(value.customer.name.split(' ')[0]);
  });
});
