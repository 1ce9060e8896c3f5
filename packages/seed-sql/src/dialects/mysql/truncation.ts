// Empties tables. InnoDB cascades to rows that a transaction's snapshot lacks, so every look at the rows takes their locks.

import { idOf, refersToItself, type Table } from '../../catalog/table.ts';
import { type Emptying, TableFault } from '../dialect.ts';
import { hasDeleteTrigger, type Incoming, refilled, refuseReferred, sizesOf } from '../emptying.ts';
import type { SqlRows } from '../rows.ts';
import { qualified } from '../syntax.ts';
import { readIncoming } from './catalog.ts';
import { type Mysql, quote } from './connection.ts';
import { withoutKeyChecks } from './deleting.ts';
import { riskyTrigger } from './triggers.ts';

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

async function refuseIfUnsure(db: Mysql, tables: readonly Table[]): Promise<void> {
  const checked = new Set<string | undefined>();
  for (const table of tables.filter(({ ignoresRollback }) => !ignoresRollback)) {
    if (checked.has(table.schema)) continue;
    checked.add(table.schema);
    const problem = `truncate cannot tell which tables refer to it, as this user has rights on only some tables of "${table.schema}". Use one with rights on that database`;
    if (!(await seesAllTables(db, table.schema ?? ''))) throw new TableFault(table, problem);
  }
  for (const table of tables.filter(hasDeleteTrigger)) {
    const trigger = await riskyTrigger(db, table, tables);
    const problem = `the trigger "${trigger}" may change rows of a table that is not being emptied. Put that table in the plan, with count: 0 if need be, or empty this one yourself first`;
    if (trigger) throw new TableFault(table, problem);
  }
}

/** Once a table's rows are locked, no other connection can refer to them. */
async function lockAndCount(db: Mysql, table: Table): Promise<number> {
  const [found] = await db.catalog<{ total: string }>(`select count(*) as total from ${db.only(table)} for update`);
  return Number(found?.total);
}

async function isReferred(db: Mysql, { from, to, columns, references }: Incoming): Promise<boolean> {
  const same = columns
    .map((name, i) => `child.${quote(name)} = parent.${quote(references[i] as string)}`)
    .join(' and ');
  const sql = `select 1 from ${db.only(to)} parent straight_join ${qualified(from, quote)} child on ${same} limit 1 lock in share mode`;
  return (await db.select(sql)).length > 0;
}

/** The counters catch what the triggers' text did not show: a hidden trigger, or one that sets off another. */
async function deleteAll(db: Mysql, table: Table, mayChangeOthers: boolean): Promise<number> {
  const before = await rowsChanged(db);
  const deleted = await db.change(`delete from ${db.only(table)}`);
  // A row of a partition is counted for its table too.
  if (mayChangeOthers || (await rowsChanged(db)) - before <= deleted * (table.isPartitioned ? 2 : 1)) return deleted;
  throw new TableFault(
    table,
    'emptying it would change rows of another table, through a trigger. Empty it yourself first',
  );
}

export async function empty(db: Mysql, rows: SqlRows, { tables, isCircular }: Emptying): Promise<Map<Table, number>> {
  await refuseIfUnsure(db, tables);
  const emptied = new Set(tables.map(idOf));
  const outside = (await readIncoming(db, tables)).filter(({ from }) => !emptied.has(idOf(from)));
  const sizes = await sizesOf(tables.toReversed(), (table) => lockAndCount(db, table));
  await refuseReferred(outside, (key) => isReferred(db, key));
  const hasTriggers = tables.some(hasDeleteTrigger);

  async function emptyOne(table: Table): Promise<void> {
    const work = (): Promise<number> => deleteAll(db, table, hasDeleteTrigger(table) && tables.length > 1);
    // No other table's rows refer to these, so the checks could only trip over the order.
    const deleted = await (isCircular || refersToItself(table) ? withoutKeyChecks(db, work) : work());
    if (deleted <= (sizes.get(table) as number)) return;
    // Under READ COMMITTED the locks keep no new row out, and it may have had children.
    if (outside.some(({ to }) => to === table))
      throw new TableFault(
        table,
        'it got new rows while it was being emptied, which other tables may refer to. Try again',
      );
    if (!hasTriggers) sizes.set(table, deleted);
  }

  for (const table of tables) await emptyOne(table);
  for (const table of await refilled(rows, tables)) await emptyOne(table);
  return sizes;
}
