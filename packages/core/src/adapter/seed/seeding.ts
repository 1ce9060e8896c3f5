// Runs a checked call against a database: in order, with references, and with an account of what was written.
import type { Dictionary } from '../../values.ts';
import { Deferred } from './deferred.ts';
import { messageOf, SeedError, Stop } from './error.ts';
import { Filler } from './fill.ts';
import type { Call, Job } from './job.ts';
import { inOrder, type Needs } from './order.ts';
import { accepted, noParents, type Tuple } from './parents.ts';
import { Records } from './records.ts';
import { childSlots, countedSlots, type Slots, sliceOf } from './slots.ts';
import type { Reference, Stored, Target } from './types.ts';

/** A database, as seeding needs it. */
export interface Store<Extra> {
  readonly batchSize: number;
  /** Reads a table, and throws a `Stop` if the job does not fit it. */
  open(job: Job<Extra>): Promise<Target>;
  /** The `id` of the table with this name. */
  idOf(name: string): Promise<string>;
  /** The values of a reference's columns in every stored parent, in a stable order. */
  parents(reference: Reference): Promise<Tuple[]>;
  /** Tells what a reference is about to draw from. */
  sawParents?(reference: Reference, parents: readonly Tuple[]): void;
}

interface Table extends Needs {
  readonly job: Job;
  readonly target: Target;
  deferred: readonly Deferred[];
  /** The written records, if anything needs them. */
  stored: Stored[];
  slots: Slots | undefined;
}

export class Seeding<Extra> {
  readonly inserted: Record<string, number> = {};
  private readonly call: Call<Extra>;
  private tables: Table[] = [];
  private current: string;

  constructor(call: Call<Extra>) {
    this.call = call;
    this.current = call.jobs[0]?.name ?? '';
    for (const { name } of call.jobs) this.inserted[name] = 0;
  }

  async run(store: Store<Extra>): Promise<void> {
    const { signal } = this.call.options;
    signal?.throwIfAborted();
    const opened: Table[] = [];
    for (const job of this.call.jobs) opened.push(await this.open(store, job));
    this.tables = inOrder(opened).map(({ table, deferred }) => {
      table.deferred = deferred.map((reference) => new Deferred(table.job, table.target, reference));
      return table;
    });
    for (const table of this.tables) await this.rehearse(store, table);
    await this.remove(this.tables.filter(({ job }) => job.options.truncate));
    for (const table of this.tables) await this.fill(store, table);
    for (const table of this.tables) {
      this.current = table.name;
      for (const later of table.deferred)
        await later.resolve(await this.parentsFor(store, later.reference), table.stored);
      await table.target.finish();
    }
    signal?.throwIfAborted();
  }

  private async open(store: Store<Extra>, job: Job<Extra>): Promise<Table> {
    const { name, count } = job;
    this.current = name;
    const target = await store.open(job);
    let per: Reference | undefined;
    if (typeof count !== 'number') {
      const parent = await store.idOf(count.parent);
      const found = target.references.filter(
        ({ table, keys }) => table === parent && (count.key === undefined || keys.includes(count.key)),
      );
      const cure =
        found.length > 1
          ? `several keys refer to it. Choose one with per.key: ${found.map(({ keys }) => keys[0]).join(', ')}`
          : 'no key refers to it. Name one in references';
      if (found.length !== 1) throw new Stop({ table: name, problem: `per.parent is "${count.parent}", but ${cure}` });
      per = found[0];
    }
    return {
      name,
      id: target.id,
      references: target.references,
      per,
      job,
      target,
      deferred: [],
      stored: [],
      slots: undefined,
    };
  }

  private parentOf(reference: Reference): Table | undefined {
    return this.tables.find(({ id }) => id === reference.table);
  }

  private get sharded(): boolean {
    return (this.call.options.shard?.of ?? 1) > 1;
  }

  /** Finds what can be found wrong before anything is written. */
  private async rehearse(store: Store<Extra>, table: Table): Promise<void> {
    const { job, target, per, deferred } = table;
    this.current = table.name;
    if (this.call.options.returning) target.track([], 'returning');
    if (deferred.length > 0) target.track([], 'a reference that is filled in later');
    for (const reference of table.references) {
      const parent = this.parentOf(reference);
      const needsRows = reference === per || this.sharded || deferred.some((later) => later.reference === reference);
      if (parent && needsRows)
        parent.target.track(reference.columns, `the records of "${table.name}" that refer to it`);
    }
    if (this.tables.length === 1 && !job.options.truncate) return;
    const outside = table.references.filter((reference) => reference !== per && !this.parentOf(reference));
    const later = table.references.filter((reference) => !outside.includes(reference));
    const total = typeof job.count === 'number' ? job.count : 0;
    const records = new Records(job, target, {
      pools: await this.poolsFor(store, table, outside),
      per: undefined,
      later,
      total,
    });
    // Override functions may count their calls, so they are not tried out.
    if (job.count !== 0 && job.overridden.size === 0) records.at(0, undefined);
  }

  /** A shard refers only to the parents that it wrote itself, as the other shards' may not be there yet. */
  private async parentsFor(store: Store<Extra>, reference: Reference, written = this.sharded): Promise<Tuple[]> {
    const parent = this.parentOf(reference);
    const own = parent?.slots && written ? parent.stored : undefined;
    const parents =
      own?.map(({ row }) => reference.columns.map((column) => row[column])) ?? (await store.parents(reference));
    store.sawParents?.(reference, parents);
    return parents;
  }

