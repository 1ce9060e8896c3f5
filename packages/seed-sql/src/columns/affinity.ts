// SQLite stores any value in any column, but turns text into a number where the column's affinity is numeric.

import { types } from 'node:util';
import { textOf, textProblem, toBuffer } from './text.ts';
import { type Codec, type ColumnType, DAY, type DateForm, type Parameter } from './type.ts';

const LOOKS_NUMERIC = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;

/** Whether text comes back from a numeric column as the number that it spells, digit for digit. */
function keepsItsDigits(text: string): boolean {
  if (/^(0|-?[1-9]\d*)$/.test(text)) return BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  return String(Number(text)) === text;
}

/** A date is stored in milliseconds and a boolean as 0 or 1, as knex does. */
function parameter(value: unknown): Parameter {
  if (typeof value === 'boolean' || types.isDate(value)) return Number(value);
  if (typeof value !== 'object') return value as Parameter;
  return types.isUint8Array(value) ? toBuffer(value) : textOf(value);
}

const DATE_FORMS: Record<DateForm, (date: Date) => Parameter> = {
  text: (date) =>
    date
      .toISOString()
      .replace('T', ' ')
      .replace(/(\.000)?Z/, ''),
  day: (date) => date.toISOString().replace('T00:00:00.000Z', ''),
  iso: (date) => date.toISOString(),
  seconds: (date) => date.getTime() / 1000,
  milliseconds: Number,
  julian: (date) => date.getTime() / DAY + 2_440_587.5,
};

/** For a column whose declared type sets no limits. */
export function affinityCodec({ affinity, dateForm }: ColumnType): Codec {
  return {
    problemWith(value) {
      if (types.isUint8Array(value)) return undefined;
      if (typeof value === 'number') return Number.isNaN(value) ? 'is NaN' : undefined;
      if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? undefined : 'has more than 64 bits';
      const isChanged =
        affinity === 'numeric' && typeof value === 'string' && LOOKS_NUMERIC.test(value) && !keepsItsDigits(value);
      return isChanged ? 'would be turned into a number. Declare the column as text' : textProblem(value);
    },
    parameter: dateForm ? (value) => (types.isDate(value) ? DATE_FORMS[dateForm](value) : parameter(value)) : parameter,
  };
}

/** Lets bytes into a text column as they are. */
export function orBytes(text: Codec): Codec {
  return {
    problemWith: (value) =>
      typeof value === 'object' && types.isUint8Array(value) ? undefined : text.problemWith(value),
    parameter: (value) =>
      typeof value === 'object' && types.isUint8Array(value) ? toBuffer(value) : text.parameter(value),
  };
}
