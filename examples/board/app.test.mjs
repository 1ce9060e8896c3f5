import { readFileSync } from 'node:fs';
import { seedDatabase } from '@joinery/seed-sql';
import connect from 'knex';
import request from 'supertest';
import { expect, onTestFinished, test } from 'vitest';
import { boardApp } from './app.mjs';

test.each([1, 2, 3])('with the seed %d, one can log in and read every board', async (seed) => {
  const knex = connect({ client: 'better-sqlite3', connection: { filename: ':memory:' }, useNullAsDefault: true });
  onTestFinished(() => knex.destroy());
  const statements = readFileSync(new URL('schema.sql', import.meta.url), 'utf8')
    .split(';')
    .slice(0, -1);
  for (const sql of statements) await knex.raw(sql);
  const { login, inserted } = await seedDatabase(knex, { seed, login: true });

  const app = boardApp(knex);
  const logIn = (password) =>
    request(app)
      .post('/login')
      .send({ ...login.where, password });
  await logIn('another').expect(401);
  const { token } = (await logIn(login.password).expect(200)).body;
  const read = async (path) => (await request(app).get(path).set('authorization', token).expect(200)).body;

  const boards = await read('/boards');
  expect(boards.filter(({ isOwn }) => isOwn).length).toBeGreaterThan(0);
  const lanes = [];
  for (const { slug } of boards) lanes.push(...(await read(`/boards/${slug}`)).lanes);
  expect(lanes.filter(({ count, cards }) => count !== cards.length)).toEqual([]);
  expect(lanes.flatMap(({ cards }) => cards)).toHaveLength(inserted.cards);
});
