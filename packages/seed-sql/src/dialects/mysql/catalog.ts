import {
  type Check,
  type Column,
  type ForeignKey,
  type Index,
  idOf,
  type Table,
  type TableName,
  type TriggerEvent,
} from '../../catalog/table.ts';
import { groupBy } from '../../lists.ts';
import type { Listed, Referrer } from '../dialect.ts';
import type { Incoming } from '../emptying.ts';
import { type Mysql, quote } from './connection.ts';
import { isMariaDb, isTable, naming, readChecks } from './constraints.ts';
import { type TypeRow, typeOf } from './types.ts';

interface ColumnRow extends TypeRow {
  readonly name: string;
  readonly nullable: string;
  readonly fallback: string | null;
  readonly extra: string;
}

interface KeyRow {
  readonly name: string;
  readonly childSchema: string;
  readonly child: string;
  readonly col: string;
  readonly parentSchema: string;
  readonly parent: string;
  readonly target: string;
}

export interface Trigger {
  readonly name: string;
  readonly event: TriggerEvent;
  /** `null` where the user may not read it. */
  readonly body: string | null;
}

/** MariaDB gives a default as SQL. MySQL gives a constant bare. */
function defaultOf(db: Mysql, { fallback, extra }: ColumnRow): string | undefined {
  if (fallback === null || (isMariaDb(db) && fallback === 'NULL')) return undefined;
  return isMariaDb(db) || /DEFAULT_GENERATED/i.test(extra) ? fallback : db.text(fallback);
}

function columnOf(db: Mysql, row: ColumnRow, checks: readonly Check[]): Column {
  const { name, extra } = row;
  // MariaDB's JSON is text with a check.
  const type = checks.some(({ sql }) => sql === `json_valid(${quote(name)})`)
    ? { kind: 'json' as const }
    : typeOf(row, db.clock);
  const fallback = defaultOf(db, row);
  return {
    ...type,
    name,
    type: row.type,
    nullable: row.nullable === 'YES',
    default: fallback,
    serial: /auto_increment/i.test(extra),
    sequence: /^nextval\((.+)\)$/.exec(fallback ?? '')?.[1],
    generated: /(virtual|stored|persistent) generated/i.test(extra),
    touched: /on update/i.test(extra),
  };
}

async function readColumns(db: Mysql, table: TableName, checks: readonly Check[]): Promise<Column[]> {
  const rows = await db.catalog<ColumnRow>(`
    select column_name as name, data_type as base, column_type as type, character_maximum_length as length, numeric_precision as digits,
      numeric_scale as scale, datetime_precision as fraction, is_nullable as nullable, column_default as fallback, extra as extra
      ${/^([89]|\d\d)/.test(db.server.version) && !isMariaDb(db) ? ', srs_id as `system`' : ''}
    from information_schema.columns where ${isTable(db, table)} order by ordinal_position`);
  return rows.map((row) => columnOf(db, row, checks));
}

/** A part of a functional index has no column, so such an index is never taken for a key. */
async function readIndexes(db: Mysql, table: TableName): Promise<Index[]> {
  const parts = await db.catalog<{ name: string; col: string | null; prefix: string | null }>(`
    select index_name as name, column_name as col, sub_part as prefix from information_schema.statistics
    where ${isTable(db, table)} and non_unique = 0 order by index_name, seq_in_index`);
  return groupBy(parts, (part) => part.name).map((own) => ({
    name: own[0].name,
    columns: own.flatMap(({ col }) => col ?? []),
    primary: own[0].name === 'PRIMARY',
    partial: own.some(({ col, prefix }) => col === null || prefix !== null),
  }));
}

async function readKeys(db: Mysql, where: string): Promise<(ForeignKey & Referrer)[]> {
  const parts = await db.catalog<KeyRow>(`
    select constraint_name as name, table_schema as childSchema, table_name as child, column_name as col,
      referenced_table_schema as parentSchema, referenced_table_name as parent, referenced_column_name as target
    from information_schema.key_column_usage where ${where} and referenced_table_name is not null
    order by table_name, constraint_name, ordinal_position`);
  return groupBy(parts, ({ childSchema, child, name }) => JSON.stringify([childSchema, child, name])).map((own) => ({
    from: { schema: own[0].childSchema, name: own[0].child },
    columns: own.map(({ col }) => col),
    table: { schema: own[0].parentSchema, name: own[0].parent },
    references: own.map(({ target }) => target),
  }));
}

