// The caller's own transaction and statements, and the locks of others.
import { setTimeout as sleep } from 'node:timers/promises';
import { seedDatabase, seedSql } from '@joinery/seed-sql';
import { describe, expect, it } from 'vitest';
import { among, countOf, DATABASES, failure, refusing, useDatabase } from '../databases.mjs';

const TABLES = ['create table t (id SERIAL, n int)', 'create table mine (n int)'];
const byIndex = { n: ({ index }) => index };

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const single = () => (place.connect ? place.another() : place.db);

  describe('a transaction that was begun by hand', () => {
    it.each([
      ['commit', 3, 1],
      ['rollback', 0, 0],
    ])('is left for the caller to %s', async (end, seeded, own) => {
      await place.run(...TABLES);
      const db = single();
      await db.raw('begin');
      await db('mine').insert({ n: 1 });
      await seedSql(db, 't', 3);
      await db.raw(end);
      expect([await countOf(db, 't'), await countOf(db, 'mine')]).toEqual([seeded, own]);
    });

    it('keeps its own rows, and none of a call that fails', async () => {
      await place.run(...TABLES, ...refusing(name, 't', 'new.n = 2'));
      const db = single();
      await db.raw('begin');
      await db('mine').insert({ n: 1 });
      expect((await failure(seedSql(db, 't', 3, { batchSize: 1, overrides: byIndex }))).inserted).toBe(0);
      await db.raw('commit');
      expect([await countOf(db, 't'), await countOf(db, 'mine')]).toEqual([0, 1]);
    });

    it.runIf(name === 'mysql')('is not committed by createTable', async () => {
      await place.run(...TABLES);
      const db = single();
      await db.raw('begin');
      await db('mine').insert({ n: 1 });
      expect((await failure(seedSql(db, 'fresh', {}, 1, { createTable: true }))).message).toMatch(/would commit your/);
      await db.raw('rollback');
      expect(await countOf(db, 'mine')).toBe(0);
    });
  });

  describe("the caller's statements during a call", () => {
    /** Writes rows until the seeding ends, and says how many. */
    async function writeDuring(transaction, seeding) {
      let [isDone, n] = [false, 0];
      seeding.finally(() => (isDone = true));
      for (; !isDone; await sleep(0)) await transaction('mine').insert({ n: n++ });
      return n;
    }

    it.each([
      ['succeeds', (db) => seedSql(db, 't', 2, { overrides: { ...byIndex, id: ({ index }) => 100 + index } })],
      ['fails', (db) => failure(seedSql(db, 't', 9, { batchSize: 1, overrides: byIndex, onProgress: () => sleep(1) }))],
      ['skips a table', (db) => seedDatabase(db, { only: ['t'], tables: { t: { overrides: byIndex } } })],
    ])('stay when it %s', async (_, seed) => {
      await place.run(...TABLES, ...refusing(name, 't', 'new.n = 5'));
      const written = await place.db.transaction((transaction) => writeDuring(transaction, seed(transaction)));
      expect(await countOf(place.db, 'mine')).toBe(written);
    });

    it('are undone with the call if they are its hooks’ own', async () => {
      await place.run(...TABLES, ...refusing(name, 't', 'new.n = 2'));
      await place.db.transaction(async (transaction) => {
        const onProgress = () => transaction('mine').insert({ n: 1 });
        const error = await failure(seedSql(transaction, 't', 3, { batchSize: 1, overrides: byIndex, onProgress }));
        expect(error.message).toMatch(/2 records were written and then rolled back/);
      });
      expect([await countOf(place.db, 't'), await countOf(place.db, 'mine')]).toEqual([0, 0]);
    });

    it('go through when a hook waits for them, and are then not undone', async () => {
      await place.run(...TABLES, ...refusing(name, 't', 'new.n = 2'));
      await place.db.transaction(async (transaction) => {
        let reach;
        const written = new Promise((resolve) => (reach = resolve)).then(() => transaction('mine').insert({ n: 1 }));
        const onProgress = () => reach() ?? written;
        const error = await failure(seedSql(transaction, 't', 3, { batchSize: 1, overrides: byIndex, onProgress }));
        expect(error).toMatchObject({ inserted: 2, message: expect.stringMatching(/was not undone/) });
      });
      expect([await countOf(place.db, 't'), await countOf(place.db, 'mine')]).toEqual([2, 1]);
    });
  });
});

describe.each(among('postgres', 'mysql'))('an abort on %s', (name) => {
  const place = useDatabase(name);
  const waiting = {
    postgres: "select 1 from pg_stat_activity where wait_event_type = 'Lock' and query ~ current_schema()",
    mysql:
      "select 1 from information_schema.processlist where db = database() and info regexp '^insert|for update$' and id <> connection_id()",
  }[name];

  /** Aborts a call once it waits for the lock that is still held when it has ended. */
  async function abortedWhileLocked(db, options) {
    await place.run('insert into t values (1)');
    const holder = await place.another().transaction();
    await holder('t').insert({ n: 2 });
    await holder('t').where({ n: 1 }).forUpdate();
    const controller = new AbortController();
    const ended = failure(seedSql(db, 't', 1, { ...options, signal: controller.signal }));
    const isWaiting = async () => place.db.raw(waiting).then((found) => (found.rows ?? found[0]).length > 0);
    while (!(await isWaiting())) await sleep(20);
    controller.abort();
    return ended.finally(() => holder.rollback());
  }

  it.each([{ overrides: { n: 2 } }, { truncate: true }])('ends the wait for a lock: %j', async (options) => {
    await place.run('create table t (n int primary key)');
    const db = place.another();
    expect(await abortedWhileLocked(db, options)).toMatchObject({ name: 'AbortError', inserted: 0 });
    expect(await db('t').pluck('n')).toEqual([1]);
  });

  it("leaves the caller's transaction as it was", async () => {
    await place.run('create table t (n int primary key)', 'create table mine (n int)');
    await place.db.transaction(async (transaction) => {
      await transaction('mine').insert({ n: 1 });
      expect((await abortedWhileLocked(transaction, { overrides: { n: 2 } })).name).toBe('AbortError');
    });
    expect(await countOf(place.db, 'mine')).toBe(1);
  });

  it('ends the wait for a connection of the pool', async () => {
    await place.run('create table t (n int)');
    const db = place.another();
    const holder = await db.transaction();
    expect((await failure(seedSql(db, 't', 1, { signal: AbortSignal.timeout(20) }))).name).toBe('AbortError');
    await holder.rollback();
    expect(await countOf(db, 't')).toBe(0);
  });
});

describe.each(among('postgres'))('a driver that does not say whether a transaction is open, on %s', (name) => {
  const place = useDatabase(name);

  it('is asked', async () => {
    await place.run(...TABLES);
    const db = place.another();
    const connection = await db.client.acquireConnection();
    connection.getTransactionStatus = undefined;
    await db.client.releaseConnection(connection);
    await seedSql(db, 't', 1);
    await db.raw('begin');
    await seedSql(db, 't', 2);
    await db.raw('rollback');
    expect(await countOf(place.db, 't')).toBe(1);
  });
});
