// What the user's functions are given and may set, and what an error shows of it.
import { inspect } from 'node:util';
import { seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';
import { among, DATABASES, failure, row, statementsOf, useDatabase } from './databases.mjs';

const BLOG = [
  'create table users (id SERIAL, name varchar(40) not null)',
  "insert into users (name) values ('Ann'), ('Bob')",
  'create table posts (id SERIAL, n int, who int not null, author varchar(40), foreign key (who) references users (id))',
];

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const wrongAuthors = () =>
    place.db('posts').join('users', 'users.id', 'who').whereRaw("coalesce(author, '') <> name");

  describe('related', () => {
    const key = ['rel', 'ated'].join('');
    const authorOf = (context) => context.related.who.name;

    it.each([
      ['a default for its context', { beforeInsert: (post, context = {}) => ({ ...post, author: authorOf(context) }) }],
      ['a rest parameter', { beforeInsert: (...given) => ({ ...given[0], author: authorOf(given[1]) }) }],
      ['a computed key', { overrides: { author: ({ [key]: rows }) => rows.who.name } }],
      ['a mock around it', { overrides: { author: vi.fn(authorOf) } }],
      ['an overridden parent', { overrides: { who: ({ index }) => 1 + (index % 2), author: authorOf } }],
      [
        'a catch',
        {
          overrides: {
            author(context) {
              try {
                return authorOf(context);
              } catch {
                return 'nobody';
              }
            },
          },
        },
      ],
    ])('reaches a function with %s', async (_, options) => {
      await place.run(...BLOG);
      expect((await seedSql(place.db, 'posts', 9, options)).inserted).toBe(9);
      expect(await wrongAuthors()).toEqual([]);
    });

    it.each([0, 7])(
      'may first be read in record %i, and other functions are called once for each record',
      async (first) => {
        await place.run(...BLOG);
        let calls = 0;
        const author = (context) => (context.parent.n >= first ? authorOf(context) : null);
        await seedSql(place.db, 'posts', 9, { batchSize: 3, overrides: { n: () => calls++, author } });
        expect(await place.db('posts').orderBy('id').pluck('n')).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
        expect(await wrongAuthors()).toHaveLength(first);
      },
    );
  });

  it.each([
    ['has', row({ id: Joi.number().integer().min(1), n: Joi.number().integer() })],
    ['lacks', row({ n: Joi.number().integer() })],
  ])('beforeInsert may set an id that the schema %s, or leave it to the database', async (_, schema) => {
    await place.run('create table t (id SERIAL, n int)');
    await seedSql(place.db, 't', schema, 2, { seed: 1, beforeInsert: (record) => ({ ...record, n: 1 }) });
    const { records } = await seedSql(place.db, 't', schema, 1, {
      seed: 1,
      returning: true,
      beforeInsert: () => ({ id: 500, n: 2 }),
    });
    await place.db('t').insert({ n: 3 });
    expect(records).toEqual([{ id: 500, n: 2 }]);
    expect(await place.db('t').orderBy('id').pluck('id')).toEqual([1, 2, 500, 501]);
  });

  it.each([
    ['a check', 'pwd varchar(40), ssn varchar(40), check (length(pwd) + length(ssn) < 0)'],
    ['a unique key', 'pwd varchar(40) unique, ssn varchar(40)'],
    ['a foreign key', 'pwd varchar(40), ssn varchar(40), foreign key (ssn) references people (id)'],
  ])('a row that %s refuses shows no secret, nor does the cause', async (_, columns) => {
    await place.run('create table people (id varchar(40) primary key)', `create table t (${columns})`);
    const error = await failure(
      seedSql(place.db, 't', 2, { seed: 1, overrides: { pwd: () => 'open-sesame', ssn: () => '000-12-3456' } }),
    );
    expect(inspect(error, { depth: 9 })).not.toMatch(/open-sesame|000-12-3456/);
  });

  describe('parents', () => {
    const TENANTS = [
      'create table teams (id SERIAL)',
      'insert into teams values (70)',
      'create table users (id SERIAL, team_id int not null, unique (team_id, id), foreign key (team_id) references teams (id))',
      'create table boards (id SERIAL, team_id int not null, foreign key (team_id) references teams (id))',
      'insert into boards values (80, 70)',
    ];
    const tasks = (userKey) =>
      `create table tasks (id SERIAL, team_id int not null, board_id int not null, user_id int not null,
        foreign key (team_id) references teams (id), foreign key (board_id) references boards (id), ${userKey})`;

    it.each([
      ['foreign key (user_id) references users (id)', { team_id: 70 }],
      ['foreign key (team_id, user_id) references users (team_id, id)', { teamId: 70 }],
      ['foreign key (user_id) references users (id)', { board_id: 80 }],
    ])('belong to the tenant that an override gives: %s, %j', async (userKey, overrides) => {
      await place.run(...TENANTS, tasks(userKey));
      const { cleanup } = await seedSql(place.db, 'tasks', 1, { parents: true, returning: true, overrides });
      for (const table of ['users', 'tasks']) expect(await place.db(table).pluck('team_id')).toEqual([70]);
      await cleanup();
      expect(await place.db('teams').pluck('id')).toEqual([70]);
      expect(await place.db('boards').pluck('id')).toEqual([80]);
    });
  });

  describe('a total', () => {
    const totalled = (amount) =>
      seedTables(
        place.db,
        {
          orders: { count: 1, totals: { net: { sum: 'items.amount' } } },
          items: { per: { parent: 'orders', min: 2, max: 2 }, overrides: { amount } },
        },
        { seed: 1 },
      );
    const ITEMS =
      'create table items (o int not null, amount decimal(30, 8) not null, foreign key (o) references orders (id))';

    it.each([
      [0.00000012, '0.00000024'],
      [-0.1, '-0.20000000'],
      ...(name === 'sqlite' ? [] : [['1234567890123456.00000001', '2469135780246912.00000002']]),
    ])('of %s twice is exact', async (amount, total) => {
      await place.run('create table orders (id SERIAL, net decimal(30, 8) not null)', ITEMS);
      await totalled(amount);
      expect(await place.db('orders').pluck('net')).toEqual([name === 'sqlite' ? Number(total) : total]);
    });

    it('that breaks a check says so', async () => {
      await place.run(
        'create table orders (id SERIAL, net int not null, constraint small check (net < 999999))',
        ITEMS,
      );
      expect((await failure(totalled(999_999))).message).toMatch(/the totals break the constraint "small"/);
    });
  });
});

