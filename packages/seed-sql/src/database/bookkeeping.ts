// The tables in which migration tools keep their state. A made-up row there would break the next migration.
import type { Knex } from 'knex';
import type { Table } from '../table.ts';

/** In lower case and without underscores. */
const TABLES = new Set(
  `alembicversion arinternalmetadata atlasschemarevisions databasechangelog databasechangeloglock datamigrations dbversion
   dieselschemamigrations djangomigrations doctrinemigrationversions drizzlemigrations efmigrationshistory efmigrationslock
   flywayschemahistory goosedbversion gorpmigrations knexmigrations knexmigrationslock kyselymigration kyselymigrationlock
   migration migrationhistory migrations migrationslock migrationversions migrationsstate mikroormmigrations pgmigrations phinxlog
   playevolutions prismamigrations refineryschemahistory schemainfo schemamigration schemamigrations schemaversion
   schemaversions seaqlmigrations sequelizedata sequelizemeta sqlxmigrations typeormmetadata adonisschema
   adonisschemaversions aerich yoyolock yoyolog yoyomigration yoyoversion`.split(/\s+/),
);
const SCHEMAS = [
  'atlas_schema_revisions',
  'drizzle',
  'graphile_migrate',
  'hdb_catalog',
  'pgroll',
  'sqitch',
  'supabase_migrations',
];

/** The columns by which a tool's table is known under a name of the user's choice. */
const COLUMNS = ['batch,id,migration_time,name', 'index,is_locked', 'dirty,version', 'id,name,run_on', 'version_num'];

export function isBookkeeping({ client }: Knex, { schema = '', name, columns }: Table): boolean {
  const own = (client.config as Knex.Config).migrations?.tableName;
  const isKnexs = own !== undefined && [own, `${own}_lock`].includes(name);
  const hasKnownName = TABLES.has(name.replaceAll('_', '').toLowerCase()) || name.endsWith('_schema_migrations');
  const names = columns.map((column) => column.name).sort();
  return isKnexs || hasKnownName || SCHEMAS.includes(schema) || COLUMNS.includes(names.join());
}
