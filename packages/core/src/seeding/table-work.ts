// The steps for one table of a plan: finding its parents, filling it, and remembering what was written.

import { GenerationError } from '../errors.ts';
import type { Dictionary } from '../util/values.ts';
import { creationAmong, storedTime } from './agreement/facts.ts';
import { Kin } from './agreement/kin.ts';
import { Learner } from './agreement/learn.ts';
import { RelatedNeeded, RelatedRows } from './agreement/related.ts';
import { isTenantKey, Tenancy } from './agreement/tenancy.ts';
import type { Candidate } from './candidates.ts';
import { Deferred } from './deferred.ts';
import type { Destination, Relation, Store, Stored, TriggerWatch, Tuple } from './destination.ts';
import { isShortage, SeedProblem } from './error.ts';
import { Filler } from './fill.ts';
import type { Job } from './job.ts';
import { topKeys } from './keys.ts';
import type { Needs } from './order.ts';
import { Pool } from './pool.ts';
import { Records } from './records.ts';
import { refuseIdleSkew, relationFor } from './relation-options.ts';
import { samplePool } from './sample.ts';
import { Totals } from './totals/children.ts';
import { Tree } from './tree.ts';
import { childVacancies, countedVacancies, sliceOf, type Vacancies } from './vacancies.ts';

const NO_MORE_KEYS = 'its keys allow no more';

export class TableWork implements Needs {
  readonly name: string;
  readonly id: string;
  readonly overlaps: readonly string[];
  readonly feeds: readonly string[];
  readonly reads: readonly string[];
  readonly relations: readonly Relation[];
  readonly job: Job;
  readonly destination: Destination;
  readonly per: Relation | undefined;
  inserted = 0;
  /** Why it got fewer records than were wished for, or records without their parents. */
  shortfall: string | undefined;
  /** The written records, if anything needs them. */
  stored: Stored[] = [];
  private readonly store: Store<unknown>;
  /** Every table of the plan, this one too. */
  private readonly plan: readonly TableWork[];
  /** The scopes that this table or its parents have a column for. */
  scopesSeen: ReadonlySet<string> = new Set();
  private kin: Kin;
  private totals: Totals | undefined;
  private later: readonly Relation[] = [];
  private deferred: readonly Deferred[] = [];
  private readonly resolved = new Set<Deferred>();
  private triggerWatch: TriggerWatch | undefined;
  /** The times of creation that its records were given, if other records may have to follow them. */
  private givenTimes: Set<number> | undefined;
  /** Known once the table's turn has come. */
  private vacancies: Vacancies | undefined;

  private constructor(
    store: Store<unknown>,
    job: Job,
    destination: Destination,
    per: Relation | undefined,
    plan: readonly TableWork[],
  ) {
    this.name = job.name;
    this.id = destination.id;
    this.overlaps = destination.overlaps ?? [];
    this.reads = destination.reads ?? [];
    this.feeds = destination.feeds ?? [];
    this.relations = destination.relations;
    this.job = job;
    this.destination = destination;
    this.per = per;
    this.store = store;
    this.plan = plan;
    this.kin = new Kin(job, new RelatedRows(store));
  }

  static async open(store: Store<unknown>, job: Job, plan: readonly TableWork[]): Promise<TableWork> {
    const destination = await store.open(job);
    const per = typeof job.count === 'number' ? undefined : await relationFor(store, job.name, job.count, destination);
    return new TableWork(store, job, destination, per, plan);
  }

  /** Leaves some relations until every table has its records. */
  defer(relations: readonly Relation[]): this {
    this.later = relations;
    return this;
  }

  private get isSharded(): boolean {
    return (this.job.options.shard?.of ?? 1) > 1;
  }

  private parentOf({ table }: Relation): TableWork | undefined {
    return this.plan.find(({ id }) => id === table);
  }

  private isTree(relation: Relation): boolean {
    return relation.table === this.id && relation !== this.per;
  }

  /** The relations whose parents are all stored by the time that this table is filled. */
  private get settled(): Relation[] {
    return this.relations.filter((one) => one !== this.per && !this.isTree(one) && !this.later.includes(one));
  }

  /** Says what has to be kept of the written records, and finds what can be found wrong before anything is written. */
  async rehearse(): Promise<void> {
    const { job, destination, per } = this;
    const tenancy = new Tenancy(this.store, job, destination);
    this.kin = new Kin(job, new RelatedRows(this.store), await tenancy.scopes());
    this.scopesSeen = tenancy.seen;
    this.deferred = this.later.map((relation) => new Deferred(job, destination, relation, this.kin));
    refuseIdleSkew(job, destination, per);
    if (Object.keys(job.totals).length > 0) this.totals = new Totals(this, this.plan);
    if (job.options.returning) destination.identify('returning');
    if (this.deferred.length > 0) destination.identify('a reference that is filled in later');
    for (const relation of [...this.relations, ...destination.overriddenRelations]) {
      const parent = this.parentOf(relation);
      if (!parent) continue;
      parent.givenTimes ??= new Set();
      const keepsToWritten = relation === per || parent === this || this.isSharded || job.keepsToOwnParents;
      if (this.relations.includes(relation) && (keepsToWritten || this.hasRandomKey(relation)))
        parent.destination.track(relation.columns);
    }
    if (job.count !== 0 && !job.countIsWish && !job.keepsToOwnParents && (this.plan.length > 1 || job.options.truncate))
      await this.tryRecord();
  }

