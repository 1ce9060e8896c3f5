// A row that another connection can see has been committed, so it is not one that this transaction inserted.

import { printOfAll, type Tuple } from '@joinery/core/adapter/seeding';
import type { Column, Table } from '../catalog/table.ts';
import type { Host, Rows } from './dialect.ts';

/** Those of some keys that are not committed. `open` prepares a new connection, which is not the pool's, as that may be full. */
export async function uncommitted(
  { client }: Host,
  open: (connection: never) => Promise<Rows>,
  table: Table,
  key: readonly Column[],
  tuples: readonly Tuple[],
): Promise<Tuple[]> {
  if (tuples.length === 0) return [];
  if (!client.config.connection) throw new Error('knex has no settings for a new connection');
  const connection = await client.acquireRawConnection();
  try {
    const rows = await open(connection as never);
    const committed = new Set((await rows.having(table, key, tuples, [])).map(printOfAll));
    return tuples.filter((tuple) => !committed.has(printOfAll(tuple)));
  } finally {
    await client.destroyRawConnection(connection);
  }
}
