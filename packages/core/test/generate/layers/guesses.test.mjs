import { example } from '@joinery/core';
import Joi from 'joi';
import objectId from 'joi-objectid';
import { joiPasswordExtendCore } from 'joi-password';
import phoneNumber from 'joi-phone-number';
import { describe, expect, it } from 'vitest';
import { built, distinct, examples, refusal } from '../../helpers.mjs';

const { string, number, date, object, array, any } = Joi.types();
const check = (base, test) =>
  base.custom((value, helpers) => (test(value, helpers) ? value : helpers.error('any.invalid')));
const hidden = (regex) => check(string, (text) => regex.test(text));

describe('published extensions', () => {
  it.each([
    ['joi-objectid', objectId(Joi)()],
    [
      'joi-password',
      Joi.extend(joiPasswordExtendCore)
        .string()
        .minOfUppercase(3)
        .minOfLowercase(3)
        .minOfNumeric(3)
        .minOfSpecialCharacters(3)
        .noWhiteSpaces()
        .max(14),
    ],
    [
      'joi-phone-number',
      Joi.extend(phoneNumber).string().phoneNumber({ strict: true, defaultCountry: 'BE', format: 'e164' }),
    ],
  ])('%s', (_, schema) => {
    expect(distinct(examples(object.keys({ value: schema.required() })), JSON.stringify).length).toBeGreaterThan(50);
  });
});

describe('custom rules', () => {
  it.each([
    ['an object id', hidden(/^[0-9a-f]{24}$/)],
    ['a UUID', hidden(/^[\da-f]{8}-[\da-f]{4}-4/)],
    ['a time zone', check(string, (zone) => Intl.supportedValuesOf('timeZone').includes(zone))],
    ['a URL', check(any, (url) => URL.canParse(url))],
    ['JSON', string.custom((text) => Object.keys(JSON.parse(text)) && text)],
    ['a day', hidden(/^\d{4}-\d\d-\d\d$/)],
    [
      'a pattern in its source',
      string.custom((text, helpers) => (/^INV\/[A-Z]{2}\/\d{7}$/.test(text) ? text : helpers.error('any.invalid'))),
    ],
    [
      'a prefix in its source',
      string.custom((text, helpers) => (text.startsWith('sk_live_') ? text : helpers.error('any.invalid'))),
    ],
    ['a prefix that it asks for', check(string, (text) => text.startsWith('Token '))],
    ['a suffix that it asks for', check(string.email(), (text) => text.toLowerCase().endsWith('@corp.example.org'))],
    ['a phone number', hidden(/^0[25]\d{8}$/)],
    [
      'text, where an array is made of that',
      Joi.extend({ type: 'csv', base: array, coerce: (text) => ({ value: text.split(',') }) })
        .csv()
        .items(number)
        .min(2),
    ],
    [
      'an answer among the options',
      check(object.keys({ options: array.items(string).required(), answer: string.required() }), (quiz) =>
        quiz.options.includes(quiz.answer),
      ),
    ],
    ['a number in its source', number.custom((n, helpers) => (n === 86_400 ? n : helpers.error('any.invalid')))],
    ['one value of a small range', check(number.integer().min(0).max(5000), (n) => n * n === 4321 ** 2)],
    ['an adult', check(date, (born) => born.getUTCFullYear() < 2000)],
    ['an even count', check(array.items(number), (items) => items.length % 2 === 0 && items.length > 0)],
    ['its own example', hidden(/^zq-xj$/).example('zq-xj')],
    ['its own default', hidden(/^zq-xj$/).default('zq-xj')],
  ])('are satisfied with %s', (_, schema) => {
    expect(built(object.keys({ value: schema.required() }), {}, 20)).toHaveLength(20);
  });

  it('may compare keys, from inside or outside', () => {
    const again = check(string, (text, { state }) => text === state.ancestors[0].first).required();
    expect(examples(object.keys({ again, first: string.required() }))).toHaveLength(100);
    expect(
      examples(check(object.keys({ x: string.required(), y: string.required() }), ({ x, y }) => x === y)),
    ).toHaveLength(100);
  });

  it('get a cure when nothing is found', () => {
    const error = refusal(() => example({ ticket: hidden(/^zq-xj$/).required() }));
    expect(error).toMatchObject({ kind: 'search', path: ['ticket'], rule: 'any.invalid' });
    expect(error.message).toContain('{ generators: { ticket: ');
    expect(error.message).toContain('.meta({ generate');
  });
});

describe('extensions', () => {
  it('that override a built-in type are checked', () => {
    const validate = (n, helpers) => (n % 2 ? { value: n, errors: helpers.error('any.invalid') } : undefined);
    const Even = Joi.extend({ type: 'number', base: Joi.number().integer(), validate });
    expect(examples(Even.number())).toHaveLength(100);
    const Shouting = Joi.extend({ type: 'string', base: Joi.string(), coerce: (text) => ({ value: `${text}!` }) });
    expect(examples(Shouting.string().length(5))).toHaveLength(100);
    const Doubled = Joi.extend({ type: 'double', base: Joi.number(), prepare: (n) => ({ value: n * 2 }) });
    expect(examples(Doubled.double().min(0).max(10))).toHaveLength(100);
  });
});
