// Empties tables, and no other table with them.
import { idOf, type Table } from '../catalog/table.ts';
import { type Dialect, type Emptying, TableFault } from '../dialects/dialect.ts';

function childrenFirst(tables: readonly Table[]): Emptying {
  const byId = new Map(tables.map((table) => [idOf(table), table]));
  const parentsOf = (child: Table): Table[] =>
    child.foreignKeys.flatMap((key) => byId.get(idOf(key.table)) ?? []).filter((parent) => parent !== child);
  const children = new Map<Table, number>();
  for (const parent of tables.flatMap(parentsOf)) children.set(parent, (children.get(parent) ?? 0) + 1);
  const order = new Set(tables.filter((table) => !children.has(table)));
  for (const table of order) {
    for (const parent of parentsOf(table)) {
      children.set(parent, (children.get(parent) as number) - 1);
      if (children.get(parent) === 0) order.add(parent);
    }
  }
  return { tables: [...new Set([...order, ...tables])], isCircular: order.size < tables.length };
}

/** Says how many rows each table lost. */
export async function emptyTables(dialect: Dialect, tables: readonly Table[]): Promise<number[]> {
  const view = tables.find(({ isView }) => isView);
  const problem =
    'it is a view, and emptying it would delete the rows of the tables beneath it. Put those in the plan instead';
  if (view) throw new TableFault(view, problem);
  const counts = await dialect.empty(childrenFirst(tables));
  return tables.map((table) => counts.get(table) as number);
}
