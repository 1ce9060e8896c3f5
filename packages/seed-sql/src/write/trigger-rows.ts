// The rows that triggers make in a table while a plan is written. Other connections may be adding rows there too.

import { type Dictionary, printOfAll, type Stored, type TriggerWatch, type Tuple } from '@joinery/core/adapter/seeding';
import { type Column, identityOf, idOf, type Table } from '../catalog/table.ts';
import { updatesAny } from '../catalog/triggers.ts';
import type { Dialect } from '../dialects/dialect.ts';

/** In a larger table, new rows are only counted, as telling them from old ones takes reading every key. */
const MOST_COMPARED = 10_000;

/** `columns` are the columns to keep of each such row, if they are to be returned. `plan` has all the call's tables. */
export async function watchTriggers(
  dialect: Dialect,
  table: Table,
  columns: readonly Column[] | undefined,
  plan: readonly Table[],
): Promise<TriggerWatch | undefined> {
  const tally = table.isView ? undefined : await dialect.tally?.(table);
  if (!tally) return undefined;
  const key = tally.before <= MOST_COMPARED && !table.ignoresRollback ? identityOf(table) : undefined;
  const old = new Set((key && tally.before > 0 ? await dialect.rows.keys(table, key, Infinity) : []).map(printOfAll));

  async function rowsWith(
    own: readonly Tuple[],
    key: readonly Column[],
    written: readonly Stored[],
  ): Promise<Stored[]> {
    if (!columns) return [];
    const keyIn = (row: Dictionary): string => printOfAll(key.map(({ name }) => row[name]));
    const known = new Set(written.map(({ row }) => keyIn(row)));
    const others = own.filter((tuple) => !known.has(printOfAll(tuple)));
    const found = await dialect.rows.having(table, key, others, columns);
    const rows = found.map((values) =>
      Object.fromEntries(columns.map(({ name }, i) => [name, values[key.length + i]])),
    );
    const byKey = new Map(rows.map((row) => [keyIn(row), row]));
    return others.map((tuple) => byKey.get(printOfAll(tuple))).flatMap((row) => (row ? [{ record: {}, row }] : []));
  }

  return async (count, written) => {
    // The caller's own statements have run in between, and their rows look like a trigger's.
    if (dialect.isShared?.()) return { count, others: [] };
    const gain = Math.max(0, await tally.gain());
    // An old row with a new key would pass for a new row.
    const keysMove = key && old.size > 0 && plan.some((one) => updatesAny(one, idOf(table), key));
    if (gain === count || !key || keysMove)
      return { count: gain === count || (await tally.isOwnGain()) ? gain : count, others: [] };
    const own = await tally.ownKeys(key, (tuple) => !old.has(printOfAll(tuple)));
    // Where it cannot be told whose the new rows are, they are not taken for the call's.
    return own ? { count: own.length, others: await rowsWith(own, key, written) } : { count, others: [] };
  };
}
