import { execFileSync } from 'node:child_process';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import Joi from 'joi';
import Koa from 'koa';
import request from 'supertest';
import { describe, expect, test, vi } from 'vitest';
import { contract as expressContract } from '../src/express.ts';
import { contract as koaContract } from '../src/koa.ts';

/** Each serves one route, whose handler is given the parts and returns a status and a body. */
const onExpress = (express) => (declaration, handle, options) =>
  express()
    .use(express.json())
    .post('/items/:id', expressContract(declaration, options), ({ params, query, headers, body }, response) => {
      const [status, result] = handle({ params, query, headers, body });
      response.status(status).json(result);
    });

function onKoa(declaration, handle, options) {
  const router = new Router().post('/items/:id', koaContract(declaration, options), (context) => {
    const { params, query, headers, request: own } = context;
    [context.status, context.body] = handle({ params, query, headers, body: own.body });
  });
  return Object.assign(new Koa(), { silent: true }).use(bodyParser()).use(router.routes()).callback();
}

describe.each([
  ['Express 4', onExpress(express4)],
  ['Express 5', onExpress(express5)],
  ['Koa', onKoa],
])('%s', (_, serve) => {
  const parts = {
    params: { id: Joi.number() },
    query: { page: Joi.number().default(1), all: Joi.boolean() },
    headers: { 'x-level': Joi.number() },
    body: { name: Joi.string().trim().required(), tags: Joi.array().items(Joi.string()) },
  };
  const echo = (all) => [200, all];

  test('converts every part', async () => {
    const sent = request(serve(parts, echo)).post('/items/7?all=true').set('x-level', '2').send({ name: ' a ' });
    expect((await sent).body).toMatchObject({
      ...{ params: { id: 7 }, query: { page: 1, all: true } },
      ...{ headers: { 'x-level': 2, 'content-type': 'application/json' }, body: { name: 'a' } },
    });
  });

  test('answers 400 with every problem of every part', async () => {
    const handle = vi.fn(echo);
    const { status, body } = await request(serve(parts, handle))
      .post('/items/x')
      .send({ tags: [1] });
    expect([status, handle.mock.calls]).toEqual([400, []]);
    expect(body.problems.map((one) => [one.in, ...one.path])).toEqual([
      ['params', 'id'],
      ['body', 'name'],
      ['body', 'tags', 0],
    ]);
  });

  test('judges a missing body as an empty one', async () => {
    expect((await request(serve(parts, echo)).post('/items/1')).body.problems).toMatchObject([{ path: ['name'] }]);
  });

  test('echoes no secret', async () => {
    const declaration = {
      headers: { 'x-api-key': Joi.valid('the-real-key') },
      body: {
        password: Joi.string().pattern(/\d/),
        user: Joi.object({ pin: Joi.string().pattern(/x/, { invert: true }) }),
      },
    };
    const sent = request(serve(declaration, echo)).post('/items/1').set('x-api-key', 'a-guess');
    const { text, body } = await sent.send({ password: 'open sesame', user: { pin: 'xyz' } });
    expect(body.problems).toHaveLength(3);
    expect(text).not.toMatch(/the-real-key|a-guess|sesame|xyz/);
  });

  test('lets an optional body be missing, and gives one its default', async () => {
    const optional = Joi.object({ name: Joi.string().required() }).optional();
    const sent = async (body) => (await request(serve({ body }, echo)).post('/items/1')).body;
    expect(await sent(optional)).not.toHaveProperty('problems');
    expect((await sent(Joi.array().default([]))).body).toEqual([]);
  });

  test('runs external rules, and their own errors are no 400', async () => {
    const isFree = async (name, helpers) => {
      if (name === 'crash') throw new Error('the database is down');
      return name === 'taken' ? helpers.message('it is taken') : name;
    };
    const app = serve({ body: { name: Joi.string().external(isFree) } }, echo);
    const statusFor = async (name) => (await request(app).post('/items/1').send({ name })).status;
    expect(await Promise.all(['free', 'taken', 'crash'].map(statusFor))).toEqual([200, 400, 500]);
  });

  test('gives the handler what an external rule returns', async () => {
    const body = { name: Joi.string().external(async (name) => name.toUpperCase()) };
    const sent = request(serve({ body }, echo)).post('/items/1').send({ name: 'a' });
    expect((await sent).body.body).toEqual({ name: 'A' });
  });

  test.each([
    ['params', { id: 7 }],
    ['query', { page: 1, all: true }],
    ['headers', expect.objectContaining({ 'x-level': 2 })],
    ['body', { name: 'a' }],
  ])('converts the %s where there is an external rule', async (part, expected) => {
    const body = {
      name: Joi.string()
        .trim()
        .external(async () => {}),
      hash: Joi.any().strip(),
    };
    const sent = request(serve({ ...parts, body }, echo))
      .post('/items/7?all=true')
      .set('x-level', '2');
    expect((await sent.send({ name: ' a ', hash: 'h' })).body[part]).toEqual(expected);
  });

  test('keeps the other headers where unknown keys are stripped', async () => {
    const app = serve(parts, echo, { preferences: { stripUnknown: true } });
    const { body } = await request(app).post('/items/1').set('x-request-id', '7').send({ name: 'a' });
    expect(body.headers).toHaveProperty('x-request-id', '7');
  });

  test.each([
    [5, 200],
    [6, 400],
  ])('judges by the context of its preferences: a size of %i gets %i', async (size, status) => {
    const body = { size: Joi.number().max(Joi.ref('$most')) };
    const app = serve({ body }, echo, { preferences: { context: { most: 5 } } });
    expect((await request(app).post('/items/1').send({ size })).status).toBe(status);
  });

  test('judges an empty optional body that is sent in chunks', async () => {
    const body = Joi.object({ name: Joi.string().required() }).optional();
    const sent = request(serve({ body }, echo)).post('/items/1').type('json').set('transfer-encoding', 'chunked');
    sent.write('{}');
    expect((await sent).body.problems).toMatchObject([{ path: ['name'] }]);
  });

  test('does not tell what a header may be, whatever its name', async () => {
    const app = serve({ headers: { 'x-team': Joi.valid('the-real-team') } }, echo);
    const { body } = await request(app).post('/items/1').set('x-team', 'a-guess');
    expect(body.problems).toMatchObject([{ message: expect.not.stringContaining('the-real-team') }]);
  });

  describe('a response', () => {
    const responses = { 201: { id: Joi.number().required(), at: Joi.date() }, '4XX': { message: Joi.string() } };
    const answer = (result, options) => request(serve({ responses }, () => result, options)).post('/items/1');

    test.each([
      [201, { id: 1, at: new Date(0) }],
      [201, { id: 1, at: '2025-01-01T00:00:00.000Z' }],
      [201, { hash: 'secret', toJSON: () => ({ id: 1 }) }],
      [404, { message: 'Gone' }],
      [200, { anything: true }],
    ])('is sent if it holds, as the client sees it: %i %j', async (status, body) => {
      expect(await answer([status, body])).toMatchObject({ status, text: JSON.stringify(body) });
    });

    test.each([[{ id: '1' }], [{ id: 1, hash: 'secret' }]])('is a 500 if it does not: %j', async (body) => {
      const report = vi.fn();
      expect(await answer([201, body], { report })).toMatchObject({
        status: 500,
        body: { message: expect.any(String) },
      });
      expect(report.mock.calls).toMatchObject([[{ method: 'POST', path: '/items/:id', status: 201 }]]);
      expect(JSON.stringify(report.mock.calls)).not.toContain('secret');
    });

    test('has its stripped keys left out, also in a list of models', async () => {
      class Model {
        #fields = { id: 1, hash: 'secret', at: new Date(0), day: new Date(0) };
        toJSON() {
          return this.#fields;
        }
      }
      const item = Joi.object({ hash: Joi.any().strip(), at: Joi.date(), day: Joi.string() }).unknown();
      const app = serve({ responses: { 200: Joi.array().items(item) } }, () => [200, [new Model()]]);
      const time = new Date(0).toISOString();
      expect((await request(app).post('/items/1')).body).toEqual([{ id: 1, at: time, day: time }]);
    });

    test('is not checked where it has no body', async () => {
      const app = serve({ responses: { '2XX': { id: Joi.required() } } }, () => [204, undefined]);
      expect((await request(app).post('/items/1')).status).toBe(204);
    });

    test('is not checked where it is a 304', async () => {
      const app = serve({ responses: { default: { id: Joi.required() } } }, () => [304, {}]);
      expect((await request(app).post('/items/1')).status).toBe(304);
    });

    test('is only reported, by an option', async () => {
      const report = vi.fn();
      expect(await answer([201, {}], { badResponse: 'report', report })).toMatchObject({ status: 201, text: '{}' });
      expect(report).toHaveBeenCalledOnce();
    });
  });
});

test.each([
  [[{ payload: {} }], '"payload" is not allowed'],
  [[{ responses: { ok: {} } }], '"responses.ok" is not allowed'],
  [[{ headers: { 'X-Team': Joi.string() } }], 'Write "x-team"'],
  [[{}, { badResponse: 'log' }], '[fail, report]'],
])('refuses the declaration %j', (args, message) => {
  expect(() => expressContract(...args)).toThrow(message);
});

test.each(['express', 'koa', 'hapi'])('the entry for %s loads nothing but Joi', (name) => {
  const script = `require('@joinery/http/${name}'); console.log(Object.keys(require.cache).join('\\n'))`;
  const loaded = execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  expect(loaded).toContain(`${name}.cjs`);
  expect(loaded).not.toMatch(/core.dist|http.dist.index|joi18|swagger/);
});
