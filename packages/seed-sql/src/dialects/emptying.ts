// What emptying tables has in common in every database.

import type { Table } from '../catalog/table.ts';
import { type Referrer, TableFault } from './dialect.ts';
import type { SqlRows } from './rows.ts';

/** A foreign key that leads to a table which is being emptied. */
export interface Incoming extends Referrer {
  readonly to: Table;
}

/** Without an index, a delete reads all of a child table for each parent. From so many pairs of rows on, that shows. */
export const SLOW_PAIRS = 1_000_000;

export const CURE = 'Empty that table too: put it in the plan, with count: 0 if need be';

/** Throws if a row refers to one of the tables by any of some keys. */
export async function refuseReferred(
  keys: readonly Incoming[],
  isUsed: (key: Incoming) => Promise<boolean>,
): Promise<void> {
  for (const key of keys) {
    if (!(await isUsed(key))) continue;
    const problem = `it cannot be emptied, as rows of "${key.from.name}" refer to it through a foreign key. ${CURE}`;
    throw new TableFault(key.to, problem);
  }
}

export async function sizesOf(
  tables: readonly Table[],
  count: (table: Table) => Promise<number>,
): Promise<Map<Table, number>> {
  const sizes = new Map<Table, number>();
  for (const table of tables) sizes.set(table, await count(table));
  return sizes;
}

export const hasDeleteTrigger = ({ triggers }: Table): boolean => triggers.includes('delete');

/** The tables, such as a log, that triggers have written to since they were emptied. One with triggers of its own is left so. */
export async function refilled(rows: SqlRows, tables: readonly Table[]): Promise<Table[]> {
  const found: Table[] = [];
  for (const table of tables.some(hasDeleteTrigger) ? tables : [])
    if (!hasDeleteTrigger(table) && !(await rows.isEmpty(table))) found.push(table);
  return found;
}
