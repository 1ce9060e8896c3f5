// Writes one table's records: draws each batch while the last is in flight, and redraws those that collide or are refused.

import { messageOf } from '../../util/text.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import { topKeys } from '../call/keys.ts';
import { isShortage, SeedProblem } from '../error.ts';
import { creationAmong, storedTime } from '../parents/facts.ts';
import { RelatedNeeded } from '../parents/related.ts';
import type { WantedRecord } from '../parents/wanted.ts';
import type { Way } from '../parents/way.ts';
import type { WriteResult } from '../store.ts';
import type { TableFill } from './account.ts';
import { beforeInsert } from './before-insert.ts';
import { type Candidate, Candidates } from './candidates.ts';
import { Refusals } from './refusals.ts';

/** The wanted records that collided, with the last rule that they broke. */
interface Collided {
  readonly left: readonly WantedRecord[];
  readonly rule: string | undefined;
}

/** The driver gets a turn after this many records, or a write would wait for the whole next batch. */
const RECORDS_AT_A_STRETCH = 200;
/** A batch also ends at about this many characters and bytes. */
const BATCH_WEIGHT = 8_000_000;
const MOST_SPARES = 2000;
/** So many collisions in a row show that the everyday values are used up. */
const CROWDED = 100;
/** The first batch for a table that may refuse every record. */
const FIRST_BATCH = 16;

const pause = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

function weigh(value: unknown, depth = 0): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null || depth > 100) return 8;
  return ArrayBuffer.isView(value)
    ? value.byteLength
    : Object.values(value).reduce<number>((sum, item) => sum + weigh(item, depth + 1), 8);
}

const recordsOf = (batch: readonly Candidate[]): Dictionary[] => batch.map(({ record }) => record);

export class Batches {
  private readonly filling: TableFill;
  private readonly job: Job;
  private readonly candidates: Candidates;
  private readonly refusals: Refusals;
  private readonly generations: readonly NonNullable<Way['generations']>[];
  /** The key that says when a record was made, if children may have to follow that. */
  private readonly madeKey: string | undefined;
  private inserted = 0;
  private storing: Promise<unknown> = Promise.resolve();
  /** What ended the last batch early. */
  private shortage: SeedProblem | undefined;

  constructor(filling: TableFill) {
    const { plan } = filling.account;
    this.filling = filling;
    this.job = plan.job;
    this.candidates = new Candidates(filling);
    this.refusals = new Refusals(plan.job, plan.destination);
    this.generations = filling.chooser.ways.flatMap(({ generations }) => generations ?? []);
    this.madeKey = plan.hasChildren ? creationAmong(topKeys(plan.job, plan.destination)) : undefined;
  }

  /** Throws a shortage once it has written all that it can. */
  async write(): Promise<void> {
    const { store, account, wanted } = this.filling;
    const { name, options } = this.job;
    const size = options.batchSize ?? store.batchSize;
    let batch = await this.nextBatch(
      options.batchSize ?? (account.plan.destination.checks?.mayRefuse ? FIRST_BATCH : size),
    );
    while (batch.length > 0) {
      // In a tree the next records need these as their parents, so they have to wait.
      const ahead = this.generations.length === 0 ? pause().then(() => this.nextBatch(size)) : undefined;
      const storing = this.store(batch);
      this.storing = storing;
      const [stored, drawn] = await Promise.allSettled([storing, ahead]);
      if (stored.status === 'rejected') throw stored.reason;
      if (drawn.status === 'rejected') throw drawn.reason;
      await this.settle(stored.value);
      await options.onProgress?.({ name, inserted: this.inserted, total: wanted.count });
      batch = drawn.value ?? (await this.nextBatch(size));
    }
    const shortage = this.shortage ?? this.refusals.shortfall;
    if (shortage) throw shortage;
  }

  /** Called before records are drawn, when all so far have been written. */
  private startRound(): void {
    this.job.options.signal?.throwIfAborted();
    for (const generation of this.generations) generation.advance();
  }

  private async nextBatch(size: number): Promise<Candidate[]> {
    const batch: Candidate[] = [];
    this.startRound();
    for (let weight = 0, last = 0; batch.length < size && weight < BATCH_WEIGHT && !this.shortage; weight += last) {
      if (batch.length % RECORDS_AT_A_STRETCH === RECORDS_AT_A_STRETCH - 1) await pause();
      this.job.options.signal?.throwIfAborted();
      const next = this.filling.wanted.list.next();
      if (next.done) break;
      const drawing = this.drawing(() => this.firstFor(next.value));
      const candidate = drawing instanceof Promise ? await drawing : drawing;
      if (!candidate) break;
      // Small records are only sampled.
      if (last > 2000 || batch.length % 16 === 0) last = weigh(candidate.record);
      batch.push(candidate);
      if (this.generations.some(({ isFull }) => isFull())) break;
    }
    return batch;
  }

