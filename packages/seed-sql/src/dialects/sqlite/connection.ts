import { type Dictionary, Verbatim } from '@joinery/core/adapter/seeding';
import type { Column, Table } from '../../catalog/table.ts';
import { jsonCodec } from '../../columns/json.ts';
import type { Parameter } from '../../columns/type.ts';
import type { Guard } from '../dialect.ts';
import { qualified, quoter, type Syntax } from '../syntax.ts';

type Bound = readonly unknown[];

/** A database of `better-sqlite3`, or of `sqlite3`, which has `all` and `run`. */
export interface SqliteConnection {
  readonly inTransaction?: boolean;
  prepare(sql: string): {
    all(bound: Bound): Dictionary[];
    run(...bound: Bound): { changes: number };
  };
  all?(sql: string, bound: Bound, callback: (error: Error | null, rows: Dictionary[]) => void): void;
  run?(sql: string, bound: Bound, callback: (this: { changes: number }, error: Error | null) => void): void;
}

export interface SqliteTable extends Table {
  /** Whether a constraint of it says what to do on a conflict, such as deleting the row in the way. */
  readonly resolvesConflicts: boolean;
  readonly isVirtual: boolean;
}

export interface Sqlite extends Syntax {
  /** A statement to run many times. It gives the number of changed rows, at once if the driver is synchronous. */
  prepare(sql: string): (bound: Bound) => number | Promise<number>;
  /** The same for a statement that gives rows. */
  query(sql: string): (bound: Bound) => Dictionary[] | Promise<Dictionary[]>;
  bindable(parameter: Parameter | undefined): unknown;
}

export const quote = quoter('"');

/** A driver would round an integer past 2^53, so that is read as text. A letter in front tells it from real text. */
function exact({ name }: Column): string {
  const column = quote(name);
  return `case when typeof(${column}) = 'text' then 't' || ${column}
    when typeof(${column}) = 'integer' and ${column} not between ${Number.MIN_SAFE_INTEGER} and ${Number.MAX_SAFE_INTEGER} then 'i' || ${column}
    else ${column} end`;
}

/** What a number or a text means in a column, beyond itself. */
function meaningsOf({ kind }: Column, value: string | number): readonly unknown[] {
  if (kind === 'json') return jsonCodec.forms?.(String(value)) ?? [];
  if (kind === 'boolean' && (value === 0 || value === 1)) return [value === 1, value];
  const date = new Date(kind === 'timestamp' ? value : Number.NaN);
  if (Number.isNaN(date.getTime())) return typeof value === 'number' ? [value, String(value)] : [value];
  return typeof value === 'number' ? [date, value, date.toISOString()] : [value, date, date.toISOString()];
}

function decode(column: Column, exactly: unknown): unknown {
  if (typeof exactly === 'object') return exactly;
  if (typeof exactly === 'string' && exactly.startsWith('i'))
    return new Verbatim(BigInt(exactly.slice(1)), [exactly.slice(1)]);
  const value = typeof exactly === 'string' ? exactly.slice(1) : Number(exactly);
  const isUsual = column.kind === (typeof value === 'string' ? 'text' : 'integer');
  return isUsual ? value : new Verbatim(value, meaningsOf(column, value));
}

export function sqliteOn(connection: SqliteConnection, guard: Guard): Sqlite {
  const guarded =
    <T>(statement: (bound: Bound) => T) =>
    (bound: Bound): T => {
      guard();
      return statement(bound);
    };
  const isAsync = connection.all !== undefined;
  const prepare: Sqlite['prepare'] = (sql) => {
    if (isAsync) {
      return guarded(
        (bound) =>
          new Promise<number>((resolve, reject) =>
            connection.run?.(sql, bound, function (error) {
              return error ? reject(error) : resolve(this.changes);
            }),
          ),
      );
    }
    const statement = connection.prepare(sql);
    return guarded((bound) => statement.run(...bound).changes);
  };
  const query: Sqlite['query'] = (sql) => {
    if (isAsync) {
      return guarded(
        (bound) =>
          new Promise<Dictionary[]>((resolve, reject) =>
            connection.all?.(sql, bound, (error, rows) => (error ? reject(error) : resolve(rows))),
          ),
      );
    }
    const statement = connection.prepare(sql);
    return guarded((bound) => statement.all(bound));
  };
  // `sqlite3` has no big integers, but a numeric column reads their text exactly.
  const bindable = (parameter: Parameter | undefined): unknown =>
    isAsync && typeof parameter === 'bigint' ? String(parameter) : (parameter ?? null);
  return {
    quote,
    exact,
    decode,
    prepare,
    bindable,
    only: (table) => qualified(table, quote),
    updateVerb: (table) => ((table as SqliteTable).resolvesConflicts ? 'update or abort' : 'update'),
    operand(_, parameter, bound) {
      bound.push(bindable(parameter));
      return '?';
    },
    query,
    select: async <Row>(sql: string, bound: Bound = []) => (await query(sql)(bound)) as Row[],
    change: async (sql, bound = []) => prepare(sql)(bound),
  };
}
