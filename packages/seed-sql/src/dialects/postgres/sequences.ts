import type { Column, Table } from '../../table.ts';
import { qualified } from '../syntax.ts';
import { type Postgres, quote } from './connection.ts';

/** Moves a column's sequence past the column's values, and never back. */
export async function advanceSequence(db: Postgres, table: Table, { name, sequence }: Column): Promise<void> {
  const [found] = await db.catalog<{ sql: string; rising: boolean }>(
    'select seqrelid::regclass::text as sql, seqincrement > 0 as rising from pg_sequence where seqrelid = to_regclass($1::text)',
    sequence,
  );
  if (!found) return;
  const [furthest, ahead] = found.rising ? ['max', '>'] : ['min', '<'];
  // Shards take turns, or one might set a number that another has just passed. The rollback only frees the lock.
  await db.change('savepoint joinery_sequence');
  await db.select('select pg_advisory_xact_lock($1::text::regclass::oid::bigint)::text', [found.sql]);
  await db.select(
    `select setval(seqrelid, edge)::text from pg_sequence,
       lateral (select ${furthest}(${quote(name)})::bigint as edge from ${qualified(table, quote)}
         where ${quote(name)} between seqmin and seqmax) used
     where seqrelid = $1::text::regclass
       and (select edge ${ahead} last_value or (edge = last_value and not is_called) from ${found.sql})`,
    [found.sql],
  );
  await db.change('rollback to savepoint joinery_sequence');
  await db.change('release savepoint joinery_sequence');
}
