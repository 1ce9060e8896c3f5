// Runs a checked call against a database: in order, and with an account of what was written.

import type { Dictionary } from '../util/values.ts';
import { scopeName } from './agreement/tenancy.ts';
import type { Destination, Store } from './destination.ts';
import { type Counts, messageOf, SeedError, SeedProblem } from './error.ts';
import type { Call } from './job.ts';
import { inOrder } from './order.ts';
import { type Skips, StartAgain } from './skips.ts';
import { TableWork } from './table-work.ts';
import type { PlanResult, Returned, SeedResult } from './types.ts';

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
  private tables: TableWork[] = [];
  private readonly deleted: Record<string, number> = {};
  /** The table to name in an error that does not say. */
  private current: string;
  private cleaning: Promise<void> | undefined;

  /** With `skips`, a table that cannot be filled is noted there, and the others go on. */
  constructor(call: Call<Extra>, skips?: Skips) {
    this.call = call;
    this.skips = skips;
    this.current = call.jobs[0]?.name ?? '';
  }

  async run(store: Store<Extra>): Promise<void> {
    const { signal, returning } = this.call.options;
    signal?.throwIfAborted();
    await this.open(store);
    await this.eachOrSkip(store, (table) => table.rehearse());
    this.refuseUnknownScope();
    await this.truncate(store);
    if (this.tables.some(({ firesTriggers }) => firesTriggers))
      await this.eachOrSkip(store, (table) => table.watchTriggers());
    await this.eachOrSkip(store, async (table) => {
      await table.fill();
      for (const other of this.tables) await other.resolveTenants(table);
    });
    // Other tables may have taken their parents from one that fails from here on.
    const skipped = this.skips?.size;
    await this.eachOrSkip(store, (table) => table.resolveDeferred());
    if (this.skips?.size !== skipped) throw new StartAgain();
    // Children come first, as a total may be summed in turn.
    await this.each((table) => table.writeTotals(), this.tables.toReversed());
    await this.each((table) => table.recount());
    await this.eachOrSkip(store, (table) => table.destination.finish(returning ? table.stored : []));
    if (this.skips?.size !== skipped) throw new StartAgain();
    // Finishing sets off the triggers that wait for the commit.
    if (!returning) await this.each((table) => table.recount());
    signal?.throwIfAborted();
  }

  private async open(store: Store<Extra>): Promise<void> {
    const { skips } = this;
    const opened: TableWork[] = [];
    for (const job of this.call.jobs) {
      this.current = job.name;
      const open = async () => void opened.push(await TableWork.open(store as Store<unknown>, job, opened));
      // What the user has said about a table has to fit it.
      const isRefined =
        job.hasSchema || job.overridden.size + job.references.length > 0 || typeof job.count !== 'number';
      await (isRefined ? open() : this.orSkip(store, job.name, open));
      skips?.introduce(job.name, await store.idOf(job.name));
    }
    const leaveOut = ({ name }: TableWork, problem: SeedProblem): void => {
      if (!skips) throw problem;
      skips.add(name, problem);
    };
    this.tables = inOrder(opened, leaveOut).map(({ table, deferred }) => table.defer(deferred));
  }

  private refuseUnknownScope(): void {
    const isSeen = (name: string): boolean => this.tables.some(({ scopesSeen }) => scopesSeen.has(scopeName(name)));
    const stray = this.tables.length > 0 ? this.call.options.scope?.find((name) => !isSeen(name)) : undefined;
    if (stray === undefined) return;
    const problem = `scope names "${stray}", but none of the records has such a key, nor has any that they refer to. Check the name`;
    throw new SeedProblem({ table: this.call.jobs[0]?.name ?? '', problem, rule: 'scope' });
  }

  private async each(step: (table: TableWork) => Promise<void>, tables = this.tables): Promise<void> {
    for (const table of tables) {
      this.current = table.name;
      await step(table);
    }
  }

  /** Says whether the work was done. */
  private async orSkip(store: Store<Extra>, name: string, work: () => Promise<void>): Promise<boolean> {
    if (!this.skips || !store.attempt) return work().then(() => true);
    const fault = await store.attempt(work);
    if (fault) this.skips.add(name, fault.error);
    if (fault?.isTotal) throw new StartAgain();
    return !fault;
  }

  private eachOrSkip(store: Store<Extra>, step: (table: TableWork) => Promise<void>): Promise<void> {
    return this.each(async (table) => {
      if (this.skips?.has(table.name) || (await this.orSkip(store, table.name, () => step(table)))) return;
      if (table.destination.ignoresRollback) return;
      table.inserted = 0;
      table.forget();
    });
  }

  /** Why each table that got fewer records than were wished for did. */
  get shortfalls(): [table: string, reason: string][] {
    return this.tables.flatMap(({ name, shortfall }) =>
      shortfall && !this.skips?.has(name) ? [[name, shortfall]] : [],
    );
  }

  private async truncate(store: Store<Extra>): Promise<void> {
    const names = new Map(
      this.tables.filter(({ job }) => job.options.truncate).map(({ destination, name }) => [destination, name]),
    );
    if (names.size === 0) return;
    this.call.options.signal?.throwIfAborted();
    [this.current = ''] = names.values();
    await this.announceTruncate(names);
    await store.empty([...names.keys()], (destination, count) => {
      this.deleted[names.get(destination) as string] = count;
    });
  }

  private async announceTruncate(names: ReadonlyMap<Destination, string>): Promise<void> {
    const { beforeTruncate, signal } = this.call.options;
    if (!beforeTruncate) return;
    const counts: [string, number][] = [];
    for (const [destination, name] of names)
      counts.push([name, await (destination.countToEmpty?.() ?? destination.count())]);
    await beforeTruncate(Object.fromEntries(counts));
    signal?.throwIfAborted();
  }

  /** A value for each table, in the order of the plan. */
  private byName<T>(pick: (table: TableWork | undefined) => T): Record<string, T> {
    const tables = new Map(this.tables.map((table) => [table.name, table]));
    return Object.fromEntries(this.call.jobs.map(({ name }) => [name, pick(tables.get(name))]));
  }

  /** Whether the run has changed a table that a rollback does not reach. */
  get isIrreversible(): boolean {
    return this.tables.some(
      ({ name, destination, inserted }) => destination.ignoresRollback && inserted + (this.deleted[name] ?? 0) > 0,
    );
  }

  /** Gives up the written records of the tables that have been emptied since, as their keys may be another's by now. */
  forgetEmptied(isEmptied: (id: string) => boolean): void {
    for (const table of this.tables) if (isEmptied(table.id)) table.forget();
  }

  /** Deletes what was written, children first. Once that has worked it does nothing, as the ids may be another's. */
  async cleanup(within: (work: () => Promise<void>) => Promise<void> = (work) => work()): Promise<void> {
    // Two calls at once would both delete, and the second perhaps another's rows.
    this.cleaning ??= this.remove(within).finally(() => {
      this.cleaning = undefined;
    });
    return this.cleaning;
  }

  private async remove(within: (work: () => Promise<void>) => Promise<void>): Promise<void> {
    const written = this.tables.filter(({ stored }) => stored.length > 0);
    if (written.length === 0) return;
    await within(async () => {
      for (const table of written) await table.unlink();
      for (const table of written.toReversed()) await table.destination.remove(table.stored.map(({ row }) => row));
      for (const table of written) await table.destination.verifyLifted?.();
    });
    for (const table of written) table.forget();
  }

  /** The error to throw for whatever stopped the run. `cleanup` deletes what it left behind. */
  explain(thrown: unknown, { undone, truncateStays, doubt }: Ending, cleanup: () => Promise<void>): SeedError {
    const { signal, returning } = this.call.options;
    const aborted = signal?.aborted === true && thrown === signal.reason;
    const failure =
      thrown instanceof SeedProblem
        ? thrown.failure
        : { table: this.current, problem: aborted ? 'it was aborted' : messageOf(thrown), cause: thrown };
    const lasts = (table: TableWork): boolean => !undone || table.destination.ignoresRollback;
    const kept: Counts = this.byName((table) => (table && lasts(table) ? table.inserted : 0));
    const deleted: Counts = this.byName((table) =>
      table && (truncateStays || lasts(table)) ? (this.deleted[table.name] ?? 0) : 0,
    );
    const written = this.byName((table) => table?.inserted ?? 0);
    const error = new SeedError(failure, this.call.seed, written, undone, { kept, deleted, doubt });
    if (aborted) error.name = 'AbortError';
    for (const table of this.tables) if (!lasts(table)) table.forget();
    if (returning && (!undone || error.inserted > 0)) error.cleanup = cleanup;
    return error;
  }

  result(cleanup: () => Promise<void>): AnyPlanResult {
    const { seed, options } = this.call;
    const records = () => this.byName((table) => table?.stored.map(({ record }) => record) ?? []);
    return {
      inserted: this.byName((table) => table?.inserted ?? 0),
      ...(Object.keys(this.deleted).length > 0 && { deleted: this.deleted }),
      seed,
      ...(options.returning && { records: records(), cleanup }),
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
