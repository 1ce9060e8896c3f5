import type { Column, Table } from '../../catalog/table.ts';
import { qualified } from '../syntax.ts';
import { type Postgres, type PostgresTable, quote } from './connection.ts';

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

// A sequence that other tables share has to keep their ids apart, and another writer of the table may hold some of its numbers.
const PASSED = `
  select pg_sequence_last_value(seqrelid) as passed from pg_sequence
  where seqrelid = to_regclass($1::text) and seqstart = 1 and seqincrement = 1 and has_sequence_privilege(seqrelid, 'select')
    and (select count(*) < 2 from pg_depend where refobjid = seqrelid and classid = 'pg_attrdef'::regclass)
    and not exists (select from pg_locks where relation = $2::text::oid and pid <> pg_backend_pid() and mode = 'RowExclusiveLock')`;

export async function passedNumbers(db: Postgres, { oid }: PostgresTable, { sequence }: Column): Promise<number> {
  const [found] = await db.catalog<{ passed: number | null }>(PASSED, sequence, oid);
  return found?.passed ?? 0;
}
