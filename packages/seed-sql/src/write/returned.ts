// Brings a record that will be returned up to date with its stored row.

import { types } from 'node:util';
import {
  camelCase,
  type Dictionary,
  type Field,
  fingerprint,
  formOf,
  isEmpty,
  printOf,
  Verbatim,
} from '@joinery/core/adapter/seeding';
import type { Column } from '../catalog/table.ts';
import { codecOf } from '../columns/index.ts';
import { truthOf } from '../columns/number.ts';
import type { StoredRow } from '../dialects/dialect.ts';

/** A column, with the key that has its value in a record. */
export interface ReturnedColumn {
  readonly column: Column;
  readonly key: string;
  readonly field: Field | undefined;
  /** Whether the record's value was written, if it has one. */
  readonly isWritten: boolean;
}

const formsOf = (exact: unknown): readonly unknown[] => (exact instanceof Verbatim ? exact.forms : [exact]);

/** A value that the database chose: as the driver gives it, in the type of the schema's key, and never rounded. */
function storedValue(
  { column, field }: { column: Column; field: Pick<Field, 'type'> | undefined },
  { driver, exact }: StoredRow,
): unknown {
  const value = driver[column.name];
  const forms = formsOf(exact[column.name]);
  if (isEmpty(value)) return null;
  if (field?.type === 'boolean') return truthOf(forms[0]) ?? Boolean(Number(forms[0]));
  if (field?.type === 'json' && column.kind === 'json') return forms[0];
  const inType = forms.find((form) =>
    field?.type === 'date' ? types.isDate(form) : typeof form === 'number' && field?.type === 'number',
  );
  const isRounded = typeof value === 'number' && typeof forms[0] === 'string' && column.kind === 'integer';
  return inType ?? (isRounded ? forms[0] : value);
}

/** Whether the stored value is still the one that was made. */
function isUnchanged(made: unknown, column: Column, { driver, exact }: StoredRow): boolean {
  const stored = exact[column.name];
  if (made === null || stored === null) return made === stored;
  const parameter = made instanceof Verbatim ? made.raw : codecOf(column).parameter(made);
  if (column.kind === 'json') return fingerprint(JSON.parse(String(parameter))) === fingerprint(formOf(stored));
  const prints = [...formsOf(stored), driver[column.name], ...(stored instanceof Verbatim ? [stored.raw] : [])].map(
    printOf,
  );
  return prints.includes(printOf(made)) || prints.includes(printOf(parameter));
}

/** `mayHaveChanged` says whether a trigger could have touched the values that were written. */
export function refresh(
  record: Dictionary,
  row: StoredRow,
  columns: readonly ReturnedColumn[],
  mayHaveChanged: boolean,
): void {
  for (const returned of columns) {
    const { column, key, isWritten } = returned;
    const made = isWritten ? record[key] : undefined;
    if (made === undefined) {
      const value = storedValue(returned, row);
      if (value !== null || column.generated || record[key] !== undefined) record[key] = value;
    } else if (column.kind === 'uuid') {
      // The database has one spelling for a UUID.
      record[key] = row.exact[column.name];
    } else {
      record[key] = mayHaveChanged && !isUnchanged(made, column, row) ? storedValue(returned, row) : formOf(made);
    }
  }
}

const TYPES: Partial<Record<Column['kind'], Field['type']>> = {
  integer: 'number',
  decimal: 'number',
  float: 'number',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'date',
  json: 'json',
};

/** A row for `related`. Each column can also be read by its key in the plan, and in camel case. */
export function readable(
  row: StoredRow,
  columns: readonly Column[],
  keyOf: (column: string) => string | undefined,
): Dictionary {
  const record = Object.fromEntries(
    columns.map((column) => [column.name, storedValue({ column, field: { type: TYPES[column.kind] ?? 'any' } }, row)]),
  );
  for (const { name } of columns)
    for (const alias of [keyOf(name) ?? name, camelCase(name)])
      if (!Object.hasOwn(record, alias)) Object.defineProperty(record, alias, { value: record[name] });
  return record;
}
