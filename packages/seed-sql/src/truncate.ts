// Empties tables, and no other table with them.
import { type Dialect, TableFault } from './dialects/dialect.ts';
import { idOf, type Table } from './table.ts';

/** Children before their parents, as far as a cycle allows. */
function childrenFirst(tables: readonly Table[]): { order: Table[]; isCircular: boolean } {
  const refersTo = (child: Table, parent: Table): boolean =>
    idOf(child) !== idOf(parent) && child.foreignKeys.some((key) => idOf(key.table) === idOf(parent));
  const left = new Set(tables);
  const order: Table[] = [];
  while (left.size > 0) {
    const free = [...left].filter((table) => ![...left].some((other) => refersTo(other, table)));
    if (free.length === 0) return { order: [...order, ...left], isCircular: true };
    for (const table of free) left.delete(table);
    order.push(...free);
  }
  return { order, isCircular: false };
}

async function refuseIfShared({ truncation }: Dialect, table: Table, tables: readonly Table[]): Promise<void> {
  if (table.isView)
    throw new TableFault(
      table,
      'it is a view, and emptying it would delete the rows of the tables beneath it. Put those in the plan instead',
    );
  const referrer = await truncation.referrerOf(table, tables);
  if (referrer === undefined) return;
  const problem = `it cannot be emptied, as rows of "${referrer}" refer to it through a foreign key. Empty that table too: put it in the plan, with count: 0 if need be`;
  throw new TableFault(table, problem);
}

/** Says how many rows each table lost. A statement's own count would miss those that a cascade took. */
export async function emptyTables(dialect: Dialect, tables: readonly Table[]): Promise<number[]> {
  const counts = async (): Promise<number[]> => {
    const found: number[] = [];
    for (const table of tables) found.push(await dialect.rows.count(table));
    return found;
  };
  for (const table of tables) await refuseIfShared(dialect, table, tables);
  const before = await counts();
  const { order, isCircular } = childrenFirst(tables);
  await dialect.truncation.empty(order, isCircular);
  return (await counts()).map((after, i) => (before[i] as number) - after);
}
