// Everyday texts for the types that only PostgreSQL reads.

import type { DrawContext } from '@joinery/core';
import { corners, exactly, geometry, IP_V4, NETWORK, WORD } from '../../columns/shapes.ts';
import { type ColumnType, DAY } from '../../columns/type.ts';

const [A, B, C] = corners((x, y) => `\\(${x},${y}\\)`);
const HEX = '[\\da-f]{2}';
const NUMBER = '[1-9]\\d{2,5}';
const GEOMETRIES = [
  '',
  'point',
  'linestring',
  'polygon',
  'multipoint',
  'multilinestring',
  'multipolygon',
  'geometrycollection',
];

/** The modifier has a bit for each field that an interval keeps. */
function interval(modifier: number): string {
  const keeps = (bits: number): boolean => ((modifier >> 16) & bits) !== 0;
  const unit = keeps(0x1c00) ? '(?:hours|days)' : keeps(8) ? 'days' : keeps(2) ? 'months' : 'years';
  return `(?:[2-9]|1\\d) ${unit}`;
}

/** PostGIS keeps the reference system, the kind and whether there is a height in the modifier. */
function postgis(modifier: number): RegExp {
  const known = Math.max(0, modifier);
  const system = (known & 0x0fffff00) >> 8;
  return geometry(GEOMETRIES[(known & 0xfc) >> 2] ?? '', system ? `SRID=${system};` : '', known & 2 ? ' 0' : '');
}

const vector = (size: number): string => `\\[0\\.[1-9]{2}(?:,0\\.[1-9]){${(size > 0 ? size : 3) - 1}}\\]`;

const SHAPES: Record<string, string | ((modifier: number) => string | RegExp)> = {
  inet: () => IP_V4,
  cidr: () => NETWORK,
  macaddr: `02(?::${HEX}){5}`,
  macaddr8: `02(?::${HEX}){7}`,
  interval,
  bit: (size) => `[01]{${Math.max(1, size)}}`,
  varbit: (size) => `[01]{1,${size > 0 ? Math.min(size, 64) : 16}}`,
  point: A,
  line: '\\{[1-9],-1,[1-9]\\d?\\}',
  lseg: `\\[${A},${C}\\]`,
  box: `${C},${A}`,
  path: `\\[${A},${B},${C}\\]`,
  polygon: `\\(${A},${B},${C}\\)`,
  circle: `<${A},[1-9]>`,
  tsvector: `${WORD}(?: ${WORD}){1,4}`,
  tsquery: `${WORD} & ${WORD}`,
  xml: `<note id="${NUMBER}">${WORD}</note>`,
  jsonpath: `\\$\\.${WORD}`,
  pg_lsn: '[1-9A-F]/[1-9A-F][\\dA-F]{6}',
  pg_snapshot: '1\\d\\d:2\\d\\d:',
  txid_snapshot: '1\\d\\d:2\\d\\d:',
  xid: NUMBER,
  xid8: NUMBER,
  cid: NUMBER,
  tid: '\\([1-9]\\d{0,3},[1-9]\\)',
  int2vector: '[1-9] [1-9]',
  oidvector: '[1-9] [1-9]',
  refcursor: WORD,
  regclass: 'pg_class|pg_type|pg_proc',
  regcollation: '"C"',
  regconfig: 'english|simple',
  regdictionary: 'simple',
  regnamespace: 'pg_catalog',
  regoper: '\\|\\|/',
  regoperator: '\\+\\(integer,integer\\)',
  regproc: 'now',
  regprocedure: 'now\\(\\)',
  regrole: 'pg_monitor',
  regtype: 'text|integer|boolean',
  hstore: `"colour"=>"${WORD}", "size"=>"[1-9]\\d?"`,
  ltree: `${WORD}(?:\\.${WORD}){1,3}`,
  lquery: `${WORD}\\.\\*`,
  ltxtquery: `${WORD} & ${WORD}`,
  cube: '\\([1-9]\\d{0,2}, [1-9]\\d{0,2}\\)',
  seg: '[1-4]\\.\\d \\.\\. [5-9]\\.\\d',
  vector,
  halfvec: vector,
  geometry: postgis,
  geography: postgis,
};

export function shapeOf(name: string, modifier: number): RegExp | undefined {
  const entry = Object.hasOwn(SHAPES, name) ? SHAPES[name] : undefined;
  const shape = typeof entry === 'function' ? entry(modifier) : entry;
  return typeof shape === 'string' ? exactly(shape) : shape;
}

const FIRST_DAY = Date.UTC(2024, 0, 1);

/** For each kind of bound, the text of a place on a scale that has ten places for each record. */
const SCALES: Partial<Record<ColumnType['kind'], (place: number) => string>> = {
  integer: String,
  decimal: String,
  float: String,
  date: (place) => new Date(FIRST_DAY + place * DAY).toISOString().slice(0, 10),
  timestamp: (place) => new Date(FIRST_DAY + place * 3_600_000).toISOString(),
  time: (place) => `${String(Math.floor(place / 60) % 24).padStart(2, '0')}:${String(place % 60).padStart(2, '0')}`,
};

/** Each record's range lies in a stretch of its own, so that no two overlap. */
export function rangeSample(bound: ColumnType, isMultiple: boolean): ColumnType['sample'] {
  const textOf = SCALES[bound.kind];
  if (!textOf) return undefined;
  return ({ index, random }: DrawContext) => {
    const start = index * 10 + random.int(0, 4);
    const range = `[${textOf(start)},${textOf(start + random.int(1, 5))})`;
    return isMultiple ? `{${range}}` : range;
  };
}
