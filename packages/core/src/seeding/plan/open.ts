// Has the store read one table.
import type { Job } from '../call/job.ts';
import type { Destination, Relation } from '../destination.ts';
import { SeedProblem } from '../error.ts';
import type { Store } from '../store.ts';
import type { Per } from '../types.ts';

/** A table that has been read. */
export interface OpenedTable {
  readonly job: Job;
  readonly destination: Destination;
  /** The relation that the records are made for, under `per`. */
  readonly per: Relation | undefined;
}

async function relationFor(store: Store, name: string, per: Per, { relations }: Destination): Promise<Relation> {
  const parent = await store.idOf(per.parent);
  const found = relations.filter(
    ({ table, keys }) => table === parent && (per.key === undefined || keys.includes(per.key)),
  );
  if (found.length === 1) return found[0] as Relation;
  const cure =
    found.length > 1
      ? `several keys refer to it. Choose one with per.key: ${found.map(({ keys }) => keys.at(-1)).join(', ')}`
      : 'no key refers to it. Name one in references';
  throw new SeedProblem({ table: name, problem: `per.parent is "${per.parent}", but ${cure}` });
}

export async function openTable(store: Store, job: Job): Promise<OpenedTable> {
  const destination = await store.open(job);
  const per = typeof job.count === 'number' ? undefined : await relationFor(store, job.name, job.count, destination);
  return { job, destination, per };
}