/** The foreign keys that lead to some tables. The server opens every table that it has for this, so it is asked once. */
export async function readIncoming(db: Mysql, tables: readonly Table[]): Promise<Incoming[]> {
  const schemas = [...new Set(tables.map(({ schema = '' }) => db.text(schema)))];
  const spelling = (table: TableName): string =>
    db.server.ignoresCase === '0' ? idOf(table) : idOf(table).toLowerCase();
  const byId = new Map(tables.map((table) => [spelling(table), table]));
  return (await readKeys(db, `referenced_table_schema in (${schemas})`)).flatMap((key) => {
    const to = byId.get(spelling(key.table));
    return to ? { ...key, to } : [];
  });
}

export function readTriggers(db: Mysql, table: TableName): Promise<Trigger[]> {
  return db.catalog<Trigger>(`
    select trigger_name as name, lower(event_manipulation) as event, action_statement as body
    from information_schema.triggers where ${naming(db, table, 'event_object_schema', 'event_object_table')}`);
}

interface TableRow {
  readonly schema: string;
  readonly name: string;
  readonly type: string;
  readonly engine: string | null;
  readonly transactions: string | null;
  readonly options: string | null;
}

/** Whether a rollback misses a table's rows. A view is judged by the tables that its definition names. */
async function ignoresRollback(db: Mysql, table: TableRow): Promise<boolean> {
  if (table.type !== 'VIEW') return table.transactions === 'NO';
  const [view] = await db.catalog<{ body: string | null }>(
    `select view_definition as body from information_schema.views where ${isTable(db, table)}`,
  );
  const named = view?.body?.matchAll(/(?:from|join) \(*`([^`]+)`\.`([^`]+)`/g) ?? [];
  for (const [, schema, name = ''] of named) {
    const beneath = await findTable(db, { schema, name });
    if (beneath && (await ignoresRollback(db, beneath))) return true;
  }
  return false;
}

async function findTable(db: Mysql, given: TableName): Promise<TableRow | undefined> {
  const [found] = await db.catalog<TableRow>(`
    select table_schema as \`schema\`, table_name as name, table_type as type, engine as engine, transactions as transactions,
      create_options as options
    from information_schema.tables left join information_schema.engines using (engine)
    where ${isTable(db, { ...given, schema: given.schema ?? db.server.database ?? '' })}`);
  return found;
}

export async function readTable(db: Mysql, given: TableName): Promise<Table | undefined> {
  const found = await findTable(db, given);
  if (!found) return undefined;
  const name = { schema: found.schema, name: found.name };
  const isPartitioned = /partitioned/.test(found.options ?? '');
  const checks = await readChecks(db, name, isPartitioned);
  const triggers = await readTriggers(db, name);
  return {
    ...name,
    quoting: 'backslashes',
    isPartitioned,
    checks,
    columns: await readColumns(db, name, checks),
    unique: await readIndexes(db, name),
    foreignKeys: await readKeys(db, isTable(db, name)),
    // The rows of a MERGE table are those of other tables too.
    isView: found.type === 'VIEW' || /^mrg_myisam$/i.test(found.engine ?? ''),
    triggers: triggers.map(({ event }) => event),
    triggerSource: triggers.flatMap(({ event, body }) => (event === 'insert' ? body : [])).join(' '),
    ignoresRollback: await ignoresRollback(db, found),
  };
}

export async function listTables(db: Mysql): Promise<Listed[]> {
  if (!db.server.database) throw new Error('the connection names no database. Add one, as in mysql://localhost/shop');
  return db.catalog<Listed>(`
    select table_schema as \`schema\`, table_name as name, table_name as label from information_schema.tables
    where table_schema = database() and table_type in ('BASE TABLE', 'SYSTEM VERSIONED') and engine <> 'MRG_MyISAM'
    order by table_name`);
}
