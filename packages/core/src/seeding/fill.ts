// Fills one table: makes each batch while the last is in flight, and redraws the records that collide or are refused.
import type { Dictionary } from '../util/values.ts';
import { RelatedNeeded } from './agreement/related.ts';
import { beforeInsert } from './before-insert.ts';
import { type Candidate, Candidates, type Source, type Spare } from './candidates.ts';
import type { Stored } from './destination.ts';
import { isShortage, messageOf, SeedProblem } from './error.ts';
import { Refusals } from './refusals.ts';
import type { Tree } from './tree.ts';
import type { Vacancy } from './vacancies.ts';

export interface Filling extends Source {
  readonly trees: readonly Tree[];
  readonly batchSize: number;
  /** Is told of the records that are about to be written. */
  writing(records: readonly Dictionary[]): void;
  written(count: number, stored: readonly (readonly [Candidate, Stored])[]): void;
}

/** The vacancies whose records collided, with the last rule that they broke. */
interface Collided {
  readonly vacancies: readonly Vacancy[];
  readonly rule: string | undefined;
}

/** The driver gets a turn after this many records, or a write would wait for the whole next batch. */
const BREATH = 200;
/** A batch also ends at about this many characters and bytes. */
const BATCH_WEIGHT = 8_000_000;
const SPARE_ROUND = 2000;
/** So many collisions in a row show that the everyday values are used up. */
const CROWDED = 100;
/** The first batch for a table that may refuse every record. */
const PROBE = 16;

const breathe = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

function weigh(value: unknown, depth = 0): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null || depth > 100) return 8;
  return ArrayBuffer.isView(value)
    ? value.byteLength
    : Object.values(value).reduce<number>((sum, item) => sum + weigh(item, depth + 1), 8);
}

export class Filler {
  private readonly filling: Filling;
  private readonly candidates: Candidates;
  private readonly refusals: Refusals;
  private inserted = 0;
  private storing: Promise<unknown> = Promise.resolve();
  /** What ended the last batch early. */
  private shortage: SeedProblem | undefined;

  constructor(filling: Filling) {
    this.filling = filling;
    this.candidates = new Candidates(filling);
    this.refusals = new Refusals(filling.job, filling.destination);
  }

  /** Throws a shortage once it has written all that it can. */
  async run(): Promise<void> {
    const { job, destination, vacancies, trees, batchSize } = this.filling;
    const probes = destination.mayRefuse && job.options.batchSize === undefined;
    let batch = await this.nextBatch(probes ? PROBE : batchSize);
    while (batch.length > 0) {
      // In a tree the next records need these as their parents, so they have to wait.
      const ahead = trees.length === 0 ? breathe().then(() => this.nextBatch(batchSize)) : undefined;
      const storing = this.store(batch);
      this.storing = storing;
      const [stored, made] = await Promise.allSettled([storing, ahead]);
      if (stored.status === 'rejected') throw stored.reason;
      if (made.status === 'rejected') throw made.reason;
      await this.settle(stored.value);
      await job.options.onProgress?.({ name: job.name, inserted: this.inserted, total: vacancies.count });
      batch = made.value ?? (await this.nextBatch(batchSize));
    }
    const shortage = this.shortage ?? this.refusals.shortfall;
    if (shortage) throw shortage;
  }

  private async nextBatch(size: number): Promise<Candidate[]> {
    const { vacancies, job, trees } = this.filling;
    const batch: Candidate[] = [];
    for (const tree of trees) tree.advance();
    for (let weight = 0, last = 0; batch.length < size && weight < BATCH_WEIGHT && !this.shortage; weight += last) {
      if (batch.length % BREATH === BREATH - 1) await breathe();
      job.options.signal?.throwIfAborted();
      const next = vacancies.list.next();
      if (next.done) break;
      let candidate: Candidate | undefined;
      try {
        candidate = this.firstFor(next.value);
      } catch (error) {
        candidate = await this.withRelated(error, () => this.firstFor(next.value));
      }
      if (!candidate) break;
      // Small records are only sampled.
      if (last > 2000 || batch.length % 16 === 0) last = weigh(candidate.record);
      batch.push(candidate);
      if (trees.some(({ isFull }) => isFull)) break;
    }
    return batch;
  }

  /** Draws again after an error that only asked for the parents' rows. */
  private async withRelated<T>(error: unknown, draw: () => T): Promise<T> {
    if (!(error instanceof RelatedNeeded)) throw error;
    // The last batch may still be on its way, and the connection takes one piece of work at a time.
    await this.storing.catch(() => {});
    await this.filling.records.readRelated();
    return draw();
  }

  private async drawing<T>(draw: () => T): Promise<T> {
    try {
      return draw();
    } catch (error) {
      return this.withRelated(error, draw);
    }
  }

  /** The hook may have effects, so it cannot be stopped and called again when it asks for `related`. */
  private async beforeInsert(batch: readonly Candidate[]): Promise<void> {
    if (!this.filling.job.options.beforeInsert) return;
    await this.filling.records.readRelatedOf(batch.map(({ record }) => record));
    await beforeInsert(this.filling, batch);
  }