  private async poolsFor(
    store: Store<Extra>,
    { job }: Table,
    references: readonly Reference[],
  ): Promise<Map<Reference, Tuple[]>> {
    const pools = new Map<Reference, Tuple[]>();
    for (const reference of job.count === 0 ? [] : references) {
      const found = await this.parentsFor(store, reference);
      const pool = accepted(job, reference, found).filter((tuple) => tuple !== undefined);
      if (pool.length === 0 && found.length > 0) throw noParents(job, reference, found.length);
      pools.set(reference, pool);
    }
    return pools;
  }

  private async slotsFor(store: Store<Extra>, table: Table): Promise<Slots> {
    const { job, per } = table;
    if (typeof job.count === 'number') return countedSlots(job.count, job.options.shard);
    const reference = per as Reference;
    const found = await this.parentsFor(store, reference, true);
    const parents = accepted(job, reference, found).filter((tuple) => tuple !== undefined);
    if (parents.length < found.length)
      throw new Stop({
        table: job.name,
        problem: `the schema of ${reference.keys.join(', ')} rejects the keys of ${found.length - parents.length} parents`,
      });
    const own = this.parentOf(reference)?.slots;
    if (own) return childSlots(job.count, job.options.seed, parents, own.start, own.total);
    const [start, end] = sliceOf(parents.length, job.options.shard);
    return childSlots(job.count, job.options.seed, parents.slice(start, end), start, parents.length);
  }

  private async fill(store: Store<Extra>, table: Table): Promise<void> {
    const { name, job, target, per, deferred } = table;
    this.current = name;
    const later = deferred.map(({ reference }) => reference);
    const slots = await this.slotsFor(store, table);
    const pools = await this.poolsFor(
      store,
      table,
      slots.count > 0 ? table.references.filter((one) => one !== per && !later.includes(one)) : [],
    );
    // The first records of a table that must refer to itself can only be their own parents.
    const loops = [...pools].flatMap(([one, pool]) =>
      one.table === table.id && pool.length === 0 && one.columns.every(target.keyOf, target) ? [one] : [],
    );
    for (const loop of loops) pools.delete(loop);
    table.slots = slots;
    if (slots.count === 0) return;
    const records = new Records(job, target, { pools, per, later: [...later, ...loops], total: slots.total });
    await new Filler({
      job,
      target,
      records,
      slots,
      per,
      batchSize: job.options.batchSize ?? store.batchSize,
      amend(record) {
        for (const one of deferred) one.withhold(record);
        for (const { keys, columns } of loops)
          for (const [i, key] of keys.entries()) record[key] = record[target.keyOf(columns[i] as string) as string];
      },
      written: (count, stored) => {
        this.inserted[name] = (this.inserted[name] ?? 0) + count;
        for (const [{ record }, one] of stored) {
          const kept = this.call.options.returning ? one : { record: {}, row: one.row };
          table.stored.push(kept);
          for (const waiting of deferred) waiting.note(record, kept);
        }
      },
    }).run();
  }

  /** Deletes from some tables, children first: all that is there, or with `own` just what this call wrote. */
  private async remove(tables: readonly Table[], own = false): Promise<void> {
    const rowsOf = (table: Table): Dictionary[] | undefined => (own ? table.stored.map(({ row }) => row) : undefined);
    for (const table of tables)
      for (const { reference } of table.deferred) await table.target.unlink(reference, rowsOf(table));
    for (const table of tables.toReversed()) {
      if (!own) this.current = table.name;
      await table.target.remove(rowsOf(table));
    }
  }

  get records(): Record<string, Dictionary[]> {
    return Object.fromEntries(this.tables.map((table) => [table.name, table.stored.map(({ record }) => record)]));
  }

  /** Deletes what was written. Once that has worked it does nothing, as the ids may by then be another's. */
  async cleanup(within: (work: () => Promise<void>) => Promise<void> = (work) => work()): Promise<void> {
    if (this.tables.every(({ stored }) => stored.length === 0)) return;
    await within(() => this.remove(this.tables, true));
    for (const table of this.tables) table.stored = [];
  }

  /** The error to throw for whatever stopped the run. `undone` says whether it was rolled back. */
  explain(thrown: unknown, undone: boolean): SeedError {
    const { signal, returning } = this.call.options;
    const aborted = signal?.aborted === true && thrown === signal.reason;
    const failure =
      thrown instanceof Stop
        ? thrown.failure
        : { table: this.current, problem: aborted ? 'it was aborted' : messageOf(thrown), cause: thrown };
    const error = new SeedError(failure, this.call.seed, this.inserted, undone);
    if (aborted) error.name = 'AbortError';
    if (returning && !undone) error.cleanup = () => this.cleanup();
    return error;
  }

  /** The result of a plan. */
  result(cleanup: () => Promise<void>) {
    const { seed, options } = this.call;
    return { inserted: this.inserted, seed, ...(options.returning && { records: this.records, cleanup }) };
  }
}

/** The result of a plan with one table, as that table's. */
export function onlyResult({ inserted, records, ...rest }: ReturnType<Seeding<unknown>['result']>) {
  return {
    inserted: Object.values(inserted)[0] as number,
    ...rest,
    ...(records && { records: Object.values(records)[0] }),
  };
}
