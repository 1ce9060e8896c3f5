// Deletes rows. InnoDB checks foreign keys row by row, and hides the tables that a user has no rights to.
import type { Tuple } from '@joinery/core/adapter';
import { type Column, idOf, refersToItself, type Table } from '../../table.ts';
import { TableFault, type Truncation } from '../dialect.ts';
import type { SqlRows } from '../rows.ts';
import { readReferrers } from './catalog.ts';
import type { Mysql } from './connection.ts';
import { riskyTrigger } from './triggers.ts';

const ROW_IS_REFERENCED = [1217, 1451];

async function withoutKeyChecks<T>(db: Mysql, work: () => Promise<T>): Promise<T> {
  const [before] = await db.catalog<{ checks: string }>('select @@foreign_key_checks + 0 as checks');
  await db.run('set foreign_key_checks = 0');
  try {
    return await work();
  } finally {
    await db.restore(`set foreign_key_checks = ${Number(before?.checks)}`);
  }
}

export async function remove(
  db: Mysql,
  rows: SqlRows,
  table: Table,
  key: readonly Column[],
  tuples: readonly Tuple[],
): Promise<number> {
  // Nothing could be rolled back, so a delete that would take too much is not begun.
  const matching = table.ignoresRollback ? await rows.count(table, key, tuples) : 0;
  if (matching > tuples.length) return matching;
  if (!refersToItself(table)) return rows.remove(table, key, tuples);
  const { removed, stuck, error } = await rows.removeOneByOne(table, key, tuples, (refusal) =>
    ROW_IS_REFERENCED.includes(Object(refusal).errno),
  );
  if (stuck.length === 0) return removed;
  // A row that is its own parent cannot be deleted under the checks. So they are lifted, and made good afterwards.
  const referrers = await readReferrers(db, table);
  const orphans = async (): Promise<string> =>
    (await Promise.all(referrers.map((one) => rows.countOrphans(table, one)))).join();
  const before = await orphans();
  const rest = await withoutKeyChecks(db, () => rows.remove(table, key, stuck));
  if ((await orphans()) !== before) throw error;
  return removed + rest;
}

/** Whether the user has a right on a whole database, and so sees the foreign keys of all its tables. */
async function seesAllTables(db: Mysql, database: string): Promise<boolean> {
  const grants = (await db.catalog<object>('show grants')).map((row) => String(Object.values(row)[0]));
  return grants.some((grant) => {
    const [, rights = '', pattern = ''] =
      /^GRANT (.+?) ON (\*|`(?:[^`]|``)+`|"(?:[^"]|"")+")\.\* TO /.exec(grant) ?? [];
    if (!/ALL PRIVILEGES|SELECT|INSERT|UPDATE|DELETE|REFERENCES/.test(rights)) return false;
    const wild = (part: string): string =>
      part === '%' ? '.*' : part === '_' ? '.' : `[${part.at(-1)?.replace(/[\\\]^]/, '\\$&')}]`;
    return pattern === '*' || new RegExp(`^${pattern.slice(1, -1).replace(/\\?./gs, wild)}$`, 'i').test(database);
  });
}

/** How many rows the session has changed or deleted, triggers included. */
async function rowsChanged(db: Mysql): Promise<number> {
  const counters = await db.catalog<{ Value: string }>(
    "show session status where variable_name in ('Handler_delete', 'Handler_update')",
  );
  return counters.reduce((sum, { Value }) => sum + Number(Value), 0);
}

async function refuseIfUnsure(db: Mysql, table: Table, tables: readonly Table[]): Promise<void> {
  if (!table.ignoresRollback && !(await seesAllTables(db, table.schema ?? ''))) {
    const problem = `truncate cannot tell which tables refer to it, as this user has rights on only some tables of "${table.schema}". Use one with rights on that database`;
    throw new TableFault(table, problem);
  }
  const trigger = await riskyTrigger(db, table, tables);
  if (!trigger) return;
  const problem = `the trigger "${trigger}" may change rows of a table that is not being emptied. Put that table in the plan, with count: 0 if need be, or empty this one yourself first`;
  throw new TableFault(table, problem);
}

export function mysqlTruncation(db: Mysql, rows: SqlRows): Truncation {
  /** The counters catch what the triggers' text did not show: a hidden trigger, or one that sets off another. */
  async function emptyOne(table: Table, tables: readonly Table[]): Promise<void> {
    const total = async (): Promise<number> => {
      const counts = await Promise.all(
        (table.triggers.includes('delete') ? tables : [table]).map((one) => rows.count(one)),
      );
      return counts.reduce((sum, count) => sum + count, 0);
    };
    const [rowsBefore, changedBefore] = [await total(), await rowsChanged(db)];
    const deleted = await db.change(`delete from ${db.only(table)}`);
    const changed = (await rowsChanged(db)) - changedBefore;
    const mayUpdatePlan = table.triggers.includes('delete') && tables.length > 1;
    if (changed <= Math.max(deleted, rowsBefore - (await total())) || mayUpdatePlan) return;
    throw new TableFault(
      table,
      'emptying it would change rows of another table, through a trigger. Empty it yourself first',
    );
  }

  return {
    async referrerOf(table, emptied) {
      const outside = (await readReferrers(db, table)).filter(
        ({ from }) => !emptied.some((one) => idOf(one) === idOf(from)),
      );
      return rows.firstReferring(table, outside);
    },
    async empty(tables, isCircular) {
      for (const table of tables) await refuseIfUnsure(db, table, tables);
      for (const table of tables) {
        // No other table's rows refer to these, so the checks could only trip over the order.
        if (isCircular || refersToItself(table)) await withoutKeyChecks(db, () => emptyOne(table, tables));
        else await emptyOne(table, tables);
      }
    },
  };
}
