import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { project } from './helpers.mjs';

const service = (handler, exported = 'export { app };') => `
import express from 'express';
import Joi from 'joi';
import { contract } from '@joinery/http/express';
console.log('starting');
const app = express().use(express.json());
const body = { title: Joi.string().max(20).required(), open: Joi.valid('yes', 'no') };
app.post('/notes', contract({ body }), (request, response) => response.json(${handler}));
app.get('/me', (request, response) => response.sendStatus(request.get('x-key') ? 200 : 401));
${exported}`;

test('test prints a table of routes, and takes actors from the module', async () => {
  const actors = "export { app }; export const actors = { me: { headers: { 'x-key': 'abcd' } } };";
  const { out, code } = await project({ 'app.mjs': service('{}', actors) }).run('test app.mjs --seed 3');
  expect(out).toMatch(/^Route +Reached.*\nPOST \/notes +yes.*\nGET \/me +yes/);
  expect([code, out]).toEqual([0, expect.stringMatching(/0 failures. 2 of 2 routes reached.*Seed: 3\n$/)]);
});

test('test exits with 1 on a failure, unless its route is skipped', async () => {
  const { run } = project({ 'app.ts': service('request.body.title[1].trim()', 'export default async () => app;') });
  expect(await run('test app.ts')).toMatchObject({ code: 1, out: expect.stringContaining('curl -X POST') });
  expect(await run('test app.ts --skip /notes')).toMatchObject({ code: 0 });
});

test("--skip adds to the module's own list", async () => {
  const exported =
    "app.get('/health', (_, response) => response.end()); export { app }; export const skip = ['/notes'];";
  const { out } = await project({ 'app.mjs': service('{}', exported) }).run('test app.mjs --skip /me');
  expect(out.match(/^(GET|POST) \S+/gm)).toEqual(['GET /health']);
});

test('a module without an application gets a clear error, and its functions are not called', async () => {
  const { err, code } = await project({ 'app.cjs': 'exports.drop = () => process.exit(9);' }).run('test app.cjs');
  expect([code, err]).toEqual([1, expect.stringContaining('app.cjs exports no application. Export an Express')]);
});

test('openapi does not write over the service, and takes - for the standard output', async () => {
  const { run, read } = project({ 'app.mjs': service('{}') });
  expect((await run('openapi app.mjs -o ./app.mjs')).err).toContain('-o would overwrite app.mjs itself');
  expect(read('app.mjs')).toBe(service('{}'));
  expect(JSON.parse((await run('openapi app.mjs -o -')).out)).toHaveProperty('paths');
});

test('openapi writes the same document as JSON and as YAML', async () => {
  const { run, read } = project({ 'app.mjs': service('{}'), 'package.json': '{"name":"notes","version":"2.1.0"}' });
  const document = JSON.parse((await run('openapi app.mjs')).out);
  expect(document).toMatchObject({ info: { title: 'notes', version: '2.1.0' }, paths: { '/notes': {}, '/me': {} } });
  await run('openapi app.mjs -o api.yaml');
  expect(parse(read('api.yaml'), { version: '1.1' })).toEqual(document);
});
