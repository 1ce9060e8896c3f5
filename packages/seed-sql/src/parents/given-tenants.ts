// The tenants that a job's overrides put its rows in, so that `parents: true` can make their parents there too.
import {
  constantOf,
  type Dictionary,
  formOf,
  isEmpty,
  isTenantKey,
  type Job,
  scopeName,
  type Tuple,
} from '@joinery/core/adapter/seeding';
import type { Catalog } from '../catalog/index.ts';
import { findColumn } from '../catalog/names.ts';
import { type Column, columnsOf, type ForeignKey, type Table } from '../catalog/table.ts';
import type { SqlOptions } from '../options.ts';

/** By the name of each scope, such as `team`. */
export type Tenants = ReadonlyMap<string, unknown>;

/** How many foreign keys away from an overridden one a tenant is looked for. */
const MOST_HOPS = 3;

/** A column that a foreign key shares with others is a tenant's, whatever its name. */
function isTenantColumn(job: Job, table: Table, name: string): boolean {
  const isShared = ({ columns }: ForeignKey): boolean => columns.length > 1 && columns.includes(name);
  const refers = table.foreignKeys.some(({ columns }) => columns.includes(name));
  // A `company` that refers to nothing is just a text.
  return (
    table.foreignKeys.some(isShared) ||
    (isTenantKey(job, name) && (refers || /id$/i.test(name) || job.options.scope !== undefined))
  );
}

/** Adds the tenants of a row to `found`, the nearest first. `row` has some of its columns. */
async function collect(
  catalog: Catalog,
  job: Job,
  table: Table,
  row: Dictionary,
  found: Map<string, unknown>,
  hops: number,
): Promise<void> {
  for (const [name, value] of Object.entries(row))
    if (!isEmpty(value) && isTenantColumn(job, table, name) && !found.has(scopeName(name)))
      found.set(scopeName(name), formOf(value));
  for (const key of hops < MOST_HOPS ? table.foreignKeys : []) {
    const tuple: Tuple = key.columns.map((name) => row[name]);
    const parent = tuple.some(isEmpty) ? undefined : await catalog.lookUp(key.table);
    if (!parent) continue;
    const isLink = ({ name }: Column): boolean => parent.foreignKeys.some(({ columns }) => columns.includes(name));
    const wanted = parent.columns.filter(
      (column) => !key.references.includes(column.name) && (isLink(column) || isTenantColumn(job, parent, column.name)),
    );
    if (wanted.length === 0) continue;
    const { rows, atomically } = catalog.dialect;
    // An override that is no key fails again when the row is written, and that says why.
    const [values = []] = await atomically(() =>
      rows.find(parent, columnsOf(parent, key.references), [tuple], wanted),
    ).catch(() => []);
    await collect(
      catalog,
      job,
      parent,
      Object.fromEntries(wanted.map(({ name }, i) => [name, values[i]])),
      found,
      hops + 1,
    );
  }
}

export const columnOfKey = (
  catalog: Catalog,
  table: Table,
  job: Job<SqlOptions> | undefined,
  key: string,
): string | undefined => findColumn(table, job?.options.columns?.[key] ?? key, catalog.wrapped)?.name;

/** The tenants that all of some jobs have in common. */
export async function givenTenants(catalog: Catalog, jobs: readonly Job<SqlOptions>[]): Promise<Tenants> {
  const all: Tenants[] = [];
  for (const job of jobs) {
    const table = await catalog.get(job.name);
    const given = [...job.overridden].map((key) => [
      columnOfKey(catalog, table, job, key) ?? '',
      constantOf(job, key)?.value,
    ]);
    const found = new Map<string, unknown>();
    await collect(catalog, job, table, Object.fromEntries(given), found, 0);
    all.push(found);
  }
  return new Map(
    [...(all[0] ?? [])].filter(([scope, value]) => all.every((one) => String(one.get(scope)) === String(value))),
  );
}

/** The values that put a table's rows in some tenants, by column. A tenant's own id is no such column. */
export function valuesFor(table: Table, tenants: Tenants): [column: string, value: unknown][] {
  const isOwnKey = (name: string): boolean => table.unique.some(({ columns }) => columns.join() === name);
  const refers = (name: string): boolean =>
    /id$/i.test(name) || table.foreignKeys.some(({ columns }) => columns.includes(name));
  return table.columns
    .filter(
      ({ name, generated, serial }) =>
        tenants.has(scopeName(name)) && refers(name) && !generated && !serial && !isOwnKey(name),
    )
    .map(({ name }) => [name, tenants.get(scopeName(name))]);
}
