import type { Listed } from '../dialect.ts';
import type { Postgres } from './connection.ts';
import { readPlatforms } from './platforms.ts';

const ofExtension = (catalog: string, oid: string): string =>
  `exists (select from pg_depend where classid = '${catalog}'::regclass and objid = ${oid} and deptype = 'e')`;

// A search path means just those schemas, whether it is set for the connection, the role, the database or the server.
const TABLES = `
  select n.nspname as schema, c.relname as name, c.relispartition as "isPartition",
    case when pg_table_is_visible(c.oid) then c.relname::text else n.nspname || '.' || c.relname end as label,
    n.nspname = any (current_schemas(false))
      or (select source in ('default', 'configuration file') and setting = boot_val from pg_settings where name = 'search_path') as "isInReach",
    n.nspname = btrim(split_part(current_setting('search_path'), ',', 1), '" ') as "isHome"
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.relkind in ('r', 'p') and n.nspname !~ '^pg_' and n.nspname <> 'information_schema' and has_schema_privilege(n.oid, 'usage')
    and not ${ofExtension('pg_class', 'c.oid')} and not ${ofExtension('pg_namespace', 'n.oid')}
  order by n.nspname, c.relname`;

export async function listTables(db: Postgres): Promise<Listed[]> {
  const rows = await db.catalog<Listed & Record<'isPartition' | 'isInReach' | 'isHome', boolean>>(TABLES);
  const platformOf = await readPlatforms(db);
  return rows.map(({ isPartition, isInReach, isHome, ...table }) => ({
    ...table,
    needsNaming: isPartition || !isInReach,
    // To put a schema first on the path is to name it.
    platform: isHome ? undefined : platformOf(table.schema as string),
  }));
}
