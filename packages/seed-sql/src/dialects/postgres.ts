import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { Dictionary } from '@joinery/core/adapter';
import copyStreams from 'pg-copy-streams';
import type { Column, Table } from '../table.ts';
import { chunks, type Dialect, qualified, quoter, type Referrer, type Row, withSavepoints } from './dialect.ts';
import { type PostgresTable, type Query, readTable } from './postgres-catalog.ts';
import { toCopyField, toText } from './postgres-text.ts';

/** A client of `pg`, or PGlite. Only the first has a `connection` to stream into. */
export interface PostgresConnection {
  query(sql: string, parameters?: readonly unknown[]): Promise<{ rows: unknown[] }>;
  query(copy: Writable): Writable;
  readonly connection?: { readonly stream?: unknown };
}

/** PGlite counts parameters in a signed 16-bit number. */
const MOST_PARAMETERS = 30_000;
const COPY_CHUNK = 32_000;
/** Defaults that are the same for every row of a transaction. */
const CONSTANT =
  /^\(?(?:'(?:[^']|'')*'|-?[\d.]+|true|false|NULL|ARRAY\[\]|now\(\)|CURRENT_(?:TIMESTAMP|DATE)(?:\(\d\))?)\)?(?:::[\w ."[\](),]+)?$/i;

const quote = quoter('"');

export function postgres(connection: PostgresConnection): Dialect {
  const query: Query = async <Result>(sql: string, parameters?: readonly unknown[]) =>
    (await connection.query(sql, parameters)).rows as Result[];
  const list = (columns: readonly Column[]): string => columns.map(({ name }) => quote(name)).join(', ');
  const defaults = new Map<Column, string>();

  /** What to write for an absent value, as `COPY` cannot ask for a default. `undefined` if that differs from row to row. */
  async function fillers(columns: readonly Column[], rows: readonly Row[]): Promise<string[] | undefined> {
    for (const [i, column] of columns.entries()) {
      if (
        (column.default === undefined && !column.serial) ||
        defaults.has(column) ||
        !rows.some((row) => row[i] === undefined)
      )
        continue;
      if (!CONSTANT.test(column.default ?? '')) return undefined;
      const [found] = await query<{ text: string | null }>(`select (${column.default})::${column.type}::text as text`);
      defaults.set(column, toCopyField({ kind: 'text' }, found?.text));
    }
    return columns.map((column) => defaults.get(column) ?? '\\N');
  }

  async function copy(
    table: Table,
    columns: readonly Column[],
    rows: readonly Row[],
    absent: readonly string[],
  ): Promise<void> {
    const stream = connection.query(copyStreams.from(`copy ${qualified(table, quote)} (${list(columns)}) from stdin`));
    const done = finished(stream);
    // It is awaited below, but may fail before then.
    done.catch(() => {});
    let text = '';
    for (const row of rows) {
      for (let i = 0; i < columns.length; i++) {
        text += (i === 0 ? '' : '\t') + (row[i] === undefined ? absent[i] : toCopyField(columns[i] as Column, row[i]));
      }
      text += '\n';
      if (text.length < COPY_CHUNK) continue;
      // The server starts on each chunk while the next is written.
      await Promise.race([new Promise((resolve) => stream.write(text, resolve)), done]);
      text = '';
    }
    stream.end(text);
    await done;
  }

  async function insertValues(
    table: Table,
    columns: readonly Column[],
    rows: readonly Row[],
    returning: boolean,
  ): Promise<Dictionary[]> {
    const parameters: unknown[] = [];
    const cell = (column: Column, value: unknown): string => {
      if (value === undefined) return 'default';
      // The type has no length here, so that an overlong value is an error and is not cut.
      return value === null ? 'null' : `$${parameters.push(toText(column, value))}::text::${column.type}`;
    };
    const values = rows.map((row) => `(${columns.map((column, i) => cell(column, row[i])).join(', ') || 'default'})`);
    const names = columns.length > 0 ? list(columns) : list(table.columns.slice(0, 1));
    const overriding = columns.some(({ serial }) => serial) ? ' overriding system value' : '';
    return query(
      `insert into ${qualified(table, quote)} (${names})${overriding} values ${values.join(', ')}${returning ? ' returning *' : ''}`,
      parameters,
    );
  }

  return {
    batchSize: 5000,
    read: (name) => readTable(query, qualified(name, quote)),
    referrers: (table) =>
      query<Referrer>(
        `select n.nspname as schema, c.relname as name, a.attname as "column" from pg_constraint k
         join pg_class c on c.oid = k.conrelid join pg_namespace n on n.oid = c.relnamespace
         join pg_attribute a on a.attrelid = k.conrelid and a.attnum = k.conkey[1]
         where k.contype = 'f' and k.confrelid = $1::text::regclass and k.conparentid = 0`,
        [qualified(table, quote)],
      ),
    atomically: withSavepoints(query),
    async insert(table, columns, rows, returning) {
      const streams = connection.connection?.stream !== undefined && (table as PostgresTable).copyable;
      const absent = streams && !returning && columns.length > 0 ? await fillers(columns, rows) : undefined;
      if (absent) return copy(table, columns, rows, absent).then(() => []);
      const stored: Dictionary[] = [];
      for (const part of chunks(rows, Math.floor(MOST_PARAMETERS / (columns.length || 1)))) {
        for (const row of await insertValues(table, columns, part, returning)) stored.push(row);
      }
      return stored;
    },
    diagnose(error) {
      const { code = '', constraint, column } = error as { code?: string; constraint?: string; column?: string };
      if (code === '23505' || code === '23P01') return { kind: 'collision', rule: constraint };
      // Data exceptions, integrity violations, and what a trigger raises.
      return /^(22|23|P0)/.test(code) ? { kind: 'row', rule: constraint ?? column } : undefined;
    },
    async advance(table, { name }) {
      const from = qualified(table, quote);
      await query(
        `select setval(sequence, top) from (select pg_get_serial_sequence($1::text, $2::text)::regclass as sequence, max(${quote(name)}) as top from ${from}) found
         where top > coalesce(pg_sequence_last_value(sequence), 0)`,
        [from, name],
      );
    },
  };
}
