// Each row bears the id of the transaction that wrote it. A row that can be seen while that is in progress is this one's.

import type { Host, Rows, Tally } from '../dialect.ts';
import { uncommitted } from '../outside.ts';
import { SqlRows } from '../rows.ts';
import { exactList, exactValues } from '../syntax.ts';
import { type Postgres, type PostgresConnection, type PostgresTable, postgresOn } from './connection.ts';
import { withPartitions } from './constraints.ts';

// A row has only the low 32 bits of the id, and savepoints get ids soon after their transaction's.
const AHEAD = '((xmin::text::bigint - (select txid_current())) & 4294967295)';
const IS_WRITTEN_HERE = `case when ${AHEAD} < 268435456 then txid_status((select txid_current()) + ${AHEAD}) = 'in progress' end`;

/** How many rows of a table this connection has inserted, updated or deleted, also in savepoints that were undone. */
export const counterOf = (what: 'inserted' | 'updated' | 'deleted', oid: string): string =>
  `(select sum(pg_stat_get_xact_tuples_${what}(part)) from (${withPartitions(oid)}) parts (part))`;

interface State {
  readonly total: number;
  readonly written: number;
  readonly inserted: number;
  readonly updated: number;
  readonly isCounted: boolean;
}

async function stateOf(db: Postgres, table: PostgresTable): Promise<State> {
  const sql = `
    select count(*) as total, count(*) filter (where ${IS_WRITTEN_HERE}) as written,
      ${counterOf('inserted', '$1::text::oid')} as inserted, ${counterOf('updated', '$1::text::oid')} as updated,
      current_setting('track_counts')::boolean as "isCounted"
    from ${db.only(table)}`;
  return (await db.withoutTrace(() => db.catalog<State>(sql, table.oid)))[0] as State;
}

/** Row security must not pass a committed row off as missing. */
async function openOutside(connection: PostgresConnection): Promise<Rows> {
  const db = postgresOn(connection, () => {});
  await db.change("begin; set local row_security = off; set local lock_timeout = '2s'");
  return new SqlRows(db);
}

async function keepsOthersOut(db: Postgres, { oid }: PostgresTable): Promise<boolean> {
  if (!db.connection.processID) return true;
  const sql = `select from pg_locks where pid = pg_backend_pid() and relation = $1::text::oid and mode in ('ShareLock', 'AccessExclusiveLock')`;
  return (await db.select(sql, [oid])).length > 0;
}

export async function tally(db: Postgres, host: Host, table: PostgresTable): Promise<Tally | undefined> {
  if (table.isForeign) return undefined;
  const before = await stateOf(db, table);
  let now = before;
  // An update leaves this transaction's id on a row too.
  const mayHaveUpdated = (): boolean => !now.isCounted || now.updated > before.updated;
  return {
    before: before.total,
    async gain() {
      now = await stateOf(db, table);
      const most = now.isCounted ? now.inserted - before.inserted : now.total - before.total;
      return Math.min(now.written - before.written, most);
    },
    isOwnGain: async () => true,
    async ownKeys(key, isNew) {
      const rows = await db.select(
        `select ${exactList(db, key)} from ${db.only(table)} where ${IS_WRITTEN_HERE} order by ${key.map(({ name }) => db.quote(name))}`,
      );
      const written = rows.map((row) => exactValues(db, key, row)).filter(isNew);
      if (!mayHaveUpdated() || (await keepsOthersOut(db, table))) return written;
      return uncommitted(host, openOutside, table, key, written).catch(() => undefined);
    },
  };
}
