import { messageOf } from '@joinery/core/adapter';
import type { Table } from '../../table.ts';
import { type Diagnosis, type Dialect, type Guard, TableFault } from '../dialect.ts';
import { SqlRows } from '../rows.ts';
import { evaluate } from '../syntax.ts';
import { readTable } from './catalog.ts';
import {
  type Postgres,
  type PostgresColumn,
  type PostgresConnection,
  type PostgresTable,
  postgresOn,
} from './connection.ts';
import { inserterFor } from './insert.ts';
import { advanceSequence } from './sequences.ts';
import { postgresTruncation } from './truncation.ts';

interface PostgresError {
  readonly code?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly constraint?: string;
  readonly column?: string;
}

function diagnose(error: unknown): Diagnosis | undefined {
  const { code = '', constraint, column } = Object(error) as PostgresError;
  if (code === '23505' || code === '23P01') return { kind: 'collision', rule: constraint };
  if (code === '40P01' || code === '40001') return { kind: 'transient' };
  // Data exceptions, integrity violations, and what a trigger raises.
  return /^(22|23|P0)/.test(code) ? { kind: 'row', rule: constraint ?? column } : undefined;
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

export function postgres(connection: PostgresConnection, guard: Guard): Dialect {
  const db = postgresOn(connection, guard);
  const rows = new SqlRows(db);
  return {
    batchSize: 5000,
    read: (name) => readTable(db, name),
    rows,
    async inserter(table, columns, key) {
      // A collision can be redrawn only if it shows at once.
      await setConstraints(db, (table as PostgresTable).deferredUnique, 'immediate');
      return inserterFor(db, table as PostgresTable, columns as PostgresColumn[], key as PostgresColumn[] | undefined);
    },
    atomically: db.atomically,
    diagnose,
    nextValue(_, column) {
      const expression = column.sequence ? `nextval('${column.sequence.replaceAll("'", "''")}')` : column.default;
      return evaluate(db, column, `(${expression ?? 'null'})${(column as PostgresColumn).cast}`);
    },
    async finish(table, given) {
      for (const column of given) if (column.sequence) await advanceSequence(db, table, column);
      await setConstraints(db, (table as PostgresTable).deferredUnique, 'deferred');
    },
    remove: (table, key, tuples) => rows.remove(table, key, tuples),
    truncation: postgresTruncation(db, rows),
    transaction: {
      begin: async () => void (await db.change('begin')),
      commit: (tables) => commit(db, tables),
      rollback: async () => void (await db.change('rollback')),
    },
  };
}
