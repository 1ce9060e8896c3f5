// Columns that hold text, bytes or JSON.

import { isUtf8 } from 'node:buffer';
import { types } from 'node:util';
import { jsonProblem } from './json.ts';
import type { Codec, ColumnType } from './type.ts';

/** Half of a surrogate pair, which UTF-8 cannot say. */
const isBroken = (text: string): boolean => !(text as unknown as { isWellFormed(): boolean }).isWellFormed();
const UUID = /^\{?[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}\}?$/i;

export const toBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** A value as text: a date in ISO form, and an object as JSON. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  if (types.isUint8Array(value)) return toBuffer(value).toString();
  return types.isDate(value) ? value.toISOString() : JSON.stringify(value);
}

/** Why a value has no text that stands for it. */
export function textProblem(value: unknown): string | undefined {
  if (typeof value === 'string') return isBroken(value) ? 'has half of a surrogate pair' : undefined;
  if (typeof value === 'number' || typeof value === 'bigint') return undefined;
  if (types.isUint8Array(value)) return isUtf8(value) ? undefined : 'is binary, and not text in UTF-8';
  return jsonProblem(value);
}

const noneOf = (values: readonly string[]): string => `none of ${values.map((one) => `'${one}'`).join(', ')}`;

export function textCodec({ maxLength = Infinity, bytes, values, padded }: ColumnType): Codec {
  function limitProblem(text: string): string | undefined {
    if (values && !values.includes(text)) return `is ${noneOf(values)}`;
    if (padded && text.endsWith(' ')) return 'would lose the spaces at its end';
    if (text.length * (bytes ? 3 : 1) <= maxLength) return undefined;
    const length = bytes ? Buffer.byteLength(text) : [...text].length;
    return length > maxLength ? `has a length of ${length}, and the most is ${maxLength}` : undefined;
  }
  return { problemWith: (value) => textProblem(value) ?? limitProblem(textOf(value)), parameter: textOf };
}

export function binaryCodec({ maxLength = Infinity, padded }: ColumnType): Codec {
  const parameter = (value: unknown): Buffer =>
    types.isUint8Array(value) ? toBuffer(value) : Buffer.from(textOf(value));
  function lengthProblem({ length }: Buffer): string | undefined {
    if (length > maxLength) return `has a length of ${length}, and the most is ${maxLength}`;
    return padded && length < maxLength ? `has a length of ${length}, and would be padded to ${maxLength}` : undefined;
  }
  return {
    problemWith: (value) =>
      (types.isUint8Array(value) ? undefined : textProblem(value)) ?? lengthProblem(parameter(value)),
    parameter,
  };
}

export const uuidCodec: Codec = {
  problemWith: (value) => (typeof value === 'string' && UUID.test(value) ? undefined : 'is not a UUID'),
  parameter: String,
};

/** MySQL's SET, from a list or from text with commas. It keeps each member once, in the order of its declaration. */
export function setCodec({ values = [] }: ColumnType): Codec {
  const membersOf = (value: unknown): string[] =>
    (value === '' ? [] : Array.isArray(value) ? value : String(value).split(',')).map(String);
  return {
    problemWith(value) {
      const places = membersOf(value).map((member) => values.indexOf(member));
      if (places.includes(-1)) return `has a member that is ${noneOf(values)}`;
      const isSorted = places.every((place, i) => i === 0 || place > (places[i - 1] as number));
      return isSorted ? undefined : `would be put in the order ${values.join(',')}`;
    },
    parameter: (value) => membersOf(value).join(','),
  };
}
