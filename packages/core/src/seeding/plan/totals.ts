// Pairs each total of a table with the children that it is made of.

import { topKeys } from '../call/keys.ts';
import { allRelations, type Relation } from '../destination.ts';
import { SeedProblem } from '../error.ts';
import type { Total } from '../types.ts';
import type { OpenedTable } from './open.ts';

/** One key's total of the children in another table. */
export interface PlannedTotal {
  readonly key: string;
  readonly total: Total;
  readonly table: string;
  readonly relation: Relation;
  /** The children's columns that refer to the parent, and the one to sum. */
  readonly columns: readonly string[];
  readonly summed: string | undefined;
}

function planTotal(
  { job, destination }: OpenedTable,
  key: string,
  total: Total,
  plan: readonly OpenedTable[],
): PlannedTotal {
  const refuse = (why: string): SeedProblem =>
    new SeedProblem({ table: job.name, problem: `totals.${key} ${why}`, rule: 'totals' });
  if (!topKeys(job, destination).includes(key) || destination.columnOf(key) === undefined)
    throw refuse('is no key that is stored. Name one');
  const named = total.sum ?? total.count;
  const child = plan.find(({ job: { name } }) => (total.sum ? named.startsWith(`${name}.`) : named === name));
  if (!child)
    throw refuse(
      `names "${named}", which is neither a list of the record nor a table of the plan. Put both in one plan`,
    );
  const found = allRelations(child.destination).filter(
    ({ table, keys }) => table === destination.id && keys.includes(total.key ?? (keys[0] as string)),
  );
  const [relation] = found;
  if (!relation)
    throw refuse(`names "${child.job.name}", but no key there refers to "${job.name}". Name one in references`);
  if (found.length > 1)
    throw refuse(`could go by several keys. Choose one with key: ${found.map(({ keys }) => keys.at(-1)).join(', ')}`);
  const summed = total.sum && child.destination.columnOf(named.slice(child.job.name.length + 1));
  if (total.sum && !summed) throw refuse(`names "${named}", but "${child.job.name}" has no such key`);
  const columns = relation.keys.map((one) => child.destination.columnOf(one) as string);
  return { key, total, table: child.destination.id, relation, columns, summed };
}

export function planTotals(table: OpenedTable, all: readonly OpenedTable[]): PlannedTotal[] {
  return Object.entries(table.job.totals).map(([key, total]) => planTotal(table, key, total, all));
}
