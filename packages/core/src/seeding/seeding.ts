// Runs a checked call against a database, and says what came of it.

import { messageOf } from '../util/text.ts';
import type { Dictionary } from '../util/values.ts';
import type { Call } from './call/job.ts';
import type { Destination } from './destination.ts';
import { SeedError, SeedProblem } from './error.ts';
import { plansFor, planTables } from './plan/index.ts';
import type { TablePlan } from './plan/table.ts';
import type { Skips } from './skips.ts';
import { Steps } from './steps.ts';
import type { Store } from './store.ts';
import type { PlanResult, Returned, SeedResult } from './types.ts';
import { type Account, openAccount, removeWritten } from './write/account.ts';
import { writeTables } from './write/index.ts';

/** The result of any plan. */
export type AnyPlanResult = PlanResult & Partial<Returned<Record<string, Dictionary[]>>>;

/** How a failed run ended. */
export interface Ending {
  /** Whether it was rolled back. */
  readonly undone: boolean;
  /** Whether the rollback leaves out what `truncate` deleted. */
  readonly truncateStays?: boolean;
  /** What to say if the outcome is not known. */
  readonly doubt?: string | undefined;
}

export class Seeding<Extra> {
  private readonly call: Call<Extra>;
  private readonly skips: Skips | undefined;
  /** Parents first. */
  private accounts: readonly Account[] = [];
  private steps: Steps | undefined;
  private cleaning: Promise<void> | undefined;

  /** With `skips`, a table that cannot be filled is noted there, and the others go on. */
  constructor(call: Call<Extra>, skips?: Skips) {
    this.call = call;
    this.skips = skips;
  }

  /** Gives the plans that it used. They may be handed to a later call that differs only in its seeds and counts. */
  async run(store: Store<Extra>, plans?: readonly TablePlan[]): Promise<readonly TablePlan[]> {
    const { options } = this.call;
    options.signal?.throwIfAborted();
    this.steps = new Steps(store, this.skips);
    const used = plans ? plansFor(this.call, plans) : await planTables(store, this.call, this.steps);
    this.accounts = used.map((plan) => openAccount(store, plan));
    await writeTables(store, this.accounts, options, this.steps);
    options.signal?.throwIfAborted();
    return used;
  }

  /** Why each table that got fewer records than were asked for did. */
  get shortfalls(): [table: string, reason: string][] {
    return this.accounts.flatMap(({ plan: { job }, shortfall }) =>
      shortfall && !this.skips?.has(job.name) ? [[job.name, shortfall]] : [],
    );
  }

  /** Whether the run has changed a table that a rollback does not reach. */
  get isIrreversible(): boolean {
    return this.accounts.some(
      ({ plan, inserted, deleted = 0 }) => plan.destination.ignoresRollback && inserted + deleted > 0,
    );
  }

  /** A value for each table, in the order of the call. */
  private byName<T>(pick: (account: Account) => T, otherwise: T): Record<string, T> {
    const values = new Map(this.accounts.map((account) => [account.plan.job.name, pick(account)]));
    return Object.fromEntries(this.call.jobs.map(({ name }) => [name, values.get(name) ?? otherwise]));
  }

  /** Gives up the written records of some tables, as they are gone, and their keys may be another's by now. */
  forget(isGone: (destination: Destination) => boolean): void {
    for (const account of this.accounts) if (isGone(account.plan.destination)) account.stored = [];
  }

  /** Deletes what was written, once. Calls that overlap share one run, as a second would delete by keys that the first has freed. */
  cleanup(within: (work: () => Promise<void>) => Promise<void> = (work) => work()): Promise<void> {
    const written = this.accounts.filter(({ stored }) => stored.length > 0);
    if (written.length === 0) return Promise.resolve();
    this.cleaning ??= within(() => removeWritten(written))
      .then(() => this.forget(() => true))
      .finally(() => {
        this.cleaning = undefined;
      });
    return this.cleaning;
  }

  /** The error to throw for whatever stopped the run. `cleanup` deletes what it left behind. */
  explain(thrown: unknown, { undone, truncateStays, doubt }: Ending, cleanup: () => Promise<void>): SeedError {
    const { options, jobs, seed } = this.call;
    const aborted = options.signal?.aborted === true && thrown === options.signal.reason;
    const table = this.steps?.current || (jobs[0]?.name ?? '');
    const failure =
      thrown instanceof SeedProblem
        ? thrown.failure
        : { table, problem: aborted ? 'it was aborted' : messageOf(thrown), cause: thrown };
    const lasts = ({ ignoresRollback = false }: Destination): boolean => !undone || ignoresRollback;
    const kept = this.byName(({ plan, inserted }) => (lasts(plan.destination) ? inserted : 0), 0);
    const deleted = this.byName(({ plan, deleted = 0 }) => (truncateStays || lasts(plan.destination) ? deleted : 0), 0);
    const error = new SeedError(
      failure,
      seed,
      this.byName(({ inserted }) => inserted, 0),
      undone,
      { kept, deleted, doubt },
    );
    if (aborted) error.name = 'AbortError';
    this.forget((destination) => !lasts(destination));
    if (options.returning && (!undone || error.inserted > 0)) error.cleanup = cleanup;
    return error;
  }

  result(cleanup: () => Promise<void>): AnyPlanResult {
    const { seed, options } = this.call;
    const deleted = this.accounts.flatMap(({ plan, deleted }) =>
      deleted === undefined ? [] : [[plan.job.name, deleted]],
    );
    return {
      inserted: this.byName(({ inserted }) => inserted, 0),
      ...(deleted.length > 0 && { deleted: Object.fromEntries(deleted) }),
      seed,
      ...(options.returning && {
        records: this.byName(({ stored }) => stored.map(({ record }) => record), []),
        cleanup,
      }),
    };
  }
}

/** The result of a plan with one table, as that table's. */
export function onlyResult({ inserted, deleted, records, ...rest }: AnyPlanResult): SeedResult {
  return {
    inserted: Object.values(inserted)[0] as number,
    ...(deleted && { deleted: Object.values(deleted)[0] as number }),
    ...rest,
    ...(records && { records: Object.values(records)[0] }),
    ...(records &&
      Object.keys(records).length > 1 && { parents: Object.fromEntries(Object.entries(records).slice(1)) }),
  };
}
