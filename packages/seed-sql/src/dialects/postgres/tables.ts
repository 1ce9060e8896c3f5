import type { Listed } from '../dialect.ts';
import type { Postgres } from './connection.ts';

const ofExtension = (catalog: string, oid: string): string =>
  `exists (select from pg_depend where classid = '${catalog}'::regclass and objid = ${oid} and deptype = 'e')`;

// A connection that has set its own search path, as knex's searchPath does, means just those schemas.
const TABLES = `
  select n.nspname as schema, c.relname as name, c.relispartition as "isPartition",
    case when pg_table_is_visible(c.oid) then c.relname::text else n.nspname || '.' || c.relname end as label,
    n.nspname = any (current_schemas(false))
      or (select source not in ('session', 'client') from pg_settings where name = 'search_path') as "isInReach"
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p') and n.nspname !~ '^pg_' and n.nspname <> 'information_schema'
    and not ${ofExtension('pg_class', 'c.oid')} and not ${ofExtension('pg_namespace', 'n.oid')}
  order by n.nspname, c.relname`;

export async function listTables(db: Postgres): Promise<Listed[]> {
  const rows = await db.catalog<Listed & { isPartition: boolean; isInReach: boolean }>(TABLES);
  return rows.map(({ isPartition, isInReach, ...table }) => ({ ...table, needsNaming: isPartition || !isInReach }));
}
