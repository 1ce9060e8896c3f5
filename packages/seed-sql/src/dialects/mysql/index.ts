import { formOf } from '@joinery/core/adapter/seeding';
import type { Column, Table } from '../../catalog/table.ts';
import type { Diagnosis, Dialect, Host } from '../dialect.ts';
import { judgeWith } from '../judge.ts';
import { liftAll } from '../lifting.ts';
import { SqlRows } from '../rows.ts';
import { evaluate } from '../syntax.ts';
import { listTables, readTable } from './catalog.ts';
import { type Mysql, type MysqlConnection, mysqlOn, quote } from './connection.ts';
import { remove, switchKeysOff } from './deleting.ts';
import { inserterFor } from './insert.ts';
import { LOAD_SIZES } from './load.ts';
import { tally } from './tally.ts';
import { empty } from './truncation.ts';

const IN_TRANSACTION = 1;
const DUPLICATE = 1062;
const SIGNAL = 1644;
const DEADLOCK = 1213;
const LOCK_TIMEOUT = 1205;
/** Bad values, a counter that has run out, a failed check or foreign key, and a row that no partition takes. */
const ROW_ERRORS = [167, 1048, 1264, 1265, 1292, 1364, 1365, 1366, 1406, 1416, 1452, 1526, 1690, 3140, 3819, 4025];

/** Without the first a value that does not fit is cut with a mere warning, and without the second an id of 0 is replaced. */
const NEEDED_MODES = ['STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO'];
/** These change text on its way in or out. `ORACLE` would bring other syntax with it. */
const UNWANTED_MODES = ['EMPTY_STRING_IS_NULL', 'PAD_CHAR_TO_FULL_LENGTH', 'ORACLE', ''];

function diagnose(error: unknown): Diagnosis | undefined {
  const {
    errno = 0,
    message = '',
    sqlState = '',
  } = Object(error) as { errno?: number; message?: string; sqlState?: string };
  if (errno === SIGNAL || sqlState.startsWith('45')) return { kind: 'row', isRaised: true };
  const rule =
    /(?:for key|constraint|column) [`'](?:[^`'.]*\.)?([^`']+)[`'][^`']*$/i.exec(message)?.[1] ??
    /constraint [`'](?:[^`'.]*\.)?([^`']+)/i.exec(message)?.[1];
  if (errno === DUPLICATE) return { kind: 'collision', rule };
  if (errno === DEADLOCK || errno === LOCK_TIMEOUT) return { kind: 'transient', isTimeout: errno === LOCK_TIMEOUT };
  return ROW_ERRORS.includes(errno) ? { kind: 'row', rule } : undefined;
}

function nextValue(db: Mysql, table: Table, column: Column): Promise<unknown> {
  if (!column.serial) return evaluate(db, column, column.default ?? 'null');
  const counter = `(select auto_increment from information_schema.tables
    where table_schema = ${db.text(table.schema ?? '')} and table_name = ${db.text(table.name)})`;
  return evaluate(
    db,
    column,
    `greatest(coalesce(max(${quote(column.name)}), 0) + 1, coalesce(${counter}, 1))`,
    `from ${db.only(table)}`,
  );
}

/** An auto-increment counter moves by itself. MariaDB's `setval` never moves a sequence back. */
async function advanceSequence(db: Mysql, table: Table, { name, sequence }: Column): Promise<void> {
  const [found] = await db.catalog<{ top: string | null }>(
    `select floor(max(${quote(name)})) as top from ${db.only(table)}`,
  );
  if (found?.top && /^\d+$/.test(found.top)) await db.select(`select setval(${sequence}, ${found.top})`);
}

function constants(names: readonly string[], rows: readonly (readonly string[])[]): string {
  const selects = rows.map(
    (cells, place) => `select ${cells.map((cell, i) => (place === 0 ? `${cell} as ${names[i]}` : cell))}`,
  );
  return `(${selects.join(' union all ')}) given`;
}

export async function mysql(connection: MysqlConnection, host: Host): Promise<Dialect> {
  const db = await mysqlOn(connection, host.guard);
  const rows = new SqlRows(db);
  const modes = [...db.server.mode.split(',').filter((mode) => !UNWANTED_MODES.includes(mode)), ...NEEDED_MODES];
  const { serverStatus } = await db.run(`set sql_mode = ${db.text(modes.join())}`);
  return {
    batchSize: LOAD_SIZES[0],
    read: (name) => readTable(db, name),
    list: () => listTables(db),
    rows,
    inserter: async (table, columns, key) => inserterFor(db, rows, table, columns, key),
    atomically: (statement) => statement(),
    diagnose,
    execute: db.run,
    judge: judgeWith(db, constants),
    lifting: { allows: () => true, lift: (table) => liftAll(rows, table, () => switchKeysOff(db)) },
    nextValue: (table, column) => nextValue(db, table, column),
    async finish(table, given) {
      for (const column of given) if (column.sequence) await advanceSequence(db, table, column);
    },
    remove: (table, key, tuples) => remove(db, rows, table, key, tuples),
    empty: (emptying) => empty(db, rows, emptying),
    tally: (table) => tally(db, rows, host, table),
    passedNumbers: async (table, column) =>
      db.server.stride === 1 ? Number(formOf(await nextValue(db, table, column))) - 1 : 0,
    now: async () => Number((await db.catalog<{ now: string }>('select unix_timestamp() as now'))[0]?.now) * 1000,
    // Knex does this on a new connection, which is not the pool's.
    cancel: async () => void (await (host.client.cancelQuery as (connection: unknown) => unknown)(connection)),
    transaction: {
      begin: async () => !(serverStatus & IN_TRANSACTION) && db.run('start transaction').then(() => true),
      commit: async () => void (await db.run('commit')),
      rollback: async () => void (await db.run('rollback')),
    },
    close: () => db.restore(`set sql_mode = ${db.text(db.server.mode)}`),
  };
}
