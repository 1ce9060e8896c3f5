import JoiDate from '@joi/date';
import { example } from '@joinery/core';
import Joi from 'joi';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { built, distinct, examples, refusal } from './helpers.mjs';

const { string, number, date, binary } = Joi.types();
const int = number.integer();

/** Neither a custom rule nor a retry can hide a construction that only works by luck: these have no other way. */
describe('strings', () => {
  it.each([
    [/^(?=(?:.*[A-Z]){3})(?=(?:.*\d){4})(?=(?:.*[!@#]){2})(?!.*\s).{9}$/],
    [/^(?!.*(.)\1)[a-c]{6}$/],
    [/(?<=\$)\d{3}(?!\d)(?<!0)/],
    [/(?<=a(?=bc))b/],
    [/^a$\n^b$/m],
    [/^a.b$/s],
    [/(?:^|,)x(?:$|;)y?/],
    [/\Bing\b.\bend\b/],
    [/^(\w{2})-(\d)\2-\1$/],
    [/^(?:a|b)?(?:)*c{0}d{2,}?$/],
    [/^[а-яё]{3} \p{Script=Greek}\p{Script=Han}$/u],
    [/^[\u{1F600}-\u{1F64F}]{2}$/u],
    [/^\uD83D\uDE00$/],
    [/^[\p{L}--[a-z]]{4}$/v],
    [/^[^\x20-\x7e]{3}$/],
    [/^[^\W_]+\S\s\D$/i],
  ])('match %s', (regex) => {
    for (const text of examples(string.pattern(regex))) expect(text).toMatch(regex);
    expect(examples(string.pattern(regex, { invert: true }))).toHaveLength(100);
  });

  it.each([
    ['email', string.email({ multiple: true, separator: ';' }).pattern(/;/)],
    ['long email', string.email().min(120)],
    ['email without reserved tlds', string.email({ tlds: { deny: ['com', 'org', 'net'] } })],
    ['upper-case email', string.email().uppercase().strict()],
    ['one-segment domain', string.domain({ minDomainSegments: 1, maxDomainSegments: 1 })],
    ['short hostname', string.hostname().max(4)],
    ['guid in braces', string.guid().pattern(/^\{/)],
    ['guid without dashes', string.guid().length(32)],
    ['guid v7', string.guid({ version: ['uuidv7'], separator: true })],
    ['prefixed hex', string.hex({ prefix: true, byteAligned: true }).min(5).max(7)],
    ['unpadded base64', string.base64({ paddingRequired: false }).length(7)],
    ['future ip', string.ip({ version: ['ipvfuture'], cidr: 'required' })],
    ['private ip', string.ip({ version: 'ipv4' }).pattern(/^10\./)],
    ['uri with a query', string.uri({ allowQuerySquareBrackets: true }).pattern(/\?a\[\]=/)],
    ['uri on a domain', string.uri({ scheme: 'https', domain: { minDomainSegments: 4 } }).pattern(/\.png$/)],
    ['mailto', string.uri({ scheme: 'mailto' })],
    ['amex', string.creditCard().pattern(/^3[47]\d{13}$/)],
    ['day', string.isoDate().strict().length(10)],
    ['duration in weeks', string.isoDuration().pattern(/W/)],
    ['jpeg', string.dataUri().pattern(/jpeg/).min(60)],
    ['bytes', string.pattern(/^[é-ë]+$/).length(8, 'utf8')],
    [
      'decomposed',
      string
        .normalize('NFD')
        .strict()
        .pattern(/^[^\x20-\x7e]+$/),
    ],
    ['replaced', string.replace(/\d/g, '').pattern(/^\w{8}$/)],
    ['truncated', string.max(3).truncate().min(3)],
  ])('can be a %s', (_, schema) => {
    expect(distinct(examples(schema)).length).toBeGreaterThan(2);
  });

  it('keep to reserved hosts and addresses', () => {
    for (const text of built(string.email())) expect(text).toMatch(/@example\.(com|org|net)$/);
    for (const text of built(string.uri())) expect(new URL(text).host).toMatch(/^example\.(com|org|net)$/);
    for (const text of built(string.hostname())) expect(text).toMatch(/\.example\.(com|org|net)$/);
    for (const text of built(string.ip({ version: ['ipv4', 'ipv6'] })))
      expect(text).toMatch(/^(192\.0\.2\.|198\.51\.100\.|203\.0\.113\.|2001:db8:)/);
  });

  it('do not make a pattern backtrack without end', () => {
    const schema = Joi.object({
      description: string.pattern(/^(\w+\s?)*$/).min(40),
      body: string.pattern(/^(([a-z ])+.)+[A-Z]$/).custom((text) => text),
    });
    expect(examples(schema, {}, 20)).toHaveLength(20);
  });

  it('find the last text that is not excluded', () => {
    const taken = Array.from({ length: 99 }, (_, i) => String(i + 1).padStart(2, '0'));
    expect(distinct(examples(string.pattern(/^\d\d$/).invalid(...taken)))).toEqual(['00']);
  });

  it.each([
    [string.lowercase().pattern(/[A-Z]/)],
    [string.trim().pattern(/^ /)],
    [string.pattern(/^(ab)+$/).length(5)],
    [string.pattern(/^(?=.*\d)[a-z]+$/)],
    [string.alphanum().pattern(/-/)],
    [string.max(0)],
  ])('are proven impossible: %#', (schema) => {
    expect(refusal(() => example(schema)).kind).toBe('contradiction');
  });
});

describe('numbers', () => {
  it.each([
    [number.multiple(0.01).min(0.06).max(0.09), [0.06, 0.07, 0.08, 0.09]],
    [number.multiple(0.1).greater(0.1).less(0.4), [0.2, 0.3]],
    [number.multiple(0.25).precision(1).min(0).max(1), [0, 0.5, 1]],
    [number.precision(2).min(1.005).max(1.02), [1.01, 1.02]],
    [int.min(-1).max(2).invalid(0, 1), [-1, 2]],
    [number.port().negative().allow(-7), [-7]],
    [number.min(0.1 + 0.2).max(0.1 + 0.2), [0.1 + 0.2]],
    [int.max(Number.MIN_SAFE_INTEGER), [Number.MIN_SAFE_INTEGER]],
  ])('are exact at their edges: %#', (schema, all) => {
    expect(distinct(examples(schema))).toEqual(all.toSorted());
  });

  it('have no floating-point dust', () => {
    for (const value of built(number.multiple(0.01), {}, 2000)) expect(String(value)).toMatch(/^\d+(\.\d\d?)?$/);
  });

  it.each([
    [number.unsafe().min(1e300)],
    [number.unsafe().integer().less(-1e20)],
    [number.greater(0).less(1e-20)],
    [number.greater(1).less(1 + 1e-15)],
    [number.multiple(1e-8).max(1e-6)],
    [number.precision(2).min(1e14)],
    [number.precision(-2).min(150)],
  ])('reach far-out ranges: %#', (schema) => {
    expect(examples(schema)[0]).toBeTypeOf('number');
  });

  it('say when all in range are unsafe or excluded', () => {
    expect(refusal(() => example(number.min(1e17))).rule).toBe('number.unsafe');
    expect(refusal(() => example(int.min(1).max(2).invalid(1, 2))).rule).toBe('any.invalid');
  });
});

describe('dates', () => {
  afterEach(() => vi.useRealTimers());

  it('fit between bounds a millisecond apart', () => {
    expect(distinct(examples(date.greater(1000).less(1002)), Number)).toEqual([1001]);
    expect(examples(date.timestamp('unix').min(1500).max(1600))[0]).toBeInstanceOf(Date);
  });

  it.each(['1975-06-01', '2030-01-01', '2100-01-01'])("hold 'now' when the clock says %s", (now) => {
    vi.useFakeTimers({ now: new Date(now) });
    expect(
      examples(
        Joi.object({
          before: date.max('now'),
          after: date.greater('now'),
          soon: date.min('now').max(Date.now() + 5000),
        }),
      ),
    ).toHaveLength(100);
  });

  it("do not move with the clock where a fixed date satisfies 'now'", () => {
    const schema = Joi.object({ before: date.max('now'), after: date.greater('now'), any: date });
    vi.useFakeTimers({ now: new Date('2026-01-01') });
    const first = examples(schema);
    vi.setSystemTime(new Date('2031-07-07'));
    expect(examples(schema)).toEqual(first);
  });

  it('are placed around the now option', () => {
    for (const value of built(date, { now: '1999-01-01' }))
      expect(value.getUTCFullYear()).toBeOneOf([1996, 1997, 1998]);
  });

  it.each([
    'YYYY-MM-DD',
    'DD/MM/YY HH:mm:ss.SSS',
    'dddd, MMMM Do YYYY [at] h:mm a',
    'ddd MMM D YYYY kk:mm ZZ',
    'YYYY-MM-DDTHH:mm:ssZ',
    'GGGG-[W]WW-E',
    'YYYY DDDD',
    'YYYY-[Q]Q',
    'LLL',
    'X',
  ])('are written in the @joi/date format %s', (format) => {
    const schema = Joi.extend(JoiDate).date().format(format).min('2020-01-01').max('2021-01-01');
    expect(distinct(examples(schema), (value) => typeof value)).toEqual(['string']);
  });
});

describe('the other types', () => {
  it.each(['hex', 'base64', 'base64url', 'utf8', 'ascii', 'latin1', 'utf16le'])('binary in %s', (encoding) => {
    for (const text of examples(binary.encoding(encoding).min(5).max(7))) expect(text).toBeTypeOf('string');
  });

  it('functions have their arity and their keys', () => {
    const made = example(
      Joi.function()
        .minArity(2)
        .keys({ n: int.valid(1) }),
    );
    expect([made.length, made.n]).toEqual([2, 1]);
  });

  it('symbols are the same for a seed', () => {
    expect(example(Joi.symbol(), { seed: 1 })).toBe(example(Joi.symbol(), { seed: 1 }));
  });

  it.each([Date, RegExp, Map, Error, URL, Buffer, Uint8Array])('instance(%o) is a working instance', (type) => {
    const [made] = examples(Joi.object().instance(type), {}, 1);
    expect(String(made)).toBeTypeOf('string');
  });
});
