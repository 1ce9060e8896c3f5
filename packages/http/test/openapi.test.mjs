import { once } from 'node:events';
import { createServer } from 'node:http';
import Hapi from '@hapi/hapi';
import JoiDate from '@joi/date';
import { Validator } from '@seriousme/openapi-schema-validator';
import express from 'express';
import Joi18 from 'joi';
import Joi17 from 'joi17';
import Koa from 'koa';
import request from 'supertest';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacksBrowser, openPage } from '../../../test/browser.mjs';
import satisfiable from '../../core/test/schemas/satisfiable.cjs';
import { contract, swaggerUi } from '../src/express.ts';
import { swaggerUi as hapiUi } from '../src/hapi.ts';
import { openapi } from '../src/index.ts';
import { swaggerUi as koaUi } from '../src/koa.ts';
import { agreement, checkFor, INFO } from './agreement.mjs';
import { SERVICES } from './services.mjs';

const verdictOn = (document) => new Validator().validate(document);
const bodyOf = ({ requestBody }) => requestBody.content['application/json'];

test.each(Object.entries(SERVICES))('a validator accepts the document of %s', async (_, service) => {
  const document = await openapi(service(), INFO);
  expect(await verdictOn(document)).toEqual({ valid: true });
  expect(Object.keys(document.paths['/projects/{projectId}/tasks/{id}']).sort()).toEqual(['delete', 'get']);
  expect(await openapi(service(), INFO)).toEqual(document);
});

describe.each([
  ['Joi 18', Joi18],
  ['Joi 17', Joi17],
])('%s', (_, Joi) => {
  test('Ajv accepts 99% of valid values, and rejects 88% of rejected ones', async () => {
    const { valid, rejected } = await agreement(Joi);
    expect(valid.share).toBeGreaterThan(0.99);
    expect(rejected.share).toBeGreaterThan(0.88);
  });

  test('a validator accepts a document of awkward schemas', async () => {
    const routes = satisfiable(Joi).map(([, body, , preferences], i) => ({
      method: 'PUT',
      path: `/${i}`,
      body,
      preferences,
    }));
    expect(await verdictOn(await openapi(routes, INFO))).toEqual({ valid: true });
  });

  const tree = Joi.object({ name: Joi.string().required(), children: Joi.array().items(Joi.link('#tree')) }).id('tree');
  const even = Joi.extend({ type: 'number', base: Joi.number(), rules: { even: { validate: (value) => value } } });
  const paid = Joi.object({
    by: Joi.valid('card', 'cash'),
    card: Joi.when('by', { is: 'card', then: Joi.required() }),
  });
  test.each([
    ['a recursive link', tree, [{ name: 'a', children: [{ name: 'b' }] }], [{ name: 'a', children: [{}] }]],
    ['a list with null', Joi.string().valid('a').allow(null), ['a', null], ['b']],
    ['a format with an empty text', Joi.string().email().allow(''), ['', 'a@example.com'], ['a']],
    ['an inverted pattern', Joi.string().pattern(/\d/, { invert: true }), ['a'], ['a1']],
    ['a pattern with flags', Joi.string().pattern(/^ab$/i), ['aB'], ['ac']],
    ['a timestamp', Joi.date().timestamp('unix'), [1700000000], [true, 'today']],
    ['a day', Joi.date().iso(), ['2025-01-31', '2025-01-31T10:00:00Z'], ['today']],
    ['a rule of an extension', even.number().even(), [2], []],
    [
      'a custom rule',
      Joi.string()
        .custom(() => 'x')
        .max(1),
      ['long'],
      [1],
    ],
    ['a condition', paid, [{ by: 'cash' }, { by: 'card', card: 1 }], [{ by: 'card' }]],
    ['an address with a range', Joi.string().ip({ version: 'ipv4' }), ['10.0.0.0/8'], ['::1']],
  ])('converts %s', async (_, schema, valid, invalid) => {
    const check = await checkFor(schema);
    expect([valid.filter((value) => !check(value)), invalid.filter((value) => check(value))]).toEqual([[], []]);
  });
});

test('says in words what JSON Schema cannot', async () => {
  const Joi = Joi18.extend(JoiDate);
  const body = { from: Joi.date().format('DD.MM.YYYY'), to: Joi.date().greater(Joi.ref('from')) };
  const { paths } = await openapi([{ method: 'POST', path: '/', body }], INFO);
  const { from, to } = bodyOf(paths['/'].post).schema.properties;
  expect([from.description, to.description]).toEqual([
    'A date in the form DD.MM.YYYY.',
    'It has to be after the value of "from".',
  ]);
});

