import { factory } from '@joinery/core';
import { seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { countOf, DATABASES, failure, useDatabase } from './databases.mjs';

const { string, number } = Joi.types();

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const make = (table, build) =>
    place.db.schema.createTable(table, (columns) => [columns.increments(), build(columns)]);
  const refer = (columns, column, to) => columns.integer(column).unsigned().references(`${to}.id`);
  const counts = () => Promise.all(['teams', 'users', 'posts', 'comments'].map((table) => countOf(place.db, table)));

  async function blog() {
    await make('teams', (columns) => columns.string('name').notNullable().unique());
    await make('users', (columns) => [
      refer(columns, 'team_id', 'teams').notNullable(),
      refer(columns, 'boss_id', 'users'),
    ]);
    await make('posts', (columns) => [
      refer(columns, 'user_id', 'users').notNullable(),
      refer(columns, 'team_id', 'teams'),
    ]);
    await make('comments', (columns) => [refer(columns, 'post_id', 'posts').notNullable(), columns.text('body')]);
  }

  describe('parents', () => {
    it('are written for each call, shared with no other, and cleaned up', async () => {
      await blog();
      const seed = () =>
        seedSql(place.db, 'comments', { body: string }, 1, { parents: true, returning: true, seed: 1 });
      const [first, second] = [await seed(), await seed()];
      expect([first.inserted, await counts()]).toEqual([1, [2, 2, 2, 2]]);
      expect(second.records[0].post_id).toBe(second.parents.posts[0].id);
      await first.cleanup();
      expect(await counts()).toEqual([1, 1, 1, 1]);
      await second.cleanup();
      expect(await counts()).toEqual([0, 0, 0, 0]);
    });

    it('are not written for a key that is overridden, or a table of the plan', async () => {
      await blog();
      const { inserted } = await seedTables(place.db, { teams: { count: 3 }, comments: { count: 10, parents: true } });
      expect(inserted).toEqual({ teams: 3, comments: 10, posts: 2, users: 1 });
      await seedSql(place.db, 'comments', 1, { parents: true, overrides: { postId: 1 } });
      expect(await counts()).toEqual([3, 1, 2, 11]);
    });

    it('are as many as a one-to-one key needs', async () => {
      await make('teams', () => {});
      await make('logos', (columns) => refer(columns, 'team_id', 'teams').notNullable().unique());
      await seedSql(place.db, 'logos', 12, { parents: true });
      expect(await countOf(place.db, 'teams')).toBe(12);
    });
  });

  it('takes the parents for a factory’s ref from the database', async () => {
    await blog();
    const comments = factory(
      { postId: number.required() },
      { overrides: { postId: factory({ id: number }).ref('id') } },
    );
    const { records, parents } = await seedSql(place.db, 'comments', comments, 1, { parents: true, returning: true });
    expect(records[0].postId).toBe(parents.posts[0].id);
  });

  describe('beforeInsert', () => {
    const account = { email: string.email(), password: string };
    const accounts = () =>
      make('accounts', (columns) => [
        columns.string('email').unique(),
        columns.string('password_hash', 30).notNullable(),
      ]);

    it('stores what it gives, also for records that were drawn again', async () => {
      await accounts();
      const beforeInsert = async ({ password, ...rest }) => ({ ...rest, passwordHash: `#${password}` });
      const options = { seed: 1, overrides: { password: 'secret' }, beforeInsert };
      for (let i = 0; i < 2; i++) await seedSql(place.db, 'accounts', account, 20, options);
      expect(await place.db('accounts').pluck('password_hash')).toEqual(Array(40).fill('#secret'));
    });

    it.each([
      [(record) => record, 'after beforeInsert, the value of "password_hash" does not fit'],
      [(record) => ({ ...record, password_hash: '#' }), 'the key "password" has no column'],
      [() => 'text', 'must return the record'],
      [() => Promise.reject(new Error('no salt')), 'no salt'],
    ])('is held to the table (%#)', async (beforeInsert, message) => {
      await accounts();
      expect((await failure(seedSql(place.db, 'accounts', account, 20, { beforeInsert }))).message).toContain(message);
      expect(await countOf(place.db, 'accounts')).toBe(0);
    });
  });
});
