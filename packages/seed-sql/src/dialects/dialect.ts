// What differs between databases. A dialect works on one connection, inside one transaction.

import type { Dictionary, Tuple } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import type { Column, ForeignKey, Table, TableName } from '../catalog/table.ts';
import type { DateForm, Parameter } from '../columns/type.ts';

export interface Dialect {
  readonly batchSize: number;
  /** `undefined` if there is no such table. */
  read(name: TableName): Promise<Table | undefined>;
  /** The tables that are the user's own, without views. */
  list?(): Promise<Listed[]>;
  readonly rows: Rows;
  /** Prepares to write some columns. `key` names the columns to read back from each row. */
  inserter(table: Table, columns: readonly Column[], key: readonly Column[] | undefined): Promise<Inserter>;
  /** Runs one statement so that its failure leaves the transaction usable. */
  atomically<T>(statement: () => Promise<T>): Promise<T>;
  diagnose(error: unknown): Diagnosis | undefined;
  /** Whether the last error took the whole transaction with it. */
  hasEnded?(): Promise<boolean>;
  /** Runs a statement that has no parameters and gives no rows. */
  execute?(sql: string): Promise<unknown>;
  /** By position, the first of some checks that each row would break. Absent where a refused insert costs no more. */
  judge?(checks: readonly string[], columns: readonly Column[], rows: readonly Row[]): Promise<(number | undefined)[]>;
  readonly lifting?: Lifting;
  /** Checks now what a table's constraints would check at the commit. With `staysSo`, every further write does too. */
  checkDeferred?(table: Table, staysSo: boolean): Promise<void>;
  /** How a column of times stores them, where its type does not say. */
  dateFormOf?(table: Table, column: Column): Promise<DateForm>;
  /** The value that a column would give the next row. */
  nextValue(table: Table, column: Column): Promise<unknown>;
  /** Called after a table's last row. Moves the sequences of the columns that were given values past those. */
  finish?(table: Table, given: readonly Column[]): Promise<void>;
  /** Deletes the rows with some keys, which come children first, and says how many that were. */
  remove(table: Table, key: readonly Column[], tuples: readonly Tuple[]): Promise<number>;
  /** Deletes every row of some tables, and says how many each had. Throws if that might change any other row. */
  empty(emptying: Emptying): Promise<ReadonlyMap<Table, number>>;
  /** Starts to tell the rows that this transaction adds to a table from those of other connections. */
  tally?(table: Table): Promise<Tally | undefined>;
  /** How many numbers from 1 on a column's counter has passed, where it is safe to use those again. */
  passedNumbers?(table: Table, column: Column): Promise<number>;
  /** The database's clock, in milliseconds. */
  now?(): Promise<number>;
  /** Asks the server to stop the statement that is under way. */
  readonly cancel?: (() => Promise<void>) | undefined;
  /** Whether rolling back to a savepoint would now undo statements of the caller's. */
  isShared?(): boolean;
  /** Called first in the transaction, and last if the work is kept. */
  enter?(): Promise<void>;
  readonly conclude?: () => Promise<void>;
  /** Absent where knex has to run the transaction. */
  readonly transaction?: Transaction;
  /** Puts back what was changed on the connection. */
  close?(): Promise<void>;
}

export interface Listed extends TableName {
  /** The shortest name that leads to it. */
  readonly label: string;
  /** Whether it is filled only if it is named, as a partition is. */
  readonly needsNaming?: boolean;
  /** The platform whose own table it is, such as Supabase. */
  readonly platform?: string | undefined;
}

/** Lets rows be written before their parents. */
export interface Lifting {
  allows(key: ForeignKey): boolean;
  lift(table: Table, keys: readonly ForeignKey[]): Promise<Lifted>;
}

export interface Lifted {
  around<T>(write: () => Promise<T>): Promise<T>;
  /** Throws if a row has been left without its parent. */
  verify(): Promise<void>;
}

/** A parameter for each of some columns. `undefined` asks for the column's default. */
export type Row = readonly (Parameter | undefined)[];

export interface Inserted {
  /** How many rows the database took. A trigger may skip some. */
  readonly count: number;
  /** By position, the key of each row that it took, if that was asked for. */
  readonly keys?: readonly (Tuple | undefined)[] | undefined;
}

/** Some rows in a row that are written whole or not at all. */
export interface Part {
  readonly size: number;
  write(): Inserted | Promise<Inserted>;
}

