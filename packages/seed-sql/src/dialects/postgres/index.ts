import { messageOf } from '@joinery/core/adapter/seeding';
import type { ForeignKey, Table } from '../../catalog/table.ts';
import { type Diagnosis, type Dialect, type Host, type Lifted, TableFault } from '../dialect.ts';
import { judgeWith } from '../judge.ts';
import { evaluate } from '../syntax.ts';
import { cancellerOf } from './cancel.ts';
import { readTable } from './catalog.ts';
import {
  type Postgres,
  type PostgresColumn,
  type PostgresConnection,
  type PostgresTable,
  postgresOn,
} from './connection.ts';
import { inserterFor } from './insert.ts';
import { Scaffolding } from './referrers.ts';
import { PostgresRows } from './rows.ts';
import { advanceSequence, passedNumbers } from './sequences.ts';
import { followUrlSchema, isInTransaction, setSearchPath } from './session.ts';
import { listTables } from './tables.ts';
import { tally } from './tally.ts';
import { empty } from './truncation.ts';

interface PostgresError {
  readonly code?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly constraint?: string;
  readonly column?: string;
  /** The server's function that reported it. */
  readonly routine?: string;
  /** Where in the statement a syntax error lies. One in a value, such as an ltree, has no such place. */
  readonly position?: string;
}

function diagnose(error: unknown): Diagnosis | undefined {
  const { code = '', constraint, column, routine, position } = Object(error) as PostgresError;
  if (routine === 'exec_stmt_raise' && !code.startsWith('40')) return { kind: 'row', rule: constraint, isRaised: true };
  if (code === '23505' || code === '23P01') return { kind: 'collision', rule: constraint };
  if (code === '40P01' || code === '40001') return { kind: 'transient' };
  if (code === '42601' && position === undefined) return { kind: 'row' };
  // Data exceptions, integrity violations, and what a trigger raises.
  return /^(2[123]|P0).../.test(code)
    ? { kind: 'row', rule: constraint ?? column, isRaised: code.startsWith('P0') }
    : undefined;
}

async function setConstraints(db: Postgres, names: readonly string[], mode: 'immediate' | 'deferred'): Promise<void> {
  if (names.length > 0) await db.change(`set constraints ${names.join(', ')} ${mode}`);
}

/** Checks the deferred constraints table by table, as a trigger's error at the commit would not say whose it is. */
async function commit(db: Postgres, tables: readonly Table[]): Promise<void> {
  const blaming = (suspect: Table | undefined) => (error: unknown) => {
    const { schema, table: name } = Object(error) as PostgresError;
    const table = name ? { schema, name } : suspect;
    throw table && diagnose(error)?.kind !== 'transient' ? new TableFault(table, messageOf(error), error) : error;
  };
  for (const table of tables as PostgresTable[])
    await setConstraints(db, table.deferred, 'immediate').catch(blaming(table));
  await db.change('commit').catch(blaming(undefined));
}

/** A constraint is left as it was declared, in case the transaction is the caller's. */
async function defer(db: Postgres, keys: readonly ForeignKey[]): Promise<Lifted> {
  const namesOf = (some: readonly ForeignKey[]): string[] => some.flatMap(({ deferrableAs }) => deferrableAs ?? []);
  return {
    around: (write) => setConstraints(db, namesOf(keys), 'deferred').then(write),
    async verify() {
      await setConstraints(db, namesOf(keys), 'immediate');
      await setConstraints(db, namesOf(keys.filter(({ isDeferred }) => isDeferred)), 'deferred');
    },
  };
}

export function postgres(connection: PostgresConnection, host: Host): Dialect {
  const db = postgresOn(connection, host.guard);
  const rows = new PostgresRows(db);
  const scaffolding = new Scaffolding(db);
  let searchPath: string | undefined;
  let isOwnTransaction = false;
  return {
    batchSize: 5000,
    read: (name) => readTable(db, name),
    list: () => listTables(db),
    rows,
    async inserter(table, columns, key) {
      // A collision can be redrawn only if it shows at once.
      await setConstraints(db, (table as PostgresTable).deferredUnique, 'immediate');
      return inserterFor(db, table as PostgresTable, columns as PostgresColumn[], key as PostgresColumn[] | undefined);
    },
    atomically: db.atomically,
    diagnose,
    execute: db.change,
    judge: judgeWith(db, (names, cells) => `(values (${cells.join('), (')})) given (${names})`),
    lifting: { allows: ({ deferrableAs }) => Boolean(deferrableAs), lift: (_, keys) => defer(db, keys) },
    async checkDeferred(table, staysSo) {
      const { deferred, deferredTriggers } = table as PostgresTable;
      await setConstraints(db, staysSo ? deferredTriggers : deferred, 'immediate');
      if (!staysSo) await setConstraints(db, deferred, 'deferred');
    },
    nextValue(_, column) {
      const expression = column.sequence ? `nextval('${column.sequence.replaceAll("'", "''")}')` : column.default;
      return evaluate(db, column, `(${expression ?? 'null'})${(column as PostgresColumn).cast}`);
    },
    async finish(table, given) {
      for (const column of given) if (column.sequence) await advanceSequence(db, table, column);
      await setConstraints(db, (table as PostgresTable).deferredUnique, 'deferred');
    },
    remove: (table, key, tuples) => rows.remove(table, key, tuples),
    empty: (emptying) => empty(db, rows, scaffolding, emptying),
    tally: (table) => tally(db, host, table as PostgresTable),
    passedNumbers: (table, column) => passedNumbers(db, table as PostgresTable, column),
    now: async () =>
      Number((await db.catalog<{ now: number }>('select extract(epoch from now()) as now'))[0]?.now) * 1000,
    cancel: cancellerOf(connection),
    async enter() {
      searchPath = await followUrlSchema(db, host.client);
    },
    async conclude() {
      await scaffolding.remove();
      if (searchPath !== undefined && !isOwnTransaction) await setSearchPath(db, searchPath);
    },
    transaction: {
      async begin() {
        isOwnTransaction = !(await isInTransaction(db));
        if (isOwnTransaction) await db.change('begin');
        return isOwnTransaction;
      },
      commit: (tables) => commit(db, tables),
      rollback: async () => void (await db.change('rollback')),
    },
  };
}
