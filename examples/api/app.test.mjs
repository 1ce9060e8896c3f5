import '@joinery/vitest-plugin/setup';
import { boundaryExamples, invalidExamples } from '@joinery/core';
import request from 'supertest';
import { expect, test } from 'vitest';
import { app } from './app.mjs';
import { booking, bookingRequest, problem } from './schemas.mjs';

const post = (body) => request(app).post('/bookings').type('json').send(JSON.stringify(body));
const titled = (cases) => cases.map((one) => [one.reason, one]);

test.each(titled(boundaryExamples(bookingRequest)))('books when %s', async (_, { value }) => {
  const response = await post(value);
  expect(response.status).toBe(201);
  expect(response.body).toMatchSchema(booking, { convert: false });
});

test.each(titled(invalidExamples(bookingRequest)))('refuses when %s', async (_, { value, path }) => {
  const response = await post(value);
  expect(response.status).toBe(400);
  expect(response.body).toMatchSchema(problem);
  expect(response.body.path).toEqual(path);
});

test('has a rejected value for every rule', () => {
  expect(invalidExamples(bookingRequest).missed).toEqual([]);
});

test('documents a request that works, in Swagger UI', async () => {
  const { body } = await request(app).get('/openapi.json');
  const { example, properties } = body.paths['/bookings'].post.requestBody.content['application/json'].schema;
  expect(properties.email.example).toBe(example.email);
  expect((await post(example)).status).toBe(201);
  expect((await request(app).get('/docs/swagger-ui-init.js')).text).toContain(example.email);
});
