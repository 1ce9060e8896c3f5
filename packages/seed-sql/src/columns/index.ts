// From a column's type to its codec, and to what it asks of a schema.

import { types } from 'node:util';
import { cached, type Narrowing, Verbatim } from '@joinery/core/adapter/seeding';
import { affinityCodec, orBytes } from './affinity.ts';
import { jsonCodec, jsonProblem } from './json.ts';
import { bitsCodec, booleanCodec, numberCodec } from './number.ts';
import { TIME_OF_DAY } from './shapes.ts';
import { compositeCodec, pairsCodec } from './structured.ts';
import { binaryCodec, setCodec, textCodec, textOf, textProblem, toBuffer, uuidCodec } from './text.ts';
import { momentCodec, stepOf, timeOfDayCodec } from './time.ts';
import type { Codec, ColumnKind, ColumnType, Parameter } from './type.ts';

/** A type that only the database knows. It reads the value's text, and refuses what it cannot. */
const otherCodec: Codec = {
  problemWith: (value) => (types.isUint8Array(value) ? undefined : textProblem(value)),
  parameter(value) {
    if (typeof value !== 'object' || types.isDate(value)) return value as Parameter;
    return types.isUint8Array(value) ? toBuffer(value) : textOf(value);
  },
};

function otherOrStructured({ fields, hasPairs }: ColumnType): Codec {
  if (fields) return compositeCodec(otherCodec, fields, codecOf);
  return hasPairs ? pairsCodec(otherCodec) : otherCodec;
}

/** A PostgreSQL array. Lists inside a list are its further dimensions, unless its items can be lists themselves. */
function arrayCodec({ items = { kind: 'other' } }: ColumnType): Codec {
  const item = codecOf(items);
  const isDimension = (value: unknown): value is unknown[] =>
    Array.isArray(value) && items.kind !== 'json' && items.kind !== 'array';
  function itemProblem(value: unknown): string | undefined {
    if (value === null || value === undefined) return value === null ? undefined : 'has a gap';
    if (!isDimension(value)) return item.problemWith(value);
    return value.length === 0 ? 'has an empty list inside it' : Array.from(value, itemProblem).find(Boolean);
  }
  const itemParameter = (value: unknown): Parameter =>
    value === null ? null : isDimension(value) ? value.map(itemParameter) : item.parameter(value);
  // Text such as '{a,b}' is the database's to read, where it has nothing to round.
  const isLiteral = (value: unknown): value is string =>
    typeof value === 'string' && !['decimal', 'float', 'date', 'timestamp', 'time'].includes(items.kind);
  return {
    problemWith(value) {
      if (Array.isArray(value)) return Array.from(value, itemProblem).find(Boolean);
      return isLiteral(value) ? undefined : (jsonProblem(value) ?? 'is not a list');
    },
    parameter: (value) => (isLiteral(value) ? value : (value as unknown[]).map(itemParameter)),
  };
}

/** For each kind of column: its codec, and the type of value that a schema without one gives it. */
const KINDS: Record<ColumnKind, { codec(type: ColumnType): Codec; readonly valueType?: Narrowing['type'] }> = {
  text: { codec: textCodec, valueType: 'string' },
  uuid: { codec: () => uuidCodec, valueType: 'string' },
  set: { codec: setCodec },
  integer: { codec: numberCodec, valueType: 'number' },
  decimal: { codec: numberCodec, valueType: 'number' },
  float: { codec: numberCodec, valueType: 'number' },
  bits: { codec: bitsCodec, valueType: 'number' },
  boolean: { codec: () => booleanCodec, valueType: 'boolean' },
  date: { codec: momentCodec, valueType: 'date' },
  timestamp: { codec: momentCodec, valueType: 'date' },
  time: { codec: timeOfDayCodec },
  binary: { codec: binaryCodec },
  json: { codec: () => jsonCodec },
  array: { codec: arrayCodec },
  other: { codec: otherOrStructured },
};

/** In SQLite these kinds only say which values suit the column. */
const UNENFORCED: readonly ColumnKind[] = ['boolean', 'timestamp', 'binary', 'other'];

/** PostgreSQL's limit for an array. */
const MOST_DIMENSIONS = 6;

const codecs = new WeakMap<ColumnType, Codec>();

export function codecOf(type: ColumnType): Codec {
  return cached(codecs, type, () => {
    if (type.affinity && UNENFORCED.includes(type.kind)) return affinityCodec(type);
    const codec = KINDS[type.kind].codec(type);
    return type.affinity && type.kind === 'text' ? orBytes(codec) : codec;
  });
}

/** The parameter for a value that fits its column, or for a key that came from the database. */
export function parameterOf(codec: Codec, value: unknown): Parameter {
  if (value === null || value === undefined) return null;
  return value instanceof Verbatim ? (value.raw as Parameter) : codec.parameter(value);
}

/** A stored value, from the database's text for it. Where JavaScript might not give that text back, it is kept too. */
export function fromText(type: ColumnType, text: string): unknown {
  if (type.kind === 'text' || type.kind === 'uuid') return text;
  const forms = codecOf(type).forms?.(text) ?? [text];
  return type.kind === 'integer' && typeof forms[0] === 'number' ? forms[0] : new Verbatim(text, forms);
}

function stepFor(type: ColumnType): number | undefined {
  if (type.kind === 'date' || type.kind === 'timestamp') return stepOf(type);
  return type.scale === undefined || type.scale > 15 ? undefined : Number(`1e${-type.scale}`);
}

/** The items of an array, which may be lists of the same items again. */
function itemsNarrowing(items: ColumnType, dimensions = MOST_DIMENSIONS): Narrowing {
  const own = narrowingOf(items, true);
  return own.items || dimensions === 1 ? own : { ...own, items: itemsNarrowing(items, dimensions - 1) };
}

export function narrowingOf(type: ColumnType, nullable: boolean): Narrowing {
  const { kind, maxLength, padded, min, max, digits, values, items, fields, sample } = type;
  const shape = kind === 'time' ? TIME_OF_DAY : type.shape;
  const { problemWith } = codecOf(type);
  const members = kind === 'set' ? narrowingOf({ kind: 'text', values }, false) : undefined;
  return {
    type: shape || sample ? 'string' : KINDS[kind].valueType,
    shape,
    sample,
    fields: fields && new Map([...fields].map(([name, field]) => [name, narrowingOf(field, true)])),
    minLength: kind === 'binary' && padded ? maxLength : undefined,
    maxLength: kind === 'bits' ? undefined : maxLength,
    min,
    max,
    step: stepFor(type),
    digits,
    values: members ? undefined : values,
    uuid: kind === 'uuid',
    items: members ?? (items && itemsNarrowing(items)),
    fits: (value) => (value === null ? nullable : value instanceof Verbatim || !problemWith(value)),
  };
}

/** For a key that takes its values from parents. An array of them is asked about each parent's key on its own. */
export function referringNarrowing(narrowing: Narrowing): Narrowing {
  const { fits, items } = narrowing;
  return items ? { ...narrowing, fits: (value) => fits(value) || (value !== null && items.fits(value)) } : narrowing;
}

/** Whether a key of one column can go into another as the database printed it, with nothing cut or read differently. */
export function takesVerbatim(column: ColumnType, from: ColumnType): boolean {
  const keepsDecimals = (column.scale ?? Infinity) >= (from.scale ?? Infinity);
  return column.kind === from.kind && column.clock === from.clock && keepsDecimals && column.digits === from.digits;
}
