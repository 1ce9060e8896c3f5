import { seedDatabase, seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  asPlainRole,
  countOf,
  DATABASES,
  failure,
  row,
  statementsOf,
  triggeredAfter,
  useDatabase,
} from './databases.mjs';

const named = row({ name: Joi.string().max(10) });
const USERS = ['create table users (id SERIAL, name text)', "insert into users (name) values ('real')"];
const OTHER = [
  'create table other (u int, foreign key (u) references users (id) on delete cascade)',
  'insert into other values (1)',
];

describe.each(DATABASES)('truncate on %s', (name) => {
  const place = useDatabase(name);
  const isPostgres = name === 'postgres' || name === 'pglite';
  const onDelete = (statement) =>
    ({
      sqlite: [`create trigger g after delete on users begin ${statement}; end`],
      mysql: [`create trigger g after delete on users for each row ${statement}`],
    })[name] ?? [
      `create function f() returns trigger language plpgsql as $$begin ${statement}; return null; end$$`,
      'create trigger g after delete on users for each row execute function f()',
    ];

  async function expectRefusal(table, message, db = place.db) {
    const rows = () => Promise.all(['users', 'other'].map((one) => place.db(one)));
    const before = await rows();
    const error = await failure(seedSql(db, table, named, 1, { truncate: true }));
    expect([error.table, error.message]).toEqual([table, expect.stringMatching(message)]);
    expect(await rows()).toEqual(before);
  }

  it('says how many rows it deleted, also through a cascade within a table', async () => {
    await place.run(
      'create table t (id SERIAL, name text, up int, foreign key (up) references t (id) on delete cascade)',
      'insert into t (id, up) values (1, null), (2, 1), (3, 2)',
    );
    expect(await seedSql(place.db, 't', named, 2, { seed: 1, truncate: true })).toEqual({
      inserted: 2,
      deleted: 3,
      seed: 1,
    });
  });

  it('empties tables that refer to each other, also through keys that the plan does not fill', async () => {
    const later = name === 'sqlite' ? ', foreign key (b) references b (id)' : '';
    await place.run(
      `create table a (id SERIAL, b int${later})`,
      'create table b (id SERIAL, a int, foreign key (a) references a (id))',
      ...(later ? [] : ['alter table a add foreign key (b) references b (id)']),
      'insert into a values (7, null)',
      'insert into b values (7, 7)',
      'update a set b = 7',
    );
    const { deleted } = await seedTables(
      place.db,
      { a: { schema: {}, count: 1 }, b: { schema: {}, count: 0 } },
      { truncate: true },
    );
    expect([deleted, await countOf(place.db, 'b')]).toEqual([{ a: 1, b: 1 }, 0]);
  });

  it('refuses a view', async () => {
    await place.run(...USERS, ...OTHER, 'create view people as select * from users');
    await expectRefusal('people', /it is a view/);
  });

  it.each(['delete from other', 'update other set u = null'])('refuses where a trigger would %s', async (statement) => {
    await place.run(...USERS, 'create table other (u int)', 'insert into other values (1)', ...onDelete(statement));
    await expectRefusal('users', /trigger/);
    const plan = { users: { schema: named, count: 1 }, other: { schema: {}, count: 0 } };
    expect((await seedTables(place.db, plan, { truncate: true })).deleted).toEqual({ users: 1, other: 1 });
  });

  it.runIf(isPostgres)('refuses where a trigger would truncate', async () => {
    await place.run(
      ...USERS,
      'create table other (u int)',
      'insert into other values (1)',
      ...onDelete('truncate other'),
    );
    await expectRefusal('users', /trigger/);
  });

  it.runIf(isPostgres)('refuses where a trigger would delete at the commit, and lets it log once', async () => {
    const deferred = (statement) => [
      onDelete(statement)[0],
      'create constraint trigger g after delete on users initially deferred for each row execute function f()',
    ];
    await place.run(
      ...USERS,
      'create table other (u int)',
      'insert into other values (1)',
      ...deferred('delete from other'),
    );
    await expectRefusal('users', /trigger/);
    await place.run('drop function f cascade', ...deferred('insert into other values (2)'));
    await seedSql(place.db, 'users', named, 1, { truncate: true });
    expect(await place.db('other')).toEqual([{ u: 1 }, { u: 2 }]);
  });

  it.runIf(name === 'sqlite')('refuses where a trigger would replace a row', async () => {
    await place.run(...USERS, 'create table other (u int unique, v text)', "insert into other values (1, 'real')");
    await place.run(...onDelete("insert or replace into other values (old.id, 'lost')"));
    await expectRefusal('users', /trigger/);
    expect(await place.db.raw('pragma recursive_triggers')).toEqual([{ recursive_triggers: 0 }]);
  });

  it.runIf(name === 'mysql')('refuses where one trigger sets off another that deletes', async () => {
    await place.run(...USERS, 'create table other (u int)', 'insert into other values (1)');
    await place.run('create table log (u int)', 'create table more (u int)', ...onDelete('insert into log values (1)'));
    await place.run('create trigger h after insert on log for each row delete from other');
    const plan = { users: { schema: named, count: 1 }, more: { schema: {}, count: 0 } };
    expect((await failure(seedTables(place.db, plan, { truncate: true }))).message).toMatch(/trigger "h"/);
    expect(await countOf(place.db, 'other')).toBe(1);
  });

  it.runIf(name === 'mysql').each(['delete from OTHER.users', 'delete gone from more, `OTHER`.users gone'])(
    'refuses where a trigger reaches a namesake in another database: %s',
    async (statement) => {
      const other = `${place.schema}_other`;
      onTestFinished(() => place.run(`drop database ${other}`));
      await place.run(
        `create database ${other}`,
        `create table ${other}.users (id int)`,
        `insert into ${other}.users values (1)`,
      );
      await place.run(...USERS, 'create table more (u int)', ...onDelete(statement.replace('OTHER', other)));
      expect((await failure(seedDatabase(place.db, { truncate: true }))).message).toMatch(/trigger "g"/);
      expect(await countOf(place.db, `${other}.users`)).toBe(1);
    },
  );

  it.runIf(isPostgres)('counts what it deleted from a log that has a trigger of its own', async () => {
    await place.run(...USERS, 'create table other (u int)', 'insert into other values (7), (8)');
    await place.run(
      ...onDelete('insert into other values (old.id)'),
      ...triggeredAfter(name, 'other', 'delete', 'perform 1'),
    );
    const { deleted } = await seedTables(place.db, { other: { count: 0 }, users: { count: 0 } }, { truncate: true });
    expect(deleted).toEqual({ other: 2, users: 1 });
  });

  it.runIf(name === 'mysql')('refuses a MERGE table', async () => {
    await place.run('create table other (name text) engine = MyISAM', "insert into other values ('real')");
    await place.run('create table users (name text) engine = MERGE union = (other) insert_method = last');
    await expectRefusal('users', /tables beneath it/);
  });

  it('lets a trigger log what is deleted', async () => {
    await place.run(...USERS, 'create table other (u int)', ...onDelete('insert into other values (old.id)'));
    await seedSql(place.db, 'users', named, 1, { truncate: true });
    expect(await place.db('other')).toEqual([{ u: 1 }]);
  });

  it('leaves a log that it empties without the rows that its own deletes wrote there', async () => {
    await place.run(
      ...USERS,
      'create table other (u int)',
      'insert into other values (7), (8)',
      ...onDelete('insert into other values (old.id)'),
    );
    for (const tables of [
      ['users', 'other'],
      ['other', 'users'],
    ]) {
      await place.db('users').insert({ name: 'more' });
      const before = { users: await countOf(place.db, 'users'), other: await countOf(place.db, 'other') };
      const plan = Object.fromEntries(tables.map((table) => [table, { count: 0 }]));
      expect((await seedTables(place.db, plan, { truncate: true })).deleted).toEqual(before);
      expect(await countOf(place.db, 'other')).toBe(0);
    }
  });

  it('tells beforeTruncate the counts, and deletes nothing if that says no', async () => {
    await place.run(...USERS, ...OTHER, 'insert into other values (1)');
    const beforeTruncate = (counts) => Promise.reject(new Error(JSON.stringify(counts)));
    expect((await failure(seedDatabase(place.db, { truncate: true, beforeTruncate }))).cause.message).toBe(
      '{"users":1,"other":2}',
    );
    expect(await countOf(place.db, 'other')).toBe(2);
  });

  const MANY = 'with recursive g (n) as (select 1 union all select n + 1 from g where n < 1000) select n from g';
  const UNINDEXED = [
    'create table users (id int primary key, boss int references users)',
    `insert into users select n, 1 from (${MANY}) g`,
    'create table other (u int not null references users)',
    'insert into other select id from users',
  ];
  const EMPTY_BOTH = [{ users: { count: 0 }, other: { count: 0 } }, { truncate: true }];

  it.runIf(name === 'postgres').each(['owner', 'other role'])(
    'does not read a child table once for each parent, as its %s',
    async (role) => {
      await place.run(...UNINDEXED);
      const db = role === 'owner' ? place.db : await asPlainRole(place, 'users, other');
      await db.transaction(async (transaction) => {
        const scans = async () =>
          Number(
            (await transaction('pg_stat_xact_user_tables').where({ schemaname: place.schema }).sum('seq_scan'))[0].sum,
          );
        const before = await scans();
        expect((await seedTables(transaction, ...EMPTY_BOTH)).deleted).toEqual({ users: 1000, other: 1000 });
        expect((await scans()) - before).toBeLessThan(100);
      });
      expect(await place.db('pg_indexes').where({ schemaname: place.schema }).pluck('indexname')).toEqual([
        'users_pkey',
      ]);
    },
  );

  it.runIf(name === 'postgres')("does not read a tenant's children once for each parent", async () => {
    await place.run(
      'create table users (tenant int, id int, primary key (tenant, id))',
      'create table other (tenant int, id int, u int, primary key (tenant, id), foreign key (tenant, u) references users)',
      `insert into users select 1, n from (${MANY}) g`,
      'insert into other select 1, id, id from users',
    );
    const db = place.another();
    expect((await statementsOf(db, () => seedTables(db, ...EMPTY_BOTH))).join()).toMatch(/create index .*"tenant","u"/);
  });

  it.runIf(name === 'sqlite')('leaves no index behind', async () => {
    await place.run(...UNINDEXED);
    expect((await seedTables(place.db, ...EMPTY_BOTH)).deleted).toEqual({ users: 1000, other: 1000 });
    expect(await place.db('sqlite_master').where('name', 'like', 'joinery%')).toEqual([]);
  });

  it.runIf(name === 'postgres' || name === 'mysql')(
    'asks about all tables at once which others they reach',
    async () => {
      for (let i = 0; i < 20; i++) await place.run(`create table t${i} (id SERIAL)`);
      const db = place.another();
      const sent = await statementsOf(db, () => seedDatabase(db, { count: 0, truncate: true }));
      expect(sent.filter((sql) => /referenced_table_schema in|k.confrelid = relid|relfilenode/.test(sql))).toHaveLength(
        name === 'mysql' ? 1 : 3,
      );
    },
  );

  it.runIf(name === 'postgres').each(['cascade', 'set null'])(
    'refuses to %s on rows of the plan that row security hides',
    async (action) => {
      await place.run(
        ...USERS,
        `create table other (u int references users on delete ${action}, mine boolean)`,
        'insert into other values (1, true), (1, false)',
        'alter table other enable row level security',
        'create policy own on other for select using (mine)',
        'create policy wide on other for delete using (true)',
      );
      const db = await asPlainRole(place, 'users, other');
      expect(await failure(seedTables(db, ...EMPTY_BOTH))).toMatchObject({
        table: 'other',
        message: expect.stringMatching(/row security hides/),
      });
      expect(await place.db('other').pluck('u')).toEqual([1, 1]);
      await place.run('update other set u = null where not mine');
      expect((await seedTables(db, ...EMPTY_BOTH)).deleted).toEqual({ users: 1, other: 1 });
      expect(await place.db('other').pluck('mine')).toEqual([false]);
    },
  );

  it.runIf(name === 'postgres' || name === 'mysql').each(['an old', 'a new'])(
    'spares a child of %s row that is newer than the snapshot',
    async (age) => {
      await place.run(...USERS, OTHER[0]);
      const late = async (transaction) => {
        await transaction('users');
        if (age === 'a new') await place.db('users').insert({ name: 'new' });
        await place.db('other').insert({ u: age === 'a new' ? 2 : 1 });
        await seedSql(transaction, 'users', 0, { truncate: true }).catch((error) =>
          expect(error.name).toBe('SeedError'),
        );
      };
      await place.db.transaction(late, { isolationLevel: 'repeatable read' });
      expect(await countOf(place.db, 'other')).toBe(1);
    },
  );

  it.runIf(name === 'mysql')('empties a partitioned table', async () => {
    await place.run(
      'create table t (id int primary key) partition by hash (id) partitions 2',
      'insert into t values (1), (2)',
    );
    expect((await seedSql(place.db, 't', 1, { truncate: true })).deleted).toBe(2);
  });

  it.runIf(name === 'postgres')('sees through row security', async () => {
    await place.run(...USERS, ...OTHER, 'alter table other enable row level security');
    const db = await asPlainRole(place, 'users, other, users_id_seq');
    await expectRefusal('users', /would change rows of other/, db);
  });

  it.runIf(isPostgres)(
    'refuses a partition whose rows are referred to, and empties one whose rows are not',
    async () => {
      await place.run(
        'create table users (id SERIAL, name text) partition by range (id)',
        'create table low partition of users for values from (0) to (2)',
        'create table high partition of users for values from (2) to (100)',
        "insert into users (name) values ('real'), ('old')",
        ...OTHER,
      );
      await expectRefusal('low', /rows of "other" refer to it/);
      await expectRefusal('users', /rows of "other" refer to it/);
      expect((await seedSql(place.db, 'high', named, 1, { truncate: true })).deleted).toBe(1);
    },
  );

  it.runIf(isPostgres)('leaves the rows of heirs', async () => {
    await place.run(...USERS, 'create table other () inherits (users)', "insert into other values (5, 'real')");
    expect((await seedSql(place.db, 'users', named, 1, { truncate: true })).deleted).toBe(1);
    expect(await countOf(place.db, 'other')).toBe(1);
  });

  it.runIf(name === 'mysql')('refuses a user who cannot see which tables refer to it', async () => {
    const user = `joinery_${process.pid}`;
    await place.run(...USERS, ...OTHER, `create user ${user}@'%'`, `create user ${user}@localhost`);
    onTestFinished(() => place.run(`drop user ${user}@'%', ${user}@localhost`));
    await place.run(`grant all on users to ${user}@'%', ${user}@localhost`);
    await expectRefusal('users', /rights on only some tables/, place.another({ user, password: '' }));
  });
});
