import { type Dictionary, isPlainObject } from '@joinery/core/adapter/schemas';
import { stringify } from 'csv-stringify/sync';

/** How values become text. */
export interface Format {
  readonly start: string;
  /** Some values. `first` says that none came before them. */
  write(values: readonly unknown[], first: boolean): string;
  end(empty: boolean): string;
}

export interface Layout {
  /** The keys of the values, or none if they are not all objects. They are the same in every shard. */
  columns(): readonly string[];
  /** Whether this is the first shard, or the only one. */
  readonly leading: boolean;
}

/** What JSON would leave out or refuse without saying where. */
function unwritable(value: unknown): string | undefined {
  if (typeof value === 'function' || typeof value === 'symbol' || typeof value === 'bigint')
    return ` is a ${typeof value}`;
  if (typeof value !== 'object' || value === null || value instanceof Date || Buffer.isBuffer(value)) return undefined;
  if (value instanceof Map || value instanceof Set || value instanceof RegExp) return ` is a ${value.constructor.name}`;
  for (const key in value) {
    const found = unwritable((value as Dictionary)[key]);
    if (found) return `.${key}${found}`;
  }
  return undefined;
}

function toJson(value: unknown): string {
  const found = unwritable(value);
  if (found)
    throw new Error(`value${found}, which no file format here can hold. Take it out of the schema, as with fork().`);
  return JSON.stringify(value) ?? 'null';
}

function toCell(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString();
  if (Buffer.isBuffer(value)) return value.toString('base64');
  return value === undefined || value === null || typeof value === 'string' || typeof value === 'number'
    ? value
    : toJson(value);
}

function csv(layout: Layout): Format {
  const columns = layout.columns();
  const known = new Set(columns);
  // A number is no formula, though it may begin with a minus.
  const cast = { number: (number: number) => ({ value: String(number), escape_formulas: false }) };
  const lines = (rows: unknown[][]): string =>
    stringify(rows, { escape_formulas: true, cast, quoted_match: /^$|[;\t\r\n]/ });
  const rowOf = (value: unknown): unknown[] => {
    if (columns.length === 0) return [toCell(value)];
    const stray = isPlainObject(value) ? Object.keys(value).find((key) => !known.has(key)) : '(not an object)';
    if (stray === undefined) return columns.map((key) => toCell((value as Dictionary)[key]));
    throw new Error(`The values do not all have the same keys, so ${stray} has no column. Use --format ndjson.`);
  };
  return {
    start: layout.leading ? lines([columns.length > 0 ? [...columns] : ['value']]) : '',
    write: (values) => lines(values.map(rowOf)),
    end: () => '',
  };
}

/** Quotes a value so that dotenv, Node's --env-file and a shell all read it as it is, as far as one way suits them all. */
function envValue(name: string, value: unknown): string {
  const text = String(toCell(value) ?? '');
  if (/^[\w./:@,+=%-]*$/.test(text)) return text;
  if (!text.includes("'")) return `'${text}'`;
  if (!/["\\$`]/.test(text)) return `"${text}"`;
  throw new Error(
    `${name} has both a ' and one of " \\ $ \`, which an env file cannot hold. Give it an override, or use another seed.`,
  );
}

function toEnv(value: unknown): string {
  if (!isPlainObject(value)) throw new Error('An env file needs a schema of an object, with a key for each variable.');
  const lines = Object.entries(value).map(([name, part]) => {
    if (!/^[a-z_][\w.-]*$/i.test(name))
      throw new Error(`${JSON.stringify(name)} cannot be the name of a variable in an env file. Use --format json.`);
    return `${name}=${envValue(name, part)}\n`;
  });
  return lines.join('');
}

export const FORMATS = {
  json: () => ({
    start: '[',
    write: (values, first) => `${first ? '' : ','}\n  ${values.map(toJson).join(',\n  ')}`,
    end: (empty) => (empty ? ']\n' : '\n]\n'),
  }),
  ndjson: () => ({ start: '', write: (values) => `${values.map(toJson).join('\n')}\n`, end: () => '' }),
  csv,
  env: () => ({ start: '', write: (values) => values.map(toEnv).join(''), end: () => '' }),
} satisfies Record<string, (layout: Layout) => Format>;
