import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import Hapi from '@hapi/hapi';
import Router from '@koa/router';
import { celebrate } from 'celebrate';
import express5 from 'express';
import { createValidator } from 'express-joi-validation';
import { validate as expressValidation, Joi as OwnJoi } from 'express-validation';
import express4 from 'express4';
import Joi from 'joi';
import Joi17 from 'joi17';
import Koa from 'koa';
import joiRouter from 'koa-joi-router';
import mount from 'koa-mount';
import { describe, expect, test, vi } from 'vitest';
import { contract } from '../src/express.ts';
import { routesOf } from '../src/index.ts';
import { contract as koaContract } from '../src/koa.ts';

const params = Joi.object({ id: Joi.number().integer().required() });
const query = Joi.object({ page: Joi.number() });
const body = Joi.object({ name: Joi.string().required() });
const ALL = { params: ['id'], query: ['page'], body: ['name'] };

const rebuilt = (schema) => OwnJoi.build(schema.describe());
const ofOwnJoi = { params: rebuilt(params), query: rebuilt(query), body: rebuilt(body) };

const titles = (routes) => routes.map(({ method, path }) => `${method} ${path}`);
const keysOf = (route) =>
  Object.fromEntries(
    ['params', 'query', 'headers', 'body']
      .filter((part) => route[part])
      .map((part) => [part, Object.keys(route[part].describe().keys)]),
  );

const each = (schemas) => (request, _, next) => {
  for (const [part, schema] of Object.entries(schemas)) {
    const { error } = schema.validate(request[part]);
    if (error) return next(error);
  }
  next();
};
const together = (schemas) => (request, _, next) => {
  const given = Object.fromEntries(Object.keys(schemas).map((part) => [part, request[part]]));
  next(Joi.compile(schemas).prefs({ abortEarly: false }).validate(given).error);
};
const merged = (schema) => async (request, response, next) => {
  try {
    await schema.validateAsync({ ...request.params, ...request.body });
    next();
  } catch (error) {
    response.status(422).json({ message: error.message });
  }
};
class Guard {
  rules = body;
  check(request, _, next) {
    next(this.rules.validate(request.body).error);
  }
}
const guard = new Guard();
const picked = (request, _, next) => next(body.validate({ name: request.body.name }).error);

describe.each([
  ['Express 4', express4],
  ['Express 5', express5],
])('%s', (_, express) => {
  const validator = createValidator();
  test.each([
    ['celebrate', [celebrate({ params, query, body })], ALL],
    ['express-validation', [expressValidation(ofOwnJoi)], ALL],
    ['express-joi-validation', [validator.params(params), validator.query(query), validator.body(body)], ALL],
    ['contract', [contract({ params, query, body })], ALL],
    ['a loop over the parts', [each({ params, query, body })], ALL],
    ['one schema for all parts', [together({ params, query, body })], ALL],
    ['parts that are merged', [merged(params.concat(body))], { params: ['id'], body: ['name'] }],
    ['keys that are picked', [picked], { body: ['name'] }],
    ['a bound method', [guard.check.bind(guard)], { body: ['name'] }],
    ['another copy of Joi', [each({ body: Joi17.object({ name: Joi17.string() }) })], { body: ['name'] }],
  ])('finds the schemas of %s, and runs nothing else', async (_, middleware, expected) => {
    const [audit, handler] = [vi.fn(), vi.fn()];
    const app = express().put('/users/:id', (...args) => audit(...args), ...middleware, handler);
    expect((await routesOf(app)).map(keysOf)).toEqual([expected]);
    expect([audit.mock.calls, handler.mock.calls]).toEqual([[], []]);
  });

  test('finds preferences', async () => {
    const app = express().post('/', celebrate({ body }, { allowUnknown: true }), () => {});
    expect((await routesOf(app))[0].preferences).toMatchObject({ allowUnknown: true });
  });

  test('follows routers and applications to their prefixes', async () => {
    const [app, users, posts, admin] = [express(), express.Router(), express.Router(), express()];
    const handler = () => {};
    posts.route('/').get(handler).post(handler);
    users.get('/:id', handler).use('/:userId/posts', posts);
    admin.delete('/cache', handler);
    app.use('/api/v1/users', users).use(['/admin', '/root'], admin).get(['/', '/home'], handler);
    expect(titles(await routesOf(app))).toEqual([
      'GET /api/v1/users/{id}',
      'GET /api/v1/users/{userId}/posts',
      'POST /api/v1/users/{userId}/posts',
      'DELETE /admin/cache',
      'DELETE /root/cache',
      'GET /',
      'GET /home',
    ]);
    expect(await routesOf(createServer(app))).toHaveLength(7);
  });

  test('gives a route the schemas of middleware that is mounted over it, and marks one without any', async () => {
    const headers = Joi.object({ 'x-team': Joi.string().required() }).unknown();
    const app = express().use('/teams', celebrate({ headers }));
    const [team, health] = await routesOf(app.get('/teams/mine', () => {}).get('/health', () => {}));
    expect(keysOf(team)).toEqual({ headers: ['x-team'] });
    expect(health).toEqual({ method: 'GET', path: '/health', noSchema: true });
  });

  test('does not run a handler that validates', async () => {
    const store = { save: vi.fn() };
    const handler = (request) => store.save(body.validate(request.body));
    const app = express()
      .post('/last', handler)
      .post('/audited', handler, () => {});
    expect([(await routesOf(app)).map(({ noSchema }) => noSchema), store.save.mock.calls]).toEqual([[true, true], []]);
  });

  test('finds the routers that a middleware hands requests to, and none that it only mentions', async () => {
    const [old, current] = ['/old', '/new'].map((path) => express.Router().get(path, () => {}));
    const app = express().use((request, ...rest) => (request.query.old ? old : current)(request, ...rest));
    app.use('/debug', (_, response) => response.json(old.stack.length)).get(/^\/v\d+\/ping$/, () => {});
    expect(titles(await routesOf(app)).sort()).toEqual(['GET /new', 'GET /old', 'GET /v{0}/ping']);
  });
});

