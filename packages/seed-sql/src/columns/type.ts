// What a column holds, in terms that are the same for every database.

import type { DrawContext } from '@joinery/core';

/** How a time is stored in SQLite. `text` is as its own functions give it, in UTC. */
export type DateForm = 'text' | 'day' | 'iso' | 'seconds' | 'milliseconds' | 'julian';

export type ColumnKind =
  | 'text'
  | 'uuid'
  | 'set'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'bits'
  | 'boolean'
  | 'date'
  | 'timestamp'
  | 'time'
  | 'binary'
  | 'json'
  | 'array'
  | 'other';

export interface ColumnType {
  readonly kind: ColumnKind;
  /** In characters, or with `bytes` in bytes. */
  readonly maxLength?: number | undefined;
  readonly bytes?: boolean;
  /** A shorter value is filled up to `maxLength`: text with spaces, and binary with zeros. */
  readonly padded?: boolean;
  /** For numbers, and for times in milliseconds. */
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  /** The exact bounds of a number's whole part, which may be more than a JavaScript number holds. */
  readonly whole?: readonly [min: bigint, max: bigint] | undefined;
  /** The decimals that are kept: of a number, or of a time's seconds. */
  readonly scale?: number | undefined;
  /** The significant digits that a single-precision float keeps. */
  readonly digits?: number | undefined;
  readonly money?: boolean;
  /** Whether it can hold `NaN` and `Infinity`. */
  readonly infinite?: boolean;
  /** The values of an enum, or the members of a set. */
  readonly values?: readonly string[] | undefined;
  /** For a time that is stored without a zone, the clock that the driver reads it by: `local`, `Z` or an offset. */
  readonly clock?: string | undefined;
  /** For a time of day, whether it keeps a zone. */
  readonly zoned?: boolean;
  readonly items?: ColumnType | undefined;
  /** The fields of a composite type. */
  readonly fields?: ReadonlyMap<string, ColumnType> | undefined;
  /** Whether it is a set of keys with texts, as hstore is. */
  readonly hasPairs?: boolean;
  /** Whether it is a number that is declared to stand for a boolean. */
  readonly isFlag?: boolean;
  /** For a geometry that has to be made from its text, the number of its reference system. */
  readonly system?: number | undefined;
  /** Texts that the database reads in this type: as a pattern, or where none can say it as a function. */
  readonly shape?: RegExp | undefined;
  readonly sample?: ((context: DrawContext) => string) | undefined;
  /** For a time in SQLite. Without one, it is stored in milliseconds. */
  readonly dateForm?: DateForm | undefined;
  /** What SQLite turns a value into, if it can, whatever the declared type. */
  readonly affinity?: 'text' | 'numeric' | 'none' | undefined;
}

/** A time with more decimals than a `Date` has. */
export class FineTime {
  readonly date: Date;
  /** The digits after the milliseconds. */
  readonly finer: string;

  constructor(date: Date, finer: string) {
    this.date = date;
    this.finer = finer;
  }
}

/** A value as it is handed to a dialect. Exact numbers and times that came from the database are text. */
export type Parameter = string | number | bigint | boolean | Buffer | Date | FineTime | null | readonly Parameter[];

/** How one type of column takes values and gives them back. */
export interface Codec {
  /** Why a value that is not null would not be stored as it is. Databases cut and round without a word. */
  problemWith(value: unknown): string | undefined;
  /** The parameter for a value that fits. */
  parameter(value: unknown): Parameter;
  /** The JavaScript values that the database's text for a value stands for, the best first. By default, the text. */
  forms?(text: string): readonly unknown[];
}

export function integers(bits: number, unsigned = false): ColumnType {
  const half = 2n ** BigInt(bits - 1);
  const whole = unsigned ? ([0n, half * 2n - 1n] as const) : ([-half, half - 1n] as const);
  const min = Math.max(Number(whole[0]), Number.MIN_SAFE_INTEGER);
  return { kind: 'integer', min, max: Math.min(Number(whole[1]), Number.MAX_SAFE_INTEGER), whole, scale: 0 };
}

export function decimals(precision: number, scale: number, unsigned = false): ColumnType {
  const max =
    precision > 15 ? Number(`1e${precision - scale}`) * (1 - 1e-15) : Number(`${'9'.repeat(precision)}e${-scale}`);
  const largest = 10n ** BigInt(Math.max(0, precision - scale)) - 1n;
  return { kind: 'decimal', min: unsigned ? 0 : -max, max, whole: [unsigned ? 0n : -largest, largest], scale };
}

export const DAY = 86_400_000;
