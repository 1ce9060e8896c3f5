import { seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { countOf, DATABASES, failure, row, useDatabase } from './databases.mjs';

const int = Joi.number().integer();

beforeEach(() => vi.stubEnv('TZ', 'America/New_York'));
afterEach(() => vi.unstubAllEnvs());

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const isPostgres = name === 'postgres' || name === 'pglite';
  const fill = (schema, count, options) => seedSql(place.db, 't', schema, count, { seed: 1, ...options });
  const countWhere = async (sql) => (await place.db('t').whereRaw(sql)).length;

  it.runIf(isPostgres)('fills an array with references', async () => {
    await place.run(
      'create table tags (id int primary key)',
      'insert into tags values (4)',
      'create table t (ids int[])',
    );
    await fill(row({ ids: Joi.array().items(int).length(1) }), 1, { references: { ids: 'tags.id' } });
    expect(await place.db('t')).toEqual([{ ids: [4] }]);
  });

  it.skipIf(name === 'sqlite')('follows a key to an address', async ({ skip }) => {
    const type = isPostgres ? 'inet' : 'inet6';
    // Only MariaDB has the type.
    await place
      .run(`create table hosts (ip ${type} primary key)`)
      .catch((error) => (isPostgres ? Promise.reject(error) : skip()));
    await place.run("insert into hosts values ('2001:db8::1')");
    await place.run(`create table t (id SERIAL, ip ${type}, foreign key (ip) references hosts (ip))`);
    const { records } = await fill(row({ ip: Joi.string().ip({ cidr: 'forbidden' }) }), 1, { returning: true });
    expect(records).toEqual([{ id: 1, ip: '2001:db8::1' }]);
  });

  describe('a key goes back as it came', () => {
    const moment = isPostgres ? 'timestamptz' : 'datetime(6)';
    const KEYS = [
      [
        'a day',
        'date',
        ["'2024-03-04'", "'2024-03-05'"],
        [Joi.date(), Joi.string().isoDate(), Joi.string().length(10)],
      ],
      ['an id above 2^53', 'bigint', ['1152921504606846977', '1152921504606846978'], [Joi.string()]],
      ['microseconds', moment, ["'2024-11-03 01:30:00.123456'", "'2024-11-03 01:30:00.124457'"], [Joi.date()]],
      ['a decimal', 'decimal(12, 4)', ['1.1', '20'], [Joi.number(), Joi.string()]],
    ];

    it.each(KEYS)('for %s', async (_, type, values, schemas) => {
      await place.run(
        `create table u (k ${type} primary key)`,
        `insert into u values (${values.join('), (')})`,
        `create table t (k ${type} not null unique, foreign key (k) references u (k))`,
      );
      for (const schema of [{}, ...schemas.map((k) => row({ k }))]) {
        await fill(schema, 2, { truncate: true });
        expect(await place.db('t').join('u', 'u.k', 't.k').select(place.db.raw('1'))).toHaveLength(2);
      }
    });

    it('or is not used, if the schema would change it', async () => {
      await place.run(
        'create table u (k varchar(9) primary key)',
        "insert into u values ('A'), ('b'), ('007')",
        'create table t (k varchar(9))',
      );
      const options = { references: { k: 'u.k' } };
      await fill(row({ k: Joi.string().lowercase().max(1) }), 9, options);
      expect(new Set(await place.db('t').pluck('k'))).toEqual(new Set(['b']));
      await expect(fill(row({ k: Joi.number() }), 1, options)).rejects.toThrow('accepts none of the 3');
    });
  });

  describe('a foreign key that has a value of its own', () => {
    beforeEach(() => place.run('create table u (id int primary key)', 'insert into u values (7), (8), (9)'));

    it.each([
      ['required', 'not null', {}],
      ['optional in the schema', 'not null', { u: int.optional() }],
      ['nullable', '', {}],
    ])('is given a parent if its default has none: %s', async (_, rule, schema) => {
      await place.run(`create table t (u int ${rule} default 0, foreign key (u) references u (id))`);
      await fill(schema, 20);
      expect(await countWhere('u > 6')).toBe(20);
    });

    it('keeps a default that has a parent', async () => {
      await place.run('create table t (u int not null default 8, foreign key (u) references u (id))');
      await fill({}, 20);
      expect(await countWhere('u = 8')).toBe(20);
    });

    it('is given a parent if it is an automatic id', async () => {
      await place.run('create table t (id SERIAL, foreign key (id) references u (id))');
      await fill({}, 3);
      expect(await place.db('t').orderBy('id').pluck('id')).toEqual([7, 8, 9]);
    });

    it.each([
      ['lacks it', row({ n: int })],
      ['forbids it', row({ n: int, authorId: Joi.forbidden() })],
      ['is alternatives', Joi.alternatives(row({ n: int.max(0) }), row({ n: int.min(1) }))],
    ])('takes an override where the schema %s', async (_, schema) => {
      await place.run('create table t (n int, author_id int not null, foreign key (author_id) references u (id))');
      await fill(schema, 5, { overrides: { authorId: 7 } });
      expect(await countWhere('author_id = 7')).toBe(5);
    });
  });

  describe('foreign keys that share a column', () => {
    const parent = { schema: row({ tenant: Joi.valid(1, 2, 3), n: int }), count: 20 };
    const create = (rule) =>
      place.run(
        ...['users', 'projects'].map(
          (table) => `create table ${table} (tenant int not null, n int not null, primary key (tenant, n))`,
        ),
        `create table t (tenant int not null, u int not null, p int ${rule},
          foreign key (tenant, u) references users (tenant, n), foreign key (tenant, p) references projects (tenant, n))`,
      );
    const seed = (t, projects = parent) =>
      seedTables(place.db, { users: parent, projects, t: { schema: {}, ...t } }, { seed: 1 });
    const inTenant = (tenant) => ({ ...parent, overrides: { tenant } });

    it('agree on it', async () => {
      await create('not null');
      await seed({ count: 60 });
      expect(new Set(await place.db('t').pluck('tenant'))).toEqual(new Set([1, 2, 3]));
    });

    it('keep to the values that both parents have', async () => {
      await create('not null');
      await seed({ count: 20 }, inTenant(2));
      expect(await countWhere('tenant = 2')).toBe(20);
    });

    it('go without an optional parent where there is none', async () => {
      await create('');
      await seed({ count: 60 }, inTenant(2));
      expect([await countWhere('(tenant = 2) = (p is null)'), (await countWhere('p is null')) > 0]).toEqual([0, true]);
    });

    it('follow per', async () => {
      await create('not null');
      await seed({ per: { parent: 'users', min: 2, max: 2 } });
      expect(await countOf(place.db, 't')).toBe(40);
    });

    it.each([3, () => 3])('follow an override of it: %s', async (tenant) => {
      await create('not null');
      await seed({ count: 20, overrides: { tenant } });
      expect(await countWhere('tenant = 3')).toBe(20);
      await expect(fill({}, 1, { overrides: { tenant: 4 } })).rejects.toThrow('no record there agrees');
    });
  });

  describe('a foreign key to its own table', () => {
    it('makes one root its own parent if it must', async () => {
      await place.run('create table t (id SERIAL, up int not null, foreign key (up) references t (id))');
      await fill({}, 30);
      await fill({}, 30);
      expect([await countWhere('up = id'), await countWhere('up < id')]).toEqual([1, 59]);
    });

    it.each([
      ['', int.allow(null), 0],
      ['not null', int, 2],
    ])('stays within a tenant, where it is "%s"', async (rule, up, ownParents) => {
      await place.run(
        `create table t (tenant int not null, n int not null, up int ${rule}, primary key (tenant, n), foreign key (tenant, up) references t (tenant, n))`,
      );
      await fill(row({ tenant: Joi.valid(1, 2), n: int, up }), 80);
      expect(await countWhere('up = n')).toBe(ownParents);
      expect(await countWhere('up <> n')).toBeGreaterThan(55);
    });

    it('keeps names unique among siblings, and obeys a check on the parent', async () => {
      await place.run(
        'create table t (id int primary key, up int, name varchar(9), unique (up, name), check (up <> id), foreign key (up) references t (id))',
      );
      await fill(row({ id: int, up: int.allow(null), name: Joi.valid('a', 'b', 'c', 'd') }), 100);
      expect(await countWhere('up is not null')).toBeGreaterThan(70);
    });

    it('makes a chain where a parent may have only one child', async () => {
      await place.run('create table t (id SERIAL, previous int unique, foreign key (previous) references t (id))');
      await fill({}, 12, { references: { previous: 't.id' } });
      expect([await countWhere('previous is null'), await countWhere('previous = id - 1')]).toEqual([1, 11]);
    });

    it('draws a root again if the schema ties another key to the parent', async () => {
      await place.run('create table t (id SERIAL, kind text, up int, foreign key (up) references t (id))');
      const up = int.when('kind', { is: 'reply', then: Joi.required(), otherwise: Joi.forbidden() });
      for (const seed of [1, 2, 3, 4]) {
        await fill(Joi.object({ kind: Joi.valid('post', 'reply').required(), up }), 10, { seed, truncate: true });
        expect(await countWhere("(kind = 'reply') = (up is null) or up = id")).toBe(0);
      }
    });

    it('gives the same tree whatever the size of a batch', async () => {
      await place.run('create table t (id int primary key, up int, foreign key (up) references t (id))');
      const trees = [];
      for (const batchSize of [7, 1000]) {
        await fill(row({ id: int, up: int.allow(null) }), 100, { batchSize, truncate: true });
        trees.push(await place.db('t').orderBy('id'));
      }
      expect(trees[0]).toEqual(trees[1]);
    });
  });

  it('gives the rows of a cycle other parents where two would collide', async () => {
    await place.run(
      'create table a (id SERIAL, b int, side int, unique (b, side))',
      'create table b (id SERIAL, a int not null)',
    );
    await seedTables(
      place.db,
      {
        a: { schema: row({ b: int, side: Joi.valid(1, 2) }), count: 20, references: { b: 'b.id' } },
        b: { schema: {}, count: 30, references: { a: 'a.id' } },
      },
      { seed: 1 },
    );
    expect(await place.db('a').whereNotNull('b')).toHaveLength(20);
  });

  it.runIf(isPostgres)('redraws under a deferred unique constraint, and leaves it deferred', async () => {
    await place.run('create table t (n int unique deferrable initially deferred)');
    const trx = await place.db.transaction();
    for (const seed of [1, 1]) await seedSql(trx, 't', row({ n: int.min(1).max(60) }), 30, { seed });
    await trx('t').insert({ n: 1 });
    expect((await failure(trx.raw('set constraints all immediate'))).code).toBe('23505');
    await trx.rollback();
  });

  it.runIf(isPostgres)('takes the rows of an heir for a reference, and not for a foreign key', async () => {
    await place.run(
      'create table u (id int primary key)',
      'create table heir () inherits (u)',
      'insert into heir values (5)',
      'create table t (u int)',
    );
    await fill({}, 3, { references: { u: 'u.id' }, truncate: true });
    expect(await countWhere('u = 5')).toBe(3);
    await place.run('delete from t', 'alter table t add foreign key (u) references u');
    await expect(fill(row({ u: int }), 1)).rejects.toThrow('there are no records there');
  });

  describe('with many parents', () => {
    beforeEach(async () => {
      await place.run(
        'create table d (n int)',
        `insert into d values (${[...Array(30).keys()].join('), (')})`,
        'create table u (id int primary key)',
        'insert into u select a.n * 900 + b.n * 30 + c.n from d a, d b, d c',
        'create table t (u int not null, foreign key (u) references u (id))',
      );
    });

    it('reads a sample, from all over', async () => {
      const seen = new Set();
      await fill(row({ u: int.custom((value) => seen.add(value) && value) }), 30);
      expect(seen.size).toBeLessThan(2000);
      expect(Math.max(...(await place.db('t').pluck('u')))).toBeGreaterThan(13_500);
    });

    it('reads on if the schema takes none of the sample', async () => {
      await fill(row({ u: int.min(26_999) }), 3);
      expect(await countWhere('u = 26999')).toBe(3);
    });
  });
});

describe('a cycle in SQLite', () => {
  const place = useDatabase('sqlite');

  it('replaces no stored row that has the parent already', async () => {
    await place.run(
      'create table a (id SERIAL, b int unique on conflict replace references b)',
      'create table b (id SERIAL, a int not null references a)',
      'insert into a values (1, null)',
      'insert into b values (1, 1)',
      'update a set b = 1',
    );
    const plan = {
      a: { schema: row({ b: int.allow(null) }), count: 20 },
      b: { schema: {}, count: 1 },
    };
    await seedTables(place.db, plan, { seed: 1 });
    expect([await countOf(place.db, 'a'), await place.db('a').where({ id: 1 })]).toEqual([21, [{ id: 1, b: 1 }]]);
  });
});
