// What a seeder tells core about one table or collection. It is read once, and never changes.

import type Joi from 'joi';
import type { DrawFunction } from '../options/types.ts';
import type { RowRule } from './row-rules.ts';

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
  /** Whether records are meant to have a parent, though the database would let them do without. */
  readonly isExpected?: boolean;
  /** Whether every parent needs such a record, as a product does a translation. */
  readonly isForEachParent?: boolean;
  /** Whether only the parents that this call writes will do. */
  readonly keepsToOwn?: boolean;
  /** Whether only its name suggests it, so that records do without it if there are no parents. */
  readonly isGuess?: boolean;
  /** Whether the database would refuse a made-up value meanwhile, so that it has to be `null`. */
  readonly waitsAsNull: boolean;
  /** Whether records get the parent's keys as `Verbatim`. Without, they get the plain form. */
  readonly verbatim: boolean;
}

export interface Destination {
  /** The same for every way of naming it. */
  readonly id: string;
  /** The `id` of each other table that shows some of the same records, as a model does those of its discriminators. */
  readonly overlaps?: readonly string[];
  /** The keys that records need and the schema lacks, nested ones with dots. They are added to it. */
  readonly addedKeys: readonly string[];
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  readonly unique: readonly UniqueRule[];
  readonly relations: readonly Relation[];
  /** Those whose keys overrides set, so that no parent has to be chosen. */
  readonly overriddenRelations: readonly Relation[];
  /** The key that holds a column, if records are given it before they are written. */
  keyOf(column: string): string | undefined;
  /** The column that a key is stored in, or that has its name. */
  columnOf(key: string): string | undefined;

  // A database may have any of the parts below, or none.

  /** The schema for an added key. Without one, it takes any value. */
  schemaOf?(key: string, joi: Joi.Root): Joi.Schema | undefined;
  readonly checks?: TableChecks;
  readonly triggers?: Triggers;
  readonly keys?: TableKeys;
  /** Whether what is written stays after a rollback, as in a MyISAM table. */
  readonly ignoresRollback?: boolean;
}

export interface TableChecks {
  /** What they ask of a record, as far as they can be read. */
  readonly rule: RowRule;
  /** Whether records may be refused all the same, by a check that could not be read or by a trigger. */
  readonly mayRefuse: boolean;
}

export interface Triggers {
  /** The statements that set them off, such as `insert`. */
  readonly events: readonly string[];
  /** The ids of the tables that they write to, and of the others that they read. */
  readonly writesTo: readonly string[];
  readonly reads: readonly string[];
}

export interface TableKeys {
  /** Whether anything tells its rows apart, so that they can be changed and deleted. */
  readonly areIdentified: boolean;
  /** The most rows that its own numbering allows. */
  readonly capacity: number;
  /** Whether the database makes up a key's values at random, so that their order differs from run to run. */
  isRandom(columns: readonly string[]): boolean;
  /** The value that a key of a `liftable` relation has while it waits for its parent, if not a drawn one. */
  placeholder(relation: Relation, key: string, index: number): unknown;
}

/** Whether a unique rule has just these keys. */
export const isUniqueAlone = ({ unique }: Destination, keys: readonly string[]): boolean =>
  unique.some((rule) => rule.keys.join() === keys.join());

/** Whether a unique rule has any of these keys. */
export const isInUniqueRule = ({ unique }: Destination, keys: readonly string[]): boolean =>
  unique.some((rule) => rule.keys.some((key) => keys.includes(key)));

export const allRelations = ({ relations, overriddenRelations }: Destination): Relation[] => [
  ...relations,
  ...overriddenRelations,
];

export const haveSameParents = (a: Relation, b: Relation): boolean =>
  a.table === b.table && a.columns.join() === b.columns.join();
