// The promise that nothing is lost, on random schemas and random sequences of calls, while a second connection writes.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seedDatabase, seedSql, seedTables } from '@joinery/seed-sql';
import fc from 'fast-check';
import knex from 'knex';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DATABASES, triggered, triggeredAfter, useDatabase } from '../databases.mjs';

const RUNS = Number(process.env.RUNS ?? (process.env.ALL_TESTS ? 40 : 12));
const TABLES = ['a', 'b', 'c', 'd'];

/** A table refers to one before it, and its triggers write to one after it. */
const aTable = fc.record({
  parent: fc.option(fc.nat(), { freq: 3 }),
  isRequired: fc.boolean(),
  onDelete: fc.constantFrom('cascade', 'restrict', 'set null'),
  onInsert: fc.constantFrom('nothing', 'add', 'touch'),
  logsDeletes: fc.boolean(),
  target: fc.nat(),
});
const aCall = fc.record({
  kind: fc.constantFrom('plan', 'parents', 'database', 'cleanup', 'cleanup'),
  tables: fc.shuffledSubarray(TABLES, { minLength: 1 }),
  count: fc.integer({ min: 1, max: 5 }),
  truncate: fc.constantFrom(false, false, true),
  abortAt: fc.option(fc.nat(3), { freq: 2 }),
  inTransaction: fc.boolean(),
  /** The tables that the second connection writes to, in turn. */
  writes: fc.array(fc.constantFrom(...TABLES), { minLength: 1, maxLength: 4 }),
});

function statementsFor(name, designs) {
  const made = designs.map(({ parent, isRequired, onDelete }, i) => {
    const to = parent === null || i === 0 ? undefined : TABLES[parent % i];
    return { table: TABLES[i], to, onDelete, isRequired: Boolean(to) && isRequired && onDelete !== 'set null' };
  });
  const tables = made.map(({ table, to, onDelete, isRequired }) => {
    const key = to
      ? `, up int ${isRequired ? 'not null' : ''}, foreign key (up) references ${to} (id) on delete ${onDelete}`
      : '';
    return `create table ${table} (id SERIAL, theirs varchar(9) not null default 'no', hits int${key})`;
  });
  const triggers = designs.slice(0, -1).flatMap(({ onInsert, logsDeletes, target }, i) => {
    const other = made[i + 1 + (target % (made.length - i - 1))];
    const add =
      other.to === TABLES[i]
        ? `insert into ${other.table} (up, theirs) values (new.id, new.theirs)`
        : `insert into ${other.table} (theirs) values (new.theirs)`;
    const body = {
      add: (other.to === TABLES[i] || !other.isRequired) && add,
      touch: `update ${other.table} set hits = 1`,
    }[onInsert];
    const log = logsDeletes && !other.isRequired && `insert into ${other.table} (theirs) values ('log')`;
    return [
      ...(body ? triggered(name, TABLES[i], 'after', body) : []),
      ...(log ? triggeredAfter(name, TABLES[i], 'delete', log) : []),
    ];
  });
  return { made, statements: [...tables, ...triggers] };
}

const isSeeded = ({ theirs }) => !theirs.startsWith('#') && theirs !== 'log';

class World {
  /** The results that have yet to be cleaned up. */
  open = [];
  /** Each row of the second connection has a mark of its own, which triggers pass on. */
  marks = 0;
  pending = [];
  written = [];

  constructor(db, other, made) {
    Object.assign(this, { db, other, made });
  }

  async rows() {
    const all = {};
    for (const table of TABLES) all[table] = await this.db(table).orderBy('id');
    return all;
  }

  /** It refers only to its own rows, as a cleanup's cascades would otherwise reach them. It may meet a lock, or lose its parent. */
  async write(table) {
    const { to, isRequired } = this.made[TABLES.indexOf(table)];
    const parent = to && (await this.other(to).where('theirs', 'like', '#%').first());
    if (isRequired && !parent) return;
    const theirs = `#${this.marks++}`;
    await this.other(table)
      .insert({ theirs, ...(parent && { up: parent.id }) })
      .then(
        () => this.written.push({ table, theirs }),
        (error) => expect(error.message).toMatch(/deadlock|foreign key|locked/i),
      );
  }

  /** Starts a write, and gives it a moment to get through. */
  writeMeanwhile(table) {
    const writing = this.write(table);
    this.pending.push(writing);
    return Promise.race([writing, new Promise((resolve) => setTimeout(resolve, 15))]);
  }

  start({ kind, tables, count, truncate, abortAt, inTransaction, writes }, seed) {
    const controller = new AbortController();
    let steps = 0;
    const onProgress = async () => {
      await this.writeMeanwhile(writes[steps % writes.length]);
      if (steps++ === abortAt) controller.abort();
    };
    const options = { seed, truncate, returning: true, batchSize: 2, signal: controller.signal, onProgress };
    const call = async (db) => {
      if (kind === 'database') return seedDatabase(db, { ...options, count, only: tables });
      if (kind === 'plan')
        return seedTables(db, Object.fromEntries(tables.map((table) => [table, { count }])), options);
      const {
        inserted,
        deleted,
        records,
        parents = {},
        cleanup,
      } = await seedSql(db, tables[0], count, { ...options, parents: true });
      const counts = Object.fromEntries(Object.entries(parents).map(([table, rows]) => [table, rows.length]));
      return {
        inserted: { ...counts, [tables[0]]: inserted },
        deleted: truncate && { [tables[0]]: deleted },
        records: { ...parents, [tables[0]]: records },
        cleanup,
      };
    };
    // What a transaction has committed can no longer be cleaned up through it.
    return inTransaction
      ? this.db.transaction(call).then((result) => ({ ...result, cleanup: undefined }))
      : call(this.db);
  }

