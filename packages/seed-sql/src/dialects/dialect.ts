import type { Dictionary } from '@joinery/core/adapter';
import type { Column, Table, TableName } from '../table.ts';

/** A value for each of some columns. `undefined` asks for the column's default. */
export type Row = readonly unknown[];

export interface Referrer extends TableName {
  /** One column of its foreign key. */
  readonly column: string;
}

/** What differs between databases. Each works on the one connection of a transaction. */
export type Dialect = Basics & (BulkWriting | RowWriting);

export interface BulkWriting {
  /** Writes rows by the quickest way. With `returning`, gives back each as it was stored, in order. */
  insert(table: Table, columns: readonly Column[], rows: readonly Row[], returning: boolean): Promise<Dictionary[]>;
}

/** For a database in this process. A row that fails leaves no trace, so no savepoint slows the writing down. */
export interface RowWriting {
  rowWriter(
    table: Table,
    columns: readonly Column[],
    returning: boolean,
  ): (row: Row) => Dictionary[] | Promise<Dictionary[]>;
}

interface Basics {
  readonly batchSize: number;
  /** `undefined` if there is no such table. */
  read(name: TableName): Promise<Table | undefined>;
  /** The foreign keys that refer to a table, each with the table that has it. */
  referrers?(table: Table): Promise<Referrer[]>;
  /** Runs some work so that a failure undoes just that work. */
  atomically<T>(work: () => Promise<T>): Promise<T>;
  /** What an error says about the rows: that they collide, that one is bad, or nothing. */
  diagnose(error: unknown): { readonly kind: 'collision' | 'row'; readonly rule: string | undefined } | undefined;
  /** Moves a serial column's counter past the values that were given to it. */
  advance?(table: Table, column: Column): Promise<void>;
  /** Identifies the rows of a table that has no key. */
  readonly rowId?: string;
  /** Taken for the primary key where keys cannot be read. */
  readonly assumedKey?: string;
}

export function withSavepoints(run: (sql: string) => Promise<unknown>): Dialect['atomically'] {
  return async (work) => {
    await run('savepoint joinery');
    try {
      const result = await work();
      await run('release savepoint joinery');
      return result;
    } catch (error) {
      try {
        await run('rollback to savepoint joinery');
        await run('release savepoint joinery');
      } catch {
        // The connection or the transaction is gone, and the first error says why.
      }
      throw error;
    }
  };
}

export function quoter(mark: string): (name: string) => string {
  return (name) => mark + name.replaceAll(mark, mark + mark) + mark;
}

export function qualified({ schema, name }: TableName, quote: (name: string) => string): string {
  return schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`;
}

export function chunks<T>(list: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));
}

export function groupBy<T>(list: readonly T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  const groups = new Map<unknown, [T, ...T[]]>();
  for (const item of list) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

/** What `isoDate()` gives, and MySQL does not take. */
const ISO_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;

/** A value as a driver takes it: JSON as text, and a day as the one that it is in UTC. */
export function toParameter(column: Column, value: unknown): unknown {
  if (value === null || value === undefined) return value;
  if (column.kind === 'json') return JSON.stringify(value);
  if (typeof value === 'string' && (column.kind === 'timestamp' || column.kind === 'date') && ISO_TIME.test(value))
    return toParameter(column, new Date(value));
  if (typeof value !== 'object' || Buffer.isBuffer(value)) return value;
  if (!(value instanceof Date)) return JSON.stringify(value);
  if (column.kind === 'date') return value.toISOString().slice(0, 10);
  return column.kind === 'text' ? value.toISOString() : column.kind === 'integer' ? value.getTime() : value;
}
