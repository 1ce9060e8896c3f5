// What `contract` does with a hostile request, and with a response that breaks its schema.
import { Readable } from 'node:stream';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import Joi18 from 'joi';
import Joi17 from 'joi17';
import Koa from 'koa';
import request from 'supertest';
import { describe, expect, test, vi } from 'vitest';
import { contract } from '../src/express.ts';
import { contract as koaContract } from '../src/koa.ts';

/** The problems of a request, or `undefined` if it is let through. */
const problemsWith = (schema, body, options) =>
  new Promise((resolve, reject) => {
    const response = { json: ({ problems }) => resolve(problems) };
    contract({ body: schema }, options)({ body, headers: {} }, response, (error) =>
      error ? reject(error) : resolve(),
    );
  });
const many = (length, make) => Array.from({ length }, (_, i) => make(i));
const keyed = (length) => Object.fromEntries(many(length, (i) => [`k${i}`, 1]));
const nested = (depth) => many(depth, () => 0).reduce((next) => ({ next }), { next: 1 });
const quiet = { report() {} };

describe.each([
  ['Joi 18', Joi18],
  ['Joi 17', Joi17],
])('%s', (_, Joi) => {
  const text = Joi.string();
  const line = Joi.object(Object.fromEntries([...'abcde'].map((key) => [key, text.required()])));
  const [lines, empties] = [Joi.array().items(line), many(30_000, () => ({}))];
  const chain = Joi.object({ next: Joi.link('#chain') }).id('chain');

  test.each([
    ['many bad items', { lines: lines.max(50) }, { lines: empties }],
    ['a schema that asks for every problem', { lines: lines.prefs({ abortEarly: false }) }, { lines: empties }],
    ['alternatives', Joi.alternatives(lines, lines.min(1)), empties],
    ['a condition', { lines: Joi.when('a', { is: 1, otherwise: lines }), a: Joi.any() }, { lines: empties }],
    ['external rules', { lines: lines.external(() => {}) }, { lines: empties }],
    ['many unknown keys', { a: text }, keyed(200_000)],
    ['a long key', { a: text }, { ['k'.repeat(90_000)]: 1 }],
    ['many problems under a long key', Joi.object().pattern(/k/, line), { ['k'.repeat(50_000)]: keyed(900) }],
    ['a long value', { a: text.pattern(/^\d+$/) }, { a: ' with value "'.repeat(9000) }],
    ['deep nesting', chain, nested(20_000)],
    ['deep nesting with external rules', chain.external(() => {}), nested(20_000)],
    ['a deep value under unique()', Joi.array().unique(), [nested(20_000), nested(20_000)]],
  ])('the list of problems is short for %s', async (_, schema, body) => {
    const problems = await problemsWith(schema, body);
    expect(problems.length).toBeGreaterThan(0);
    expect(problems.length).toBeLessThanOrEqual(100);
    expect(JSON.stringify(problems).length).toBeLessThan(40_000);
  });

  test('a list that was cut short says so', async () => {
    const problems = await problemsWith(lines, empties.slice(0, 30));
    expect(problems).toHaveLength(100);
    expect(problems.at(-1).type).toBe('problems.more');
  });

  test('a few problems in a large body are all listed', async () => {
    const body = many(5000, (i) => (i % 1000 === 0 ? 'x' : i));
    const problems = await problemsWith(Joi.array().items(Joi.number()), body);
    expect(problems.map(({ path }) => path[0])).toEqual([0, 1000, 2000, 3000, 4000]);
  });

  test('a large valid body passes, however many alternatives it fails', async () => {
    expect(await problemsWith(Joi.array().items(line, Joi.object()), empties)).toBeUndefined();
  });

  test('the work ends long before the items do', async () => {
    const rule = vi.fn((_, helpers) => helpers.error('any.invalid'));
    await problemsWith(Joi.array().items(Joi.any().custom(rule)), empties);
    expect(rule.mock.calls.length).toBeLessThan(1100);
  });

  test('the items of a list that is too long are not compared', async () => {
    const compare = vi.fn(() => false);
    expect(await problemsWith(Joi.array().unique(compare).max(50), empties)).toMatchObject([{ type: 'array.max' }]);
    expect(compare).not.toHaveBeenCalled();
  });

  test.each([
    ['links', Joi.object({ a: text, next: Joi.link('#node') }).id('node'), { a: 1, next: { a: 2, b: 3 } }],
    ['relative links', Joi.object({ a: text, all: Joi.array().items(Joi.link('...')) }), { a: 1, all: [{ a: 2 }, 3] }],
    ['references', Joi.object({ a: Joi.number(), b: Joi.number().min(Joi.ref('a')) }).or('c'), { a: 2, b: 1 }],
    ['conditions', Joi.object({ a: text, b: Joi.when('a', { is: 1, then: line }) }), { a: 1, b: { f: 1 } }],
    [
      'alternatives',
      Joi.object({ a: Joi.alternatives(line, text), b: Joi.alternatives(line, lines) }),
      { a: 1, b: {} },
    ],
    ['a unique list', Joi.array().items(text).unique(), ['a', 'a', 1]],
  ])('an ordinary request has the problems that Joi finds: %s', async (_, schema, body) => {
    const { details } = schema.validate(body, { abortEarly: false }).error;
    expect(await problemsWith(schema, body)).toEqual(
      details.map(({ path, type, message }) => ({ in: 'body', path, type, message })),
    );
  });

  test('external rules run once, and all their problems are listed', async () => {
    const refuse = vi.fn((_, helpers) => helpers.message('it is taken'));
    const problems = await problemsWith({ a: text.external(refuse), b: text.external(refuse) }, { a: 'a', b: 'b' });
    expect(problems.map(({ path }) => path)).toEqual([['a'], ['b']]);
    expect(refuse).toHaveBeenCalledTimes(2);
  });

  test("a schema's own error() holds, also under a condition", async () => {
    const a = text.error(new Error('Give a name')).when('b', { is: 1, then: text.min(5) });
    expect(await problemsWith({ a, b: Joi.any() }, { a: 'x', b: 1 })).toMatchObject([{ message: 'Give a name' }]);
  });

  const answer = (schema, body, options) => {
    const checked = contract({ responses: { 200: schema } }, { ...quiet, badResponse: 'report', ...options });
    return request(express5().get('/', checked, (_, response) => response.json(body))).get('/');
  };

  test('the report of a large bad response is short', async () => {
    const report = vi.fn();
    expect((await answer(lines, empties, { report })).status).toBe(200);
    expect(report.mock.calls[0][0].problems.map(({ type }) => type)).toEqual(['any.required', 'problems.more']);
  });

  test('a large list of models with dates is no bad response', async () => {
    const models = many(3000, () => ({ toJSON: () => ({ at: new Date(0) }) }));
    const schema = Joi.array().items({ at: Joi.date() });
    expect((await answer(schema, models, { badResponse: 'fail' })).status).toBe(200);
  });

  const user = Joi.object({ id: Joi.number(), hash: text.strip() });
  const [bad, cleaned] = [{ id: 'x', hash: 'h' }, { id: 'x' }];
  const pet = (kind, key) => Joi.object({ kind, [key]: Joi.number() });
  const pets = Joi.array().items(Joi.alternatives(pet('cat', 'lives'), pet('dog', 'tricks')));
  test.each([
    ['a key', user, bad, cleaned],
    ['a key that is itself wrong', user, { id: 1, hash: 5 }, { id: 1 }],
    ['a nested key', { user }, { user: bad }, { user: cleaned }],
    ['a model', user, { toJSON: () => bad }, cleaned],
    ['items', Joi.array().items(user), [bad, { id: 1, hash: 'h' }], [cleaned, { id: 1 }]],
    ['ordered items', Joi.array().ordered(Joi.number(), text.strip(), user), ['x', 'h', bad], ['x', cleaned]],
    ['whole items', Joi.array().items(Joi.number(), text.strip()).min(5), [1, 'h'], [1]],
    ['alternatives', Joi.alternatives(text, user), bad, cleaned],
    ['a pattern', Joi.object().pattern(/^u/, user).pattern(/^_/, Joi.any().strip()), { u: bad, _v: 1 }, { u: cleaned }],
    ['a condition', user.keys({ hash: Joi.when('id', { is: 1, otherwise: Joi.strip() }) }), bad, cleaned],
    ['a link', user.keys({ boss: Joi.link('#user') }).id('user'), { boss: bad }, { boss: cleaned }],
    ['a renamed key', user.rename('old', 'hash'), { id: 'x', old: 'h' }, cleaned],
    [
      'unknown keys',
      Joi.object({ user }).prefs({ stripUnknown: true }),
      { user: { ...bad, a: 1 }, b: 1 },
      { user: cleaned },
    ],
    [
      'alternatives under inherited preferences',
      Joi.object({ id: Joi.number(), who: Joi.alternatives(user, Joi.any()) }).prefs({ allowUnknown: true }),
      { id: 'x', who: { hash: 'h', age: 1 } },
      { id: 'x', who: { age: 1 } },
    ],
    ['a list in place of an object', user, [bad], [cleaned]],
    ['an object in place of a list', Joi.array().items(user), bad, cleaned],
    [
      'no more than that from valid items',
      pets.min(5).prefs({ stripUnknown: true }),
      [{ kind: 'cat', lives: 9, chip: 1 }],
      [{ kind: 'cat', lives: 9 }],
    ],
  ])('a bad response that is only reported loses what is stripped: %s', async (_, schema, body, expected) => {
    const [report, before] = [vi.fn(), JSON.stringify(body)];
    expect((await answer(schema, body, { report })).body).toEqual(expected);
    expect(report).toHaveBeenCalledOnce();
    expect(JSON.stringify(body)).toBe(before);
  });
});

