import { formOf } from '@joinery/core/adapter/seeding';
import { type Column, refersToItself, type Table } from '../../catalog/table.ts';
import type { Diagnosis, Dialect, Host, Tally } from '../dialect.ts';
import { liftAll } from '../lifting.ts';
import { SqlRows } from '../rows.ts';
import { evaluate } from '../syntax.ts';
import { listTables, readTable } from './catalog.ts';
import { quote, type Sqlite, type SqliteConnection, type SqliteTable, sqliteOn } from './connection.ts';
import { dateFormOf } from './dates.ts';
import { inserterFor } from './insert.ts';
import { sqliteTransaction } from './transaction.ts';
import { empty } from './truncation.ts';

function diagnose(error: unknown): Diagnosis | undefined {
  const { code = '', message = '' } = Object(error) as { code?: string; message?: string };
  const rule = /constraint failed: (?:index ')?(.+)$/s.exec(message)?.[1]?.replace(/(?<=^[^']*)'$/, '');
  if (/UNIQUE constraint failed/.test(message)) return { kind: 'collision', rule };
  if (/^SQLITE_CONSTRAINT/.test(code))
    return { kind: 'row', rule, isRaised: !/constraint failed|cannot store/.test(message) };
  return /^SQLITE_(MISMATCH|TOOBIG)/.test(code) || /malformed JSON/.test(message) ? { kind: 'row' } : undefined;
}

/** A trigger's "raise(rollback)" ends the transaction. Where the driver cannot say, a new one begins only if it has. */
async function hasEnded(db: Sqlite, { inTransaction }: SqliteConnection): Promise<boolean> {
  if (inTransaction !== undefined) return !inTransaction;
  return db.change('begin').then(
    () => true,
    () => false,
  );
}

/** Foreign keys cannot be switched off inside a transaction. Ending their deferral forgets what broke them meanwhile. */
async function putKeysOff(db: Sqlite): Promise<() => Promise<unknown>> {
  const [found] = await db.select('pragma defer_foreign_keys');
  await db.change('pragma defer_foreign_keys = 1');
  return () => db.change(`pragma defer_foreign_keys = ${Number(found?.defer_foreign_keys)}`);
}

/** With AUTOINCREMENT, an id that was deleted is not used again. */
async function nextValue(db: Sqlite, table: Table, column: Column): Promise<unknown> {
  if (!column.serial) return evaluate(db, column, column.default ?? 'null');
  const place = quote(table.schema ?? 'main');
  const counters = await db.select(`select 1 from ${place}.sqlite_master where name = 'sqlite_sequence'`);
  const counter =
    counters.length > 0
      ? `(select seq from ${place}.sqlite_sequence where name = '${table.name.replaceAll("'", "''")}')`
      : 'null';
  return evaluate(
    db,
    column,
    `max(coalesce(max(${quote(column.name)}), 0), coalesce(${counter}, 0)) + 1`,
    `from ${db.only(table)}`,
  );
}

/** No other connection can write meanwhile. */
async function tally(rows: SqlRows, table: Table): Promise<Tally> {
  const before = await rows.count(table);
  return {
    before,
    gain: async () => (await rows.count(table)) - before,
    isOwnGain: async () => true,
    ownKeys: async (key, isNew) => (await rows.keys(table, key, Infinity)).filter(isNew),
  };
}

export function sqlite(connection: SqliteConnection, { guard }: Host): Dialect {
  const db = sqliteOn(connection, guard);
  const rows = new SqlRows(db);
  return {
    batchSize: 2000,
    read: (name) => readTable(db, name),
    list: () => listTables(db),
    rows,
    inserter: async (table, columns, key) => inserterFor(db, table as SqliteTable, columns, key),
    atomically: (statement) => statement(),
    diagnose,
    hasEnded: () => hasEnded(db, connection),
    execute: db.change,
    lifting: { allows: () => true, lift: (table) => liftAll(rows, table, () => putKeysOff(db)) },
    dateFormOf: (table, column) => dateFormOf(db, table, column),
    nextValue: (table, column) => nextValue(db, table, column),
    async remove(table, key, tuples) {
      if (!refersToItself(table)) return rows.remove(table, key, tuples);
      const { removed, stuck } = await rows.removeOneByOne(
        table,
        key,
        tuples,
        (error) => diagnose(error)?.kind === 'row',
      );
      return removed + (await rows.remove(table, key, stuck));
    },
    empty: (emptying) => empty(db, rows, emptying),
    tally: (table) => tally(rows, table),
    passedNumbers: async (table, column) => Number(formOf(await nextValue(db, table, column))) - 1,
    now: async () => Number((await db.select("select strftime('%s', 'now') as now"))[0]?.now) * 1000,
    transaction: sqliteTransaction(db),
  };
}
