import { messageOf } from '@joinery/core/adapter';
import { idOf, type Table } from '../../table.ts';
import { TableFault, type Truncation } from '../dialect.ts';
import type { SqlRows } from '../rows.ts';
import { qualified } from '../syntax.ts';
import { readReferrers } from './catalog.ts';
import { quote, type Sqlite } from './connection.ts';

/** Runs work while temporary triggers refuse any change to the rows of other tables. A search index may follow along. */
async function guardingOthers(db: Sqlite, tables: readonly Table[], work: () => Promise<void>): Promise<void> {
  const all = await db.select<{ schema: string; name: string }>(
    "select schema, name from pragma_table_list where type = 'table' and name not like 'sqlite\\_%' escape '\\'",
  );
  const others = all.filter(
    (one) => !tables.some(({ schema = 'main', name }) => schema === one.schema && name === one.name),
  );
  const guards = others.flatMap((table) => ['delete', 'update'].map((event) => ({ table, event })));
  for (const [i, { table, event }] of guards.entries()) {
    const problem = `emptying it would change rows of "${table.name}", through a trigger. Empty that table too: put it in the plan, with count: 0 if need be`;
    await db.change(
      `create temp trigger joinery_guard_${i} before ${event} on ${qualified(table, quote)}
       begin select raise(abort, '${problem.replaceAll("'", "''")}'); end`,
    );
  }
  await work();
  // After a failure, the rollback takes them away.
  for (const i of guards.keys()) await db.change(`drop trigger temp.joinery_guard_${i}`);
}

export function sqliteTruncation(db: Sqlite, rows: SqlRows): Truncation {
  /** Nothing else refers to these rows, so their foreign keys could only trip over the order. */
  async function deleteAll(tables: readonly Table[]): Promise<void> {
    const [before] = await db.select('pragma defer_foreign_keys');
    await db.change('pragma defer_foreign_keys = on');
    try {
      for (const table of tables) {
        await db.change(`delete from ${db.only(table)}`).catch((error: unknown) => {
          throw new TableFault(table, messageOf(error), error);
        });
      }
    } finally {
      await db.change(`pragma defer_foreign_keys = ${Number(before?.defer_foreign_keys)}`);
    }
  }

  return {
    async referrerOf(table, emptied) {
      const outside = (await readReferrers(db, table)).filter(
        ({ from }) => !emptied.some((one) => idOf(one) === idOf(from)),
      );
      return rows.firstReferring(table, outside);
    },
    empty: (tables) =>
      tables.some(({ triggers }) => triggers.length > 0)
        ? guardingOthers(db, tables, () => deleteAll(tables))
        : deleteAll(tables),
  };
}
