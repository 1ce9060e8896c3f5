import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SeedError, seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import knex from 'knex';
import { describe, expect, it, onTestFinished } from 'vitest';
import { among, countOf, DATABASES, failure, row, useDatabase } from './databases.mjs';

const counted = row({ n: Joi.number().integer() });
const byIndex = { n: ({ index }) => index };

describe.each(DATABASES)('counts and errors on %s', (name) => {
  const place = useDatabase(name);
  const isPostgres = name === 'postgres' || name === 'pglite';
  const postgresTrigger = (body, when = '') => [
    `create function f() returns trigger language plpgsql as $$begin ${body}; end$$`,
    `create trigger g before insert on t for each row ${when} execute function f()`,
  ];

  it.skipIf(name === 'mysql').each([false, true])(
    'leave out rows that a trigger skips (returning: %s)',
    async (returning) => {
      const skipping = isPostgres
        ? postgresTrigger('return null', 'when (new.n % 3 = 0)')
        : ['create trigger g before insert on t when new.n % 3 = 0 begin select raise(ignore); end'];
      await place.run('create table t (id SERIAL, n int)', ...skipping);
      const { inserted, records } = await seedSql(place.db, 't', counted, 30, { returning, overrides: byIndex });
      expect([inserted, await countOf(place.db, 't')]).toEqual([20, 20]);
      expect(records).toEqual(returning ? await place.db('t').orderBy('n') : undefined);
    },
  );

  it.runIf(isPostgres)('take in rows that a trigger moves to an heir', async () => {
    await place.run(
      'create table t (n int)',
      'create table heir () inherits (t)',
      ...postgresTrigger('insert into heir values (new.*); return null'),
    );
    expect([(await seedSql(place.db, 't', counted, 9)).inserted, await countOf(place.db, 't')]).toEqual([9, 9]);
  });

  it.runIf(name === 'sqlite')(
    'take in rows that go through a view, and keep a trigger’s own way with conflicts',
    async () => {
      await place.run(
        'create table t (n int unique)',
        'create view v as select * from t',
        'create trigger g instead of insert on v begin insert or ignore into t values (cast(new.n / 2 as int)); end',
      );
      expect((await seedSql(place.db, 'v', counted, 10, { overrides: byIndex })).inserted).toBe(5);
    },
  );

  it.skipIf(name === 'mysql')(
    'name the table whose deferred key fails at the commit, and leave the connection usable',
    async () => {
      await place.run(
        'create table u (id SERIAL)',
        'create table t (u int references u deferrable initially deferred)',
        'create table z (n int)',
      );
      const plan = { t: { schema: {}, count: 3, overrides: { u: 99 } }, z: { schema: counted, count: 1 } };
      expect(await failure(seedTables(place.db, plan))).toMatchObject({ table: 't', inserted: 0 });
      expect(await place.db.transaction((trx) => countOf(trx, 't'))).toBe(0);
    },
  );

  it.runIf(isPostgres)('name the table whose deferred trigger fails', async () => {
    await place.run(
      'create table t (n int)',
      'create table z (n int)',
      "create function f() returns trigger language plpgsql as $$begin raise 'not today'; end$$",
      'create constraint trigger g after insert on t initially deferred for each row execute function f()',
    );
    const error = await failure(
      seedTables(place.db, { t: { schema: counted, count: 1 }, z: { schema: counted, count: 1 } }),
    );
    expect(error.message).toMatch(/^Seeding "t" failed: not today/);
  });

  it('include the failure of an asynchronous onProgress', async () => {
    await place.run('create table t (n int)');
    await expect(
      seedSql(place.db, 't', counted, 1, { onProgress: () => Promise.reject(new Error('full')) }),
    ).rejects.toThrow('full');
  });
});

describe.each(among('mysql').flatMap(() => ['MyISAM', 'MEMORY']))('a table of %s', (engine) => {
  const place = useDatabase('mysql');

  it('is seeded, collisions and all', async () => {
    await place.run(`create table t (n int unique) engine = ${engine}`, 'insert into t values (3), (17)');
    await seedSql(place.db, 't', row({ n: Joi.number().integer().min(1).max(40) }), 38, { seed: 1 });
    expect(await countOf(place.db, 't')).toBe(40);
  });

  it('keeps what was written before a failure, and the error says so', async () => {
    await place.run(
      'create table safe (id SERIAL, n int)',
      `create table t (id SERIAL, n int check (n < 25)) engine = ${engine}`,
      'insert into t (n) values (-1)',
    );
    const plan = {
      safe: { schema: counted, count: 4 },
      t: { schema: counted, count: 50, overrides: byIndex, truncate: true },
    };
    const error = await failure(seedTables(place.db, plan, { batchSize: 10, returning: true }));
    expect([error.inserted, await countOf(place.db, 't'), await countOf(place.db, 'safe')]).toEqual([25, 25, 0]);
    expect(error.message).toMatch(
      /25 records were written and could not be rolled back.*1 record was deleted by truncate/,
    );
    await error.cleanup();
    expect(await countOf(place.db, 't')).toBe(0);
  });
});

