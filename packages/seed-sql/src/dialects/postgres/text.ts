// Parameters in PostgreSQL's text format, which both COPY and statements take.

import { inQuotes } from '../../columns/structured.ts';
import { type ColumnType, FineTime, type Parameter } from '../../columns/type.ts';
import { two } from '../syntax.ts';

/** Quicker than `toISOString`, and right for the years that it writes with a sign. */
function timeText({ kind, clock }: ColumnType, date: Date, finer: string): string {
  if (kind !== 'date' && kind !== 'timestamp') return date.toISOString();
  // `pg` reads a timestamp without a zone by the local clock.
  const time = clock ? localAsUtc(date) : date;
  const year = time.getUTCFullYear();
  const day = `${String(year > 0 ? year : 1 - year).padStart(4, '0')}-${two(time.getUTCMonth() + 1)}-${two(time.getUTCDate())}`;
  const era = year > 0 ? '' : ' BC';
  if (kind === 'date') return day + era;
  const seconds = `${two(time.getUTCHours())}:${two(time.getUTCMinutes())}:${two(time.getUTCSeconds())}`;
  const millis = time.getUTCMilliseconds();
  return `${day} ${seconds}${millis || finer ? `.${String(millis).padStart(3, '0')}${finer}` : ''}+00${era}`;
}

function localAsUtc(date: Date): Date {
  const shifted = new Date(0);
  shifted.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  shifted.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  return shifted;
}

function arrayText(type: ColumnType, items: readonly Parameter[]): string {
  const one = (item: Parameter): string => {
    if (item === null) return 'NULL';
    return Array.isArray(item) && type.kind !== 'array' && !type.fields
      ? arrayText(type, item)
      : inQuotes(toText(type, item));
  };
  return `{${items.map(one).join(',')}}`;
}

function compositeText(fields: ReadonlyMap<string, ColumnType>, items: readonly Parameter[]): string {
  const texts = [...fields.values()].map((type, i) =>
    items[i] === null ? '' : inQuotes(toText(type, items[i] as Parameter)),
  );
  return `(${texts.join(',')})`;
}

/** The text of a parameter that is not null. */
export function toText(type: ColumnType, parameter: Parameter): string {
  if (typeof parameter !== 'object') return String(parameter);
  if (Buffer.isBuffer(parameter)) return `\\x${parameter.toString('hex')}`;
  if (Array.isArray(parameter))
    return type.fields ? compositeText(type.fields, parameter) : arrayText(type.items ?? type, parameter);
  return parameter instanceof FineTime
    ? timeText(type, parameter.date, parameter.finer)
    : timeText(type, parameter as Date, '');
}

const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export function toCopyField(type: ColumnType, parameter: Parameter): string {
  if (parameter === null) return '\\N';
  const text = toText(type, parameter);
  return typeof parameter !== 'number' && SPECIAL.test(text)
    ? text.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char] as string)
    : text;
}
