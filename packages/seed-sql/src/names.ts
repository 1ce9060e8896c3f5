// From the names that a user gives to a database's own.
import type { Knex } from 'knex';
import type { Column, Table } from './table.ts';

/** The name that the user's `wrapIdentifier` turns a name into. */
export type Wrapper = (name: string) => string;

export function wrapperOf({ client }: Knex): Wrapper {
  const { wrapIdentifier } = client.config as Knex.Config;
  return (name) => {
    const result = wrapIdentifier?.(name, (real) => `\0${real}\0`, undefined) ?? name;
    return /\0(.*)\0/s.exec(result)?.[1] ?? result.replace(/^["`[](.*)["`\]]$/s, '$1');
  };
}

export function snakeCase(key: string): string {
  return key.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3_$2$4').toLowerCase();
}

const loose = (name: string): string => name.replace(/[_\s-]/g, '').toLowerCase();

/** The column for a name: itself, as `wrapIdentifier` has it, in snake case, or whatever the case. */
export function findColumn({ columns }: Table, name: string, wrapped: Wrapper): Column | undefined {
  for (const candidate of [wrapped(name), name, snakeCase(name)]) {
    const found = columns.find((column) => column.name === candidate);
    if (found) return found;
  }
  const alike = columns.filter((column) => loose(column.name) === loose(name));
  return alike.length === 1 ? alike[0] : undefined;
}