  private async tryRecord(): Promise<void> {
    const { job, destination } = this;
    const total = typeof job.count === 'number' ? job.count : 0;
    const outside = this.settled.filter(
      (relation) => !this.parentOf(relation) && !this.plan.some(({ overlaps }) => overlaps.includes(relation.table)),
    );
    const parentage = {
      ...(await this.parentsFor(outside, total)),
      per: undefined,
      trees: [],
      deferred: [],
      kin: new Kin(job, new RelatedRows(this.store)),
    };
    const records = new Records(job, destination, parentage, total);
    // Override functions may count their calls, so they are not tried out.
    if (job.overridden.size > 0) return;
    // There are no parents yet for a generator that asks for them.
    for (const relation of this.relations) parentage.kin.related.offer(relation, async () => []);
    try {
      records.at({ index: 0, attempt: 0, twist: [] }, undefined);
    } catch (error) {
      if (!(error instanceof RelatedNeeded)) throw error;
    }
  }

  /** Whether what is written to this table sets off a trigger. */
  get firesTriggers(): boolean {
    const { triggers = [] } = this.destination;
    const isUpdated = this.deferred.length > 0 || this.totals !== undefined;
    return triggers.includes('insert') || (isUpdated && triggers.includes('update'));
  }

  /** The rows that triggers make count towards a table. With a schema, only where each takes a parent's one place. */
  async watchTriggers(): Promise<void> {
    const { job, destination, plan } = this;
    const isOneToOne = this.relations.some((one) =>
      destination.unique.some(({ keys }) => keys.join() === one.keys.join()),
    );
    const counts = job.countIsWish || !job.hasSchema || isOneToOne;
    if (counts && plan.length > 1 && !this.isSharded) this.triggerWatch = await destination.watchTriggers?.();
  }

  /** Takes in the rows that triggers have made so far. */
  async recount(): Promise<void> {
    if (!this.triggerWatch) return;
    const { count, others } = await this.triggerWatch(this.inserted, this.stored);
    if (count < this.inserted) this.shortfall = 'a trigger deleted rows again';
    this.inserted = count;
    this.stored = this.stored.concat(others);
  }

  /** The parents that this call has written for a relation, if their table is in the plan and has had its turn. */
  private writtenParents(relation: Relation): Tuple[] | undefined {
    const parent = this.parentOf(relation);
    return parent?.vacancies && parent.stored.map(({ row }) => relation.columns.map((column) => row[column]));
  }

  private hasRandomKey(relation: Relation): boolean {
    return this.parentOf(relation)?.destination.isRandomKey?.(relation.columns) === true;
  }

  /** The parents that a relation has to keep to, if it has to. */
  private ownParents(relation: Relation): Tuple[] | undefined {
    const written = this.isSharded || this.job.keepsToOwnParents ? this.writtenParents(relation) : undefined;
    // A shard refers only to the parents that it wrote itself, as the other shards' may not be there yet.
    if (!this.job.keepsToOwnParents) return written;
    // A table of lookups may have no room for another row.
    const isFull = written?.length === 0 && !this.isTree(relation);
    return isFull ? undefined : (written ?? []);
  }

  private async poolsFor(relations: readonly Relation[], total: number): Promise<Pool[]> {
    const { store, job, destination } = this;
    const pools: Pool[] = [];
    for (const relation of relations) {
      const own = this.ownParents(relation);
      const first = this.hasRandomKey(relation) ? this.writtenParents(relation) : undefined;
      const pool = await samplePool({ store, job, destination, total, own, first, kin: this.kin }, relation);
      if (pool.parents.length === 0 && pool.offered > 0 && !this.isTree(relation)) throw pool.noParents();
      pools.push(pool);
    }
    return pools;
  }

  private async parentsFor(relations: readonly Relation[], total: number) {
    const all = await this.poolsFor(relations, total);
    const isDropped = ({ relation, offered }: Pool): boolean =>
      relation.isGuess === true && offered === 0 && relation.nullableKeys.length === 0;
    return {
      pools: all.filter((pool) => !isDropped(pool)),
      dropped: all.filter(isDropped).map(({ relation }) => relation),
    };
  }

  private async findVacancies(): Promise<Vacancies> {
    const { job, destination } = this;
    if (typeof job.count === 'number')
      return countedVacancies(Math.max(0, job.count - this.inserted), job.options.shard);
    const per = this.per as Relation;
    const stored = this.writtenParents(per) ?? (await this.store.parents(per, Infinity));
    const { parents, offered } = new Pool(job, destination, per, stored);
    if (parents.length < offered) {
      const problem = `the schema of ${per.keys.join(', ')} rejects the keys of ${offered - parents.length} parents`;
      throw new SeedProblem({ table: job.name, problem });
    }
    const own = this.parentOf(per)?.vacancies;
    if (own) return childVacancies(job.count, job.options.seed, parents, own.start, own.total);
    const [start, end] = sliceOf(parents.length, job.options.shard);
    return childVacancies(job.count, job.options.seed, parents.slice(start, end), start, parents.length);
  }

