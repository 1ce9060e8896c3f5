import type Joi from 'joi';
import type { Infer, Sendable } from '../factory/inference.ts';
import type { Factory } from '../factory/types.ts';
import type { DrawContext, Options, Overrides } from '../options/types.ts';
import type { Seed } from '../random/seed.ts';
import type { SchemaLike } from '../spec/schema.ts';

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
  /** Above 0, most parents have few children and some have many. It is a Zipf exponent, such as 1. */
  readonly skew?: number | undefined;
}

/** Where a key takes its values from: `'users.id'`. With a `skew` above 0, a Zipf exponent, some parents are chosen far more often. */
export type Reference = string | { readonly to: string; readonly skew?: number | undefined };

/** The sum of a key of a record's children, as in `'lines.amount'`, or their number. `key` is the one that refers to the record, where several do. */
export type Total = { readonly key?: string | undefined } & (
  | { readonly sum: string; readonly count?: undefined }
  | { readonly count: string; readonly sum?: undefined }
);

/** The options of a whole call. */
export interface CallOptions {
  /** The most records in one write. */
  readonly batchSize?: number | undefined;
  /** Is called after each batch. If it returns a promise, that is awaited. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Stops the call, and rolls back what can be. */
  readonly signal?: AbortSignal | undefined;
  /** Writes only this part of the records, so that several processes can share the work. */
  readonly shard?: Shard | undefined;
  /** Adds the stored `records`, and a `cleanup()` that deletes just those. */
  readonly returning?: boolean | undefined;
  /** Deletes everything that is there first. */
  readonly truncate?: boolean | undefined;
  /** Is told how many records each table has that `truncate` is about to empty. If it throws or rejects, nothing is deleted. */
  readonly beforeTruncate?: ((counts: Readonly<Record<string, number>>) => unknown) | undefined;
  /** The columns that a record shares with all that it refers to. The default goes by names such as `team_id`, and `[]` is none. */
  readonly scope?: readonly string[] | undefined;
}

/** What `beforeInsert` is called with. */
export type InsertContext = Pick<DrawContext, 'index' | 'random' | 'related' | 'transient'>;

/** The options of one table or collection. */
export interface RecordOptions<T = unknown, Given = T> extends Options<Given> {
  /** Keys that take their values from other records: `{ userId: 'users.id' }`. */
  readonly references?: Readonly<Record<string, Reference>> | undefined;
  /**
   * Gives what is stored, perhaps as a promise. It runs after Joi, so it can hash a password. If it returns nothing, the record is kept.
   *
   * @example
   * beforeInsert: async ({ password, ...user }) => ({ ...user, passwordHash: await hash(password) })
   */
  readonly beforeInsert?:
    | ((record: unknown extends T ? Record<string, unknown> : T, context: InsertContext) => unknown)
    | undefined;
  /** Keys that agree with the record's children: `{ total: { sum: 'lines.amount' }, lineCount: { count: 'lines' } }`. */
  readonly totals?: Readonly<Record<string, Total>> | undefined;
}

/** A schema, a factory or an entity class. */
export type Seedable<T> = Factory<T> | { readonly schema: Joi.ObjectSchema<T> } | SchemaLike<T>;

/** The options of a whole plan. Those for generating are each table's defaults. */
export type PlanOptions = CallOptions & Omit<Options, 'overrides' | 'traits' | 'unique' | 'weights' | 'subject'>;

export interface EntryOptions extends RecordOptions {
  readonly batchSize?: number | undefined;
  readonly truncate?: boolean | undefined;
}

/** The type of a plan's records for one schema: its own, and whatever else is stored. */
export type RecordOf<Schema> = (Schema extends object
  ? 0 extends 1 & Infer<Schema>
    ? unknown
    : Infer<Schema>
  : unknown) &
  Record<string, unknown>;

/** A plan's overrides are held to the schema's keys. Any others may be columns that it lacks. */
type PlanOverrides<Schema> = Schema extends object
  ? unknown extends Infer<Schema>
    ? Overrides<unknown>
    : Overrides<Schema extends Joi.AnySchema ? Infer<Schema> : Sendable<Infer<Schema>>> & {
        readonly [column: string]: unknown;
      }
  : Overrides<unknown>;

/** The options of a plan's entry, typed by its schema. */
export type TypedEntry<Schema> = Omit<EntryOptions, 'overrides' | 'beforeInsert' | 'allowInvalid'> &
  Pick<RecordOptions<RecordOf<Schema>>, 'beforeInsert'> & {
    /** A Joi schema, a plain object of them, a factory or an entity class. */
    readonly schema?: Schema;
    /** Values, or functions that make them, to build each record around. */
    readonly overrides?: NoInfer<PlanOverrides<Schema>> | undefined;
    readonly allowInvalid?: boolean | undefined;
  };

export type Amount =
  { readonly count: number; readonly per?: undefined } | { readonly per: Per; readonly count?: undefined };

/** One table or collection of a plan. */
export type PlanEntry<Extra = unknown> = EntryOptions & Extra & { readonly schema: object } & Amount;

export interface SeedResult {
  readonly inserted: number;
  /** With `truncate`, how many records it deleted. */
  readonly deleted?: number;
  readonly seed: Seed;
}

export interface PlanResult<Name extends string = string> {
  readonly inserted: Record<Name, number>;
  /** With `truncate`, how many records it deleted from each table or collection that it emptied. */
  readonly deleted?: Partial<Record<Name, number>>;
  readonly seed: Seed;
}

/** What `returning: true` adds to a result. */
export interface Returned<Records> {
  readonly records: Records;
  /** Deletes just the records that this call wrote. */
  cleanup(): Promise<void>;
}

/** A plan for names that the caller gave as a type. Where none were given, the plan is held to its schemas. */
export type UntypedPlan<Plan, Name> = Plan & ([Name] extends [never] ? never : unknown);
