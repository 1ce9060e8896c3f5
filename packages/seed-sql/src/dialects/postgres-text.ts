// Values in PostgreSQL's text format, which both COPY and parameters take.
import type { ColumnType } from '../table.ts';

const two = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

/** Quicker than `toISOString`, and right for the years that it writes with a sign. */
function timeText(date: Date, { kind, local }: ColumnType): string {
  if (kind === 'integer') return String(date.getTime());
  if (kind !== 'date' && kind !== 'timestamp') return date.toISOString();
  // `pg` reads a timestamp without a zone by the local clock.
  const time = local ? localAsUtc(date) : date;
  const year = time.getUTCFullYear();
  const day = `${String(year > 0 ? year : 1 - year).padStart(4, '0')}-${two(time.getUTCMonth() + 1)}-${two(time.getUTCDate())}`;
  const era = year > 0 ? '' : ' BC';
  if (kind === 'date') return day + era;
  const clock = `${two(time.getUTCHours())}:${two(time.getUTCMinutes())}:${two(time.getUTCSeconds())}`;
  const millis = time.getUTCMilliseconds();
  return `${day} ${clock}${millis ? `.${String(millis).padStart(3, '0')}` : ''}+00${era}`;
}

function localAsUtc(date: Date): Date {
  const shifted = new Date(0);
  shifted.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  shifted.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  return shifted;
}

function arrayText(items: readonly unknown[], type: ColumnType): string {
  const one = (item: unknown): string => {
    if (item === null || item === undefined) return 'NULL';
    return Array.isArray(item) && type.kind !== 'json'
      ? arrayText(item, type)
      : `"${toText(type, item).replace(/["\\]/g, '\\$&')}"`;
  };
  return `{${items.map(one).join(',')}}`;
}

/** The text of a value that is not null. */
export function toText(type: ColumnType, value: unknown): string {
  if (type.kind === 'json') return JSON.stringify(value);
  if (typeof value === 'string') return type.kind === 'binary' ? toText(type, Buffer.from(value)) : value;
  if (typeof value !== 'object')
    return typeof value === 'boolean' && type.kind === 'integer' ? String(Number(value)) : String(value);
  if (value instanceof Date) return timeText(value, type);
  if (Buffer.isBuffer(value)) return `\\x${value.toString('hex')}`;
  return type.items && Array.isArray(value) ? arrayText(value, type.items) : JSON.stringify(value);
}

const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export function toCopyField(type: ColumnType, value: unknown): string {
  if (value === null || value === undefined) return '\\N';
  const text = toText(type, value);
  return typeof value !== 'number' && SPECIAL.test(text)
    ? text.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char] as string)
    : text;
}
