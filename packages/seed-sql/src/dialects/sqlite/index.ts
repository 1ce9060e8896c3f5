import { type Column, refersToItself, type Table } from '../../table.ts';
import type { Diagnosis, Dialect, Guard } from '../dialect.ts';
import { SqlRows } from '../rows.ts';
import { evaluate } from '../syntax.ts';
import { readTable } from './catalog.ts';
import { quote, type Sqlite, type SqliteConnection, type SqliteTable, sqliteOn } from './connection.ts';
import { inserterFor } from './insert.ts';
import { sqliteTransaction } from './transaction.ts';
import { sqliteTruncation } from './truncation.ts';

function diagnose(error: unknown): Diagnosis | undefined {
  const { code = '', message = '' } = Object(error) as { code?: string; message?: string };
  const rule = /constraint failed: (?:index ')?(.+?)'?$/.exec(message)?.[1];
  if (/UNIQUE constraint failed/.test(message)) return { kind: 'collision', rule };
  return /^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code) ? { kind: 'row', rule } : undefined;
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

export function sqlite(connection: SqliteConnection, guard: Guard): Dialect {
  const db = sqliteOn(connection, guard);
  const rows = new SqlRows(db);
  return {
    batchSize: 2000,
    read: (name) => readTable(db, name),
    rows,
    inserter: async (table, columns, key) => inserterFor(db, table as SqliteTable, columns, key),
    atomically: (statement) => statement(),
    diagnose(error) {
      const found = diagnose(error);
      // A trigger's "on conflict rollback" ends the transaction, and a redrawn row would then be stored for good.
      return found && connection.inTransaction === false ? { ...found, kind: 'row' } : found;
    },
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
    truncation: sqliteTruncation(db, rows),
    transaction: sqliteTransaction(db),
  };
}