const Joi = Joi18;
const address = Joi.object({ city: Joi.string().required() });
const user = Joi.object({ email: Joi.string().email().required(), home: address, work: address }).label('User');
const MARKUP = '<img src="http://127.0.0.1:9/x" onerror="document.title = 1"> ![x](http://127.0.0.1:9/y)';

function shop() {
  const app = express().use(express.json());
  const parts = { params: { team: Joi.number().integer().min(1) }, query: { notify: Joi.boolean().default(false) } };
  const declared = { ...parts, body: user, responses: { 201: user }, summary: 'Add a user', tags: ['users'] };
  app.use(
    '/docs',
    swaggerUi(() => openapi(app, INFO)),
  );
  return app.post('/teams/:team/users', contract({ ...declared, description: MARKUP }), ({ body }, response) =>
    response.status(201).json(body),
  );
}

test('an operation has its parameters, responses, named components and a valid example', async () => {
  const { paths, components } = await openapi(shop(), INFO);
  const { post } = paths['/teams/{team}/users'];
  expect(post).toMatchObject({
    summary: 'Add a user',
    tags: ['users'],
    parameters: [
      { name: 'team', in: 'path', required: true, schema: { type: 'integer', minimum: 1 } },
      { name: 'notify', in: 'query', required: false, schema: { type: 'boolean', default: false } },
    ],
    responses: { 201: { content: { 'application/json': { schema: { $ref: '#/components/schemas/User' } } } } },
  });
  expect(components.schemas.User.properties.work).toEqual({ $ref: '#/components/schemas/Home' });
  expect(user.validate(bodyOf(post).example).error).toBeUndefined();
});

test("paths that differ only in their parameters' names share the first one's names", async () => {
  const routes = [
    { method: 'GET', path: '/teams/{team}/users/{id}' },
    { method: 'PUT', path: '/teams/{id}/users/{user}', params: { id: Joi18.number(), user: Joi18.string() } },
  ];
  const { paths } = await openapi(routes, INFO);
  expect(paths['/teams/{team}/users/{id}'].put.parameters).toMatchObject([
    { name: 'team', schema: { type: 'number' } },
    { name: 'id', schema: { type: 'string' } },
  ]);
});

test('the one value that a secret header may have is not in the document', async () => {
  const headers = { 'x-api-key': Joi.valid('open-sesame').required() };
  expect(JSON.stringify(await openapi([{ method: 'GET', path: '/', headers }], INFO))).not.toContain('open-sesame');
});

test('refuses a call without a title and a version', async () => {
  await expect(openapi(shop())).rejects.toThrow('{ title, version }');
});

async function hapiListener() {
  const server = Hapi.server();
  await server.register(hapiUi(() => openapi(server, INFO)));
  return server.listener;
}

test.each([
  ['Express', shop],
  ['Koa', () => new Koa().use(koaUi(() => openapi([], INFO))).callback()],
  ['hapi', hapiListener],
])('%s serves the page, its files and the document, and nothing else', async (_, make) => {
  const app = await make();
  const paths = ['', '/', '/swagger-ui-bundle.js', '/openapi.json', '/package.json', '/..%2Fpackage.json'];
  const statuses = [];
  for (const path of paths) statuses.push((await request(app).get(`/docs${path}`)).status);
  expect(statuses).toEqual([200, 200, 200, 200, 404, 404]);
  expect((await request(app).get('/docs/openapi.json')).body.info).toEqual(INFO);
});

test.skipIf(lacksBrowser)('"Try it out" sends the example with success, and text stays text', async () => {
  const server = createServer(shop()).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const [origin, page, urls] = [`http://127.0.0.1:${server.address().port}`, await openPage(), []];
  page.on('request', (sent) => urls.push(sent.url()));
  await page.goto(`${origin}/docs`);
  await page.getByText('Add a user').click();
  await page.getByRole('button', { name: 'Try it out' }).click();
  await page.getByRole('button', { name: 'Execute' }).click();
  expect(await page.locator('.live-responses-table tbody .response-col_status').textContent()).toBe('201');
  expect(await page.locator('.opblock-description').textContent()).toBe(MARKUP);
  expect(urls.filter((url) => !url.startsWith(origin) && !url.startsWith('data:'))).toEqual([]);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
});
