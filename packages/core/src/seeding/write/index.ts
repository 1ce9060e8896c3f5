// The last stage: writes the tables of a plan in order, and then what had to wait for all of them.

import { isSharded } from '../call/job.ts';
import { type Destination, isUniqueAlone } from '../destination.ts';
import type { ParentSource } from '../parents/read.ts';
import type { LaterWay } from '../parents/ways/later.ts';
import { isTenantKey } from '../plan/tenants.ts';
import { StartAgain } from '../skips.ts';
import type { Steps } from '../steps.ts';
import type { Store } from '../store.ts';
import type { CallOptions } from '../types.ts';
import { type Account, recount } from './account.ts';
import { fillTable, tryTable } from './table.ts';
import { writeTotals } from './totals.ts';

type Step = (account: Account) => Promise<void>;

async function truncate(
  store: Store,
  accounts: readonly Account[],
  { beforeTruncate, signal }: CallOptions,
): Promise<void> {
  const byDestination = new Map(accounts.map((account) => [account.plan.destination, account]));
  signal?.throwIfAborted();
  if (beforeTruncate) {
    const counts: [string, number][] = [];
    for (const { plan } of accounts)
      counts.push([plan.job.name, await (store.countToEmpty ?? store.count).call(store, plan.destination)]);
    await beforeTruncate(Object.fromEntries(counts));
    signal?.throwIfAborted();
  }
  await store.empty([...byDestination.keys()], (destination, count) => {
    (byDestination.get(destination) as Account).deleted = count;
  });
}

function firesTriggers({ plan: { destination, later, totals }, writer }: Account): boolean {
  const events = destination.triggers?.events ?? [];
  return (
    events.includes('insert') ||
    (events.includes('update') && (later.length + totals.length > 0 || writer.isAmended === true))
  );
}

/** The rows that triggers make count towards a table. With a schema, only where each takes a parent's one place. */
async function watchTriggers(account: Account): Promise<void> {
  const { job, destination } = account.plan;
  const isOneToOne = destination.relations.some(({ keys }) => isUniqueAlone(destination, keys));
  if ((job.acceptsFewer || !job.hasSchema || isOneToOne) && !isSharded(job))
    account.triggerWatch = await account.writer.watchTriggers?.();
}

async function linkLater(source: ParentSource, account: Account, isDue: (way: LaterWay) => boolean): Promise<void> {
  if (account.stored.length > 0)
    for (const way of account.later.filter(isDue)) await way.link(source, account.writer, account.inserted);
}

/** A record's tenant cannot wait until the end, as the tables in between go by it. */
async function linkTenants(source: ParentSource, accounts: readonly Account[], { id }: Destination): Promise<void> {
  for (const account of accounts.filter(({ later }) => later.length > 0)) {
    const isTenant = ({ relation, storesDrawnValues }: LaterWay): boolean =>
      relation.table === id && !storesDrawnValues && isTenantKey(account.plan.job, relation.keys.join());
    await linkLater(source, account, isTenant);
  }
}

/** The accounts come parents first. */
export async function writeTables(
  store: Store,
  accounts: readonly Account[],
  options: CallOptions,
  steps: Steps,
): Promise<void> {
  const source = {
    store,
    written: new Map(accounts.toReversed().map((account) => [account.plan.destination.id, account])),
  };
  async function each(step: Step, some = accounts): Promise<void> {
    for (const account of some) await steps.orFail(account.plan.job.name, () => step(account));
  }
  /** Says whether any table failed. */
  async function eachOrSkip(step: Step, some = accounts): Promise<boolean> {
    let hasFailed = false;
    for (const account of some) {
      if (!(await steps.orSkip(account.plan.job.name, () => step(account)))) continue;
      hasFailed = true;
      if (!account.plan.destination.ignoresRollback) Object.assign(account, { inserted: 0, stored: [] });
    }
    return hasFailed;
  }
  /** Other tables may have taken their parents from one that fails now. */
  async function eachOrStartAgain(step: Step): Promise<void> {
    if (await eachOrSkip(step)) throw new StartAgain();
  }

  const emptied = accounts.filter(({ plan }) => plan.job.options.truncate);
  await eachOrSkip(
    ({ plan }) => tryTable(source, plan),
    (accounts.length > 1 ? accounts : emptied).filter(({ plan }) => !plan.job.acceptsFewer),
  );
  if (emptied[0]) await steps.orFail(emptied[0].plan.job.name, () => truncate(store, emptied, options));
  if (accounts.length > 1 && accounts.some(firesTriggers)) await eachOrSkip(watchTriggers);
  await eachOrSkip((account) =>
    fillTable(source, account).then(() => linkTenants(source, accounts, account.plan.destination)),
  );
  await eachOrStartAgain((account) =>
    linkLater(source, account, () => true).then(() => account.writer.foreignKeys?.verify()),
  );
  // Children come first, as a total may be summed in turn.
  await each((account) => writeTotals(store, account), accounts.toReversed());
  await store.amend?.((id) => source.written.get(id)?.stored ?? []);
  await each(recount);
  await eachOrStartAgain(({ writer, stored }) => writer.finish(options.returning ? stored : []));
  // Finishing sets off the triggers that wait for the commit.
  if (!options.returning) await each(recount);
}