describe.each(among('postgres'))('%s', (name) => {
  const place = useDatabase(name);

  it('reads no whole parent for functions that do not ask', async () => {
    await place.run(...BLOG);
    const db = place.another();
    const sent = await statementsOf(db, () =>
      seedSql(db, 'posts', 9, { overrides: { n: (context) => context.index } }),
    );
    expect(sent.filter((sql) => /"name".* from only \S+"users"/s.test(sql))).toEqual([]);
  });
});

describe.each(among('mysql'))('%s', (name) => {
  const place = useDatabase(name);

  it("follows a foreign key that spells its parent's column in another case", async () => {
    const db = place.another();
    await db.raw('set foreign_key_checks = 0');
    await db.raw('create table orders (who int not null, foreign key (who) references users (ID))');
    await place.run('create table users (id SERIAL)');
    const plan = { users: { count: 2 }, orders: { per: { parent: 'users', min: 1, max: 1 } } };
    await seedTables(place.db, plan);
    expect(await place.db('orders').pluck('who')).toEqual([1, 2]);
  });

  it.each(["regexp binary '^[A-Z]{3}-[0-9]{3}$'", "like binary 'QQ-%'"])(
    'reads a pattern that minds case: %s',
    async (test) => {
      await place.run(`create table t (code varchar(20) not null check (code ${test}))`);
      expect((await seedSql(place.db, 't', 5, { seed: 1 })).inserted).toBe(5);
    },
  );

  it("reads a check beyond ASCII, which MySQL 8's catalog gives byte by byte", async () => {
    await place.run("create table t (v varchar(20) not null, constraint c check (v in ('sí', 'não'))) charset utf8mb4");
    const db = place.another();
    const connection = await db.client.acquireConnection();
    const query = connection.query.bind(connection);
    const sql = Buffer.from("(`v` in (_utf8mb4\\'sí\\',_utf8mb4\\'não\\'))").toString('latin1');
    connection.query = (given, ...rest) => {
      if (/check_constraints/.test(given.sql)) return rest.at(-1)(null, [{ name: 'c', sql }]);
      return query(
        { ...given, sql: given.sql.replace('version() as', "'8.0.40' as").replace('srs_id as', 'null as') },
        ...rest,
      );
    };
    await db.client.releaseConnection(connection);
    await seedSql(db, 't', 20, { seed: 1 });
    expect(new Set(await place.db('t').pluck('v'))).toEqual(new Set(['sí', 'não']));
  });
});
