// No secret that a schema holds gets into a document, a problem or a report.
import express from 'express';
import Joi from 'joi';
import request from 'supertest';
import { describe, expect, test } from 'vitest';
import { contract } from '../src/express.ts';
import { formatReport, openapi, testRoutes } from '../src/index.ts';
import { INFO } from './agreement.mjs';

const SECRET = 'open-sesame-42';
/** Also as a pattern for any case. */
const TRACE = /sesame|\[s.?\]\[e.?\]|\[.?s\]\[.?e\]/i;
const text = Joi.string();
const fixed = text.valid(SECRET).required();
const documentOf = (route) => openapi([{ method: 'POST', path: '/things', ...route }], INFO);
const bodyOf = async (body) =>
  (await documentOf({ body })).paths['/things'].post.requestBody.content['application/json'];

const HOLDERS = {
  'a listed value': { secret: fixed },
  'any case': { token: fixed.insensitive() },
  'an allowed value': { password: text.min(20).allow(SECRET) },
  'an excluded value': { password: text.invalid(SECRET) },
  'a default': { apiKey: text.default(SECRET) },
  'an example': { password: text.example(SECRET) },
  'a failover': { token: text.failover(SECRET) },
  'an empty value': { token: text.empty(SECRET) },
  'a pattern': { token: text.pattern(new RegExp(`^${SECRET}$`)).required() },
  'a list with a reference': { token: Joi.valid(SECRET, Joi.ref('other')), other: text },
  'a repeat': { secret: fixed, again: Joi.valid(Joi.ref('secret')) },
  'a link': { secret: fixed, again: Joi.link('...secret') },
  alternatives: { token: Joi.alternatives(Joi.valid(1), fixed) },
  items: { tokens: Joi.array().items(fixed) },
  'a key inside': { credentials: Joi.object({ github: fixed }).label('Logins') },
  "an object's default": { login: Joi.object({ password: text }).default({ password: SECRET }) },
  "an object's example": { login: Joi.object({ password: text }).example({ password: SECRET }) },
  'a condition': { token: text, role: Joi.when('token', { is: SECRET, then: Joi.required() }) },
  'a branch': { kind: Joi.valid(1, 2), token: Joi.when('kind', { is: 1, then: fixed }) },
  'an expression': { token: text, size: Joi.number().max(Joi.x(`{if(token == "${SECRET}", 9, 1)}`)) },
  'an assertion': { login: Joi.object({ token: text }).assert('.token', fixed) },
  'the keys of a pattern': { all: Joi.object().pattern(/token$/, fixed) },
  'an address': { database: text.default(`postgres://me:${SECRET}@db/shop`) },
};

describe.each(Object.entries(HOLDERS))('%s', (_, keys) => {
  test.each(['body', 'query', 'responses'])('is not in the document of the %s', async (part) => {
    const route = part === 'responses' ? { responses: { 200: keys } } : { [part]: keys };
    expect(JSON.stringify(await documentOf(route))).not.toMatch(TRACE);
  });
});

test('a secret keeps its type and its form in a document', async () => {
  const { schema, example } = await bodyOf({ secret: fixed, password: text.pattern(/\d/).example(SECRET) });
  expect(schema.properties.secret).toEqual({ type: 'string', minLength: 1 });
  expect(schema.properties.password.pattern).toBe('\\d');
  expect(example).toEqual({ secret: '***', password: expect.stringMatching(/\d/) });
});

test.each(['tokenType', 'sortKey', 'code', 'author'])('the values of %s are listed', async (name) => {
  expect((await bodyOf({ [name]: Joi.valid('a', 'b') })).schema.properties[name].enum).toEqual(['a', 'b']);
});

test.each(['code', 'key'])('the one %s that a request may have is a secret', async (name) => {
  expect(JSON.stringify(await bodyOf({ [name]: fixed }))).not.toMatch(TRACE);
});

test("an error's one code is listed", async () => {
  const document = await documentOf({ responses: { 404: { code: Joi.valid('NOT_FOUND') } } });
  expect(JSON.stringify(document)).toContain('"enum":["NOT_FOUND"]');
});