export type Inserter = (rows: readonly Row[]) => Iterable<Part>;

/** Thrown by a part that was undone for no one row's fault: a trigger skipped some, so that keys could not be paired, or a load warned. */
export class WriteInHalves extends Error {}

/** What an error says: that a row collides, that it is bad, or that the whole transaction may work if it is run again. */
export interface Diagnosis {
  readonly kind: 'collision' | 'row' | 'transient';
  readonly rule?: string | undefined;
  /** Whether a trigger raised it. */
  readonly isRaised?: boolean;
  /** Whether the statement gave up waiting for a lock. */
  readonly isTimeout?: boolean;
}

/** A stored row: as the driver gives it, and each column exactly. */
export interface StoredRow {
  readonly driver: Dictionary;
  readonly exact: Dictionary;
}

export interface RowChange {
  readonly key: Tuple;
  readonly values: Tuple;
}

/** A table's own rows, without those of its heirs. Keys are compared by the database, in their columns' types. */
export interface Rows {
  count(table: Table): Promise<number>;
  isEmpty(table: Table): Promise<boolean>;
  /** The values of some columns in `wanted` of the rows that have them all, in their order, or first in that of `before`. */
  keys(table: Table, columns: readonly Column[], wanted: number, before?: readonly Column[]): Promise<Tuple[]>;
  /** By position, the `wanted` columns of the row that has each key. */
  find(
    table: Table,
    key: readonly Column[],
    tuples: readonly Tuple[],
    wanted: readonly Column[],
  ): Promise<(Tuple | undefined)[]>;
  /** In any order, the key and the `wanted` columns of every row that has one of some keys. */
  having(table: Table, key: readonly Column[], tuples: readonly Tuple[], wanted: readonly Column[]): Promise<Tuple[]>;
  read(table: Table, key: readonly Column[], tuples: readonly Tuple[]): Promise<(StoredRow | undefined)[]>;
  update(
    table: Table,
    key: readonly Column[],
    columns: readonly Column[],
    changes: readonly RowChange[],
  ): Promise<void>;
  /** Whether a row has the defaults of `columns`, which are another table's, as its key. */
  hasDefaults(table: Table, key: readonly Column[], columns: readonly Column[]): Promise<boolean>;
}

/** A foreign key, seen from the table that it refers to. */
export interface Referrer extends Omit<ForeignKey, 'table'> {
  readonly from: TableName;
}

export interface Emptying {
  /** Children come before their parents, as far as a cycle allows. */
  readonly tables: readonly Table[];
  readonly isCircular: boolean;
}

export interface Tally {
  /** How many rows the table had at the start. */
  readonly before: number;
  /** How many it has gained. Unless `isOwnGain`, that may include rows of other connections. */
  gain(): Promise<number>;
  isOwnGain(): Promise<boolean>;
  /** The keys of this transaction's rows, from among those that `isNew` takes. `undefined` if it cannot tell. */
  ownKeys(key: readonly Column[], isNew: (tuple: Tuple) => boolean): Promise<Tuple[] | undefined>;
}

/** Thrown for something that is one table's fault, where the caller cannot know which. */
export class TableFault extends Error {
  readonly table: TableName;

  constructor(table: TableName, problem: string, cause?: unknown) {
    super(problem, cause === undefined ? undefined : { cause });
    this.table = table;
  }
}

/** Whether a server itself said no, as against a lost connection or a driver's timeout. */
export function isFromServer(error: unknown): boolean {
  const { severity, sqlState, fatal } = Object(error) as { severity?: string; sqlState?: string; fatal?: boolean };
  return severity === 'ERROR' || (Boolean(sqlState) && !fatal);
}

/** Called before each statement. It throws if the statement must not be sent. */
export type Guard = () => void;

/** What a dialect knows of the call that it works for. */
export interface Host {
  readonly client: Knex.Client;
  readonly guard: Guard;
  isShared(): boolean;
}

export interface Waiting {
  /** Whether other processes are expected to hold locks for a long time. */
  readonly isShard: boolean;
  readonly signal: AbortSignal | undefined;
}

export interface Transaction {
  /** False if the connection has one open already, which is then the caller's to end. */
  begin(waiting: Waiting): Promise<boolean>;
  /** Throws a `TableFault` if a constraint that was deferred until now is broken. */
  commit(tables: readonly Table[], waiting: Waiting): Promise<void>;
  rollback(): Promise<void>;
}
