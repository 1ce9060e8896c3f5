import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import Hapi from '@hapi/hapi';
import express from 'express';
import Joi from 'joi';
import multer from 'multer';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { contract } from '../src/express.ts';
import { formatReport, routesOf, testRoutes } from '../src/index.ts';
import { actors, SERVICES } from './services.mjs';

const seed = 1;
const causes = ({ failures }) => failures.map(({ method, path, kind }) => `${method} ${path} ${kind}`);
const unreached = ({ routes }) => routes.filter(({ reached }) => !reached);
const json = () => express().use(express.json());
const ok = (_, response) => response.json({});

async function listening(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function replayed(curl, app, variables) {
  const env = { PATH: process.env.PATH, BASE_URL: await listening(app), ...variables };
  return (await promisify(execFile)('sh', ['-c', `${curl} -w ' %{http_code}'`], { env })).stdout;
}

describe.each(Object.entries(SERVICES))('%s', (_, service) => {
  test.each([1, 2, 3])('a sound service has no failure, and every route is reached (seed %i)', async (seed) => {
    const report = await testRoutes(service(), { actors, seed });
    expect([report.failures, unreached(report), report.ok]).toEqual([[], [], true]);
    expect(report.routes.map(({ hasSchema }) => hasSchema)).toEqual(Array(9).fill(true));
  });

  test.each([
    ['twice', 'POST /users server-error', 'duplicate key'],
    ['nul', 'POST /projects server-error', 'invalid byte sequence'],
    ['max', 'POST /projects server-error', 'value too long'],
    ['unknown id', 'GET /projects/{id} server-error', "reading 'name'"],
    ['rejection', 'POST /projects unhandled-rejection', 'the mail was not sent'],
  ])('the bug "%s" is one failure', async (bug, cause, message) => {
    const report = await testRoutes(service(bug), { actors, seed });
    expect(causes(report)).toEqual([cause]);
    expect(report.failures[0].message).toContain(message);
  });
});

test('a request without a body is sent', async () => {
  const { failures } = await testRoutes(SERVICES['Express 5']('no body'), { actors, seed });
  expect(failures).toMatchObject([{ trigger: 'there is no body', status: 500 }]);
});

test('without a login, routes are reported with the reason, and nothing fails', async () => {
  const report = await testRoutes(SERVICES.Koa(), { seed });
  expect(report.ok).toBe(true);
  expect(unreached(report).map(({ reason }) => reason)).toEqual(Array(7).fill(expect.stringContaining('actors')));
});

test('a failure has the smallest request, no token, and a curl line that shows it again', async () => {
  const app = SERVICES['Express 5']('nul');
  let login;
  const member = async (send) => {
    login = await actors.member(send);
    return login;
  };
  const report = await testRoutes(app, { actors: { member }, seed });
  const [{ request, replay }] = report.failures;
  expect(Object.keys(request.body)).toEqual(['name']);
  expect(JSON.stringify(report) + formatReport(report)).not.toContain(login.headers.authorization.slice(7));
  expect(await replayed(replay, app, { AUTHORIZATION: login.headers.authorization })).toBe('{"message":"Oops"} 500');
});

test('a curl line sends an apostrophe as it was', async () => {
  const declared = contract({ body: { name: Joi.valid("O'Neil's").required() } });
  const app = json().post('/people', declared, ({ body }, response) => response.status(500).send(body.name));
  const { failures } = await testRoutes(app, { seed });
  expect(await replayed(failures[0].replay, app)).toBe("O'Neil's 500");
});

test("a service's control characters are printed as escapes", async () => {
  const app = express().get('/', () => {
    throw new Error('\u001b[31mred\rline');
  });
  expect(formatReport(await testRoutes(app, { seed }))).toContain('\\u001b[31mred\\rline');
});

test('an upload has its file, and its curl line works with a NUL in it', async () => {
  const declared = contract({ body: { caption: Joi.string().required() } });
  const app = express().post('/photos', multer().single('photo'), declared, ({ body, file }, response) =>
    response.status(body.caption.includes('\0') ? 500 : 201).send(file.mimetype),
  );
  const { failures } = await testRoutes(app, { seed });
  expect(failures).toMatchObject([{ trigger: 'caption has a NUL character' }]);
  expect(await replayed(failures[0].replay, app)).toBe('image/png 500');
});

test('a case is not blamed for what another key of its request did', async () => {
  const declared = contract({ body: { title: Joi.string().max(9).required(), size: Joi.valid(1, 2, 3).required() } });
  const app = json().post('/boxes', declared, ({ body }, response) => {
    if (body.size === 3) throw new Error('no box of that size');
    response.json({});
  });
  const triggers = [];
  for (const seed of [1, 2, 3, 4])
    triggers.push(...(await testRoutes(app, { seed })).failures.map((one) => one.trigger));
  expect(triggers).toEqual(Array(4).fill(expect.stringMatching(/^(the request is valid|size )/)));
});

test('a delete takes what was made for it, and children go before their parents', async () => {
  const [shelves, books] = [new Set([1]), new Map()];
  const [id, app] = [Joi.number().integer().min(1).required(), json()];
  let last = 100;
  app.delete('/shelves/:id', contract({ params: { id } }), ({ params }, response) => {
    for (const [book, shelf] of books) if (shelf === params.id) books.delete(book);
    response.sendStatus(shelves.delete(params.id) ? 204 : 404);
  });
  app.delete('/books/:id', ({ params }, response) => response.sendStatus(books.delete(Number(params.id)) ? 204 : 404));
  app.post('/books', contract({ body: { shelfId: id } }), ({ body }, response) =>
    shelves.has(body.shelfId)
      ? response.json(books.set(++last, body.shelfId) && { bookId: last })
      : response.sendStatus(404),
  );
  app.post('/shelves', (_, response) => response.json(shelves.add(++last) && { shelfId: last }));
  expect([unreached(await testRoutes(app, { seed })), shelves.has(1)]).toEqual([[], true]);
});

test('the same seed sends the same requests', async () => {
  const sent = async (seed) => {
    const bodies = [];
    const keep = (request, response) => response.json(bodies.push(request.body) && {});
    await testRoutes(json().post('/notes', contract({ body: { text: Joi.string().required() } }), keep), { seed });
    return bodies;
  };
  expect(await sent(1)).toEqual(await sent(1));
  expect(await sent(1)).not.toEqual(await sent(2));
});

describe('an invalid request that is accepted', () => {
  const body = Joi.object({ age: Joi.number().min(18).required() });

  test('fails where the verdict is dropped', async () => {
    const careless = (request, _, next) => body.validate(request.body) && next();
    expect(causes(await testRoutes(json().post('/people', careless, ok), { seed }))).toEqual([
      'POST /people accepted-invalid',
    ]);
  });

  test('fails where a given route has a schema that the service lacks', async () => {
    const routes = [{ method: 'post', path: '/people', body }];
    expect(causes(await testRoutes(json().post('/people', ok), { routes, seed }))).toHaveLength(1);
  });

  test('fails where a refusal lacks its return', async () => {
    const app = json().post('/people', (request, response) => {
      if (body.validate(request.body).error) response.sendStatus(400);
      response.json({});
    });
    expect(causes(await testRoutes(app, { seed }))).toEqual(['POST /people accepted-invalid']);
  });

  test('does not fail where Joi only tells an id from a slug, or a path is for another route', async () => {
    const app = express().get('/users/:key', ({ params }, response) =>
      response.json({ isSlug: Boolean(Joi.number().validate(params.key).error) }),
    );
    const onlyIds = ({ params }, _, next) => next(Joi.object({ id: Joi.number() }).validate(params).error && 'route');
    expect(causes(await testRoutes(app.get('/p/:id', onlyIds, ok).get('/p/:slug', ok), { seed }))).toEqual([]);
  });

  test.each(['simple', 'extended'])('does not fail if it became valid on its way (%s parser)', async (parser) => {
    const query = {
      name: Joi.string().allow(''),
      ids: Joi.array().items(Joi.string()).single(),
      range: Joi.object({ from: Joi.number() }),
      flag: Joi.boolean(),
    };
    const app = express().set('query parser', parser).get('/people', contract({ query }), ok);
    expect(causes(await testRoutes(app, { seed }))).toEqual([]);
  });
});

test('a response that breaks its schema fails, whoever notices', async () => {
  const schema = Joi.object({ id: Joi.number().required() });
  const server = Hapi.server({ debug: false });
  server.route({ method: 'GET', path: '/a', handler: () => ({}), options: { response: { schema } } });
  const checked = express().get('/a', contract({ responses: { 200: schema } }, { report() {} }), ok);
  const routes = [{ method: 'GET', path: '/a', responses: { 200: schema } }];
  for (const [app, options] of [[server], [checked], [express().get('/a', ok), { routes }]]) {
    const { failures } = await testRoutes(app, { seed, ...options });
    expect(failures).toMatchObject([{ kind: 'bad-response', message: expect.stringContaining('"id" is required') }]);
  }
});

test('a response that the service has checked itself is not judged again', async () => {
  const schema = Joi.object({ page: Joi.valid(Joi.ref('$query.page')), hash: Joi.required().strip() });
  const validate = { query: Joi.object({ page: Joi.number().default(1) }) };
  const server = Hapi.server();
  const handler = ({ query }) => ({ ...query, hash: 'x' });
  server.route({ method: 'GET', path: '/a', handler, options: { validate, response: { schema, modify: true } } });
  expect(causes(await testRoutes(server, { seed }))).toEqual([]);
});

test('one missing await is one failure, and two errors from one place are two', async () => {
  const body = Joi.object({ name: Joi.string().max(9).required(), age: Joi.number() });
  const fail = (message) => {
    throw new Error(message);
  };
  const app = json().post('/a', (request, response) => response.json(body.validateAsync(request.body) && {}));
  app.post('/b', contract({ body }), ({ body: { name } }, response) => {
    if (name.includes('\0')) fail('invalid byte');
    response.json(name.length === 1 ? fail(`${name} is too short`) : {});
  });
  expect(causes(await testRoutes(app, { seed })).sort()).toEqual([
    ...['POST /a accepted-invalid', 'POST /a unhandled-rejection'],
    ...['POST /b server-error', 'POST /b server-error'],
  ]);
});

test('a route that only ever answers 401 says so', async () => {
  const app = express().get('/me', (_, response) => response.sendStatus(401));
  expect((await testRoutes(app)).routes[0].reason).toBe('401 Unauthorized. It needs a login: add one to actors.');
});

test.each([
  [{ success: false }, false],
  [{ error: 'No such thing' }, false],
  [{ status: 'failed' }, false],
  [{ errors: [] }, true],
  [{ id: 1, status: 'failed' }, true],
])('a route that answers 200 with %j is reached: %s', async (body, reached) => {
  const app = express().get('/job', (_, response) => response.json(body));
  expect((await testRoutes(app, { seed })).routes[0].reached).toBe(reached);
});

test('forms and headers are sent', async () => {
  const declared = contract({
    headers: { 'x-team': Joi.string().guid().required() },
    body: { a: Joi.number().required() },
  });
  const app = express().use(express.urlencoded()).post('/form', declared, ok);
  expect(await testRoutes(app, { seed })).toMatchObject({ ok: true, routes: [{ reached: true }] });
});

test('ids come from values, and one that nothing uses is noted', async () => {
  const app = express().get('/books/:isbn', ({ params }, response) =>
    response.sendStatus(params.isbn === 'x1' ? 200 : 404),
  );
  const report = await testRoutes(app, { seed, values: { isbn: ['gone', 'x1'], isnb: 1 } });
  expect([unreached(report), report.notes]).toEqual([[], [expect.stringContaining('"isnb"')]]);
});

test('a skipped route is sent nothing, and a misspelt one stops the run', async () => {
  const pay = vi.fn(ok);
  const app = json().post('/payments', pay).get('/health', ok);
  expect((await testRoutes(app, { skip: ['POST /payments'] })).routes).toHaveLength(1);
  await expect(testRoutes(app, { skip: ['POST /payment'] })).rejects.toThrow('POST /payments');
  expect(pay).not.toHaveBeenCalled();
});

test('no redirect is followed', async () => {
  const elsewhere = vi.fn((_, response) => response.end());
  const address = await listening(elsewhere);
  const report = await testRoutes(express().get('/go', (_, response) => response.redirect(address)));
  expect([report.routes[0].reached, elsewhere.mock.calls]).toEqual([true, []]);
});

test('a route that never answers, and the end of the budget, are reported', async () => {
  const silent = express().get('/silent', () => {});
  expect((await testRoutes(silent, { timeout: 20 })).routes[0].reason).toContain('no answer within 20 ms');
  expect((await testRoutes(silent.get('/next', ok), { timeout: 20, budget: 1 })).notes[0]).toContain('budget of 1 ms');
});

test('the process has its listeners back after an actor fails, and the error has no password', async () => {
  const before = process.listeners('unhandledRejection');
  const lost = async (send) => {
    await send({ path: '/login', body: { email: 'nobody@example.com', password: 'hunter2hunter2' } });
    throw new Error('no luck with hunter2hunter2');
  };
  await expect(testRoutes(SERVICES.hapi(), { actors: { lost } })).rejects.toThrow(
    'The actor "lost" could not log in: no luck with ***. POST /login answered: 401',
  );
  expect(process.listeners('unhandledRejection')).toEqual(before);
});

test('a list from routesOf can be edited and given back', async () => {
  const app = SERVICES.Koa();
  const routes = (await routesOf(app)).filter(({ path }) => path === '/users');
  expect(await testRoutes(app, { routes, seed })).toMatchObject({ routes: [{ path: '/users', reached: true }] });
});

test.each([
  [{ actor: {} }, 'actors'],
  [{ actors: { admin: 'Bearer abc' } }, 'must be { headers }'],
  [{ timeout: 0 }, 'timeout'],
  [{ routes: [{ method: 'GET', path: '/users/:id' }] }, "'/users/{id}'"],
  [{ routes: [{ method: 'GET', path: '/', payload: {} }] }, 'payload'],
])('refuses %j', async (options, message) => {
  await expect(testRoutes(SERVICES.Koa(), options)).rejects.toThrow(message);
});
