import { messageOf } from '@joinery/core/adapter';
import { idOf, type Table } from '../../table.ts';
import { TableFault, type Truncation } from '../dialect.ts';
import type { SqlRows } from '../rows.ts';
import { qualified } from '../syntax.ts';
import { readReferrers } from './catalog.ts';
import { quote, type Sqlite } from './connection.ts';

/** Runs work with a switch turned on, and then puts that back. */
async function withPragma(db: Sqlite, name: string, work: () => Promise<void>): Promise<void> {
  const [before] = await db.select(`pragma ${name}`);
  await db.change(`pragma ${name} = on`);
  try {
    await work();
  } finally {
    await db.change(`pragma ${name} = ${Number(before?.[name])}`);
  }
}

/** Whether a statement of a trigger may delete a row that is in the way of another. */
async function mayReplace(db: Sqlite): Promise<boolean> {
  const all = await db.select<{ sql: string | null }>(
    'select sql from sqlite_master union all select sql from sqlite_temp_master',
  );
  return all.some(({ sql }) => /\b(?:(?:or|conflict)\s+replace|replace\s+into)\b/i.test(sql ?? ''));
}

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
  // Such a delete fires triggers only under this pragma, which also lets the user's triggers fire themselves.
  await ((await mayReplace(db)) ? withPragma(db, 'recursive_triggers', work) : work());
  // After a failure, the rollback takes them away.
  for (const i of guards.keys()) await db.change(`drop trigger temp.joinery_guard_${i}`);
}

export function sqliteTruncation(db: Sqlite, rows: SqlRows): Truncation {
  /** Nothing else refers to these rows, so their foreign keys could only trip over the order. */
  const deleteAll = (tables: readonly Table[]): Promise<void> =>
    withPragma(db, 'defer_foreign_keys', async () => {
      for (const table of tables) {
        await db.change(`delete from ${db.only(table)}`).catch((error: unknown) => {
          throw new TableFault(table, messageOf(error), error);
        });
      }
    });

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
