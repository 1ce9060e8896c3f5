import { messageOf } from '@joinery/core/adapter/seeding';
import { idOf, type Table } from '../../catalog/table.ts';
import { type Emptying, TableFault } from '../dialect.ts';
import { CURE, hasDeleteTrigger, type Incoming, refilled, refuseReferred, SLOW_PAIRS, sizesOf } from '../emptying.ts';
import type { SqlRows } from '../rows.ts';
import { qualified } from '../syntax.ts';
import { isIndexed, readIncoming } from './catalog.ts';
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
  const emptied = new Set(tables.map(({ schema = 'main', name }) => idOf({ schema, name })));
  const others = all.filter((one) => !emptied.has(idOf(one)));
  const guards = others.flatMap((table) => ['delete', 'update'].map((event) => ({ table, event })));
  for (const [i, { table, event }] of guards.entries()) {
    const problem = `emptying it would change rows of "${table.name}", through a trigger. ${CURE}`;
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

/** Nothing else refers to these rows, so their foreign keys could only trip over the order. */
function deleteAll(db: Sqlite, rows: SqlRows, tables: readonly Table[]): Promise<void> {
  const empty = (table: Table): Promise<unknown> =>
    db.change(`delete from ${db.only(table)}`).catch((error: unknown) => {
      throw new TableFault(table, messageOf(error), error);
    });
  return withPragma(db, 'defer_foreign_keys', async () => {
    for (const table of tables) await empty(table);
    for (const table of await refilled(rows, tables)) await empty(table);
  });
}

/** Indexes the keys of the children that still have rows when their parents are deleted, and gives the indexes' names. */
async function indexSlowKeys(
  db: Sqlite,
  keys: readonly Incoming[],
  sizes: ReadonlyMap<Table, number>,
): Promise<string[]> {
  const places = new Map([...sizes.keys()].map((table, i) => [idOf(table), i]));
  const names: string[] = [];
  for (const { from, to, columns } of keys) {
    const parents = sizes.get(to) as number;
    if (parents === 0 || (places.get(idOf(from)) ?? Infinity) < (places.get(idOf(to)) as number)) continue;
    const [children] = await db.select(`select count(*) as total from ${qualified(from, quote)}`);
    if (parents * Number(children?.total) < SLOW_PAIRS || (await isIndexed(db, from, columns))) continue;
    const name = qualified({ schema: from.schema ?? 'main', name: `joinery_emptying_${names.length}` }, quote);
    await db.change(`create index ${name} on ${quote(from.name)} (${columns.map(quote)})`);
    names.push(name);
  }
  return names;
}

export async function empty(db: Sqlite, rows: SqlRows, { tables }: Emptying): Promise<Map<Table, number>> {
  const keys = await readIncoming(db, tables);
  const emptied = new Set(tables.map(idOf));
  const outside = keys.filter(({ from }) => !emptied.has(idOf(from)));
  await refuseReferred(outside, (key) => rows.isReferred(key.to, key));
  const sizes = await sizesOf(tables, (table) => rows.count(table));
  const indexes = await indexSlowKeys(db, keys, sizes);
  const work = (): Promise<void> => deleteAll(db, rows, tables);
  await (tables.some(({ triggers }) => triggers.length > 0) ? guardingOthers(db, tables, work) : work());
  for (const name of indexes) await db.change(`drop index ${name}`);
  // A trigger may keep a row from being deleted.
  for (const table of tables.filter(hasDeleteTrigger))
    sizes.set(table, Math.max(0, (sizes.get(table) as number) - (await rows.count(table))));
  return sizes;
}
