import type Joi from 'joi';
import type { Factory } from '../../factory/factory.ts';
import type { Options } from '../../options/types.ts';
import type { Seed } from '../../random/seed.ts';
import type { SchemaLike } from '../../spec/schema.ts';
import type { Dictionary } from '../../values.ts';

/** How far a seeder has come with one table or collection. */
export interface Progress {
  readonly name: string;
  readonly inserted: number;
  readonly total: number;
}

/** Part `index` of `of`, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly of: number;
}

/** Gives each record of `parent` from `min` to `max` children. */
export interface Per {
  readonly parent: string;
  readonly min: number;
  readonly max: number;
  /** The key that refers to the parent, where more than one does. */
  readonly key?: string | undefined;
}

/** The options of a whole call. */
export interface CallOptions {
  /** The most records in one write. */
  readonly batchSize?: number | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly shard?: Shard | undefined;
  /** Adds the stored `records`, and a `cleanup()` that deletes just those. */
  readonly returning?: boolean | undefined;
  /** Deletes everything that is there first. */
  readonly truncate?: boolean | undefined;
}

/** The options of one table or collection. */
export interface RecordOptions<T = unknown> extends Options<T> {
  /** Keys that take their values from other records: `{ userId: 'users.id' }`. */
  readonly references?: Readonly<Record<string, string>> | undefined;
}

/** A schema, a factory or an entity class. */
export type Source<T> = Factory<T> | { readonly schema: Joi.ObjectSchema<T> } | SchemaLike<T>;

/** The options of a whole plan. Those for generating are each table's defaults. */
export type PlanOptions = CallOptions & Omit<Options, 'overrides' | 'traits' | 'unique'>;

/** One table or collection of a plan. */
export type PlanEntry<Extra = unknown> = RecordOptions &
  Extra & {
    readonly schema: object;
    readonly batchSize?: number | undefined;
    readonly truncate?: boolean | undefined;
  } & ({ readonly count: number; readonly per?: undefined } | { readonly per: Per; readonly count?: undefined });

export interface SeedResult {
  readonly inserted: number;
  readonly seed: Seed;
}

export interface PlanResult<Name extends string = string> {
  readonly inserted: Record<Name, number>;
  readonly seed: Seed;
}

/** What `returning: true` adds to a result. */
export interface Returned<Records> {
  readonly records: Records;
  /** Deletes just the records that this call wrote. */
  cleanup(): Promise<void>;
}

/** A record that has been written. */
export interface Stored {
  /** In the schema's keys, with whatever the database filled in. */
  readonly record: Dictionary;
  /** In the database's names: at least what identifies it, and what others refer to. */
  readonly row: Dictionary;
}

/** What a column or index asks of a key's values, beyond the schema. */
export interface Narrowing {
  readonly required?: boolean;
  /** The type for a key whose schema takes anything. */
  readonly type?: 'string' | 'number' | 'boolean' | 'date' | undefined;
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

export interface Reference {
  readonly keys: readonly string[];
  /** A table's `id`, and its columns. */
  readonly table: string;
  readonly columns: readonly string[];
  /** Whether a record can be written first and given this reference later. */
  readonly deferrable: boolean;
  /** The same, and `null` will do meanwhile. */
  readonly nullable: boolean;
}

export interface Written {
  /** For each record: the name of the unique rule that it collided with, or `undefined`. */
  readonly collisions: readonly (string | undefined)[];
  /** How many were written, and those records if they were asked for. */
  readonly count: number;
  readonly stored: readonly (Stored | undefined)[];
  /** What stopped the write, and the position of the record at fault if it is known. */
  readonly failure?:
    | {
        readonly cause: unknown;
        readonly problem?: string | undefined;
        readonly position?: number | undefined;
        readonly rule?: string | undefined;
      }
    | undefined;
}

/** A table or collection, as the batch loop needs it. */
export interface Target {
  /** The same for every way of naming it. */
  readonly id: string;
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  readonly unique: readonly UniqueRule[];
  readonly references: readonly Reference[];
  /** The key that holds a column, if records are given it before they are written. */
  keyOf(column: string): string | undefined;
  /** Makes sure that written records can be told apart, and keeps these columns of them. Throws if they cannot. */
  track(columns: readonly string[], purpose: string): void;
  /** Completes a record for writing, or says why it cannot be stored. */
  prepare(record: Dictionary, index: number): { readonly key: string; readonly reason: string } | undefined;
  /** For each record, the unique rule that a stored one already holds against it. It may miss some. */
  screen(records: readonly Dictionary[]): Promise<readonly (string | undefined)[]>;
  write(records: readonly Dictionary[]): Promise<Written>;
  count(): Promise<number>;
  /** Sets the keys of a deferred reference. Each change holds the new values of the top-level keys. */
  update(
    reference: Reference,
    changes: readonly { readonly row: Dictionary; readonly values: Dictionary; readonly record: Dictionary }[],
  ): Promise<void>;
  /** Takes deferred references back, and deletes: some rows, or all. */
  unlink(reference: Reference, rows?: readonly Dictionary[]): Promise<void>;
  remove(rows?: readonly Dictionary[]): Promise<void>;
  finish(): Promise<void>;
}
