// SQLite has no type for times, so each application has its own way of storing them.

import type { Column, Table } from '../../catalog/table.ts';
import type { DateForm } from '../../columns/type.ts';
import { quote, type Sqlite } from './connection.ts';

function formOfValue(value: unknown): DateForm | undefined {
  if (Number.isNaN(Number(value)))
    return /^\d{4}-\d\d-\d\d$/.test(String(value)) ? 'day' : /^[\d-]{10}T/.test(String(value)) ? 'iso' : 'text';
  const number = Number(value);
  if (!(number > 0)) return undefined;
  return number > 1e11 ? 'milliseconds' : number > 5e6 ? 'seconds' : 'julian';
}

/** The form that a column's rows have, or else its default. Without either, the one that SQLite's own functions give. */
export async function dateFormOf(db: Sqlite, table: Table, column: Column): Promise<DateForm> {
  const name = quote(column.name);
  const [stored] = await db.select(
    `select ${name} as time from ${db.only(table)} where ${name} not in (0, '') limit 1`,
  );
  const [fallback] = stored ? [] : await db.select(`select (${column.default ?? 'null'}) as time`).catch(() => []);
  const time = (stored ?? fallback)?.time ?? undefined;
  if (time === undefined) return /^date$/i.test(column.type) ? 'day' : 'text';
  return formOfValue(time) ?? (time === '' ? 'text' : 'milliseconds');
}
