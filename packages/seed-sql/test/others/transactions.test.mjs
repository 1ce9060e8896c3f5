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

    it('takes the cleanup of its calls with it when it is rolled back', async () => {
      await place.run(...TABLES);
      const db = single();
      await db.raw('begin');
      const { cleanup } = await seedSql(db, 't', 1, { returning: true, overrides: { id: 1 } });
      await db.raw('rollback');
      await db('t').insert({ id: 1, n: 77 });
      await cleanup();
      expect(await db('t').pluck('n')).toEqual([77]);
    });

    it('keeps that cleanup after a rollback to a later savepoint, and after a commit', async () => {
      await place.run(...TABLES);
      const db = single();
      await db.raw('begin');
      const { cleanup } = await seedSql(db, 't', 1, { returning: true });
      for (const sql of ['savepoint later', 'rollback to savepoint later', 'commit', 'begin', 'rollback'])
        await db.raw(sql);
      await cleanup();
      expect(await countOf(db, 't')).toBe(0);
    });

    it("gives an earlier call's cleanup its rows back when a truncate is rolled back", async () => {
      await place.run(...TABLES);
      const db = single();
      const { cleanup } = await seedSql(db, 't', 2, { returning: true });
      await db.raw('begin');
      await seedSql(db, 't', 1, { truncate: true });
      await db.raw('rollback');
      await cleanup();
      expect(await countOf(db, 't')).toBe(0);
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

    /** Starts a call, and waits until it has written a row. `onProgress` has the hook's promise. */
    async function underWay(transaction, options = {}, onProgress = () => sleep(5)) {
      let ended;
      await new Promise((started) => {
        const all = { batchSize: 1, overrides: byIndex, ...options, onProgress: () => started() ?? onProgress() };
        ended = seedSql(transaction, 't', 3, all).catch((error) => error);
      });
      return { ended };
    }

    it('include a rollback, which ends the call', async () => {
      await place.run(...TABLES, 'insert into mine values (1)');
      const db = single();
      const transaction = await db.transaction();
      await transaction('mine').delete();
      const { ended } = await underWay(transaction);
      await transaction.rollback();
      expect((await ended).message).toMatch(/the transaction has ended already/);
      await db.raw('commit').catch(() => {});
      expect(await countOf(db, 'mine')).toBe(1);
      expect(await countOf(db, 't')).toBe(0);
    });

    it.each([
      ['succeeds', [], 3],
      ['fails', refusing(name, 't', 'new.n = 2'), 0],
    ])('include a commit, which comes after a call that %s', async (_, trigger, rows) => {
      await place.run(...TABLES, ...trigger);
      const db = single();
      const transaction = await db.transaction();
      const { ended } = await underWay(transaction);
      const written = transaction('mine').insert({ n: 1 }).then();
      await sleep(0);
      await Promise.all([transaction.commit(), written]);
      expect((await ended).inserted).toBe(rows);
      await db.raw('rollback').catch(() => {});
      expect(await countOf(db, 'mine')).toBe(1);
      expect(await countOf(db, 't')).toBe(rows);
    });

    it('may set a savepoint, which outlasts the call', async () => {
      await place.run(...TABLES);
      await place.db.transaction(async (transaction) => {
        const { ended } = await underWay(transaction);
        await Promise.all([transaction.raw('savepoint mine'), ended]);
        await transaction('mine').insert({ n: 1 });
        await transaction.raw('rollback to savepoint mine');
      });
      expect(await countOf(place.db, 'mine')).toBe(0);
    });

    it.runIf(name === 'postgres')('are not undone if they write from within a query', async () => {
      await place.run(...TABLES, ...refusing(name, 't', 'new.n = 2'));
      await place.db.transaction(async (transaction) => {
        const query = transaction
          .with('made', transaction('mine').insert({ n: 1 }).returning('n'))
          .select()
          .from('made');
        let finish;
        const written = new Promise((resolve) => (finish = resolve));
        const { ended } = await underWay(transaction, {}, () => written);
        finish(await query);
        expect((await ended).message).toMatch(/was not undone/);
      });
      expect(await countOf(place.db, 'mine')).toBe(1);
    });

    it("are not taken for a trigger's", async () => {
      await place.run(...TABLES, ...refusing(name, 't', 'new.n = 77'));
      await place.db.transaction(async (transaction) => {
        let reach;
        const written = new Promise((resolve) => (reach = resolve)).then(() => transaction('t').insert({ n: 9 }));
        const onProgress = () => reach() ?? written;
        const { inserted, cleanup } = await seedSql(transaction, 't', 2, {
          returning: true,
          overrides: byIndex,
          onProgress,
        });
        expect(inserted).toBe(2);
        await cleanup();
      });
      expect(await place.db('t').pluck('n')).toEqual([9]);
    });

    it('may be another call, whose signal ends its wait', async () => {
      await place.run(...TABLES);
      await place.db.transaction(async (transaction) => {
        let finish;
        const aborted = new Promise((resolve) => (finish = resolve));
        const { ended } = await underWay(transaction, {}, () => aborted);
        const error = await failure(seedSql(transaction, 'mine', 1, { signal: AbortSignal.timeout(1) }));
        finish();
        expect(error.name).toBe('AbortError');
        expect((await ended).inserted).toBe(3);
        await seedSql(transaction, 'mine', 2);
      });
      expect(await countOf(place.db, 'mine')).toBe(2);
    });

    it('may not be a call that a hook waits for', async () => {
      await place.run(...TABLES);
      await place.db.transaction(async (transaction) => {
        const onProgress = () => seedSql(transaction, 'mine', 1);
        expect((await failure(seedSql(transaction, 't', 1, { onProgress }))).message).toMatch(/a hook has started it/);
      });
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
