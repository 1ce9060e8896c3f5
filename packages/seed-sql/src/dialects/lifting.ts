// For a database that can only switch all foreign keys off at once: they are off for single statements, and checked by hand.

import type { ForeignKey, Table } from '../catalog/table.ts';
import { type Lifted, TableFault } from './dialect.ts';
import type { SqlRows } from './rows.ts';

/** `switchOff` gives back what switches them on again. */
export async function liftAll(
  rows: SqlRows,
  table: Table,
  switchOff: () => Promise<() => Promise<unknown>>,
): Promise<Lifted> {
  const orphansOf = (key: ForeignKey): Promise<number> =>
    rows.countOrphans({ ...table, ...key.table }, { ...key, from: table });
  const before = new Map<ForeignKey, number>();
  for (const key of table.foreignKeys) before.set(key, await orphansOf(key));
  return {
    async around(work) {
      const switchOn = await switchOff();
      return work().finally(switchOn);
    },
    async verify() {
      for (const [key, count] of before) {
        if ((await orphansOf(key)) <= count) continue;
        throw new TableFault(
          table,
          `${key.columns.join(', ')} refers to no row of "${key.table.name}". Check its overrides`,
        );
      }
    },
  };
}
