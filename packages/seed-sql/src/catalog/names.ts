// From the names that a user gives to a database's own.

import { bareName, snakeCase } from '@joinery/core/adapter/seeding';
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

/** The column for a name: itself, as `wrapIdentifier` has it, in snake case, or whatever the case. */
export function findColumn({ columns }: Table, name: string, wrapped: Wrapper): Column | undefined {
  for (const candidate of [wrapped(name), name, snakeCase(name)]) {
    const found = columns.find((column) => column.name === candidate);
    if (found) return found;
  }
  const alike = columns.filter((column) => bareName(column.name) === bareName(name));
  return alike.length === 1 ? alike[0] : undefined;
}