describe.each(among('postgres'))('a timeout of the driver', (name) => {
  const place = useDatabase(name);

  it('is an error of the call alone, and leaves no connection in mid-transaction', async () => {
    await place.run('create table t (n int)');
    const db = place.another({ query_timeout: 1000 });
    const lock = await place.db.transaction();
    await lock.raw('lock table t in share mode');
    expect(await failure(seedSql(db, 't', counted, 3))).toBeInstanceOf(SeedError);
    await lock.rollback();
    await seedSql(db, 't', counted, 2);
    expect(await countOf(place.db, 't')).toBe(2);
  });
});

describe.each(among('postgres', 'mysql'))('a deadlock on %s', (name) => {
  const place = useDatabase(name);

  it('is tried again', async () => {
    const count = 'update counters set hits = hits + 1 where n = new.n';
    await place.run(
      'create table t (n int)',
      'create table counters (n int primary key, hits int)',
      'insert into counters values (1, 0), (2, 0)',
    );
    if (name === 'postgres')
      await place.run(`create function f() returns trigger language plpgsql as $$begin ${count}; return new; end$$`);
    await place.run(
      `create trigger g after insert on t for each row ${name === 'mysql' ? count : 'execute function f()'}`,
    );
    const arrived = new Set();
    // Each shard locks one counter, waits for the other shard, and then wants that one's.
    const shard = (index) =>
      seedSql(place.another(), 't', counted, 4, {
        seed: 1,
        shard: { index, of: 2 },
        batchSize: 1,
        overrides: { n: (context) => [1, 2, 2, 1][context.index] },
        async onProgress() {
          for (arrived.add(index); arrived.size < 2; ) await sleep(5);
        },
      });
    expect(await Promise.all([1, 2].map(shard))).toMatchObject([{ inserted: 2 }, { inserted: 2 }]);
    expect(await place.db('counters').pluck('hits')).toEqual([2, 2]);
  });
});

it('shards take turns at one SQLite file', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-'));
  const config = {
    client: 'better-sqlite3',
    connection: { filename: join(folder, 'test.db') },
    useNullAsDefault: true,
  };
  const dbs = [1, 2, 3].map(() => knex(config));
  onTestFinished(() => Promise.all(dbs.map((db) => db.destroy())).then(() => rmSync(folder, { recursive: true })));
  await dbs[0].raw('create table t (id integer primary key, n int)');
  const options = { seed: 1, batchSize: 10, onProgress: () => sleep(5) };
  await Promise.all(dbs.map((db, i) => seedSql(db, 't', counted, 90, { ...options, shard: { index: i + 1, of: 3 } })));
  expect(await countOf(dbs[0], 't')).toBe(90);
});

describe.each(DATABASES)('a transaction that has ended on %s', (name) => {
  const place = useDatabase(name);

  it('is not written to, or cleaned up', async () => {
    await place.run('create table t (id SERIAL, n int)');
    const transaction = await place.db.transaction();
    const { cleanup } = await seedSql(transaction, 't', counted, 3, { returning: true });
    await transaction.commit();
    expect((await failure(cleanup())).message).toMatch(/has ended already/);
    expect((await failure(seedSql(transaction, 't', counted, 5))).message).toMatch(/has ended already/);
    await sleep(100);
    expect(await countOf(place.db, 't')).toBe(3);
  });

  it('stops a call that is under way', async () => {
    await place.run('create table t (id SERIAL, n int)');
    const transaction = await place.db.transaction();
    const onProgress = ({ inserted }) => inserted === 10 && transaction.rollback();
    const error = await failure(seedSql(transaction, 't', counted, 50, { batchSize: 10, onProgress }));
    expect(error.message).toMatch(/has ended already.*with your transaction/);
    expect(await countOf(place.db, 't')).toBe(0);
  });

  it.runIf(name === 'sqlite')('by a conflict in a trigger keeps no row', async () => {
    await place.run(
      'create table t (n int)',
      'create table log (n int unique on conflict rollback)',
      'insert into log values (2)',
      'create trigger g after insert on t begin insert into log values (new.n); end',
    );
    const error = await failure(seedSql(place.db, 't', counted, 9, { overrides: byIndex }));
    expect([error.record, error.rule, await countOf(place.db, 't')]).toEqual([2, 'log.n', 0]);
  });
});

describe.each(among('mysql'))('a lock timeout on %s', (name) => {
  const place = useDatabase(name);

  it('is not waited for again', async () => {
    await place.run('create table t (n int primary key)');
    const db = place.another();
    await db.raw('set innodb_lock_wait_timeout = 1');
    await place.db.transaction(async (holder) => {
      await holder.raw('select * from t for update');
      expect((await failure(seedSql(db, 't', counted, 1))).message).toMatch(/Lock wait timeout/);
    });
    const [[{ Value: begun }]] = await db.raw("show session status like 'Com_begin'");
    expect(begun).toBe('1');
  });
});

describe.each(among('mysql'))('a view of a table without transactions on %s', (name) => {
  const place = useDatabase(name);

  it('has each row written once, and counted after a failure', async () => {
    await place.run('create table base (n int check (n <> 7)) engine = MyISAM', 'create view t as select * from base');
    const error = await failure(seedSql(place.db, 't', counted, 20, { overrides: byIndex }));
    expect([error.inserted, await countOf(place.db, 'base')]).toEqual([7, 7]);
  });
});
