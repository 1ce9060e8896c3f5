import { allLocales, de, fakerFR, ja } from '@faker-js/faker';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built } from '../helpers.mjs';

const { string, object } = Joi.types();
const valuesOf = (key, schema, options) =>
  built(object.keys({ [key]: schema }), options, 100).map((value) => value[key]);
const firstNames = (locale) => Object.values(locale.person.first_name).flat();
const within = (list) => (value) => list.includes(value);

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