const responses = { 200: { id: Joi18.number(), pipe: Joi18.any(), hash: Joi18.any().strip() } };
const BEFORE = { 'access-control-allow-origin': '*', 'x-request-id': '7', 'set-cookie': ['visit=1'] };
const OF_SUCCESS = {
  ...{ 'cache-control': 'public, max-age=3600', etag: '"1"', location: '/1', 'x-total-count': '1' },
  ...{ 'content-disposition': 'attachment', 'content-type': 'application/vnd.shop+json' },
};

const onExpress =
  (express, method = 'json') =>
  (body) =>
    express()
      .use((_, response, next) => response.set(BEFORE) && next())
      .get('/', contract({ responses }, quiet), (_, response) =>
        response.set(OF_SUCCESS).append('set-cookie', 'session=1')[method](body),
      );

function onKoa(body) {
  const router = new Router().get('/', koaContract({ responses }, quiet), (context) => {
    context.set(OF_SUCCESS);
    context.cookies.set('session', '1');
    context.body = body;
  });
  const early = (context, next) => next(context.set(structuredClone(BEFORE)));
  return new Koa().use(early).use(router.routes()).callback();
}

describe.each([
  ['Express 4', onExpress(express4)],
  ['Express 5', onExpress(express5)],
  ['send of Express 4', onExpress(express4, 'send')],
  ['send of Express 5', onExpress(express5, 'send')],
  ['jsonp of Express 4', onExpress(express4, 'jsonp')],
  ['jsonp of Express 5', onExpress(express5, 'jsonp')],
  ['Koa', onKoa],
])('%s', (_, serve) => {
  test('a good response is stripped, and keeps its headers', async () => {
    const { text, headers } = await request(serve({ id: 1, pipe: 2, hash: 'h' })).get('/');
    expect(text).toBe('{"id":1,"pipe":2}');
    expect(headers.location).toBe('/1');
  });

  test('the 500 has only the headers from before the handler', async () => {
    const { status, headers, type } = await request(serve({ id: 'x' })).get('/');
    expect(status).toBe(500);
    expect(type).toBe('application/json');
    expect(headers).toMatchObject(BEFORE);
    expect(Object.keys(OF_SUCCESS).filter((name) => headers[name] === OF_SUCCESS[name])).toEqual([]);
  });
});

