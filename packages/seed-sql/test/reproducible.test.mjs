// The same seed gives the same rows, whatever the clock, the counters and the database's random keys say.
import { seedDatabase, seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { DATABASES, refusing, row, triggered, useDatabase } from './databases.mjs';

afterEach(() => vi.useRealTimers());

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const time = name === 'postgres' || name === 'pglite' ? 'timestamptz' : 'datetime';

  /** What some work gives on new tables, on each of some days. */
  async function onDays(days, statements, work) {
    const results = [];
    for (const day of days) {
      await place.empty();
      await place.run(...statements);
      vi.useFakeTimers({ toFake: ['Date'], now: new Date(day) });
      results.push(await work().finally(() => vi.useRealTimers()));
    }
    return results;
  }

  describe('under keys that the database makes up', () => {
    const [type, random] = { sqlite: ['text', 'hex(randomblob(8))'], mysql: ['char(36)', 'md5(rand())'] }[name] ?? [
      'uuid',
      'gen_random_uuid()',
    ];
    const users = { schema: row({ email: Joi.string().email() }), count: 20 };

    it.each([
      ['in one plan', () => seedTables(place.db, { users, orders: { count: 10 } }, { seed: 1 })],
      [
        'in two calls',
        () => seedTables(place.db, { users }, { seed: 1 }).then(() => seedSql(place.db, 'orders', 10, { seed: 1 })),
      ],
    ])('children get the same parents %s', async (_, seed) => {
      const statements = [
        `create table users (id ${type} default (${random}) primary key, email varchar(80) unique)`,
        `create table orders (id SERIAL, buyer ${type} not null, foreign key (buyer) references users (id))`,
      ];
      const buyers = () =>
        seed().then(() => place.db('orders').join('users', 'users.id', 'buyer').orderBy('orders.id').pluck('email'));
      const [first, second] = await onDays([Date.now(), Date.now()], statements, buyers);
      expect(second).toEqual(first);
    });
  });

  it('a child follows its parent’s time, even on the day of that time', async () => {
    const statements = [
      `create table users (id SERIAL, created_at ${time} not null)`,
      `create table posts (id SERIAL, created_at ${time} not null, who int not null, foreign key (who) references users (id))`,
    ];
    const plan = { users: { count: 1, overrides: { created_at: new Date('2024-12-20') } }, posts: { count: 9 } };
    const seed = () => seedTables(place.db, plan, { seed: 1 }).then(() => place.db('posts').orderBy('id'));
    const [first, second] = await onDays(['2024-12-20', '2026-05-05'], statements, seed);
    expect(first).toEqual(second);
  });

  it('a trigger that refuses dates gets the same ones on any day', async () => {
    const statements = [
      `create table t (id SERIAL, due ${time} not null)`,
      ...refusing(name, 't', "new.due < '2030-01-01' and new.due > '2005-01-01'"),
    ];
    const seed = () => seedSql(place.db, 't', 30, { seed: 1 }).then(() => place.db('t').orderBy('id').pluck('due'));
    const [first, second] = await onDays(['2031-02-02', '2026-05-05'], statements, seed);
    expect(first).toEqual(second);
  });

  it.runIf(time === 'timestamptz')(
    'so does a check against the clock, unless it leaves no date that is always right',
    async () => {
      const statements = [
        `create table t (id SERIAL, ends timestamptz not null check (ends > now()), seen timestamptz check (seen between '2010-01-01' and now()),
        recent timestamptz not null check (recent between now() - interval '90 days' and now() + interval '90 days'))`,
      ];
      const seed = () =>
        seedSql(place.db, 't', 30, { seed: 1 }).then(() => place.db('t').orderBy('id').select('ends', 'seen'));
      const [first, second] = await onDays([Date.now(), Date.now() + 86_400_000], statements, seed);
      expect(first).toEqual(second);
    },
  );

  it.each([
    ['a check', 'check (role in (1, 2))', []],
    ['a trigger', '', triggered(name, 'users', 'after', 'insert into grants (role) values (3)')],
  ])('rows that %s knows by number get it, wherever the counter stands', async (_, check, trigger) => {
    await place.run(
      `create table roles (id SERIAL${name === 'sqlite' ? ' autoincrement' : ''})`,
      `create table users (role int not null ${check}, foreign key (role) references roles (id))`,
      'create table grants (role int, foreign key (role) references roles (id))',
      ...trigger,
    );
    await seedSql(place.db, 'roles', 4);
    await place.db('roles').del();
    expect(await seedDatabase(place.db, { seed: 1, count: 6 })).toMatchObject({
      inserted: { roles: 6, users: 6 },
      skipped: [],
    });
    await place.db('roles').insert({});
    expect((await place.db('roles').orderBy('id').pluck('id')).slice(0, 6)).toEqual([1, 2, 3, 4, 5, 6]);
  });
});
