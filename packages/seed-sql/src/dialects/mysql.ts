import type { Dictionary } from '@joinery/core/adapter';
import {
  type Column,
  type ColumnType,
  checkedValues,
  DAY,
  decimals,
  instants,
  integers,
  literalsIn,
  type Table,
  type TableName,
} from '../table.ts';
import {
  type Dialect,
  groupBy,
  qualified,
  quoter,
  type Referrer,
  type Row,
  toParameter,
  withSavepoints,
} from './dialect.ts';

/** A connection of `mysql2` or `mysql`. */
export interface MysqlConnection {
  query(sql: string, callback: (error: Error | null, result: unknown) => void): unknown;
  escape(value: unknown): string;
  readonly config?: { readonly timezone?: string };
}

interface ColumnRow {
  name: string;
  base: string;
  type: string;
  length: number | null;
  digits: number | null;
  scale: number | null;
  fraction: number | null;
  nullable: string;
  fallback: string | null;
  extra: string;
}

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64 };
/** A statement stays well under the packet limit, and small enough for the server to begin while the rest is made. */
const STATEMENT_BYTES = 1_000_000;
const STATEMENT_ROWS = 250;
/** Bad values, a failed check or foreign key, and what a trigger signals. */
const ROW_ERRORS = [1048, 1264, 1265, 1292, 1364, 1366, 1406, 1452, 1644, 3140, 3819, 4025];

const quote = quoter('`');

function typeOf(row: ColumnRow, checks: readonly string[], local: boolean): ColumnType {
  const { base, type, name } = row;
  const unsigned = type.includes('unsigned');
  const length = row.length === null ? undefined : Number(row.length);
  // MariaDB's JSON is text with a check.
  if (base === 'json' || checks.includes(`json_valid(${quote(name)})`)) return { kind: 'json' };
  if (base in INTEGER_BITS) return integers(INTEGER_BITS[base] as number, unsigned);
  if (base === 'enum') return { kind: 'text', values: literalsIn(type).map((value) => value.replaceAll('\\\\', '\\')) };
  if (/char$|text$/.test(base)) {
    return {
      kind: 'text',
      maxLength: length,
      bytes: base.endsWith('text'),
      values: checks.map((check) => checkedValues(check, name)).find(Boolean),
    };
  }
  if (/binary$|blob$/.test(base)) return { kind: 'binary', maxLength: length };
  const declared =
    row.scale === null ? { min: unsigned ? 0 : undefined } : decimals(Number(row.digits), Number(row.scale), unsigned);
  if (base === 'decimal' || base === 'double') return { ...declared, kind: 'decimal' };
  if (base === 'float') return { ...declared, kind: 'float', digits: 6 };
  if (base === 'date') return { kind: 'date', step: DAY, min: Date.UTC(1000, 0, 1), max: Date.UTC(9999, 11, 31) };
  if (base !== 'datetime' && base !== 'timestamp') return { kind: base === 'uuid' ? 'uuid' : 'other' };
  const [min, max] =
    base === 'timestamp' ? [DAY, Date.UTC(2038, 0, 18)] : [Date.UTC(1000, 0, 2), Date.UTC(9999, 11, 30)];
  return { ...instants(Number(row.fraction), local), min, max };
}

