import {
  type Column,
  type ForeignKey,
  type Index,
  idOf,
  type Table,
  type TableName,
  type TriggerEvent,
} from '../../catalog/table.ts';
import { checksIn } from '../../catalog/tokens.ts';
import { groupBy } from '../../lists.ts';
import type { Listed } from '../dialect.ts';
import type { Incoming } from '../emptying.ts';
import { quote, type Sqlite, type SqliteTable } from './connection.ts';
import { indexedIn } from './constraints.ts';
import { typeOf } from './types.ts';

interface ColumnRow {
  name: string;
  type: string;
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
}

const ROW_ID_NAMES = ['_rowid_', 'rowid', 'oid'];
const TRIGGER_EVENT = /\b(insert|delete|update)\s+(?:on|of)\b/i;

const placeOf = ({ schema }: TableName): string => schema ?? 'main';
const master = (table: TableName): string => `${quote(placeOf(table))}.sqlite_master`;

function pragma<Row>(db: Sqlite, what: string, of: TableName): Promise<Row[]> {
  return db.select<Row>(`select * from pragma_${what}(?, ?)`, [of.name, placeOf(of)]);
}

function primaryKeyOf(columns: readonly ColumnRow[]): string[] {
  return columns
    .filter(({ pk }) => pk > 0)
    .sort((a, b) => Number(a.pk) - Number(b.pk))
    .map(({ name }) => name);
}

async function readIndexes(db: Sqlite, table: TableName, all: readonly string[]): Promise<Index[]> {
  const found = await pragma<{ name: string; unique: number; origin: string; partial: number }>(
    db,
    'index_list',
    table,
  );
  const indexes: Index[] = [];
  for (const { name, origin, partial } of found.filter(({ unique }) => unique)) {
    const parts = await pragma<{ name: string | null }>(db, 'index_info', { ...table, name });
    const columns = parts.flatMap((part) => part.name ?? []);
    const [made] =
      columns.length < parts.length
        ? await db.select<{ sql: string }>(`select sql from ${master(table)} where name = ?`, [name])
        : [];
    indexes.push({
      // SQLite's errors name a constraint by its columns.
      name: origin === 'c' ? name : columns.map((column) => `${table.name}.${column}`).join(', '),
      columns: made ? indexedIn(made.sql, all) : columns,
      primary: origin === 'pk',
      partial: Boolean(partial) || columns.length < parts.length,
    });
  }
  return indexes;
}

async function readIndexConditions(db: Sqlite, table: TableName): Promise<NonNullable<Table['indexConditions']>> {
  const found = await db.select<{ sql: string }>(
    `select sql from ${master(table)} where type = 'index' and tbl_name = ? and sql like '%where%' order by name`,
    [table.name],
  );
  return found.flatMap(({ sql }) => {
    const [, condition] = /\)\s*where\b(.*)/is.exec(sql) ?? [];
    return condition ? [{ sql: condition, isUnique: /^create\s+unique/i.test(sql) }] : [];
  });
}

/** A foreign key has names as they were typed, in any case, and may leave out the parent's columns. */
async function readForeignKeys(db: Sqlite, table: TableName): Promise<ForeignKey[]> {
  const parts = await pragma<{ id: number; table: string; from: string; to: string | null }>(
    db,
    'foreign_key_list',
    table,
  );
  const keys: ForeignKey[] = [];
  for (const own of groupBy(parts, ({ id }) => id)) {
    const [found] = await db.select<{ name: string }>(
      `select name from ${master(table)} where name = ? collate nocase`,
      [own[0].table],
    );
    const parent = { schema: table.schema, name: found?.name ?? own[0].table };
    const columns = await pragma<ColumnRow>(db, 'table_xinfo', parent);
    const realName = (typed: string): string =>
      columns.find(({ name }) => name.toLowerCase() === typed.toLowerCase())?.name ?? typed;
    const references = own[0].to === null ? primaryKeyOf(columns) : own.map(({ to }) => realName(to as string));
    keys.push({ columns: own.map(({ from }) => from), table: parent, references });
  }
  return keys;
}

/** The foreign keys that lead to some tables. */
export async function readIncoming(db: Sqlite, tables: readonly Table[]): Promise<Incoming[]> {
  const byId = new Map(tables.map((table) => [idOf(table).toLowerCase(), table]));
  const incoming: Incoming[] = [];
  for (const [{ schema }] of groupBy(tables, placeOf)) {
    const among = (name: string): Table | undefined => byId.get(idOf({ schema, name }).toLowerCase());
    const pairs = await db.select<{ child: string; parent: string }>(
      `select t.name as child, k."table" as parent from ${master({ schema, name: '' })} t, pragma_foreign_key_list(t.name, ?) k
       where t.type = 'table'`,
      [schema ?? 'main'],
    );
    for (const name of new Set(pairs.filter(({ parent }) => among(parent)).map(({ child }) => child))) {
      const from = { schema, name };
      for (const key of await readForeignKeys(db, from)) {
        const to = among(key.table.name);
        if (to) incoming.push({ ...key, from, to });
      }
    }
  }
  return incoming;
}