test.each(['a listed value', 'a pattern', 'alternatives', 'items', 'a key inside'])(
  '%s is in no problem',
  async (name) => {
    const app = express()
      .use(express.json())
      .post('/', contract({ body: HOLDERS[name] }));
    const guess = 'a-guess';
    const sent = { secret: guess, token: guess, tokens: [guess], credentials: { github: guess } };
    const { status, text: said } = await request(app).post('/').send(sent);
    expect(status).toBe(400);
    expect(said).not.toMatch(/sesame|a-guess/);
  },
);

test.each([
  ['body', SECRET],
  ['query', SECRET],
  ['headers', SECRET],
  ['body', SECRET.repeat(30)],
  ['body', 73_519_046],
])('a listed secret of the %s is in no report', async (part, secret) => {
  const app = express()
    .use(express.json())
    .post('/', contract({ [part]: { token: Joi.valid(secret).required() } }), (sent) => {
      throw new Error(`cannot use ${sent[part].token}`);
    });
  const report = await testRoutes(app, { seed: 1 });
  expect(report.failures[0].message).toContain('cannot use ***');
  expect(JSON.stringify(report) + formatReport(report)).not.toMatch(/sesame|73519046/i);
});

test('a JWT that only an error shows is in no report', async () => {
  const app = express().get('/', () => {
    throw new Error('expired: eyJhbGciOiJub25lIn0.eyJzdWIiOiIxIn0.c2ln');
  });
  expect((await testRoutes(app)).failures[0].message).toMatch(/^expired: \*\*\*\n/);
});

describe.each([
  ['a JWT without a signature', 'eyJhbGciOiJub25lIn0.eyJzdWIiOiIxIn0.', {}],
  ['a signed JWT', 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2-l_n', {}],
  [
    'the password of a Basic login',
    `${SECRET}:too`,
    { actors: { me: { headers: { authorization: `Basic ${btoa(`me:${SECRET}:too`)}` } } } },
  ],
  ["one of an actor's cookies", SECRET, { actors: { me: { headers: { cookie: `theme=dark; sid=${SECRET}` } } } }],
  ['a secret that a URL would encode', `${SECRET}/and+more=`, { values: { apiKey: `${SECRET}/and+more=` } }],
  [
    'a secret that starts like a longer one',
    `${SECRET}-mine`,
    { values: { apiKey: `${SECRET}-mine`, token: `${SECRET}-another` } },
  ],
  ['a secret that holds another', `my-${SECRET}-too`, { values: { apiKey: `my-${SECRET}-too`, token: SECRET } }],
  ['a secret among the values', SECRET, { values: { apiKey: SECRET } }],
])('%s', (_, secret, options) => {
  const reportOn = (handler) => testRoutes(express().get('/', handler), { seed: 1, ...options });

  test('is masked in a failure', async () => {
    const { failures } = await reportOn(() => {
      throw new Error(`cannot use ${secret} here`);
    });
    expect(failures[0].message).toMatch(/^cannot use \*\*\* here\n/);
  });

  test('is masked in the reason why a route was not reached', async () => {
    const { routes } = await reportOn((_, response) => response.status(400).json({ message: `${secret} is wrong` }));
    expect(routes[0].reason).toBe('400 *** is wrong.');
  });
});

test('a token that only the answer to a login had is in no report', async () => {
  const app = express()
    .post('/login', (_, response) => response.json({ refreshToken: SECRET }))
    .get('/', () => {
      throw new Error(`cannot renew ${SECRET}`);
    });
  const me = async (send) => {
    await send({ method: 'POST', path: '/login' });
    return { headers: { 'x-user': 'somebody' } };
  };
  const { failures } = await testRoutes(app, { seed: 1, actors: { me }, skip: ['POST /login'] });
  expect(failures[0].message).toMatch(/^cannot renew \*\*\*\n/);
});

test('the password of an address that only an error shows is in no report', async () => {
  const app = express().get('/', () => {
    throw new Error(`cannot reach postgres://me:${SECRET}@db/shop`);
  });
  expect((await testRoutes(app, { seed: 1 })).failures[0].message).toContain('postgres://me:***@db/shop');
});
