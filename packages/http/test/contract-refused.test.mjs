// `contract` keeps a refused text from slow rules, and judges a response by what its `toJSON` gives.
import express from 'express';
import Joi18 from 'joi';
import Joi17 from 'joi17';
import request from 'supertest';
import { describe, expect, test, vi } from 'vitest';
import { contract } from '../src/express.ts';

describe.each([
  ['Joi 18', Joi18],
  ['Joi 17', Joi17],
])('%s', (_, Joi) => {
  const text = Joi.string();
  async function problemsWith(name, value) {
    const app = express()
      .use(express.json())
      .post('/', contract({ body: { limit: Joi.number(), name, age: Joi.required() } }));
    const { body } = await request(app).post('/').send({ limit: 5, name: value });
    return body.problems.map(({ type }) => type);
  }

  test.each([
    ['max()', (slow) => text.max(5).pattern(slow), 'string.max'],
    ['length()', (slow) => text.length(5).pattern(slow), 'string.length'],
    ['a limit in bytes', (slow) => text.max(9, 'utf8').pattern(slow), 'string.max'],
    ['a limit by reference', (slow) => text.max(Joi.ref('limit')).pattern(slow), 'string.max'],
    ['alphanum()', (slow) => text.alphanum().pattern(slow), 'string.alphanum'],
    ['another pattern', (slow) => text.pattern(/^\d/).pattern(slow), 'string.pattern.base'],
    ['a list of values', (slow) => text.valid('a').pattern(slow), 'any.only'],
    ['the schema of a branch', (slow) => text.max(5).when('limit', { then: text.pattern(slow) }), 'string.max'],
    ['an alternative', (slow) => Joi.alternatives(Joi.number(), text.max(5).pattern(slow)), 'string.max'],
    ['a custom rule', (slow) => text.max(5).custom((value) => slow.test(value)), 'string.max'],
  ])('a slow rule gets no text that was refused before it: %s', async (_, make, type) => {
    const slow = /^(\w+\s?)*$/;
    const tested = vi.spyOn(slow, 'test');
    expect(await problemsWith(make(slow), 'ééééaaaa!')).toEqual([type, 'any.required']);
    expect(tested).not.toHaveBeenCalled();
  });

  test('a text has all its problems where no pattern repeats', async () => {
    const problems = await problemsWith(text.min(8).pattern(/\d/), 'abc');
    expect(problems).toEqual(['string.min', 'string.pattern.base', 'any.required']);
  });

  const user = Joi.object({ id: Joi.number(), password: text.strip() });
  const toJSON = () => [{ id: 2, password: 'a-hash' }];
  class Users extends Array {
    toJSON() {
      return toJSON();
    }
  }

  test.each([
    ['a class that extends Array', Joi.array().items(user), Users.of({ id: 1 })],
    ['a list', Joi.array().items(user), Object.defineProperty([{ id: 1 }], 'toJSON', { value: toJSON })],
    ['an object', Joi.array().items(user).single(), Object.defineProperty({ id: 1 }, 'toJSON', { value: toJSON })],
    ['a date', Joi.alternatives(Joi.date(), Joi.array().items(user)), Object.assign(new Date(0), { toJSON })],
  ])('what the toJSON of %s gives is stripped', async (_, users, value) => {
    const app = express().get('/', contract({ responses: { 200: { users } } }), (_, sent) =>
      sent.json({ users: value }),
    );
    expect((await request(app).get('/')).body).toEqual({ users: [{ id: 2 }] });
  });
});
