import { example } from '@joinery/core';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { built, distinct, examples, refusal } from '../helpers.mjs';

const { string } = Joi.types();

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
