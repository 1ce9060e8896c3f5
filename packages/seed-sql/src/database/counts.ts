// How many rows each table of a database gets, where the user has not said.
import { FEW_TENANTS, snakeCase } from '@joinery/core/adapter/seeding';
import { type ForeignKey, idOf, type Table } from '../catalog/table.ts';

const COUNTS = { lookup: 12, plain: 50, child: 150 };
const LOOKUP =
  /(^|_)(type|status|state|categor(y|ie)|kind|role|level|priorit(y|ie)|reason|genre|language|currenc(y|ie)|countr(y|ie)|region|unit|method|tag)(e?s)?$/;
const TENANT = new RegExp(`(^|_)(${[...FEW_TENANTS, 'store'].join('|')})s?$`);

/** By each table's id. `keysOf` gives its foreign keys, with the guessed ones. */
export function usualCounts(
  tables: readonly Table[],
  keysOf: (table: Table) => readonly ForeignKey[],
): Map<string, number> {
  const parents = new Map(
    tables.map((table) => [table, keysOf(table).filter((key) => idOf(key.table) !== idOf(table))]),
  );
  const referred = new Set([...parents.values()].flat().map((key) => idOf(key.table)));
  const isFew = (table: Table): boolean => {
    const name = snakeCase(table.name);
    return TENANT.test(name) || (LOOKUP.test(name) && (parents.get(table)?.length ?? 0) <= 1);
  };
  const few = new Set(tables.filter((table) => referred.has(idOf(table)) && isFew(table)).map(idOf));
  // A table with one row for each parent can have no more than that has.
  const isChild = (table: Table): boolean => {
    const keys = parents.get(table) ?? [];
    const isSingle = keys.some((key) => table.unique.some(({ columns }) => columns.join() === key.columns.join()));
    return !isSingle && keys.some((key) => !few.has(idOf(key.table)));
  };
  return new Map(
    tables.map((table) => [
      idOf(table),
      few.has(idOf(table)) ? COUNTS.lookup : isChild(table) ? COUNTS.child : COUNTS.plain,
    ]),
  );
}