describe.each([
  [
    'Express',
    (early, late) =>
      express5()
        .use((_, response, next) => response.set(early) && next())
        .get('/', contract({ responses }, quiet), (_, response) => response.set(late).json({ id: 'x' })),
  ],
  [
    'Koa',
    (early, late) =>
      new Koa()
        .use((context, next) => next(context.set(early)))
        .use(koaContract({ responses }, quiet))
        .use((context) => {
          context.set(late);
          context.body = { id: 'x' };
        })
        .callback(),
  ],
])('the 500 of %s', (_, serve) => {
  const headersAfter = async (early, late) => (await request(serve(early, late)).get('/').expect(500)).headers;

  test.each([
    ['access-control-allow-origin', 'https://shop.example'],
    ['vary', 'Origin'],
  ])("keeps the handler's %s", async (name, value) => {
    expect(await headersAfter({}, { [name]: value })).toHaveProperty(name, value);
  });

  test.each(['cache-control', 'surrogate-control'])('loses an earlier %s that lets it be cached', async (name) => {
    expect(await headersAfter({ [name]: 'max-age=3600' }, {})).not.toHaveProperty(name);
  });

  test('keeps an earlier no-store', async () => {
    expect(await headersAfter({ 'cache-control': 'no-store' }, {})).toHaveProperty('cache-control', 'no-store');
  });
});

test.each([
  ['text', () => 'a,b'],
  ['bytes', () => Buffer.from('a,b')],
  ['a stream', () => Readable.from(['a,b'])],
])('Koa sends %s unchecked', async (_, make) => {
  const app = new Koa().use(koaContract({ responses }, quiet)).use((context) => {
    context.type = 'text/csv';
    context.body = make();
  });
  expect((await request(app.callback()).get('/')).text).toBe('a,b');
});
