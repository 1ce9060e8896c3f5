// The schemas in which a hosting platform or a service beside the application keeps its own tables.
import type { Postgres } from './connection.ts';

interface Platform {
  readonly name: string;
  /** Schemas that nothing else would call so. */
  readonly own: RegExp;
  /** Schemas that an application might have too. They are the platform's if one of its marks is there, or three of them are. */
  readonly usual?: readonly string[];
  /** Columns, with their schema and table. */
  readonly marks?: readonly string[];
}

const PLATFORMS: readonly Platform[] = [
  {
    name: 'Supabase',
    own: /^(supabase_\w+|_realtime|_supavisor|_analytics|graphql_public|pgsodium(_masks)?)$/,
    usual: ['auth', 'storage', 'realtime', 'extensions', 'vault', 'graphql', 'net', 'cron', 'pgbouncer'],
    marks: [
      'auth.users.raw_app_meta_data',
      'auth.users.raw_user_meta_data',
      'auth.users.instance_id',
      'storage.objects.path_tokens',
    ],
  },
  {
    name: 'Nhost',
    own: /^$/,
    usual: ['auth', 'storage'],
    marks: ['auth.users.ticket_expires_at', 'storage.files.uploaded_by_user_id'],
  },
  { name: 'Neon', own: /^(neon|neon_auth|neon_identity|neon_migration)$/ },
  { name: 'Hasura', own: /^hdb_(views|pro_catalog)$/ },
  { name: 'TimescaleDB', own: /^_timescaledb_/ },
  { name: 'a job queue', own: /^(pgboss|graphile_worker|pgmq|pgq|dbos)$/ },
  {
    name: 'the host',
    own: /^(_heroku|heroku_ext|rdsadmin|rds_tools|aws_\w+|google_vacuum_mgmt|xata_private|pscale_extensions)$/,
  },
];

const SIGNS = `
  select nspname::text as sign from pg_namespace
  union select concat_ws('.', nspname, relname, attname) from pg_namespace n
    join pg_class c on relnamespace = n.oid and relkind = 'r' join pg_attribute on attrelid = c.oid
  where nspname in ('auth', 'storage')`;

/** Gives the name of the platform that a schema belongs to. */
export async function readPlatforms(db: Postgres): Promise<(schema: string) => string | undefined> {
  const signs = (await db.catalog<{ sign: string }>(SIGNS)).map(({ sign }) => sign);
  const present = PLATFORMS.filter(
    ({ own, usual = [], marks = [] }) =>
      signs.some((sign) => own.test(sign) || marks.includes(sign)) ||
      usual.filter((one) => signs.includes(one)).length >= 3,
  );
  return (schema) => present.find(({ own, usual }) => own.test(schema) || usual?.includes(schema))?.name;
}
