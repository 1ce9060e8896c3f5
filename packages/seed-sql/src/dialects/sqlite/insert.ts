// Writes rows one at a time, with a prepared statement. A row that fails leaves no trace, so no savepoint is needed.

import { cached } from '@joinery/core/adapter/seeding';
import type { Column } from '../../catalog/table.ts';
import type { Inserted, Inserter, Part, Row } from '../dialect.ts';
import { exactList, exactValues, qualified } from '../syntax.ts';
import { quote, type Sqlite, type SqliteTable } from './connection.ts';

type Write = (bound: readonly unknown[]) => Inserted | Promise<Inserted>;

const TAKEN: Inserted = { count: 1 };
const SKIPPED: Inserted = { count: 0 };
const outcomeOf = (changes: number): Inserted => (changes > 0 ? TAKEN : SKIPPED);

function statementFor(table: SqliteTable, columns: readonly Column[]): string {
  const values = `(${columns.map(({ name }) => quote(name)).join(', ')}) values (${columns.map(() => '?').join(', ')})`;
  // "or abort" goes over a table's own "on conflict replace", which would delete stored rows. It would also go over
  // the "or ignore" of a trigger's statement, so it is said only where it has to be.
  const verb = table.resolvesConflicts ? 'insert or abort' : 'insert';
  return `${verb} into ${qualified(table, quote)} ${columns.length > 0 ? values : 'default values'}`;
}

/** What a view's trigger writes is not counted as the statement's own change. */
function intoView(db: Sqlite, sql: string): Write {
  const total = async (): Promise<unknown> => (await db.select('select total_changes() as total'))[0]?.total;
  return async (bound) => {
    const before = await total();
    await db.change(sql, bound);
    return (await total()) === before ? SKIPPED : TAKEN;
  };
}

/** `returning` does not show what a trigger then does to the row, such as giving it its key, or a virtual table's row id. */
function withKey(db: Sqlite, table: SqliteTable, sql: string, key: readonly Column[]): Write {
  const rowId = table.triggers.includes('insert') || table.isVirtual ? table.fallbackKey : undefined;
  const list = exactList(db, key);
  const insert = db.query(rowId ? `${sql} returning 1` : `${sql} returning ${list}`);
  const reread =
    rowId && db.query(`select ${list} from ${db.only(table)} where ${quote(rowId.name)} = last_insert_rowid()`);
  return async (bound) => {
    const returned = await insert(bound);
    const [row] = reread && returned.length > 0 ? await reread([]) : returned;
    if (row) return { count: 1, keys: [exactValues(db, key, row)] };
    if (returned.length === 0) return SKIPPED;
    throw new Error('a trigger moved or deleted a row, so that it cannot be found again');
  };
}

function writerFor(
  db: Sqlite,
  table: SqliteTable,
  columns: readonly Column[],
  key: readonly Column[] | undefined,
): Write {
  const sql = statementFor(table, columns);
  if (key) return withKey(db, table, sql, key);
  if (table.isView) return intoView(db, sql);
  const run = db.prepare(sql);
  return (bound) => {
    const changes = run(bound);
    return typeof changes === 'number' ? outcomeOf(changes) : changes.then(outcomeOf);
  };
}

export function inserterFor(
  db: Sqlite,
  table: SqliteTable,
  columns: readonly Column[],
  key: readonly Column[] | undefined,
): Inserter {
  const defaulted = [...columns.keys()].filter((i) => columns[i]?.default !== undefined);
  const full = writerFor(db, table, columns, key);
  const partial = new Map<string, Write>();

  function write(row: Row): ReturnType<Write> {
    const bound = row.map(db.bindable);
    if (!defaulted.some((i) => row[i] === undefined)) return full(bound);
    // SQLite has no keyword for a default: the column has to be left out.
    const absent = defaulted.filter((i) => row[i] === undefined);
    const keeps = (_: unknown, i: number): boolean => !absent.includes(i);
    return cached(partial, absent.join(), () => writerFor(db, table, columns.filter(keeps), key))(bound.filter(keeps));
  }

  return (rows) => rows.map((row): Part => ({ size: 1, write: () => write(row) }));
}
