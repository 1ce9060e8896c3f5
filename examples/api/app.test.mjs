import '@joinery/vitest-plugin/setup';
import { invalidExamples } from '@joinery/core';
import { Validator } from '@seriousme/openapi-schema-validator';
import request from 'supertest';
import { expect, test } from 'vitest';
import { app } from './app.mjs';
import { bookingRequest } from './schemas.mjs';

test('every route holds up', async () => {
  await expect(app).toPassRouteTests();
});

// The cases of one schema, for assertions of your own.
test.each(invalidExamples(bookingRequest).filter(({ path }) => path.length > 0))(
  'names the key when $reason',
  async ({ value, path }) => {
    const { status, body } = await request(app).post('/bookings').send(value);
    expect([status, body.problems[0].path]).toEqual([400, path]);
  },
);

test('the document is valid, and its example books a room', async () => {
  const { body: document } = await request(app).get('/docs/openapi.json');
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const { example } = document.paths['/bookings'].post.requestBody.content['application/json'];
  expect((await request(app).post('/bookings').send(example)).status).toBe(201);
});
