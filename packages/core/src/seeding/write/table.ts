// Fills one table: takes its plan through the stages of parents and drawing, and writes the records.

import { GenerationError } from '../../errors.ts';
import type { Relation } from '../destination.ts';
import { recordsFor } from '../draw/index.ts';
import { isShortage, SeedProblem } from '../error.ts';
import { parentChooserFor } from '../parents/chooser.ts';
import { Pool } from '../parents/pool.ts';
import { type ParentSource, type Parents, readParents, writtenParents } from '../parents/read.ts';
import { RelatedNeeded } from '../parents/related.ts';
import { sliceOf, type WantedRecords, wantedByCount, wantedPerParent } from '../parents/wanted.ts';
import { LaterWay } from '../parents/ways/later.ts';
import { barePlan, type TablePlan } from '../plan/table.ts';
import type { Store } from '../store.ts';
import { type Account, recount } from './account.ts';
import { Batches } from './batches.ts';

const NO_MORE_KEYS = 'its keys allow no more';

async function wantedFor(source: ParentSource, { plan, inserted }: Account): Promise<WantedRecords> {
  const { name, count, options } = plan.job;
  if (typeof count === 'number') return wantedByCount(Math.max(0, count - inserted), options.shard);
  const per = plan.per as Relation;
  const { parents, offered } = new Pool(
    plan,
    per,
    writtenParents(source, per) ?? (await source.store.parents(per, Infinity)),
  );
  if (parents.length < offered)
    throw new SeedProblem({
      table: name,
      problem: `the schema of ${per.keys.join(', ')} rejects the keys of ${offered - parents.length} parents`,
    });
  const share = source.written.get(per.table)?.share;
  if (share) return wantedPerParent(count, options.seed, parents, share.start, share.total);
  const [start, end] = sliceOf(parents.length, options.shard);
  return wantedPerParent(count, options.seed, parents.slice(start, end), start, parents.length);
}

/** Throws if the table has no records at all. The cause may be a parent that it had to do without. */
async function acceptShortage(
  store: Store,
  account: Account,
  { failure }: SeedProblem,
  { unlinked }: Parents,
): Promise<void> {
  const suspect = unlinked.find(({ keys }) => keys.some((key) => failure.keys?.includes(key)));
  if ((await store.count(account.plan.destination)) === 0)
    throw new SeedProblem({ ...failure, emptyParent: suspect?.table });
  account.shortfall = failure.cause instanceof GenerationError ? NO_MORE_KEYS : failure.problem;
}

export async function fillTable(source: ParentSource, account: Account): Promise<void> {
  const { plan } = account;
  const { acceptsFewer } = plan.job;
  await recount(account);
  const asked = await wantedFor(source, account);
  account.share = asked;
  if (asked.count === 0) return;
  const parents = await readParents(source, plan, asked, account.inserted);
  const chooser = parentChooserFor(plan, parents, asked.total);
  const records = recordsFor(plan, chooser, asked.total);
  account.later = chooser.ways.filter((way) => way instanceof LaterWay);
  for (const { keys, table } of parents.unlinked) account.shortfall = `${keys} refers to no row, as ${table} has none`;
  const capacity = Math.min(records.capacity, plan.destination.keys?.capacity ?? Infinity);
  const isCut = acceptsFewer && !plan.per && capacity > 0 && capacity < asked.total;
  if (isCut) account.shortfall = NO_MORE_KEYS;
  const wanted = isCut ? wantedByCount(capacity, undefined) : asked;
  try {
    await new Batches({ store: source.store, account, chooser, records, wanted }).write();
    if (account.inserted < wanted.count) account.shortfall = 'a trigger or a rule dropped the other rows';
  } catch (error) {
    if (!acceptsFewer || !isShortage(error)) throw error;
    await acceptShortage(source.store, account, error, parents);
  }
}

/** Draws one record with the parents that are outside the plan, to find what can be found wrong before anything is written. */
export async function tryTable(source: ParentSource, whole: TablePlan): Promise<void> {
  const { job } = whole;
  if (job.count === 0 || job.keepsToOwnParents) return;
  const planned = [...source.written].flatMap(([id, { plan }]) => [id, ...(plan.destination.overlaps ?? [])]);
  const settled = whole.settled.filter(({ table }) => !planned.includes(table));
  const plan = { ...barePlan(whole), settled, per: undefined };
  const total = typeof job.count === 'number' ? job.count : 0;
  const parents = await readParents(source, plan, { total });
  const records = recordsFor(plan, parentChooserFor(plan, parents, total), total);
  // A generator may ask for parents that are not there yet.
  for (const relation of whole.destination.relations) parents.related.offer(relation, async () => []);
  try {
    // Override functions may count their calls, so they are not tried out.
    if (job.overridden.size === 0) records.at({ index: 0, attempt: 0, adjustment: [] });
  } catch (error) {
    if (!(error instanceof RelatedNeeded)) throw error;
  }
}
