// PostgreSQL counts the rows that a transaction changes in each table, whoever may see them and however they were
// reached. So a delete is tried, and undone if it has changed a row of another table, or one that row security hides.

import { cached } from '@joinery/core/adapter/seeding';
import type { Table } from '../../catalog/table.ts';
import { type Emptying, TableFault } from '../dialect.ts';
import { CURE, hasDeleteTrigger, refilled, refuseReferred, sizesOf } from '../emptying.ts';
import type { SqlRows } from '../rows.ts';
import type { Postgres, PostgresTable } from './connection.ts';
import { EMPTIED, GIVEN, oidsOf, readIncoming, type Scaffolding, slowKeysAmong, unlessRefused } from './referrers.ts';
import { counterOf } from './tally.ts';

// A trigger's TRUNCATE counts no rows, but it locks the table and gives it a new file.
const OTHERS = `
  select oid::regclass::text as name, concat(changed, ' ', relfilenode) as state
  from pg_class, lateral (select pg_stat_get_xact_tuples_updated(oid) + pg_stat_get_xact_tuples_deleted(oid)) counts (changed)
  where relkind in ('r', 'm') and oid >= 16384 and oid not in (${EMPTIED}) and (changed > 0 or relpersistence <> 't' and oid in
    (select relation from pg_locks where pid = pg_backend_pid() and mode = 'AccessExclusiveLock'))`;

const COUNTERS = `
  select ${counterOf('inserted', 'given')} as inserted, ${counterOf('updated', 'given')} as updated, ${counterOf('deleted', 'given')} as deleted
  from ${GIVEN.replace(' given', ' with ordinality tables (given, place)')} order by place`;

type Counters = Readonly<Record<'inserted' | 'updated' | 'deleted', number>>;

class Deletion {
  private readonly db: Postgres;
  private readonly rows: SqlRows;
  private readonly tables: readonly PostgresTable[];
  private readonly isCircular: boolean;
  /** For each table under row security, what its counters will be if none of its hidden rows is touched. */
  private readonly expected = new Map<PostgresTable, Counters>();

  constructor(db: Postgres, rows: SqlRows, { tables, isCircular }: Emptying) {
    this.db = db;
    this.rows = rows;
    this.tables = tables as PostgresTable[];
    this.isCircular = isCircular;
  }

  private countersOf(tables: readonly Table[]): Promise<Counters[]> {
    return this.db.catalog<Counters>(COUNTERS, oidsOf(tables));
  }

  private async others(): Promise<Map<string, string>> {
    const found = await this.db.catalog<{ name: string; state: string }>(OTHERS, oidsOf(this.tables));
    return new Map(found.map(({ name, state }) => [name, state]));
  }

  /** Foreign keys are checked at the end of a statement, so one statement can empty a cycle. */
  private async deleteFrom(group: readonly PostgresTable[]): Promise<void> {
    const { db } = this;
    const guarded = group.filter(({ hidesRows }) => hidesRows);
    // Only a delete that reads a column is held to the policies for reading.
    const statements = group.map(
      (table) => `delete from ${db.only(table)}${table.hidesRows ? ' where tableoid is not null returning 1' : ''}`,
    );
    if (group.length === 1 && guarded.length === 0) return void (await db.change(statements[0] as string));
    const before = await this.countersOf(guarded);
    const counts = guarded.map((table) => `(select count(*) from part${group.indexOf(table)})`);
    const [found] = await db.select<{ counts: string }>(
      `with ${statements.map((sql, i) => `part${i} as (${sql})`)} select to_json(array[${counts}]::bigint[])::text as counts`,
    );
    for (const [i, count] of (JSON.parse(found?.counts ?? '[]') as number[]).entries()) {
      const [table, own] = [guarded[i] as PostgresTable, before[i] as Counters];
      const base = this.expected.get(table) ?? own;
      this.expected.set(table, { ...base, deleted: base.deleted + count });
    }
  }

  private groupsOf(tables: readonly PostgresTable[]): (readonly PostgresTable[])[] {
    return this.isCircular && tables.length > 0 ? [tables] : tables.map((table) => [table]);
  }

  /** Runs the triggers that wait for the commit, only to see what they change. They still run at the commit. */
  private async withDeferredTriggers<T>(look: () => Promise<T>): Promise<T> {
    const { db } = this;
    const names = this.tables.flatMap(({ deferredTriggers }) => deferredTriggers);
    if (names.length === 0 || !this.tables.some(hasDeleteTrigger)) return look();
    return db.withoutTrace(async () => {
      // One that fails now may pass once the table has rows again, so that is left to the commit.
      for (const name of names) await unlessRefused(db, () => db.change(`set constraints ${name} immediate`));
      return look();
    });
  }

