import type { Dictionary } from '@joinery/core/adapter';
import {
  type Column,
  type ColumnType,
  checkedValues,
  decimals,
  integers,
  type Table,
  type TableName,
} from '../table.ts';
import { type Dialect, groupBy, qualified, quoter, toParameter, withSavepoints } from './dialect.ts';

type Callback = (error: Error | null, rows: Dictionary[]) => void;

/** A database of `better-sqlite3`, or of `sqlite3`, which has `all`. */
export interface SqliteConnection {
  prepare(sql: string): {
    readonly reader: boolean;
    all(parameters: readonly unknown[]): Dictionary[];
    run(parameters: readonly unknown[]): unknown;
  };
  all?(sql: string, parameters: readonly unknown[], callback: Callback): void;
}

type Statement = (parameters: readonly unknown[]) => Dictionary[] | Promise<Dictionary[]>;

const ROW_ID = '_rowid_';
const NONE: Dictionary[] = [];
const quote = quoter('"');

/** SQLite enforces no declared size, but the declaration says what the application expects. */
function typeOf(declared: string): ColumnType {
  const [, first, second = '0'] = /\(\s*(\d+)\s*(?:,\s*(\d+))?/.exec(declared) ?? [];
  if (/json/i.test(declared)) return { kind: 'json' };
  if (/bool/i.test(declared)) return { kind: 'boolean' };
  if (/int/i.test(declared)) return integers(64);
  if (/char|clob|text/i.test(declared)) return { kind: 'text', maxLength: first ? Number(first) : undefined };
  if (/blob/i.test(declared)) return { kind: 'binary' };
  // Dates are stored as knex stores them, in milliseconds, so none is cut.
  if (/date|timestamp/i.test(declared)) return { kind: 'timestamp' };
  if (/dec|numeric/i.test(declared) && first) return decimals(Number(first), Number(second));
  return { kind: /real|floa|doub|dec|numeric/i.test(declared) ? 'float' : 'other' };
}

function bindable(column: Column, value: unknown): unknown {
  if (typeof value === 'string' && column.kind !== 'json') return value;
  const parameter = toParameter(column, value);
  if (typeof parameter === 'boolean' || parameter instanceof Date) return Number(parameter);
  // The driver binds every number as a real, which a text column would store as "5.0".
  return typeof parameter === 'number' && column.kind === 'text' ? String(parameter) : (parameter ?? null);
}

export function sqlite(connection: SqliteConnection): Dialect {
  const statements = new Map<string, Statement>();
  const prepare = (sql: string): Statement => {
    if (connection.all) {
      return (parameters) =>
        new Promise((resolve, reject) =>
          connection.all?.(sql, parameters, (error, rows) => (error ? reject(error) : resolve(rows))),
        );
    }
    const statement = connection.prepare(sql);
    if (statement.reader) return (parameters) => statement.all(parameters);
    return (parameters) => {
      statement.run(parameters);
      return NONE;
    };
  };
  const query = async <Result>(sql: string, ...parameters: unknown[]): Promise<Result[]> =>
    (await prepare(sql)(parameters)) as Result[];
  const keyless = new WeakSet<Table>();

  async function read({ schema, name: given }: TableName): Promise<Table | undefined> {
    const places = await query<{ name: string }>('select name from pragma_database_list order by name != ?', 'temp');
    for (const { name: place } of places.filter((one) => schema === undefined || one.name === schema)) {
      const [found] = await query<{ name: string; sql: string }>(
        `select name, sql from ${quote(place)}.sqlite_master where type in ('table', 'view') and name = ? collate nocase`,
        given,
      );
      if (found) return describe(place, found.name, found.sql);
    }
    return undefined;
  }

  async function describe(place: string, name: string, sql: string): Promise<Table> {
    const pragma = <Result>(what: string, of = name): Promise<Result[]> =>
      query<Result>(`select * from pragma_${what}(?, ?)`, of, place);
    type Info = { name: string; type: string; notnull: number; dflt_value: string | null; pk: number; hidden: number };
    const primaryOf = (all: readonly Info[]): string[] =>
      all
        .filter(({ pk }) => pk > 0)
        .sort((a, b) => Number(a.pk) - Number(b.pk))
        .map((info) => info.name);
    const infos = await pragma<Info>('table_xinfo');
    const primary = primaryOf(infos);
    const indexes = (
      await pragma<{ name: string; unique: number; origin: string; partial: number }>('index_list')
    ).filter((index) => index.unique);
    // A primary key without an index of its own is the row id.
    const isRowId = primary.length === 1 && !indexes.some(({ origin }) => origin === 'pk');
    const unique = isRowId ? [{ name: `${name}.${primary[0]}`, columns: primary, primary: true, partial: false }] : [];
    for (const index of indexes) {
      const parts = await pragma<{ name: string | null }>('index_info', index.name);
      const columns = parts.flatMap((part) => part.name ?? []);
      const label = index.origin === 'c' ? index.name : columns.map((column) => `${name}.${column}`).join(', ');
      unique.push({
        name: label,
        columns,
        primary: index.origin === 'pk',
        partial: Boolean(index.partial) || columns.length < parts.length,
      });
    }
    const schema = place === 'main' ? undefined : place;
    const foreignKeys = [];
    for (const parts of groupBy(
      await pragma<{ id: number; table: string; from: string; to: string | null }>('foreign_key_list'),
      ({ id }) => id,
    )) {
      const [parent] = await query<{ name: string }>(
        `select name from ${quote(place)}.sqlite_master where name = ? collate nocase`,
        parts[0].table,
      );
      const references =
        parts[0].to === null
          ? primaryOf(await pragma<Info>('table_xinfo', parts[0].table))
          : parts.map(({ to }) => to as string);
      foreignKeys.push({
        columns: parts.map(({ from }) => from),
        table: { schema, name: parent?.name ?? parts[0].table },
        references,
      });
    }
    const columns = infos.map((info) => ({
      ...typeOf(info.type),
      values: checkedValues(sql, info.name),
      name: info.name,
      type: info.type,
      nullable: !info.notnull && !info.pk,
      default: info.dflt_value ?? undefined,
      serial: isRowId && info.pk > 0,
      generated: info.hidden > 0,
    }));
    const table = { schema, name, columns, unique, foreignKeys };
    if (primary.length === 0) keyless.add(table);
    return table;
  }

  function statementFor(table: Table, columns: readonly Column[], returning: boolean): Statement {
    const values =
      columns.length > 0
        ? `(${columns.map(({ name }) => quote(name)).join(', ')}) values (${columns.map(() => '?').join(', ')})`
        : 'default values';
    const back = returning ? ` returning *${keyless.has(table) ? `, ${ROW_ID} as ${quote(ROW_ID)}` : ''}` : '';
    // "or abort" goes over a table's own "on conflict replace", which would delete stored rows.
    const sql = `insert or abort into ${qualified(table, quote)} ${values}${back}`;
    if (!statements.has(sql)) statements.set(sql, prepare(sql));
    return statements.get(sql) as Statement;
  }

  return {
    batchSize: 2000,
    rowId: ROW_ID,
    read,
    async referrers({ schema, name }) {
      const found = await query<{ name: string; column: string }>(
        `select t.name, k."from" as "column" from ${quote(schema ?? 'main')}.sqlite_master t, pragma_foreign_key_list(t.name, ?) k
         where t.type = 'table' and k."table" = ? collate nocase and k.seq = 0`,
        schema ?? 'main',
        name,
      );
      return found.map((referrer) => ({ ...referrer, schema }));
    },
    atomically: withSavepoints(query),
    rowWriter(table, columns, returning) {
      const defaulted = [...columns.keys()].filter((i) => columns[i]?.default !== undefined);
      const full = statementFor(table, columns, returning);
      return (row) => {
        const parameters = columns.map((column, i) => bindable(column, row[i]));
        if (!defaulted.some((i) => row[i] === undefined)) return full(parameters);
        // SQLite has no keyword for a default: the column has to be left out.
        const keeps = (_: unknown, i: number): boolean => row[i] !== undefined || !defaulted.includes(i);
        return statementFor(table, columns.filter(keeps), returning)(parameters.filter(keeps));
      };
    },
    diagnose(error) {
      const { code = '', message = '' } = error as { code?: string; message?: string };
      const rule = /constraint failed: (?:index ')?(.+?)'?$/.exec(message)?.[1];
      if (/UNIQUE constraint failed/.test(message)) return { kind: 'collision', rule };
      return /^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code) ? { kind: 'row', rule } : undefined;
    },
  };
}