  async step(call, seed) {
    this.written = [];
    await this.write(call.writes[0]);
    const before = await this.rows();
    this.written = [];
    const cleaned = call.kind === 'cleanup' ? this.open.pop() : undefined;
    if (call.kind === 'cleanup' && !cleaned) return;
    const outcome = await (cleaned
      ? Promise.all([cleaned.cleanup(), this.writeMeanwhile(call.writes[0])])
      : this.start(call, seed)
    ).catch((error) => error);
    await Promise.all(this.pending.splice(0));
    const after = await this.rows();
    if (outcome instanceof Error) return this.checkFailure(outcome, before, after);
    if (cleaned) return this.checkCleanup(cleaned, before, after);
    this.checkSeeding(outcome, before, after);
    // The keys of an emptied table may be used again.
    for (const earlier of this.open)
      for (const table of Object.keys(outcome.deleted || {})) delete earlier.records[table];
    if (outcome.cleanup) this.open.push(outcome);
  }

  /** The rows that were there, and those that the second connection wrote meanwhile, are still there. */
  checkKept(before, after, isKept) {
    const print = ({ id, theirs, up }) => `${id} ${theirs} ${up}`;
    for (const table of TABLES)
      expect(after[table].map(print)).toEqual(
        expect.arrayContaining(before[table].filter((row) => isKept(table, row)).map(print)),
      );
    for (const { table, theirs } of this.written.filter((row) => isKept(row.table, row)))
      expect(after[table].map((row) => row.theirs)).toContain(theirs);
  }

  checkFailure(error, before, after) {
    expect(error.message).toMatch(
      /aborted|cannot be emptied|would change rows|may change rows|there are no records|foreign key|deadlock|trigger/i,
    );
    this.checkKept(before, after, () => true);
    const seeded = (rows) => TABLES.map((table) => rows[table].filter(({ theirs }) => !theirs.startsWith('#')).length);
    expect(seeded(after)).toEqual(seeded(before));
  }

  checkSeeding({ inserted, deleted, records }, before, after) {
    const isEmptied = (table) => table in (deleted || {});
    this.checkKept(before, after, (table) => !isEmptied(table));
    for (const [table, count] of Object.entries(inserted)) {
      const isNew = (one) => isSeeded(one) && (isEmptied(table) || !before[table].some((row) => row.id === one.id));
      const ids = (rows) => rows.map(({ id }) => id).sort();
      expect(ids(records[table])).toEqual(ids(after[table].filter(isNew)));
      expect(count).toBe(records[table].length);
      if (isEmptied(table)) expect(deleted[table]).toBe(before[table].length);
    }
  }

  /** A later call's rows may hang on the cleaned ones, and go with them as their foreign keys say. */
  checkCleanup({ records }, before, after) {
    const isOwn = (table, { id }) => records[table]?.some((record) => record.id === id);
    this.checkKept(before, after, (table, row) => row.theirs.startsWith('#') || (!isOwn(table, row) && !row.up));
    for (const table of TABLES) expect(after[table].filter((row) => isSeeded(row) && isOwn(table, row))).toEqual([]);
  }
}

describe.each(DATABASES)('%s', (name) => {
  const folder = name === 'sqlite' ? mkdtempSync(join(tmpdir(), 'joinery-')) : undefined;
  const connection = folder && { filename: join(folder, 'test.db') };
  const place = useDatabase(name, folder && { connection });

  /** PGlite has one connection, so there the second writer waits for its turn. */
  async function secondConnection() {
    if (name !== 'sqlite') return place.connect ? place.another() : place.db;
    const other = knex({ client: 'better-sqlite3', connection, useNullAsDefault: true });
    onTestFinished(() => other.destroy().then(() => rmSync(folder, { recursive: true })));
    await place.run('pragma journal_mode = wal');
    await other.raw('pragma busy_timeout = 0');
    return other;
  }

  it('keeps the rows that are not a call’s own, and counts truly', { timeout: RUNS * 20_000 }, async () => {
    const other = await secondConnection();
    const designs = fc.array(aTable, { minLength: TABLES.length, maxLength: TABLES.length });
    const property = fc.asyncProperty(
      designs,
      fc.array(aCall, { minLength: 4, maxLength: 7 }),
      async (design, calls) => {
        const { made, statements } = statementsFor(name, design);
        await place.empty();
        await place.run(...statements);
        const world = new World(place.db, other, made);
        for (const [i, call] of calls.entries()) await world.step(call, i);
      },
    );
    await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: RUNS, endOnFailure: true });
  });
});