export async function mysql(connection: MysqlConnection): Promise<Dialect> {
  const query = <Result>(sql: string): Promise<Result> =>
    new Promise((resolve, reject) =>
      connection.query(sql, (error, result) => (error ? reject(error) : resolve(result as Result))),
    );
  const [server] = await query<[{ mode: string; packet: number; stride: number; version: string; db: string }]>(
    'select @@sql_mode as mode, @@max_allowed_packet as packet, @@auto_increment_increment as stride, version() as version, database() as db',
  );
  const backslashes = !server.mode.includes('NO_BACKSLASH_ESCAPES');
  const literal = (value: unknown): string => {
    if (typeof value === 'number' || typeof value === 'boolean') return String(value);
    if (typeof value !== 'string') return value === undefined ? 'default' : connection.escape(value);
    if (!/['\\\0]/.test(value)) return `'${value}'`;
    return backslashes ? connection.escape(value) : `'${value.replaceAll("'", "''")}'`;
  };

  async function read({ schema = server.db, name }: TableName): Promise<Table | undefined> {
    const where = `table_schema = ${literal(schema)} and table_name = ${literal(name)}`;
    const columns = await query<ColumnRow[]>(`
      select column_name as name, data_type as base, column_type as type, character_maximum_length as length, numeric_precision as digits,
        numeric_scale as scale, datetime_precision as fraction, is_nullable as nullable, column_default as fallback, extra as extra
      from information_schema.columns where ${where} order by ordinal_position`);
    if (columns.length === 0) return undefined;
    const checks = server.version.includes('MariaDB')
      ? await query<{ clause: string }[]>(
          `select check_clause as clause from information_schema.check_constraints where constraint_schema = ${literal(schema)} and table_name = ${literal(name)}`,
        )
      : [];
    const indexes = await query<{ name: string; col: string | null; prefix: number | null }[]>(`
      select index_name as name, column_name as col, sub_part as prefix from information_schema.statistics
      where ${where} and non_unique = 0 order by index_name, seq_in_index`);
    const keys = await query<{ name: string; col: string; db: string; parent: string; target: string }[]>(`
      select constraint_name as name, column_name as col, referenced_table_schema as db, referenced_table_name as parent, referenced_column_name as target
      from information_schema.key_column_usage where ${where} and referenced_table_name is not null order by constraint_name, ordinal_position`);
    const local = (connection.config?.timezone ?? 'local') === 'local';
    return {
      schema,
      name,
      columns: columns.map((row) => ({
        ...typeOf(
          { ...row, base: String(row.base), type: String(row.type) },
          checks.map(({ clause }) => clause),
          local,
        ),
        name: row.name,
        type: String(row.type),
        nullable: row.nullable === 'YES',
        default: row.fallback === null || row.fallback === 'NULL' ? undefined : String(row.fallback),
        serial: /auto_increment/i.test(row.extra),
        generated: /(virtual|stored|persistent) generated/i.test(row.extra),
      })),
      unique: groupBy(indexes, (part) => part.name).map((parts) => ({
        name: parts[0].name,
        columns: parts.flatMap(({ col }) => col ?? []),
        primary: parts[0].name === 'PRIMARY',
        partial: parts.some(({ col, prefix }) => col === null || prefix !== null),
      })),
      foreignKeys: groupBy(keys, (part) => part.name).map((parts) => ({
        columns: parts.map(({ col }) => col),
        table: { schema: parts[0].db, name: parts[0].parent },
        references: parts.map(({ target }) => target),
      })),
    };
  }

  /** MySQL has no `returning`, so the rows are read again by their key. */
  async function readBack(
    table: Table,
    columns: readonly Column[],
    rows: readonly Row[],
    firstId: number,
  ): Promise<Dictionary[]> {
    const given = (name: string, row: Row): unknown => row[columns.findIndex((column) => column.name === name)];
    const serial = table.columns.find((column) => column.serial)?.name;
    const usable = table.unique.find((index) =>
      index.columns.every((name) => rows.every((row) => (given(name, row) ?? null) !== null)),
    );
    const names = usable?.columns ?? (serial === undefined ? [] : [serial]);
    if (names.length === 0)
      throw new Error('MySQL cannot return rows whose key it makes itself, unless that is an auto-increment column');
    let next = firstId - server.stride;
    const keys = rows.map((row) =>
      names.map((name, i) => {
        const value = given(name, row) ?? undefined;
        if (value === undefined) next += server.stride;
        return `${literal(value === undefined ? next : toParameter(table.columns.find((one) => one.name === name) as Column, value))} as k${i}`;
      }),
    );
    const wanted = keys.map((key, i) => `select ${i} as place, ${key.join(', ')}`).join(' union all ');
    const same = names.map((name, i) => `t.${quote(name)} = wanted.k${i}`).join(' and ');
    return query(
      `select t.* from (${wanted}) wanted join ${qualified(table, quote)} t on ${same} order by wanted.place`,
    );
  }

  /** The statements that insert some rows, each with the rows that it holds. */
  function* statementsFor(table: Table, columns: readonly Column[], rows: readonly Row[]): Generator<[string, Row[]]> {
    const head = `insert into ${qualified(table, quote)} (${columns.map(({ name }) => quote(name)).join(', ')}) values `;
    // A character takes up to three bytes.
    const room = Math.min(STATEMENT_BYTES, server.packet / 4);
    for (let start = 0, end = 0; start < rows.length; start = end) {
      const tuples: string[] = [];
      let size = 0;
      do {
        const row = rows[end] as Row;
        const cells = columns.map((column, i) => literal(toParameter(column, row[i]))).join(',');
        if (end > start && size + cells.length > room) break;
        tuples.push(cells);
        size += cells.length + 3;
      } while (++end < rows.length && end - start < STATEMENT_ROWS);
      const sql = `${head}(${tuples.join('),(')})`;
      if (size > room && Buffer.byteLength(sql) >= server.packet) {
        const message = `the row is larger than the server's max_allowed_packet of ${server.packet} bytes`;
        throw Object.assign(new Error(message), { errno: 1406 });
      }
      yield [sql, rows.slice(start, end)];
    }
  }

  return {
    batchSize: 1000,
    read,
    referrers: ({ schema, name }) =>
      query<Referrer[]>(`
        select table_schema as \`schema\`, table_name as name, column_name as \`column\` from information_schema.key_column_usage
        where referenced_table_schema = ${literal(schema)} and referenced_table_name = ${literal(name)} and ordinal_position = 1`),
    atomically: withSavepoints(query),
    async insert(table, columns, rows, returning) {
      const stored: Dictionary[] = [];
      const statements = statementsFor(table, columns, rows);
      for (let next = statements.next(); !next.done; ) {
        const [sql, held] = next.value;
        // The next statement is put together while the server works on this one.
        const [{ insertId }, following] = await Promise.all([
          query<{ insertId: number }>(sql),
          Promise.resolve().then(() => statements.next()),
        ]);
        if (returning) stored.push(...(await readBack(table, columns, held, Number(insertId))));
        next = following;
      }
      return stored;
    },
    diagnose(error) {
      const { errno = 0, message = '' } = error as { errno?: number; message?: string };
      const rule =
        /(?:for key|constraint|column) [`'](?:[^`'.]*\.)?([^`']+)[`'][^`']*$/i.exec(message)?.[1] ??
        /constraint [`']([^`']+)/i.exec(message)?.[1];
      return errno === 1062
        ? { kind: 'collision', rule }
        : ROW_ERRORS.includes(errno)
          ? { kind: 'row', rule }
          : undefined;
    },
  };
}
