// The keys of a record that no schema has, and that its table describes.

import type { Job } from '@joinery/core/adapter/seeding';
import type { Catalog } from '../catalog/index.ts';
import { findColumn } from '../catalog/names.ts';
import { type Column, isRequired, type Table } from '../catalog/table.ts';
import { neededByChecks } from '../checks/index.ts';
import type { SqlOptions } from '../options.ts';
import { keyFor, type Mapping } from '../plan/mapping.ts';
import { isDerived } from './columns.ts';
import { marksAsGone } from './names.ts';

/** Gives a key to each column that the table itself has to describe. Beside a schema, those are just the ones that no row can do without. */
export function deriveKeys(catalog: Catalog, job: Job<SqlOptions>, table: Table, mapping: Mapping): string[] {
  const given = Object.entries(job.options.columns ?? {});
  const leftOut = given.flatMap(([key, name]) =>
    name === null ? (findColumn(table, key, catalog.wrapped)?.name ?? []) : [],
  );
  const taken = new Set([...mapping.values(), ...leftOut]);
  const linked = table.foreignKeys.flatMap(({ columns }) => columns);
  const needed = neededByChecks(table, (name) => ([...mapping.values()].includes(name) ? name : undefined));
  const isWanted = (column: Column): boolean =>
    job.hasSchema
      ? (needed.includes(column.name) && column.nullable) ||
        (job.acceptsFewer && isRequired(column) && isDerived(table, column))
      : isDerived(table, column) ||
        (linked.includes(column.name) && !column.generated && !(column.nullable && marksAsGone(column)));
  return table.columns
    .filter((column) => !taken.has(column.name) && isWanted(column))
    .map(({ name }) => {
      const key = keyFor(mapping, name);
      mapping.set(key, name);
      return key;
    });
}

/** Times keep to the form that their column has, where no schema is at work. */
export async function withDateForms(
  { dialect }: Catalog,
  table: Table,
  names: readonly (string | undefined)[],
): Promise<Table> {
  const columns: Column[] = [];
  for (const column of table.columns) {
    const isOpen = column.kind === 'timestamp' && names.includes(column.name);
    const dateForm = isOpen ? await dialect.dateFormOf?.(table, column) : undefined;
    columns.push(dateForm ? { ...column, dateForm } : column);
  }
  return { ...table, columns };
}
