// PostgreSQL counts the rows that a transaction changes in each table, whoever may see them and however they were
// reached. So a delete is tried, and undone if the count of any other table has moved.
import { type Referrer, TableFault, type Truncation } from '../dialect.ts';
import type { SqlRows } from '../rows.ts';
import { KEY_COLUMNS } from './catalog.ts';
import type { Postgres, PostgresTable } from './connection.ts';
import { withPartitions } from './constraints.ts';

const EMPTIED = `select relid from unnest(string_to_array($1::text, ',')::oid[]) given, lateral (${withPartitions('given')}) parts (relid)`;

// Only those that may be read in full. A partitioned referrer is listed by its partitions.
const REFERRERS = `
  select json_build_object('schema', n.nspname, 'name', c.relname) as from, ${KEY_COLUMNS}
  from pg_constraint k join pg_class c on c.oid = k.conrelid join pg_namespace n on n.oid = c.relnamespace
  where k.contype = 'f' and c.relkind = 'r' and c.oid not in (${EMPTIED})
    and k.confrelid in (${withPartitions('$2::text::oid')} union select relid from pg_partition_ancestors($2::text::oid))
    and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select') and not row_security_active(c.oid)
  order by c.relname`;

// A trigger's TRUNCATE counts no rows, but it locks the table and gives it a new file.
const CHANGES = `
  select relid::regclass::text as name, concat(n_tup_upd + n_tup_del, ' ', relfilenode) as state
  from pg_stat_xact_user_tables join pg_class c on c.oid = relid
  where relid not in (${EMPTIED}) and (n_tup_upd + n_tup_del > 0 or relpersistence <> 't' and relid in
    (select relation from pg_locks where pid = pg_backend_pid() and mode = 'AccessExclusiveLock'))`;

interface Change {
  readonly name: string;
  readonly state: string;
}

const oidsOf = (tables: readonly unknown[]): string => (tables as PostgresTable[]).map(({ oid }) => oid).join();

/** Runs the triggers that wait for the commit, only to see what they change. They still run at the commit. */
async function withDeferredTriggers<T>(
  db: Postgres,
  tables: readonly PostgresTable[],
  look: () => Promise<T>,
): Promise<T> {
  const names = tables.flatMap(({ triggers, deferred }) => (triggers.includes('delete') ? deferred : []));
  if (names.length === 0) return look();
  await db.change('savepoint joinery_deferred');
  // One that fails now may pass once the table has rows again, so that is left to the commit.
  for (const name of names) await db.atomically(() => db.change(`set constraints ${name} immediate`)).catch(() => {});
  const seen = await look();
  await db.change('rollback to savepoint joinery_deferred');
  await db.change('release savepoint joinery_deferred');
  return seen;
}

export function postgresTruncation(db: Postgres, rows: SqlRows): Truncation {
  return {
    async referrerOf(table, emptied) {
      return rows.firstReferring(table, await db.catalog<Referrer>(REFERRERS, oidsOf(emptied), oidsOf([table])));
    },
    async empty(tables, isCircular) {
      const changes = () => db.catalog<Change>(CHANGES, oidsOf(tables));
      const [setting] = await db.catalog<{ counts: boolean }>(
        "select current_setting('track_counts')::boolean as counts",
      );
      if (!setting?.counts)
        throw new Error(
          'truncate cannot tell which other tables a delete would reach, as track_counts is off. Turn that on, or empty the tables yourself first',
        );
      const before = new Map((await changes()).map(({ name, state }) => [name, state]));
      // Foreign keys are checked at the end of a statement, so one statement can empty a cycle.
      for (const group of isCircular ? [tables] : tables.map((table) => [table])) {
        const [last, ...others] = group.map((table) => `delete from ${db.only(table)}`);
        await db.change(
          others.length > 0 ? `with ${others.map((sql, i) => `part${i} as (${sql})`)} ${last}` : `${last}`,
        );
        const after = await withDeferredTriggers(db, group as PostgresTable[], changes);
        const reached = after.find(({ name, state }) => state !== before.get(name));
        if (!reached) continue;
        const problem = `emptying it would change rows of ${reached.name}, through a foreign key, a trigger or a rule. Empty that table too: put it in the plan, with count: 0 if need be`;
        throw new TableFault(group[0] as PostgresTable, problem);
      }
    },
  };
}
