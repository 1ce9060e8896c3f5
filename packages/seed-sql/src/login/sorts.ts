// A type or a role that only the application lists. The accounts that are there show one that it knows.

import { formOf, snakeCase } from '@joinery/core/adapter/seeding';
import { type Column, isInForeignKey, type Table } from '../catalog/table.ts';
import { isChecked, isUnique } from '../derive/columns.ts';
import type { Dialect } from '../dialects/dialect.ts';

export interface KnownSort {
  readonly table: Table;
  readonly column: Column;
  readonly value: unknown;
}

const SORT = /^((user|account|auth)_)?(type|kind|role|provider|strategy|discriminator)$/;

function isUnlisted(table: Table, column: Column): boolean {
  const isFree =
    !column.values && column.default === undefined && !isChecked(table, column) && !isUnique(table, column);
  return column.kind === 'text' && isFree && !isInForeignKey(table, column) && SORT.test(snakeCase(column.name));
}

/** To be asked before the tables get new rows. */
export async function knownSorts({ rows }: Dialect, tables: readonly Table[]): Promise<KnownSort[]> {
  const found: KnownSort[] = [];
  for (const table of tables) {
    for (const column of table.columns.filter((one) => isUnlisted(table, one))) {
      const [stored] = await rows.keys(table, [column], 1);
      if (stored) found.push({ table, column, value: formOf(stored[0]) });
    }
  }
  return found;
}