  private learner(): Learner {
    const givenTimes = (relation: Relation) => this.parentOf(relation)?.givenTimes;
    return new Learner(this.store, this.job, this.destination, this.kin, givenTimes);
  }

  async fill(): Promise<void> {
    const { job, destination, per, deferred, kin } = this;
    await this.recount();
    const wanted = await this.findVacancies();
    this.vacancies = wanted;
    if (wanted.count === 0) return;
    const parents = await this.parentsFor(this.settled, wanted.total + this.inserted);
    const ownPools = await this.poolsFor(
      this.relations.filter((one) => this.isTree(one)),
      wanted.total,
    );
    for (const { keys, table } of parents.dropped) this.shortfall = `${keys} refers to no row, as ${table} has none`;
    const learner = this.learner();
    for (const pool of [...parents.pools, ...ownPools])
      await learner.learn(pool.relation, pool.parents, ownPools.includes(pool));
    if (per) await learner.learn(per, wanted.parents ?? []);
    await learner.learnOverridden();
    const trees = ownPools.map((pool) => new Tree(job, destination, pool, kin));
    const records = new Records(job, destination, { ...parents, per, trees, deferred, kin }, wanted.total);
    const vacancies = this.withinCapacity(wanted, records);
    const batchSize = job.options.batchSize ?? this.store.batchSize;
    const written = (count: number, stored: readonly (readonly [Candidate, Stored])[]): void => {
      this.inserted += count;
      for (const [{ record }, one] of stored) {
        const kept = job.options.returning || this.totals ? one : { record: {}, row: one.row };
        this.stored.push(kept);
        for (const tree of trees) tree.note(record, kept);
        for (const waiting of deferred) waiting.note(record, kept);
      }
    };
    const made = this.givenTimes && creationAmong(topKeys(job, destination));
    const writing = (batch: readonly Dictionary[]): void => {
      if (made) for (const record of batch) this.givenTimes?.add(storedTime(record[made]));
    };
    try {
      await new Filler({ job, destination, records, vacancies, per, trees, batchSize, writing, written }).run();
      if (this.inserted < vacancies.count) this.shortfall = 'a trigger or a rule dropped the other rows';
    } catch (error) {
      if (!job.countIsWish || !isShortage(error)) throw error;
      await this.acceptShortage(error, parents.dropped);
    }
  }

  /** Throws if the table has no records at all. The cause may be a parent that it had to do without. */
  private async acceptShortage({ failure }: SeedProblem, dropped: readonly Relation[]): Promise<void> {
    const suspect = dropped.find(({ keys }) => keys.some((key) => failure.keys?.includes(key)));
    if ((await this.destination.count()) === 0) throw new SeedProblem({ ...failure, emptyParent: suspect?.table });
    this.shortfall = failure.cause instanceof GenerationError ? NO_MORE_KEYS : failure.problem;
  }

  private withinCapacity(wanted: Vacancies, records: Records): Vacancies {
    const capacity = Math.min(records.capacity, this.destination.capacity ?? Infinity);
    if (!this.job.countIsWish || this.per || capacity >= wanted.total || capacity === 0) return wanted;
    this.shortfall = NO_MORE_KEYS;
    return countedVacancies(capacity, undefined);
  }

  async resolveDeferred(): Promise<void> {
    for (const one of this.deferred) await this.resolve(one);
    await this.destination.verifyLifted?.();
  }

  /** A record's tenant cannot wait until the end, as the tables in between go by it. */
  async resolveTenants({ id }: TableWork): Promise<void> {
    for (const one of this.deferred)
      if (one.relation.table === id && !one.isLifted && isTenantKey(this.job, one.relation.keys.join()))
        await this.resolve(one);
  }

  private async resolve(one: Deferred): Promise<void> {
    if (this.stored.length === 0 || this.resolved.has(one)) return;
    const [pool] = (await this.poolsFor([one.relation], this.inserted)) as [Pool];
    if (this.kin.isScoped(one.relation)) await this.learner().learn(one.relation, pool.parents, true);
    if (!one.relation.isGuess || pool.offered) await one.resolve(pool);
    this.resolved.add(one);
  }

  async writeTotals(): Promise<void> {
    if (this.stored.length > 0) await this.totals?.write(this.store, this.stored);
  }

  /** Takes the deferred relations out of the written records again, so that the cycle can be deleted. */
  async unlink(): Promise<void> {
    const rows = this.stored.map(({ row }) => row);
    for (const one of this.deferred) await one.undo(rows);
  }

  /** Called when the written records are gone again. */
  forget(): void {
    this.stored = [];
  }
}
