// From MySQL's types to column types.

import { literalsIn } from '../../catalog/table.ts';
import { geometry, IP_V4, IP_V6 } from '../../columns/shapes.ts';
import { type ColumnType, DAY, decimals, integers } from '../../columns/type.ts';

/** A column's type, as `information_schema.columns` has it. */
export interface TypeRow {
  readonly base: string;
  readonly type: string;
  readonly length: string | null;
  readonly digits: string | null;
  readonly scale: string | null;
  readonly fraction: string | null;
  readonly system?: string | null;
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', 0: '\0' };

const isUnsigned = ({ type }: TypeRow): boolean => type.includes('unsigned');
const whole = (bits: number) => (row: TypeRow) => integers(bits, isUnsigned(row));
const membersOf = ({ type }: TypeRow): string[] =>
  literalsIn(type).map((value) => value.replace(/\\(.)/g, (_, char: string) => ESCAPES[char] ?? char));

function declared(row: TypeRow): Omit<ColumnType, 'kind'> {
  if (row.scale === null) return { min: isUnsigned(row) ? 0 : undefined };
  return decimals(Number(row.digits), Number(row.scale), isUnsigned(row));
}

const longText = ({ length }: TypeRow): ColumnType => ({ kind: 'text', maxLength: Number(length), bytes: true });
const bytes = ({ length }: TypeRow): ColumnType => ({ kind: 'binary', maxLength: Number(length) });

/** The ends of the times leave a day for any zone. */
const TYPES: Record<string, (row: TypeRow, clock: string) => ColumnType> = {
  tinyint: (row) => ({ ...whole(8)(row), isFlag: row.type.startsWith('tinyint(1)') }),
  smallint: whole(16),
  mediumint: whole(24),
  int: whole(32),
  bigint: whole(64),
  year: () => ({ kind: 'integer', min: 1901, max: 2155, whole: [1901n, 2155n], scale: 0 }),
  bit: ({ digits }) => ({ ...integers(Number(digits), true), kind: 'bits', maxLength: Number(digits) }),
  decimal: (row) => ({ ...declared(row), kind: 'decimal' }),
  double: (row) => ({ ...declared(row), kind: 'float' }),
  float: (row) => ({ ...declared(row), kind: 'float', digits: 6 }),
  char: ({ length }) => ({ kind: 'text', maxLength: Number(length), padded: true }),
  varchar: ({ length }) => ({ kind: 'text', maxLength: Number(length) }),
  tinytext: longText,
  text: longText,
  mediumtext: longText,
  longtext: longText,
  enum: (row) => ({ kind: 'text', values: membersOf(row) }),
  set: (row) => ({ kind: 'set', values: membersOf(row) }),
  inet4: () => ({ kind: 'other', shape: IP_V4 }),
  inet6: () => ({ kind: 'other', shape: IP_V6 }),
  uuid: () => ({ kind: 'uuid' }),
  binary: (row) => ({ ...bytes(row), padded: true }),
  varbinary: bytes,
  tinyblob: bytes,
  blob: bytes,
  mediumblob: bytes,
  longblob: bytes,
  json: () => ({ kind: 'json' }),
  date: () => ({ kind: 'date', min: Date.UTC(1000, 0, 1), max: Date.UTC(9999, 11, 31) }),
  time: ({ fraction }) => ({ kind: 'time', scale: Number(fraction) }),
  datetime: ({ fraction }, clock) => ({
    kind: 'timestamp',
    scale: Number(fraction),
    clock,
    min: Date.UTC(1000, 0, 2),
    max: Date.UTC(9999, 11, 30),
  }),
  timestamp: ({ fraction }, clock) => ({
    kind: 'timestamp',
    scale: Number(fraction),
    clock,
    min: DAY,
    max: Date.UTC(2038, 0, 18),
  }),
};

const GEOMETRY = /^(geom|(multi)?(point|linestring|polygon))/;

export function typeOf(row: TypeRow, clock: string): ColumnType {
  if (GEOMETRY.test(row.base))
    return { kind: 'other', shape: geometry(row.base.replace('geomc', 'geometryc')), system: Number(row.system ?? 0) };
  return Object.hasOwn(TYPES, row.base) ? (TYPES[row.base] as (typeof TYPES)[string])(row, clock) : { kind: 'other' };
}
