// Any other database, through knex alone. Knex can tell a table's columns, but not its keys or indexes.

import { chunksOf, type Dictionary, printOf, type Tuple } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import type { Column, Table, TableName } from '../catalog/table.ts';
import type { Dialect, Row, Rows } from './dialect.ts';

/** SQL Server's limit is the lowest of knex's databases. */
const MOST_PARAMETERS = 2000;
const MOST_ROWS = 500;

type From = (table: TableName) => Knex.QueryBuilder;

function columnOf(name: string, { type, maxLength, nullable, defaultValue }: Knex.ColumnInfo): Column {
  return {
    name,
    type,
    kind: /json/i.test(type) ? 'json' : /char|text/i.test(type) ? 'text' : 'other',
    maxLength: Number(maxLength) > 0 ? Number(maxLength) : undefined,
    // An identity column looks like any other here, so the database is left to say what is missing.
    nullable: nullable || /int|number/i.test(type),
    default: defaultValue === null ? undefined : String(defaultValue),
    serial: false,
    generated: false,
  };
}

const valuesOf = (columns: readonly Column[], row: Dictionary): Tuple => columns.map(({ name }) => row[name]);
const byName = (columns: readonly Column[], values: Tuple): Dictionary =>
  Object.fromEntries(columns.map(({ name }, i) => [name, values[i]]));

/** The only key that is known here is a column named `id`. */
const withIds = (query: Knex.QueryBuilder, tuples: readonly Tuple[]): Knex.QueryBuilder =>
  query.whereIn('id', tuples.flat() as Knex.Value[]);

function rowsOf(from: From): Rows {
  const read: Rows['read'] = async (table, _, tuples) => {
    const found = new Map<string, Dictionary>();
    for (const part of chunksOf(tuples, MOST_ROWS))
      for (const row of await withIds(from(table), part)) found.set(printOf(row.id), row);
    return tuples.map(([id]) => found.get(printOf(id))).map((row) => row && { driver: row, exact: row });
  };
  return {
    read,
    count: async (table) => Number((await from(table).count({ total: '*' }))[0].total),
    isEmpty: async (table) => (await from(table).limit(1)).length === 0,
    async keys(table, columns, wanted) {
      const names = columns.map(({ name }) => name);
      const query = names.reduce((all, name) => all.whereNotNull(name).orderBy(name), from(table).select(names));
      const rows: Dictionary[] = await (wanted === Infinity ? query : query.limit(wanted));
      return rows.map((row) => valuesOf(columns, row));
    },
    find: async (table, key, tuples, wanted) =>
      (await read(table, key, tuples)).map((row) => row && valuesOf(wanted, row.exact)),
    async having(table, key, tuples, wanted) {
      const found: Dictionary[][] = [];
      for (const part of chunksOf(tuples, MOST_ROWS))
        found.push(
          await from(table).whereIn(
            key[0]?.name as string,
            part.map(([value]) => value as Knex.Value),
          ),
        );
      return found.flat().map((row) => valuesOf([...key, ...wanted], row));
    },
    async update(table, _, columns, changes) {
      for (const { key, values } of changes) await withIds(from(table), [key]).update(byName(columns, values));
    },
    hasDefaults: async () => true,
  };
}

export function generic(transaction: Knex): Dialect {
  // The names here are the real ones already, so the user's renaming must not apply again.
  const client: Knex.Client = Object.create(transaction.client);
  client.config = {
    ...client.config,
    wrapIdentifier: undefined,
    postProcessResponse: undefined,
  } as unknown as Knex.Config;
  const from: From = ({ schema, name }) =>
    (schema === undefined ? client.queryBuilder() : client.queryBuilder().withSchema(schema)).table(name);

  async function insert(table: Table, columns: readonly Column[], rows: readonly Row[], key?: readonly Column[]) {
    const statement = from(table).insert(rows.map((row) => byName(columns, row)));
    const result: unknown = await (key ? statement.returning(key.map(({ name }) => name)) : statement);
    return { count: rows.length, keys: key && (result as Dictionary[]).map((row) => valuesOf(key, row)) };
  }

  return {
    batchSize: 1000,
    async read(name) {
      const infos: Record<string, Knex.ColumnInfo> = await from(name).columnInfo();
      const columns = Object.entries(infos).map(([column, info]) => columnOf(column, info));
      const fallbackKey = columns.find((column) => column.name === 'id');
      const table: Table = {
        ...name,
        columns,
        unique: [],
        foreignKeys: [],
        checks: [],
        quoting: 'standard',
        isView: false,
        triggers: [],
        fallbackKey,
      };
      return columns.length > 0 ? table : undefined;
    },
    rows: rowsOf(from),
    inserter: async (table, columns, key) => (rows) =>
      chunksOf(rows, Math.min(MOST_ROWS, Math.ceil(MOST_PARAMETERS / (columns.length + 1)))).map((part) => ({
        size: part.length,
        write: () => insert(table, columns, part, key),
      })),
    atomically: (statement) => statement(),
    diagnose: () => undefined,
    nextValue: async () => null,
    async remove(table, _, tuples) {
      let removed = 0;
      for (const part of chunksOf(tuples, MOST_ROWS)) removed += await withIds(from(table), part).del();
      return removed;
    },
    async empty() {
      throw new Error(
        'truncate cannot tell which other tables a delete would reach in this database. Empty the tables yourself first',
      );
    },
  };
}