  /** If a function of the user's asks for `related`, reads that and draws again. */
  private drawing<T>(draw: () => T): T | Promise<T> {
    try {
      return draw();
    } catch (error) {
      if (!(error instanceof RelatedNeeded)) throw error;
      // The last batch may still be on its way, and the connection takes one piece of work at a time.
      return Promise.allSettled([this.storing])
        .then(() => this.filling.chooser.parents.related.readAll())
        .then(draw);
    }
  }

  /** `undefined` if the values have run out, and the records so far will do. */
  private firstFor(wanted: WantedRecord): Candidate | undefined {
    try {
      return this.candidates.first(wanted);
    } catch (error) {
      if (!this.job.acceptsFewer || !isShortage(error)) throw error;
      this.shortage = error;
      return undefined;
    }
  }

  /** Goes on until every wanted record of a batch is written. */
  private async settle(first: Collided): Promise<void> {
    await this.replace(first);
    while (!this.refusals.isSettled) {
      this.startRound();
      const batch: Candidate[] = [];
      for (const { last, refusal, adjustment } of this.refusals.takeRetries())
        batch.push(await this.drawing(() => this.candidates.again(last, refusal, adjustment)));
      await this.replace(await this.store(batch));
      // A driver that answers at once would never let a signal in.
      await pause();
    }
  }

  /** By position, the unique rule that each is known to break once `beforeInsert` has seen it. */
  private async findDuplicates(batch: readonly Candidate[]): Promise<readonly (string | undefined)[]> {
    await beforeInsert(this.filling, batch);
    return this.filling.account.writer.findDuplicates(recordsOf(batch));
  }

  /** Writes the records that are not known to collide. */
  private async store(batch: readonly Candidate[]): Promise<Collided> {
    const known = await this.findDuplicates(batch);
    const { left, rule } = await this.send(batch.filter((_, i) => known[i] === undefined));
    const duplicates = batch.filter((_, i) => known[i] !== undefined).map(({ wanted }) => wanted);
    return { left: [...duplicates, ...left], rule: rule ?? known.findLast(Boolean) };
  }

  private async send(batch: readonly Candidate[]): Promise<Collided> {
    if (batch.length === 0) return { left: [], rule: undefined };
    const {
      collisions,
      refusals = [],
      failure,
      ...written
    } = await this.filling.account.writer.write(recordsOf(batch));
    this.noteWritten(batch, written);
    if (failure) {
      const { cause, problem = messageOf(cause), position, rule } = failure;
      throw new SeedProblem({ table: this.job.name, problem, record: batch[position ?? -1]?.index, rule, cause });
    }
    for (const [i, candidate] of batch.entries()) {
      const refusal = refusals[i];
      if (refusal) this.refusals.noteRefused(candidate, refusal);
      else if (collisions[i] === undefined) this.refusals.noteAccepted(candidate);
    }
    return {
      left: batch.filter((_, i) => collisions[i] !== undefined).map(({ wanted }) => wanted),
      rule: collisions.findLast(Boolean),
    };
  }

  private noteWritten(batch: readonly Candidate[], { count, stored }: Pick<WriteResult, 'count' | 'stored'>): void {
    const { account, chooser } = this.filling;
    const keepsRecords = this.job.options.returning || account.plan.totals.length > 0;
    this.inserted += count;
    account.inserted += count;
    if (this.madeKey) for (const { record } of batch) account.givenTimes.add(storedTime(record[this.madeKey]));
    for (const [i, one] of stored.entries()) {
      if (!one) continue;
      const kept = keepsRecords ? one : { record: {}, row: one.row };
      account.stored.push(kept);
      for (const way of chooser.ways) way.written?.((batch[i] as Candidate).record, kept);
    }
  }

  /** Redraws the records that collided. While nothing is free it draws ever more at a time, to get past a full stretch. */
  private async replace({ left, rule }: Collided): Promise<void> {
    const { store, account } = this.filling;
    let [misses, patience, duplicates] = [0, 0, 0];
    // Where every record is needed, the last tries take parents of any tenant.
    const [least, choosyUntil] = this.job.acceptsFewer ? [300, Infinity] : [2000, 1000];
    while (left.length > 0) {
      this.startRound();
      const size = Math.max(left.length, Math.min(duplicates * 2, MOST_SPARES));
      const drawn = await this.drawing(() => this.candidates.drawSpares(left, size, misses > choosyUntil));
      const known = await this.findDuplicates(drawn);
      const open = new Set(left);
      const chosen = this.candidates.assign(
        drawn.filter((_, i) => known[i] === undefined),
        open,
      );
      const again = await this.send(chosen);
      duplicates = known.filter(Boolean).length;
      misses = open.size + again.left.length < left.length ? 0 : misses + duplicates + chosen.length;
      left = [...open, ...again.left];
      rule = again.rule ?? known.findLast(Boolean) ?? rule;
      if (misses > CROWDED) this.candidates.widen(rule);
      if (misses > least / 4) patience ||= least + 2 * (await store.count(account.plan.destination));
      if (patience === 0 || misses <= patience) continue;
      const problem = `the unique constraint "${rule}" has no values left: ${misses} redraws in a row collided with stored records`;
      throw new SeedProblem({ table: this.job.name, problem, record: left[0]?.index, rule, isShortage: true });
    }
  }
}