  /** The name of a table that is not being emptied, and has changed since. */
  private async reachedSince(before: ReadonlyMap<string, string>): Promise<string | undefined> {
    const after = await this.withDeferredTriggers(() => this.others());
    return [...after].find(([name, state]) => state !== before.get(name))?.[0];
  }

  /** Looking after each table takes long where there are many, so that is done only to find the one at fault. */
  private async blame(reached: string): Promise<TableFault> {
    const problem = `emptying it would change rows of ${reached}, through a foreign key, a trigger or a rule. ${CURE}`;
    await this.db.change('rollback to savepoint joinery_emptying');
    const before = await this.others();
    for (const group of this.groupsOf(this.tables)) {
      await this.deleteFrom(group);
      if (await this.reachedSince(before)) return new TableFault(group[0] as Table, problem);
    }
    return new TableFault(this.tables[0] as Table, problem);
  }

  private refuseIfHiddenChanged(table: PostgresTable, before: Counters, after: Counters, visible: number): void {
    const expected = this.expected.get(table);
    if (!expected) return;
    const isUpdated = after.updated > expected.updated;
    const isDeleted =
      after.deleted > expected.deleted ||
      expected.deleted - before.deleted > visible + after.inserted - before.inserted;
    if (!isUpdated && !isDeleted) return;
    throw new TableFault(
      table,
      'emptying the tables would change rows of it that row security hides from this role, through a foreign key or a trigger. Use a role that sees every row',
    );
  }

  async run(): Promise<Map<Table, number>> {
    const { db, rows, tables } = this;
    const visible = await sizesOf(
      tables.filter(({ hidesRows }) => hidesRows),
      (table) => rows.count(table),
    );
    const [othersBefore, before] = [await this.others(), await this.countersOf(tables)];
    await db.change('savepoint joinery_emptying');
    for (const group of this.groupsOf(tables)) await this.deleteFrom(group);
    for (const group of this.groupsOf((await refilled(rows, tables)) as PostgresTable[])) await this.deleteFrom(group);
    const after = await this.countersOf(tables);
    const reached = await this.reachedSince(othersBefore);
    if (reached) throw await this.blame(reached);
    await db.change('release savepoint joinery_emptying');
    const lost = new Map<Table, number>();
    for (const [i, table] of tables.entries()) {
      const [first, last] = [before[i], after[i]] as [Counters, Counters];
      this.refuseIfHiddenChanged(table, first, last, visible.get(table) ?? 0);
      // What the triggers added and was deleted again was never the user's.
      const added = last.inserted - first.inserted;
      const staying = added > 0 && hasDeleteTrigger(table) ? Math.min(added, await rows.count(table)) : 0;
      lost.set(table, Math.max(0, last.deleted - first.deleted - (added - staying)));
    }
    return lost;
  }
}

/** For a role that may not make an index. `undefined` where TRUNCATE is not allowed, or would not do just what a delete does. */
async function truncate(
  db: Postgres,
  rows: SqlRows,
  tables: readonly PostgresTable[],
): Promise<Map<Table, number> | undefined> {
  if (tables.some((table) => hasDeleteTrigger(table) || table.hidesRows || table.isForeign)) return undefined;
  const [found] = await db.catalog<{ isPlain: boolean }>(
    `select current_setting('transaction_isolation') = 'read committed'
       and not exists (select from pg_trigger where tgtype & 32 > 0 and tgrelid in (${EMPTIED})) as "isPlain"`,
    oidsOf(tables),
  );
  if (!found?.isPlain) return undefined;
  return unlessRefused(db, async () => {
    await db.change(`lock table ${tables.map(db.only)}`);
    const sizes = await sizesOf(tables, (table) => rows.count(table));
    await db.change(`truncate ${tables.map(db.only)}`);
    return sizes;
  });
}

export async function empty(
  db: Postgres,
  rows: SqlRows,
  scaffolding: Scaffolding,
  emptying: Emptying,
): Promise<Map<Table, number>> {
  const tables = emptying.tables as PostgresTable[];
  const [setting] = await db.catalog<{ counts: boolean }>("select current_setting('track_counts')::boolean as counts");
  if (!setting?.counts)
    throw new Error(
      'truncate cannot tell which other tables a delete would reach, as track_counts is off. Turn that on, or empty the tables yourself first',
    );
  const keys = await readIncoming(db, tables);
  const outside = keys.filter(({ isEmptied, isReadable }) => !isEmptied && isReadable);
  await refuseReferred(outside, (key) => rows.isReferred(key.to, key));
  const sizes = new Map<Table, Promise<number>>();
  const count = (table: Table): Promise<number> => cached(sizes, table, () => rows.count(table));
  let isSlow = false;
  for (const key of await slowKeysAmong(keys, tables, count)) if (!(await scaffolding.index(key))) isSlow = true;
  return (isSlow ? await truncate(db, rows, tables) : undefined) ?? new Deletion(db, rows, emptying).run();
}
