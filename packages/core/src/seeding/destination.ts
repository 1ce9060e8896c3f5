// What a seeder tells core about a database, and what core asks of it.
import type Joi from 'joi';
import type { DrawFunction } from '../options/types.ts';
import type { Dictionary } from '../util/values.ts';
import type { Job } from './job.ts';
import type { RowRule } from './rules/types.ts';

/**
 * A stored key that a JavaScript value would not hold exactly, such as a time in microseconds or a 64-bit id. It goes
 * back to the database as `raw`, untouched. `forms` are the values that a schema may know it by, the best first. In a
 * record there is only the one that the schema chose.
 */
export class Verbatim {
  readonly raw: unknown;
  readonly forms: readonly unknown[];

  constructor(raw: unknown, forms: readonly unknown[]) {
    this.raw = raw;
    this.forms = forms;
  }
}

/** A value as a record has it, whether or not it is kept verbatim. */
export function formOf(value: unknown): unknown {
  return value instanceof Verbatim ? value.forms[0] : value;
}

/** In a record, stands for the record's own key: the root of a tree in which every record must have a parent. */
export const ITSELF: unique symbol = Symbol('itself');

/** A value for each column of a key. */
export type Tuple = readonly unknown[];

/** A record that has been written. */
export interface Stored {
  /** In the schema's keys. */
  readonly record: Dictionary;
  /** In the database's names: what identifies it, and what others refer to. The values may be `Verbatim`. */
  readonly row: Dictionary;
}

/** What a column or index asks of a key's values, beyond the schema. */
export interface Narrowing {
  readonly required?: boolean;
  /** The type for a key whose schema takes anything. */
  readonly type?: 'string' | 'number' | 'boolean' | 'date' | undefined;
  readonly minLength?: number | undefined;
  readonly maxLength?: number | undefined;
  /** For numbers, and for dates in milliseconds. */
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly step?: number | undefined;
  /** The most significant digits that survive. */
  readonly digits?: number | undefined;
  readonly values?: readonly unknown[] | undefined;
  /** 24 hexadecimal digits. */
  readonly hexId?: boolean | undefined;
  readonly uuid?: boolean | undefined;
  /** Texts that the column reads, for a schema that has no form of its own. */
  readonly shape?: RegExp | undefined;
  /** The same, where no pattern can say it. */
  readonly sample?: DrawFunction | undefined;
  /** For the keys of an object. */
  readonly fields?: ReadonlyMap<string, Narrowing> | undefined;
  /** For the items of an array. */
  readonly items?: Narrowing | undefined;
  /** Whether one of the schema's own values can be stored. */
  fits(value: unknown): boolean;
}

export interface UniqueRule {
  readonly name: string;
  readonly keys: readonly string[];
  /** Holds for only some records, so it is constructed only where the values suffice. */
  readonly partial: boolean;
}

/** Keys whose values are those of a parent record: a foreign key, or an entry of `references`. */
export interface Relation {
  readonly keys: readonly string[];
  /** The parent's `Destination.id`, and its columns. */
  readonly table: string;
  readonly columns: readonly string[];
  /** The keys that the database lets be empty, which leaves a record without a parent. */
  readonly nullableKeys: readonly string[];
  /** Whether a record can be written first and given its parent later. */
  readonly deferrable: boolean;
  /** Whether it can be too, though it may not be empty, as its constraint can be checked later. */
  readonly liftable?: boolean;
  /** Whether only its name suggests it, so that records do without it if there are no parents. */
  readonly isGuess?: boolean;
  /** Whether the database would refuse a made-up value meanwhile, so that it has to be `null`. */
  readonly waitsAsNull: boolean;
  /** Whether records get the parent's keys as `Verbatim`. Without, they get the plain form. */
  readonly verbatim: boolean;
}

/** A foreign key of a parent's own, in the database's names. */
export interface Link {
  readonly columns: readonly string[];
  /** The `Destination.id` of the table that it leads to, and its columns. */
  readonly table: string;
  readonly references: readonly string[];
}

/** What is known of a table that records refer to. */
export interface Outline {
  readonly columns: readonly string[];
  readonly links: readonly Link[];
}