  /** `undefined` if the values have run out, and the records so far will do. */
  private firstFor(vacancy: Vacancy): Candidate | undefined {
    try {
      return this.candidates.first(vacancy);
    } catch (error) {
      if (!this.filling.job.countIsWish || !isShortage(error)) throw error;
      this.shortage = error;
      return undefined;
    }
  }

  /** Goes on until every vacancy of a batch has its record. */
  private async settle(first: Collided): Promise<void> {
    const { job, trees } = this.filling;
    await this.replace(first);
    while (!this.refusals.isSettled) {
      job.options.signal?.throwIfAborted();
      for (const tree of trees) tree.advance();
      const retries = this.refusals.takeRetries();
      const batch: Candidate[] = [];
      for (const { last, refusal, twist } of retries)
        batch.push(await this.drawing(() => this.candidates.again(last, refusal, twist)));
      await this.replace(await this.store(batch));
      // A driver that answers at once would never let a signal in.
      await breathe();
    }
  }

  /** Writes the records that are not known to collide. */
  private async store(batch: readonly Candidate[]): Promise<Collided> {
    await this.beforeInsert(batch);
    const known = await this.filling.destination.screen(batch.map(({ record }) => record));
    const { vacancies, rule } = await this.write(batch.filter((_, i) => known[i] === undefined));
    return {
      vacancies: [...batch.filter((_, i) => known[i] !== undefined).map(({ vacancy }) => vacancy), ...vacancies],
      rule: rule ?? known.findLast(Boolean),
    };
  }

  private async write(batch: readonly Candidate[]): Promise<Collided> {
    if (batch.length === 0) return { vacancies: [], rule: undefined };
    const { job, destination } = this.filling;
    const records = batch.map(({ record }) => record);
    this.filling.writing(records);
    const { collisions, refusals = [], count, stored, failure } = await destination.write(records);
    this.inserted += count;
    this.filling.written(
      count,
      stored.flatMap((one, i) => (one ? [[batch[i] as Candidate, one] as const] : [])),
    );
    if (failure) {
      const { cause, problem = messageOf(cause), position, rule } = failure;
      throw new SeedProblem({ table: job.name, problem, record: batch[position ?? -1]?.index, rule, cause });
    }
    for (const [i, candidate] of batch.entries()) {
      const refusal = refusals[i];
      if (refusal) this.refusals.noteRefused(candidate, refusal);
      else if (collisions[i] === undefined) this.refusals.noteAccepted(candidate);
    }
    return {
      vacancies: batch.filter((_, i) => collisions[i] !== undefined).map(({ vacancy }) => vacancy),
      rule: collisions.findLast(Boolean),
    };
  }

  /** Redraws for collided vacancies. While nothing is free it draws ever more at a time, to get past a full stretch. */
  private async replace(collided: Collided): Promise<void> {
    const { job, destination, trees } = this.filling;
    let { vacancies, rule } = collided;
    let [misses, patience, screenedOut] = [0, 0, 0];
    const least = job.countIsWish ? 300 : 2000;
    while (vacancies.length > 0) {
      job.options.signal?.throwIfAborted();
      for (const tree of trees) tree.advance();
      const size = Math.max(vacancies.length, Math.min(screenedOut * 2, SPARE_ROUND));
      const isRelaxed = misses > least / 2 && !job.countIsWish;
      const drawn = await this.drawing(() => this.candidates.drawSpares(vacancies, size, isRelaxed));
      await this.beforeInsert(drawn);
      const known = await destination.screen(drawn.map(({ record }) => record));
      const open = new Set(vacancies);
      const chosen = this.assign(
        drawn.filter((_, i) => known[i] === undefined),
        open,
      );
      const again = await this.write(chosen);
      screenedOut = known.filter(Boolean).length;
      misses = open.size + again.vacancies.length < vacancies.length ? 0 : misses + screenedOut + chosen.length;
      vacancies = [...open, ...again.vacancies];
      rule = again.rule ?? known.findLast(Boolean) ?? rule;
      if (misses > CROWDED) this.candidates.widen(rule);
      if (misses > least / 4) patience ||= least + 2 * (await destination.count());
      if (patience > 0 && misses > patience) {
        const problem = `the unique constraint "${rule}" has no values left: ${misses} redraws in a row collided with stored records`;
        throw new SeedProblem({ table: job.name, problem, record: vacancies[0]?.index, rule, isShortage: true });
      }
    }
  }

  /** Takes vacancies out of `open` for some free records. Any record will do for any vacancy with the same parent. */
  private assign(free: readonly Spare[], open: Set<Vacancy>): Candidate[] {
    const chosen: Candidate[] = [];
    for (const spare of free) {
      const vacancy = open.has(spare.vacancy) ? spare.vacancy : open.values().next().value;
      if (vacancy && vacancy.parent === spare.vacancy.parent && open.delete(vacancy))
        chosen.push({ ...spare, vacancy });
      if (open.size > 0) continue;
      this.candidates.keepUpTo(spare);
      break;
    }
    return chosen;
  }
}
