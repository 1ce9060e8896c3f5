// What a call has done to one table. It is all that changes while a plan is written, and what a result or an error reports.

import type { Dictionary } from '../../util/values.ts';
import type { Records } from '../draw/index.ts';
import type { ParentChooser } from '../parents/chooser.ts';
import type { WrittenSoFar } from '../parents/read.ts';
import type { WantedRecords } from '../parents/wanted.ts';
import type { LaterWay } from '../parents/ways/later.ts';
import type { TablePlan } from '../plan/table.ts';
import type { Store, Stored, TriggerWatch, Writer } from '../store.ts';

export interface Account extends WrittenSoFar {
  readonly writer: Writer;
  inserted: number;
  /** With `truncate`, once it has run. */
  deleted: number | undefined;
  /** The written records, if the plan keeps any of their columns. */
  stored: Stored[];
  /** Why it got fewer records than were asked for, or records without their parents. */
  shortfall: string | undefined;
  share: WrittenSoFar['share'];
  readonly givenTimes: Set<number>;
  /** The relations that its records were written without. */
  later: readonly LaterWay[];
  triggerWatch: TriggerWatch | undefined;
}

/** What the writing of one table works with. */
export interface TableFill {
  readonly store: Store;
  readonly account: Account;
  readonly chooser: ParentChooser;
  readonly records: Records;
  readonly wanted: WantedRecords;
}

export function openAccount(store: Store, plan: TablePlan): Account {
  const unknown = { deleted: undefined, shortfall: undefined, share: undefined, triggerWatch: undefined };
  return {
    ...unknown,
    plan,
    writer: store.writerFor(plan.job, plan.destination, plan.needs),
    inserted: 0,
    stored: [],
    givenTimes: new Set(),
    later: [],
  };
}

/** Takes in the rows that triggers have made or deleted so far. */
export async function recount(account: Account): Promise<void> {
  if (!account.triggerWatch) return;
  const { count, others } = await account.triggerWatch(account.inserted, account.stored);
  if (count < account.inserted) account.shortfall = 'a trigger deleted rows again';
  account.inserted = count;
  account.stored = account.stored.concat(others);
}

/** Deletes what was written. The accounts come parents first. */
export async function removeWritten(accounts: readonly Account[]): Promise<void> {
  const rowsOf = ({ stored }: Account): Dictionary[] => stored.map(({ row }) => row);
  for (const account of accounts) {
    const { plan, writer, later } = account;
    // A cycle has to be opened first, also where triggers have made its rows.
    for (const relation of plan.later.filter(({ deferrable }) => deferrable))
      await writer.foreignKeys?.unlink(relation, rowsOf(account));
    for (const way of later) if (way.storesDrawnValues) await way.restoreDrawnValues(writer);
  }
  for (const account of accounts.toReversed()) await account.writer.remove(rowsOf(account));
  for (const { writer } of accounts) await writer.foreignKeys?.verify();
}
