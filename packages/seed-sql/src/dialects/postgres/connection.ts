import type { Writable } from 'node:stream';
import type { Column, Table } from '../../catalog/table.ts';
import { fromText } from '../../columns/index.ts';
import type { Guard } from '../dialect.ts';
import { qualified, quoter, type Syntax } from '../syntax.ts';
import { toText } from './text.ts';

/** A client of `pg`, or PGlite. Only the first has a `connection` to stream into. */
export interface PostgresConnection {
  query(
    sql: string,
    parameters?: readonly unknown[],
  ): Promise<{ rows: unknown[]; rowCount?: number | null; affectedRows?: number }>;
  query(copy: Writable): Writable;
  readonly connection?: { readonly stream?: unknown };
  readonly connectionParameters?: { readonly query_timeout?: number | false };
  readonly host?: string;
  readonly port?: number;
  /** What the server knows the connection by, for a request to cancel. */
  readonly processID?: number | null;
  readonly secretKey?: number | null;
  /** `I` outside a transaction. Only later versions of `pg` say. */
  getTransactionStatus?(): string | null;
  readonly pipeline?: boolean;
}

export interface PostgresColumn extends Column {
  /** The casts from text to the type beneath any domain. It has no length, so that nothing is cut without an error. */
  readonly cast: string;
  /** The type with its limits, where only the database can tell whether they change a value. */
  readonly limitedType: string | undefined;
}

export interface PostgresTable extends Table {
  readonly oid: string;
  /** Whether its rows are in partitions, and whether other tables inherit from it. */
  readonly isPartitioned: boolean;
  readonly hasHeirs: boolean;
  /** Whether row security limits this role, and whether its rows are in another database. */
  readonly hidesRows: boolean;
  readonly isForeign: boolean;
  /** Views, rules and row security all rule `COPY` out. */
  readonly copyable: boolean;
  /** Its constraints that wait for the commit, as SQL names them: all, the unique and exclusion ones, and the triggers. */
  readonly deferred: readonly string[];
  readonly deferredUnique: readonly string[];
  readonly deferredTriggers: readonly string[];
}

export interface Postgres extends Syntax {
  readonly connection: PostgresConnection;
  /** Starts a `COPY`. */
  copy(stream: Writable): Writable;
  /** The rows of a catalog query. They come as JSON text, which no type parser of the user's can change. */
  catalog<Row>(sql: string, ...bound: unknown[]): Promise<Row[]>;
  /** Runs work in a savepoint, so that a failure undoes just that work. */
  atomically<T>(work: () => Promise<T>): Promise<T>;
  /**
   * Runs work and then undoes it. A query locks every index of its table until the transaction ends, and a server has room
   * for only some thousand locks. So the queries that are asked of every table of a database give theirs back.
   */
  withoutTrace<T>(work: () => Promise<T>): Promise<T>;
}

export const quote = quoter('"');

function exact(column: Column): string {
  const name = quote(column.name);
  if (column.kind === 'binary') return `encode(${name}, 'hex')`;
  // JSON has times in ISO form, whatever the connection's DateStyle.
  if (column.kind === 'date' || column.kind === 'timestamp') return `to_json(${name}) #>> '{}'`;
  // The text of a float is rounded where extra_float_digits is low.
  if (column.kind === 'float') return `encode(float8send(${name}), 'hex')`;
  // A cast may say more than the type's own output, as that of inet adds a netmask.
  if (column.kind === 'other') return `case when ${name}::text is not null then concat(${name}) end`;
  return column.kind === 'decimal' ? `${name}::numeric::text` : `${name}::text`;
}

/** The shortest text that a single-precision column reads as the same number. */
function singleText(number: number): string {
  const rounded = Array.from({ length: 9 }, (_, i) => Number(number.toPrecision(i + 1)));
  return String(rounded.find((one) => Math.fround(one) === number) ?? number);
}

function decode(column: Column, exactly: unknown): unknown {
  const text = exactly as string;
  if (column.kind === 'binary') return Buffer.from(text, 'hex');
  if (column.kind !== 'float') return fromText(column, text);
  const number = Buffer.from(text, 'hex').readDoubleBE();
  return fromText(column, column.digits ? singleText(number) : String(number));
}

export function postgresOn(connection: PostgresConnection, guard: Guard): Postgres {
  async function query(sql: string, bound?: readonly unknown[]) {
    guard();
    return connection.query(sql, bound);
  }
  const select = async <Row>(sql: string, bound?: readonly unknown[]) => (await query(sql, bound)).rows as Row[];
  const undo = () => query('rollback to savepoint joinery').then(() => query('release savepoint joinery'));
  async function undoAndThrow(error: unknown): Promise<never> {
    // If this fails, the connection or the transaction is gone, and the first error says why.
    await undo().catch(() => {});
    throw error;
  }
  return {
    connection,
    quote,
    exact,
    select,
    copy(stream) {
      guard();
      return connection.query(stream);
    },
    only: (table) =>
      `${(table as PostgresTable).isPartitioned || table.isView || table.withHeirs ? '' : 'only '}${qualified(table, quote)}`,
    operand: (column, parameter, bound) =>
      `${parameter === null ? 'null' : `$${bound.push(toText(column, parameter))}`}::text${(column as PostgresColumn).cast}`,
    decode,
    // A domain over an enum has no operators of its own.
    compared: (column) => quote(column.name) + (column.values ? (column as PostgresColumn).cast : ''),
    async change(sql, bound) {
      const { rowCount, affectedRows } = await query(sql, bound);
      return rowCount ?? affectedRows ?? 0;
    },
    async catalog(sql, ...bound) {
      const [found] = await select<{ json: string }>(
        `select coalesce(json_agg(q), '[]')::text as json from (${sql}) q`,
        bound,
      );
      return JSON.parse(found?.json ?? '[]');
    },
    async atomically(work) {
      await query('savepoint joinery');
      const result = await work().catch(undoAndThrow);
      await query('release savepoint joinery');
      return result;
    },
    async withoutTrace(work) {
      await query('savepoint joinery');
      const result = await work().catch(undoAndThrow);
      await undo();
      return result;
    },
  };
}
