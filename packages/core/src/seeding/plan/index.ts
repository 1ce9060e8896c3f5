// The first stage: reads the tables of a call, and plans each.

import { cached } from '../../util/memo.ts';
import type { Call, Job } from '../call/job.ts';
import { allRelations } from '../destination.ts';
import type { Steps } from '../steps.ts';
import type { Store } from '../store.ts';
import { type OpenedTable, openTable } from './open.ts';
import { inOrder } from './order.ts';
import { barePlan, planTable, type TablePlan } from './table.ts';
import { refuseUnknownScope } from './tenants.ts';

/** What the user has said about a table has to fit it, so such a table is never skipped for being unreadable. */
function isRefined({ hasSchema, overridden, references, count }: Job): boolean {
  return hasSchema || overridden.size + references.length > 0 || typeof count !== 'number';
}

function childrenById(tables: readonly OpenedTable[]): Map<string, OpenedTable[]> {
  const children = new Map<string, OpenedTable[]>();
  for (const table of tables)
    for (const id of new Set(allRelations(table.destination).map((one) => one.table)))
      cached(children, id, () => []).push(table);
  return children;
}

/** The plans come parents first. */
export async function planTables(store: Store, { jobs, options }: Call, steps: Steps): Promise<TablePlan[]> {
  const opened: OpenedTable[] = [];
  for (const job of jobs) {
    const open = async () => void opened.push(await openTable(store, job));
    await (isRefined(job) ? steps.orFail(job.name, open) : steps.orSkip(job.name, open));
    steps.skips?.introduce(job.name, await store.idOf(job.name));
  }
  const children = childrenById(opened);
  const plans: TablePlan[] = [];
  for (const one of inOrder(opened, ({ job }, problem) => steps.skip(job.name, problem))) {
    const { job, destination } = one.table;
    // A table that is skipped may still have to be emptied.
    let plan = barePlan(one.table);
    await steps.orSkip(job.name, async () => {
      plan = await planTable(store, one, children.get(destination.id) ?? [], opened);
    });
    plans.push(plan);
  }
  for (const name of opened.length > 0 ? (options.scope ?? []) : []) await refuseUnknownScope(store, opened, name);
  return plans;
}

/** An earlier call's plans, for the jobs of this one. */
export function plansFor({ jobs }: Call, earlier: readonly TablePlan[]): TablePlan[] {
  const byName = new Map(jobs.map((job) => [job.name, job]));
  return earlier.map((plan) => ({ ...plan, job: byName.get(plan.job.name) as Job }));
}