/** Whether an index begins with some columns, or with the last of them. One on just the first, such as a tenant, is no help. */
export async function isIndexed(db: Sqlite, table: TableName, columns: readonly string[]): Promise<boolean> {
  const parts = await db.select<{ list: string; name: string }>(
    'select list.name as list, part.name from pragma_index_list(?, ?) list, pragma_index_info(list.name, ?) part order by part.seqno',
    [table.name, placeOf(table), placeOf(table)],
  );
  return groupBy(parts, ({ list }) => list).some((index) => {
    const leading = index.slice(0, columns.length).map(({ name }) => name);
    return leading[0] === columns.at(-1) || columns.every((name) => leading.includes(name));
  });
}

async function readTriggers(db: Sqlite, table: TableName): Promise<Pick<SqliteTable, 'triggers' | 'triggerSource'>> {
  const where = "where type = 'trigger' and tbl_name = ? collate nocase";
  const triggers = await db.select<{ sql: string }>(
    `select sql from ${master(table)} ${where} union all select sql from sqlite_temp_master ${where}`,
    [table.name, table.name],
  );
  const events = triggers.map(({ sql }) => TRIGGER_EVENT.exec(sql)?.[1]?.toLowerCase() as TriggerEvent);
  return {
    triggers: events,
    triggerSource: triggers.flatMap(({ sql }, i) => (events[i] === 'insert' ? sql : [])).join(' '),
  };
}

function columnOf(row: ColumnRow, options: string, isRowId: boolean): Column {
  const type = typeOf(row.type, /\bstrict\b/i.test(options));
  return {
    ...type,
    name: row.name,
    type: row.type,
    nullable: !row.notnull && !row.pk,
    default: row.dflt_value === null || /^null$/i.test(row.dflt_value) ? undefined : row.dflt_value,
    serial: isRowId && row.pk > 0,
    generated: row.hidden > 0,
  };
}

/** The row id, under a name that no column has taken. */
function rowIdOf(columns: readonly Column[]): Column | undefined {
  const name = ROW_ID_NAMES.find((one) => !columns.some((column) => column.name.toLowerCase() === one));
  const rest = { type: 'integer', nullable: false, default: undefined, serial: true, generated: false };
  return name === undefined ? undefined : { ...typeOf('integer', false), ...rest, name };
}

async function describe(db: Sqlite, table: TableName, sql: string, isView: boolean): Promise<SqliteTable> {
  // The hidden columns of a virtual table are its controls, and no part of a row.
  const rows = (await pragma<ColumnRow>(db, 'table_xinfo', table)).filter(({ hidden }) => Number(hidden) !== 1);
  const primary = primaryKeyOf(rows);
  const indexes = await readIndexes(
    db,
    table,
    rows.map(({ name }) => name),
  );
  // A primary key without an index of its own is the row id.
  const isRowId = primary.length === 1 && !indexes.some((index) => index.primary);
  const rowIdIndex = { name: `${table.name}.${primary[0]}`, columns: primary, primary: true, partial: false };
  const options = sql.slice(sql.lastIndexOf(')'));
  const columns = rows.map((row) => columnOf(row, options, isRowId));
  return {
    ...table,
    columns,
    unique: isRowId ? [rowIdIndex, ...indexes] : indexes,
    foreignKeys: await readForeignKeys(db, table),
    isView,
    ...(await readTriggers(db, table)),
    indexConditions: await readIndexConditions(db, table),
    checks: isView ? [] : checksIn(sql, 'brackets'),
    quoting: 'brackets',
    fallbackKey: isView || /without\s+rowid/i.test(options) ? undefined : rowIdOf(columns),
    isVirtual: /^create virtual /i.test(sql),
    resolvesConflicts: /\bon\s+conflict\b/i.test(sql),
  };
}

export async function readTable(db: Sqlite, { schema, name }: TableName): Promise<SqliteTable | undefined> {
  const places = await db.select<{ name: string }>(
    "select name from pragma_database_list order by name != 'temp', seq",
  );
  for (const { name: place } of places.filter((one) => schema === undefined || one.name === schema)) {
    const [found] = await db.select<{ name: string; type: string; sql: string }>(
      `select name, type, sql from ${quote(place)}.sqlite_master where type in ('table', 'view') and name = ? collate nocase`,
      [name],
    );
    if (found)
      return describe(
        db,
        { schema: place === 'main' ? undefined : place, name: found.name },
        found.sql,
        found.type === 'view',
      );
  }
  return undefined;
}

/** Without virtual tables, and the tables in which those keep their data. */
export async function listTables(db: Sqlite): Promise<Listed[]> {
  const found = await db.select<{ name: string }>(`
    select name from pragma_table_list where schema = 'main' and type = 'table' and name not glob 'sqlite_*' order by name`);
  return found.map(({ name }) => ({ schema: undefined, name, label: name }));
}
