// All that is settled about one table before any row is read or written.

import { isSharded } from '../call/job.ts';
import type { Destination, Relation } from '../destination.ts';
import { SeedProblem } from '../error.ts';
import type { Store, WriterNeeds } from '../store.ts';
import type { OpenedTable } from './open.ts';
import type { Ordered } from './order.ts';
import { scopesOf, type TenantScope } from './tenants.ts';
import { type PlannedTotal, planTotals } from './totals.ts';

/** It never changes, and holds no rows and no seed, so a later call on the same store can use it again. */
export interface TablePlan extends OpenedTable {
  /** The relations of the table to itself. */
  readonly trees: readonly Relation[];
  /** The relations that break a cycle, and get their parents once every table has its records. */
  readonly later: readonly Relation[];
  /** The other relations. Their parents are all stored by the time that this table is filled. */
  readonly settled: readonly Relation[];
  readonly scopes: readonly TenantScope[];
  readonly totals: readonly PlannedTotal[];
  readonly needs: WriterNeeds;
  /** Whether other tables of the plan refer to it. */
  readonly hasChildren: boolean;
}

/** Throws for a skew that could have no effect. */
function refuseIdleSkew({ job: { name, references, overridden }, destination, per }: OpenedTable): void {
  for (const { key } of references.filter(({ skew }) => skew)) {
    const refuse = (why: string): SeedProblem =>
      new SeedProblem({ table: name, problem: `references.${key} has a skew, but ${why}`, rule: key });
    if (per?.keys.includes(key)) throw refuse('per chooses its parents. Give the skew to per');
    if (overridden.has(key)) throw refuse('an override sets the key. Take out one of them');
    if (destination.unique.some(({ keys, partial }) => !partial && keys.join() === key))
      throw refuse('the key is unique, so no parent can be chosen twice. Take out the skew');
  }
}

/** Whether written records have to be told apart. Throws if they cannot be. */
function needsIdentity({ job, destination }: OpenedTable, isUpdated: boolean): boolean {
  const purpose =
    (Object.keys(job.totals).length > 0 && 'totals') ||
    (job.options.returning && 'returning') ||
    (isUpdated && 'a reference that is filled in later');
  if (purpose && destination.keys?.areIdentified === false)
    throw new SeedProblem({ table: job.name, problem: `it needs a primary key for ${purpose}, and has none` });
  return Boolean(purpose);
}

/** The columns of a table that its children need of the very records that this call writes. */
function columnsFor({ id, keys }: Destination, child: OpenedTable): string[] {
  const { job, destination, per } = child;
  const needsWritten = (relation: Relation): boolean =>
    relation === per ||
    destination.id === id ||
    isSharded(job) ||
    job.keepsToOwnParents ||
    relation.keepsToOwn === true ||
    keys?.isRandom(relation.columns) === true;
  return destination.relations.filter((one) => one.table === id && needsWritten(one)).flatMap(({ columns }) => columns);
}

/** The plan that asks for nothing. */
export function barePlan(table: OpenedTable): TablePlan {
  const needs = { columns: [], identifies: false, lifted: [] };
  return { ...table, trees: [], later: [], settled: [], scopes: [], totals: [], needs, hasChildren: false };
}

/** `children` are the tables of the call that refer to this one, and `all` are all of them. */
export async function planTable(
  store: Store,
  { table, later }: Ordered,
  children: readonly OpenedTable[],
  all: readonly OpenedTable[],
): Promise<TablePlan> {
  const { destination, per } = table;
  const scopes = await scopesOf(store, table);
  refuseIdleSkew(table);
  const totals = planTotals(table, all);
  const trees = destination.relations.filter((one) => one.table === destination.id && one !== per);
  const settled = destination.relations.filter((one) => one !== per && !trees.includes(one) && !later.includes(one));
  const needs = {
    columns: [
      ...totals.flatMap(({ relation }) => relation.columns),
      ...children.flatMap((child) => columnsFor(destination, child)),
    ],
    identifies: needsIdentity(table, later.length > 0),
    lifted: later.filter(({ deferrable }) => !deferrable),
  };
  return { ...table, trees, later, settled, scopes, totals, needs, hasChildren: children.length > 0 };
}
