// Asks the database which of some checks each row would break, without writing it.

import { chunksOf } from '@joinery/core/adapter/seeding';
import type { Column } from '../catalog/table.ts';
import type { Dialect, Row } from './dialect.ts';
import type { Syntax } from './syntax.ts';

const MOST_CELLS = 5000;

/** A table of constants under the name `given`, from the names of its columns and the cells of each row. */
export type Constants = (names: readonly string[], rows: readonly (readonly string[])[]) => string;

export function judgeWith(syntax: Syntax, constants: Constants): NonNullable<Dialect['judge']> {
  // A row that leaves a column to its default is not judged.
  const isKnown = (columns: readonly Column[], row: Row): boolean =>
    columns.every((column, i) => row[i] !== undefined || (column.default === undefined && !column.serial));
  return async (checks, columns, rows) => {
    const broken: (number | undefined)[] = Array.from(rows, () => undefined);
    const names = ['joinery_place', ...columns.map(({ name }) => syntax.quote(name))];
    const cases = checks.map((sql, i) => `when not (${sql}) then ${i}`).join(' ');
    const known = [...rows.entries()].filter(([, row]) => isKnown(columns, row));
    for (const part of chunksOf(known, Math.ceil(MOST_CELLS / names.length))) {
      const bound: unknown[] = [];
      const cells = part.map(([place, row]) => [
        String(place),
        ...columns.map((column, i) => syntax.operand(column, row[i] ?? null, bound)),
      ]);
      const found = await syntax.select(
        `select joinery_place, case ${cases} else -1 end as joinery_check from ${constants(names, cells)}`,
        bound,
      );
      for (const row of found)
        if (Number(row.joinery_check) >= 0) broken[Number(row.joinery_place)] = Number(row.joinery_check);
    }
    return broken;
  };
}
