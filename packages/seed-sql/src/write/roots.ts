// The root of a tree in which every row must have a parent is its own, so it needs its key before it is written.

import { type Dictionary, ITSELF, isEmpty, Verbatim } from '@joinery/core/adapter/seeding';
import { type Column, columnsOf, idOf, type Table } from '../catalog/table.ts';
import { codecOf, parameterOf } from '../columns/index.ts';
import { type Dialect, TableFault } from '../dialects/dialect.ts';
import { type Binding, bind } from '../plan/bindings.ts';
import type { Layout } from '../plan/layout.ts';
import { keyFor } from '../plan/mapping.ts';

async function nextValue(dialect: Dialect, table: Table, column: Column): Promise<Verbatim> {
  const value = await dialect.nextValue(table, column);
  if (!isEmpty(value))
    return value instanceof Verbatim ? value : new Verbatim(parameterOf(codecOf(column), value), [value]);
  const problem = `its first row has to be its own parent, but "${column.name}" is not known until the row is written. Add that key to the schema`;
  throw new TableFault(table, problem);
}

/** Gives a record that is its own parent its own key. Returns the columns that had to be asked for theirs early. */
export async function linkRootsToThemselves(
  dialect: Dialect,
  { table, mapping, relations }: Layout,
  bindings: readonly Binding[],
  records: readonly Dictionary[],
): Promise<Binding[]> {
  const early = new Map<Column, Binding>();
  for (const { keys, columns } of relations.filter((one) => one.table === idOf(table))) {
    for (const [i, column] of columnsOf(table, columns).entries()) {
      const [key, own] = [keys[i] as string, keyFor(mapping, column.name)];
      const isBound = bindings.some((one) => one.column.name === column.name);
      for (const record of records.filter((one) => one[key] === ITSELF)) {
        if (isBound ? isEmpty(record[own]) : !(record[own] instanceof Verbatim))
          record[own] = await nextValue(dialect, table, column);
        if (!isBound) early.set(column, bind(own, column));
        record[key] = record[own];
      }
    }
  }
  // The other records leave these columns to the database, whatever the schema drew for them.
  for (const { key } of early.values())
    for (const record of records) if (!(record[key] instanceof Verbatim)) delete record[key];
  return [...early.values()];
}
