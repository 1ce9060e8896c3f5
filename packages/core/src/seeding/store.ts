// What core asks of a database.
import type { Dictionary } from '../util/values.ts';
import type { Job } from './call/job.ts';
import type { Destination, Relation } from './destination.ts';
import type { Tuple } from './values.ts';

/** A record that has been written. */
export interface Stored {
  /** In the schema's keys. */
  readonly record: Dictionary;
  /** In the database's names: what identifies it, and what others refer to. The values may be `Verbatim`. */
  readonly row: Dictionary;
}

/** A foreign key of a parent's own, in the database's names. */
export interface ParentLink {
  readonly columns: readonly string[];
  /** The `Destination.id` of the table that it leads to, and its columns. */
  readonly table: string;
  readonly references: readonly string[];
}

/** What is known of a table that records refer to. */
export interface Outline {
  readonly columns: readonly string[];
  readonly links: readonly ParentLink[];
}

/** Why a record cannot be stored as it is. */
export interface BadValue {
  /** The key or the rule at fault. */
  readonly key: string;
  readonly reason: string;
}

/** What stopped a write, and the position of the record at fault if it is known. */
export interface WriteFailure {
  readonly cause: unknown;
  readonly problem?: string | undefined;
  readonly position?: number | undefined;
  readonly rule?: string | undefined;
}

/** Why the database would not take a record, where it might take another. */
export interface Refusal {
  /** The constraint's name, or what tells one refusal of a trigger from another. */
  readonly rule: string;
  /** Such as `the check "adult" (age >= 18)`. */
  readonly description: string;
  /** The keys that it looks at, if those are known, and the values that its text has. */
  readonly keys: readonly string[];
  readonly mentions: readonly unknown[];
  /** Whether its text looks at the clock. */
  readonly readsClock?: boolean | undefined;
  readonly cause: unknown;
}

export interface WriteResult {
  /** For each record: the name of the unique rule that it collided with, or `undefined`. */
  readonly collisions: readonly (string | undefined)[];
  readonly refusals?: readonly (Refusal | undefined)[];
  /** How many the database took, and by position those records, if they are tracked. */
  readonly count: number;
  readonly stored: readonly (Stored | undefined)[];
  readonly failure?: WriteFailure | undefined;
}

/** New values for some top-level keys of a written record. */
export interface Change {
  readonly stored: Stored;
  readonly values: Dictionary;
}

/** Tells how many rows a table has from this call, and gives those that are not among the `written` if it can. */
export type TriggerWatch = (count: number, written: readonly Stored[]) => Promise<{ count: number; others: Stored[] }>;

/** What a plan asks of a table's writer. */
export interface WriterNeeds {
  /** The columns to keep of each written record, as others refer to them. */
  readonly columns: readonly string[];
  /** Whether to keep what tells written records apart too, so that they can be changed and deleted. */
  readonly identifies: boolean;
  /** The `liftable` relations that are written without their parents at first. */
  readonly lifted: readonly Relation[];
}

/** Writes to one table, for one call. */
export interface Writer {
  /** Whether the store's `amend` changes its records. */
  readonly isAmended?: boolean;
  /**
   * Completes a record for writing, or says why it cannot be stored. It may hold `Verbatim` values and `ITSELF`. A draft
   * has yet to pass `beforeInsert`, so it may have other keys than are stored.
   */
  prepare(record: Dictionary, index: number, isDraft?: boolean): BadValue | undefined;
  /** For each record, the unique rule that a stored one already holds against it. It may miss some. */
  findDuplicates(records: readonly Dictionary[]): Promise<readonly (string | undefined)[]>;
  write(records: readonly Dictionary[]): Promise<WriteResult>;
  /** Changes stored records, and `Stored.record` with them. Gives the rule in the way of each that it could not. */
  update(changes: readonly Change[]): Promise<readonly (string | undefined)[]>;
  /** Deletes rows that were written in this order. Throws if that would take any other row. */
  remove(rows: readonly Dictionary[]): Promise<void>;
  /** Called when the whole plan is written. Brings the records that will be returned up to date. */
  finish(returned: readonly Stored[]): Promise<void>;

  /** The key that a column is written from, for a name that `beforeInsert` has for it. */
  storedKey?(name: string): string;
  /** Starts to look out for the rows that this call's triggers make or delete here. `undefined` if it cannot tell. */
  watchTriggers?(): Promise<TriggerWatch | undefined>;
  /** Where the database enforces relations. */
  readonly foreignKeys?: {
    /** Throws if a write since the last call has left a lifted relation without its parent. */
    verify(): Promise<void>;
    /** Takes a relation out of some rows again, so that their parents can be deleted. */
    unlink(relation: Relation, rows: readonly Dictionary[]): Promise<void>;
  };
}

export interface Fault {
  readonly error: unknown;
  /** Whether all earlier work was undone with it. */
  readonly isTotal: boolean;
}

/** A database, as seeding needs it. */
export interface Store<Extra = unknown> {
  readonly batchSize: number;
  /** Reads a table, and throws a `SeedProblem` if the job does not fit it. */
  open(job: Job<Extra>): Promise<Destination>;
  writerFor(job: Job<Extra>, destination: Destination, needs: WriterNeeds): Writer;
  count(destination: Destination): Promise<number>;
  /** How many records `empty` would delete, where that is only a part of them. */
  countToEmpty?(destination: Destination): Promise<number>;
  /** Deletes all that is in some tables, which come parents first, and tells how much each had. */
  empty(
    destinations: readonly Destination[],
    emptied: (destination: Destination, count: number) => void,
  ): Promise<void>;
  /** The `id` of the table with this name. */
  idOf(name: string): Promise<string>;
  /** The keys of a relation's stored parents, in a stable order: `wanted` of them, or all if there are no more. */
  parents(relation: Relation, wanted: number): Promise<Tuple[]>;
  /** `table` is an `id`, here and below. One that cannot be read has no columns. */
  outline(table: string): Promise<Outline>;
  /** Every row that has one of `tuples` in the columns `key`, as those columns and then `columns`, in any order. */
  find(table: string, key: readonly string[], tuples: readonly Tuple[], columns: readonly string[]): Promise<Tuple[]>;
  /** By position, the row that has each key, as a user would want to read it. */
  wholeRows(table: string, key: readonly string[], tuples: readonly Tuple[]): Promise<(Dictionary | undefined)[]>;
  /** Undoes the work if it fails by a table's own fault, and gives that error. Any other it throws. */
  orUndo?(work: () => Promise<void>): Promise<Fault | undefined>;
  /** Changes written records once every table has its own. `storedIn` has those of a table whose writer keeps them. */
  amend?(storedIn: (table: string) => readonly Stored[]): Promise<void>;
  /** The database's own clock. */
  now?(): Promise<number>;
}
