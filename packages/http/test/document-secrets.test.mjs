// A secret stays out of a document, however its key and its value come together.
import Joi from 'joi';
import { describe, expect, test, vi } from 'vitest';
import { openapi } from '../src/index.ts';
import { INFO } from './agreement.mjs';

const SECRET = 'open-sesame-42';
const text = Joi.string();
const fixed = text.valid(SECRET).required();
const spelt = text.pattern(new RegExp(`^${SECRET}$`)).required();
const link = Joi.link('#shared').required();
const sharing = (keys, schema) => Joi.object(keys).shared(schema.id('shared'));
const byPattern = (key, value) => Joi.object({ all: Joi.object().pattern(key, value).min(1).required() });
const documentOf = async (route) => JSON.stringify(await openapi([{ method: 'POST', path: '/a', ...route }], INFO));

describe.each(
  Object.entries({
    'a link to a shared value': sharing({ password: link }, fixed),
    'a link to a shared pattern': sharing({ password: link }, spelt),
    'a link to a shared example': sharing({ password: link }, text.example(SECRET)),
    'a link to a shared object': sharing({ credentials: link }, Joi.object({ github: fixed })),
    'a link to shared alternatives': sharing({ token: link }, Joi.alternatives(fixed)),
    'links in a list': sharing({ tokens: Joi.array().items(link) }, fixed),
    'a link in a branch': sharing({ on: Joi.valid(1), token: Joi.when('on', { is: 1, then: link }) }, fixed),
    'a link that goes round': Joi.object({ token: fixed, next: Joi.link('#node') }).id('node'),
    'a listed key': byPattern(text.valid('password'), fixed),
    'a listed key of any type': byPattern(Joi.valid('password'), fixed),
    'a listed code': byPattern(Joi.valid('password', 'code'), fixed),
    'alternative keys': byPattern(Joi.alternatives(text.valid('token'), text.valid('secret')), fixed),
    'a schema for keys with a pattern': byPattern(text.pattern(/^token$/), fixed),
    'a pattern for keys and values': byPattern(/^token$/, spelt),
    'a listed expression': { password: text.valid(Joi.x(SECRET)).required() },
    'an allowed expression': { password: text.allow(Joi.x(SECRET)) },
    'an expression as a default': { password: text.default(Joi.x(SECRET)) },
    'an expression with a reference': { a: text.required(), token: Joi.valid(Joi.x(`${SECRET}{a}`)).required() },
    'a repeat of a pattern': { token: spelt, again: Joi.valid(Joi.ref('token')).required() },
    'an address in an expression': { database: Joi.valid(Joi.x(`postgres://me:${SECRET}@db/shop`)) },
  }),
)('%s', (_, schema) => {
  test.each(['body', 'query', 'responses'])('is not in the document of the %s', async (part) => {
    const route = part === 'responses' ? { responses: { 200: schema } } : { [part]: schema };
    expect(await documentOf(route)).not.toContain('sesame');
  });
});

test('a short secret is under no key that a pattern gives', async () => {
  expect(await documentOf({ body: Joi.object().pattern(/token/, text.valid('q9z')).min(3) })).not.toContain('q9z');
});

test('what links, patterns and expressions give to other keys is shown', async () => {
  const keys = { colour: link, size: Joi.valid(Joi.x('large')), all: Joi.object().pattern(Joi.valid('a'), 'round') };
  const document = await documentOf({ body: sharing(keys, text.valid('green')) });
  for (const shown of ['"enum":["green"]', 'It has to be large', '"enum":["round"]']) expect(document).toContain(shown);
});

test('an example passes custom rules, and no external rule runs for it', async () => {
  const [custom, external] = [vi.fn((value) => value), vi.fn()];
  await documentOf({ body: { name: text.custom(custom).external(external) } });
  expect(custom).toHaveBeenCalled();
  expect(external).not.toHaveBeenCalled();
});
