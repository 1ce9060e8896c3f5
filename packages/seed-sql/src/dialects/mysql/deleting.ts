// Deletes rows by their keys. InnoDB checks foreign keys row by row.

import type { Tuple } from '@joinery/core/adapter/seeding';
import { type Column, refersToItself, type Table } from '../../catalog/table.ts';
import type { SqlRows } from '../rows.ts';
import { readIncoming } from './catalog.ts';
import type { Mysql } from './connection.ts';

const ROW_IS_REFERENCED = [1217, 1451];

/** Gives back what switches them on again. */
export async function switchKeysOff(db: Mysql): Promise<() => Promise<void>> {
  const [found] = await db.catalog<{ setting: string }>('select @@foreign_key_checks + 0 as setting');
  await db.run('set foreign_key_checks = 0');
  return () => db.restore(`set foreign_key_checks = ${Number(found?.setting)}`);
}

export async function withoutKeyChecks<T>(db: Mysql, work: () => Promise<T>): Promise<T> {
  const switchOn = await switchKeysOff(db);
  return work().finally(switchOn);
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
  const referrers = await readIncoming(db, [table]);
  const orphans = async (): Promise<string> =>
    (await Promise.all(referrers.map((one) => rows.countOrphans(table, one)))).join();
  const before = await orphans();
  const rest = await withoutKeyChecks(db, () => rows.remove(table, key, stuck));
  if ((await orphans()) !== before) throw error;
  return removed + rest;
}
