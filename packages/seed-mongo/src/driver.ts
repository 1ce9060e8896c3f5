// The parts of the driver that are used. They are the same in versions 6 and 7, and in the copy inside Mongoose.
import type { Dictionary } from '@joinery/core/adapter/seeding';

export interface SessionLike {
  inTransaction(): boolean;
}

/** A session's `transaction`, which is another object for each that it starts. */
export interface Transaction {
  readonly state?: string;
}

export interface Collation {
  readonly locale: string;
  readonly strength?: number;
  readonly caseLevel?: boolean;
  readonly numericOrdering?: boolean;
  readonly alternate?: string;
}

export interface IndexInfo {
  readonly name: string;
  readonly key: Dictionary;
  readonly unique?: boolean;
  readonly sparse?: boolean;
  readonly partialFilterExpression?: Dictionary;
  readonly collation?: Collation | undefined;
  readonly expireAfterSeconds?: unknown;
}

export interface CollectionOptions {
  readonly viewOn?: string;
  readonly collation?: Collation;
  readonly validator?: Dictionary;
  readonly validationLevel?: string;
  readonly validationAction?: string;
  readonly timeseries?: { readonly timeField: string };
  readonly expireAfterSeconds?: unknown;
}

interface Cursor<T> {
  toArray(): Promise<T[]>;
}

export interface Collection {
  readonly collectionName: string;
  readonly writeConcern?: { readonly w?: unknown };
  listIndexes(options: Dictionary): Cursor<IndexInfo>;
  find(filter: Dictionary, options: Dictionary): Cursor<Dictionary>;
  countDocuments(filter: Dictionary, options: Dictionary): Promise<number>;
  insertMany(documents: readonly Dictionary[], options: Dictionary): Promise<unknown>;
  bulkWrite(operations: readonly Dictionary[], options: Dictionary): Promise<unknown>;
  deleteMany(filter: Dictionary, options: Dictionary): Promise<{ readonly deletedCount: number }>;
}

export interface Database {
  readonly databaseName?: string;
  readonly client?: { readonly options?: { readonly srvHost?: string; readonly hosts?: readonly unknown[] } };
  collection(name: string): Collection;
  listCollections(
    filter: Dictionary,
    options: Dictionary,
  ): Cursor<{ readonly name: string; readonly options?: CollectionOptions }>;
}

export interface WriteError {
  readonly index: number;
  readonly code: number;
  readonly errmsg?: string;
}

export const ID_INDEX = '_id_';

export const CODES = {
  unauthorized: 13,
  namespaceNotFound: 26,
  failedValidation: 121,
  noSuchTransaction: 251,
  duplicateKey: 11000,
} as const;

export const codeOf = (error: unknown): unknown => (error as { code?: unknown } | undefined)?.code;

export function hasMethod(value: unknown, method: string): boolean {
  return typeof (value as Dictionary | null | undefined)?.[method] === 'function';
}
