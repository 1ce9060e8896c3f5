// The tables in which migration tools keep their state. A made-up row there would break the next migration.

import { bareName } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import type { Table } from '../catalog/table.ts';
import type { Dialect } from '../dialects/dialect.ts';

/** In lower case and without underscores. */
const TABLES = new Set(
  `alembicversion arinternalmetadata atlasschemarevisions databasechangelog databasechangeloglock datamigrations dbversion
   dieselschemamigrations djangomigrations doctrinemigrationversions drizzlemigrations efmigrationshistory efmigrationslock
   flywayschemahistory goosedbversion gorpmigrations knexmigrations knexmigrationslock kyselymigration kyselymigrationlock
   migration migrationhistory migrations migrationslock migrationversions migrationsstate mikroormmigrations pgmigrations phinxlog
   playevolutions prismamigrations refineryschemahistory schemainfo schemamigration schemamigrations schemaversion
   schemaversions seaqlmigrations sequelizedata sequelizemeta sqlxmigrations typeormmetadata adonisschema
   adonisschemaversions aerich yoyolock yoyolog yoyomigration yoyoversion strapidatabaseschema linkmodulemigrations`.split(
    /\s+/,
  ),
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
const COLUMNS = [
  'batch,id,migration_time,name',
  'index,is_locked',
  'dirty,version',
  'id,name,run_on',
  'version_num',
  'AppliedOn,Description,Version',
  'breakpoint,end_time,migration_name,start_time,version',
  'repository_id,repository_path,version',
];

export function isBookkeeping({ client }: Knex, { schema = '', name, columns }: Table): boolean {
  const own = (client.config as Knex.Config).migrations?.tableName;
  const isKnexs = own !== undefined && [own, `${own}_lock`].includes(name);
  const hasKnownName = TABLES.has(bareName(name)) || name.endsWith('_schema_migrations');
  const names = columns.map((column) => column.name).sort();
  return isKnexs || hasKnownName || SCHEMAS.includes(schema) || COLUMNS.includes(names.join());
}

const TELLING_NAME =
  /migrat|schema(_?(version|history|change|info|revision))|change_?log|evolution|(^|_)db_?version|seeders?$|^umzug|^seeds?$|^applied_/i;
/** What tools call their columns, in lower case and without underscores. */
const USUAL_COLUMN = new RegExp(
  `^(id|index|name|key|version(num|id)?|batch|hash|checksum|timestamp|time|date|dirty|success|status|state|type|description|namespace|app|module|scope|
  script|file(name)?|path|revision|sql|up|down|content|duration|owner|is(locked|applied|dirty)|locked(by|at)?|lockid|schema|
  migration(name|id|time|version|hash)?|(applied|executed|execution|installed|created|updated|run|ran|started|finished|migrated|inserted|apply)(at|on|by|time|date|rank)?)$`.replace(
    /\s/g,
    '',
  ),
);
/** Such as `20240131_users.js`, `0001_initial`, `V2__orders` or TypeORM's `CreateUsers1706659200000`. */
const STEP_NAME = /\.(sql|[cm]?[jt]s|py|rb|php)$|^\d{4,}[_-][\w-]*[a-z]{3}|^V\d+(_\d+)*__|[a-z]1\d{12}$/;

/** Whether a table that is not known by name has the shape of a tool's, and a name or rows that say so too. */
export async function looksLikeBookkeeping({ rows, atomically }: Dialect, table: Table): Promise<boolean> {
  const { name, columns, foreignKeys } = table;
  const usual = columns.filter((column) => USUAL_COLUMN.test(bareName(column.name)));
  const hasTellingName = TELLING_NAME.test(name);
  if (foreignKeys.length > 0 || usual.length < columns.length * (hasTellingName ? 0.75 : 1)) return false;
  if (hasTellingName)
    return (
      !/(im|e)migrat|^change_?logs?$/i.test(name) ||
      usual.some((column) => /checksum|applied|executed/i.test(column.name))
    );
  if (
    ['checksum|hash', 'applied|executed|installed'].every((words) =>
      columns.some((column) => new RegExp(words, 'i').test(column.name)),
    )
  )
    return true;
  for (const column of columns.filter(
    (one) => one.kind === 'text' && /name|id|version|migration|file|script/i.test(one.name),
  )) {
    const values = await atomically(() => rows.keys(table, [column], 5)).catch(() => []);
    if (values.length > 0 && values.every(([value]) => STEP_NAME.test(String(value)))) return true;
  }
  return false;
}