test('finds prefixes where the router keeps no paths, as in Express 5.0 to 5.2', async () => {
  const app = express5().use(
    '/teams/:team',
    express5.Router().get('/members', () => {}),
  );
  for (const layer of app.router.stack) layer.rawPath = undefined;
  expect(titles(await routesOf(app))).toEqual(['GET /teams/{team}/members']);
});

describe('Koa', () => {
  const handler = vi.fn();
  const validate = (schemas) => async (context, next) => {
    await schemas.params.validateAsync(context.params);
    await schemas.query.validateAsync(context.query);
    context.request.body = await schemas.body.validateAsync(context.request.body);
    await next();
  };

  test.each([
    ['hand-written middleware', validate({ params, query, body })],
    ['contract', koaContract({ params, query, body })],
  ])('finds the schemas of %s, under nested routers and koa-mount', async (_, middleware) => {
    const users = new Router({ prefix: '/users' }).put('/:id', middleware, handler);
    const inner = new Koa().use(new Router().use('/v1', users.routes()).routes());
    const routes = await routesOf(new Koa().use(mount('/api', inner)));
    expect([titles(routes), routes.map(keysOf)]).toEqual([['PUT /api/v1/users/{id}'], [ALL]]);
    expect(handler).not.toHaveBeenCalled();
  });

  test('reads koa-joi-router, with its prefix and responses', async () => {
    const { Joi: Own } = joiRouter;
    const router = joiRouter();
    router.prefix('/api');
    const validate = {
      type: 'form',
      body: { name: Own.string() },
      output: { '200-299': { body: { id: Own.number() } } },
    };
    router.route({ method: 'post', path: '/users', validate, handler });
    const [route] = await routesOf(new Koa().use(router.middleware()));
    expect(route).toMatchObject({ method: 'POST', path: '/api/users', bodyType: 'form' });
    expect([keysOf(route), Object.keys(route.responses)]).toEqual([{ body: ['name'] }, ['2XX']]);
  });
});

test('reads hapi, also where a rule is a function', async () => {
  const server = Hapi.server();
  const validate = { params, query: (value) => query.validateAsync(value), payload: body, options: { convert: false } };
  const options = { validate, response: { schema: body }, description: 'Rename', tags: ['users'] };
  server.route({ method: 'PUT', path: '/users/{id?}', options, handler: () => null });
  const [route] = await routesOf(server);
  expect(route).toMatchObject({ path: '/users/{id}', summary: 'Rename', preferences: { convert: false } });
  expect([keysOf(route), route.responses]).toEqual([ALL, { 200: body }]);
});

test("hapi's `query: false` is no schema", async () => {
  const server = Hapi.server();
  server.route({ method: 'GET', path: '/', options: { validate: { query: false } }, handler: () => null });
  expect(await routesOf(server)).toEqual([{ method: 'GET', path: '/', noSchema: true }]);
});

test('leaves Joi as it was, after middleware that throws or never goes on', async () => {
  const validator = createRequire(import.meta.url)('joi/lib/validator.js');
  const before = { ...validator };
  const throwing = (request) => Joi.assert(request.user.id, Joi.number());
  const silent = (request) => void body.validate(request.body);
  const [route] = await routesOf(express5().post('/', throwing, silent, () => {}));
  expect(keysOf(route)).toEqual({ body: ['name'] });
  expect({ ...validator }).toEqual(before);
});

test.each([
  [Promise.resolve(), 'await it first'],
  ['http://localhost:3000', 'not its address'],
  [express5.Router(), 'mount it'],
  [() => express5(), 'call it'],
  [undefined, 'Pass what express()'],
])('says what to do with %s', async (value, cure) => {
  await expect(routesOf(value)).rejects.toThrow(cure);
});