/** Why a record cannot be stored as it is. */
export interface Misfit {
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

export interface Written {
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

/** A table or collection that is being filled. */
export interface Destination {
  /** The same for every way of naming it. */
  readonly id: string;
  /** The `id` of each other table that shows some of the same records, as a model does those of its discriminators. */
  readonly overlaps?: readonly string[];
  /** Whether what is written stays after a rollback, as in a MyISAM table. */
  readonly ignoresRollback: boolean;
  /** The keys that records need and the schema lacks, nested ones with dots. They are added to it. */
  readonly addedKeys: readonly string[];
  /** The schema for an added key. Without one, it takes any value. */
  schemaOf?(key: string, joi: Joi.Root): Joi.Schema | undefined;
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  /** What its checks ask of a record, as far as they can be read. */
  readonly rule?: RowRule;
  /** Whether it has triggers or checks that could not be read. */
  readonly mayRefuse?: boolean;
  /** The ids of the tables that its triggers write to, and of the others that they read. */
  readonly feeds?: readonly string[];
  readonly reads?: readonly string[];
  /** The statements that set off its triggers. */
  readonly triggers?: readonly string[];
  /** The most rows that its own numbering allows. */
  readonly capacity?: number;
  readonly unique: readonly UniqueRule[];
  readonly relations: readonly Relation[];
  /** Those whose keys overrides set, so that no parent has to be chosen. */
  readonly overriddenRelations: readonly Relation[];
  /** The key that holds a column, if records are given it before they are written. */
  keyOf(column: string): string | undefined;
  /** The column that a key is stored in, or that has its name. */
  columnOf(key: string): string | undefined;
  /** From now on, keeps these columns of the written records. */
  track(columns: readonly string[]): void;
  /** Also keeps what tells written records apart, so that they can be changed and deleted. Throws if nothing does. */
  identify(purpose: string): void;
  /** Completes a record for writing, or says why it cannot be stored. It may hold `Verbatim` values and `ITSELF`. A draft has yet to pass `beforeInsert`, so it may have other keys than are stored. */
  prepare(record: Dictionary, index: number, isDraft?: boolean): Misfit | undefined;
  /** The key that a column is written from, for a name that `beforeInsert` has for it. */
  storedKey?(name: string): string;
  /** For each record, the unique rule that a stored one already holds against it. It may miss some. */
  screen(records: readonly Dictionary[]): Promise<readonly (string | undefined)[]>;
  write(records: readonly Dictionary[]): Promise<Written>;
  count(): Promise<number>;
  /** How many records `truncate` deletes, where that is only a part of them. */
  countToEmpty?(): Promise<number>;
  /** Starts to look out for the rows that this call's triggers make or delete here. `undefined` if it cannot tell. */
  watchTriggers?(): Promise<TriggerWatch | undefined>;
  /** Whether the database makes up a key's values at random, so that their order differs from run to run. */
  isRandomKey?(columns: readonly string[]): boolean;
  /** Changes stored records, and `Stored.record` with them. Gives the rule in the way of each that it could not. */
  update(changes: readonly Change[]): Promise<readonly (string | undefined)[]>;
  /** From now on, writes without checking a `liftable` relation. Gives the value that a key has meanwhile, if not a drawn one. */
  lift?(relation: Relation): (key: string, index: number) => unknown;
  /** Throws if a write since the last call has left a lifted relation without its parent. */
  verifyLifted?(): Promise<void>;
  /** Takes a deferred relation out of some rows again, so that their parents can be deleted. */
  unlink(relation: Relation, rows: readonly Dictionary[]): Promise<void>;
  /** Deletes rows that were written in this order. Throws if that would take any other row. */
  remove(rows: readonly Dictionary[]): Promise<void>;
  /** Called when the whole plan is written. Brings the records that will be returned up to date. */
  finish(returned: readonly Stored[]): Promise<void>;
}

export interface Fault {
  readonly error: unknown;
  /** Whether all earlier work was undone with it. */
  readonly isTotal: boolean;
}

/** A database, as seeding needs it. */
export interface Store<Extra> {
  readonly batchSize: number;
  /** Reads a table, and throws a `SeedProblem` if the job does not fit it. */
  open(job: Job<Extra>): Promise<Destination>;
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
  attempt?(work: () => Promise<void>): Promise<Fault | undefined>;
  /** The database's own clock. */
  now?(): Promise<number>;
  /** Deletes all that is in some tables, which come parents first, and tells how much each had. */
  empty(
    destinations: readonly Destination[],
    emptied: (destination: Destination, count: number) => void,
  ): Promise<void>;
}
