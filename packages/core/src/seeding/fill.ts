// Fills one table: makes each batch while the last is in flight, and redraws the records that collide.
import { type Dictionary, reach } from '../util/values.ts';
import type { Destination, Misfit, Relation, Stored } from './destination.ts';
import { messageOf, SeedProblem } from './error.ts';
import type { Job } from './job.ts';
import { isEmpty, pathOf } from './keys.ts';
import { type Parent, printOf } from './pool.ts';
import type { Records } from './records.ts';
import type { Tree } from './tree.ts';
import type { Vacancies, Vacancy } from './vacancies.ts';

export interface Candidate {
  readonly vacancy: Vacancy;
  readonly index: number;
  readonly record: Dictionary;
}

export interface Filling {
  readonly job: Job;
  readonly destination: Destination;
  readonly records: Records;
  readonly vacancies: Vacancies;
  readonly per: Relation | undefined;
  readonly trees: readonly Tree[];
  readonly batchSize: number;
  written(count: number, stored: readonly (readonly [Candidate, Stored])[]): void;
}

/** The vacancies whose records collided, with the last rule that they broke. */
interface Collided {
  readonly vacancies: readonly Vacancy[];
  readonly rule: string | undefined;
}

/** A spare record, with how many spare indexes were used up to it. */
type Spare = Candidate & { readonly spares: number };

/** The driver gets a turn after this many records, or a write would wait for the whole next batch. */
const BREATH = 200;
/** A batch also ends at about this many characters and bytes. */
const BATCH_WEIGHT = 8_000_000;
const MISFITS = 300;
const SPARE_ROUND = 2000;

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
  /** Spare indexes follow all shards' own, and are dealt to the shards in turn. */
  private spares = 0;
  private inserted = 0;
  private family: { parent: Parent | undefined; prints: Set<string> } = { parent: undefined, prints: new Set() };

  constructor(filling: Filling) {
    this.filling = filling;
  }

  async run(): Promise<void> {
    const { job, vacancies, trees } = this.filling;
    let batch = await this.nextBatch();
    while (batch.length > 0) {
      // In a tree the next records need these as their parents, so they have to wait.
      const ahead = trees.length === 0 ? breathe().then(() => this.nextBatch()) : undefined;
      const [stored, made] = await Promise.allSettled([this.store(batch), ahead]);
      if (stored.status === 'rejected') throw stored.reason;
      if (made.status === 'rejected') throw made.reason;
      await this.replace(stored.value);
      await job.options.onProgress?.({ name: job.name, inserted: this.inserted, total: vacancies.count });
      batch = made.value ?? (await this.nextBatch());
    }
  }

  private nextSpareIndex(): number {
    const { index, of } = this.filling.job.options.shard ?? { index: 1, of: 1 };
    return this.filling.vacancies.total + this.spares++ * of + index - 1;
  }

  private async nextBatch(): Promise<Candidate[]> {
    const { vacancies, batchSize, job, trees } = this.filling;
    const batch: Candidate[] = [];
    for (const tree of trees) tree.advance();
    for (let weight = 0, last = 0; batch.length < batchSize && weight < BATCH_WEIGHT; weight += last) {
      if (batch.length % BREATH === BREATH - 1) await breathe();
      job.options.signal?.throwIfAborted();
      const next = vacancies.list.next();
      if (next.done) break;
      const candidate = this.candidate(next.value, next.value.index);
      // Small records are only sampled.
      if (last > 2000 || batch.length % 16 === 0) last = weigh(candidate.record);
      batch.push(candidate);
      if (trees.some(({ isFull }) => isFull)) break;
    }
    return batch;
  }

  /** A record for a vacancy that the table can hold: that of `first`, or else of a spare index. */
  private candidate(vacancy: Vacancy, first: number): Candidate {
    const { job, destination, records } = this.filling;
    for (let index = first, tries = 1; ; index = this.nextSpareIndex(), tries++) {
      const made = records.at(index, vacancy.parent);
      const misfit =
        made.misfit ?? destination.prepare(made.record, index) ?? this.repeatsSibling(vacancy, made.record);
      if (!misfit) return { vacancy, index, record: (made as { record: Dictionary }).record };
      if (job.overridden.has(misfit.key) || tries === MISFITS)
        throw new SeedProblem({ table: job.name, problem: misfit.reason, record: first, rule: misfit.key });
    }
  }

  /** Unique rules that include the parent hold among its children, whose values the index cannot number. */
  private repeatsSibling({ parent }: Vacancy, record: Dictionary): Misfit | undefined {
    const { job, destination, per } = this.filling;
    if (!per) return undefined;
    if (this.family.parent !== parent) this.family = { parent, prints: new Set() };
    const rules = destination.unique.filter(
      ({ keys, partial }) => !partial && keys.some((key) => per.keys.includes(key)),
    );
    const prints = rules.map(({ name, keys }) => {
      const values = keys.map((key) => reach(record, pathOf(job, key)));
      return values.some(isEmpty) ? undefined : [name, ...values.map(printOf)].join('\0');
    });
    const rule = rules[prints.findIndex((print) => print !== undefined && this.family.prints.has(print))];
    if (rule)
      return {
        key: rule.name,
        reason: `the unique constraint "${rule.name}" has too few values for the children of one parent. Lower per.max`,
      };
    for (const print of prints) if (print !== undefined) this.family.prints.add(print);
    return undefined;
  }

  /** Writes the records that are not known to collide. */
  private async store(batch: readonly Candidate[]): Promise<Collided> {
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
    const { collisions, count, stored, failure } = await destination.write(batch.map(({ record }) => record));
    this.inserted += count;
    this.filling.written(
      count,
      stored.flatMap((one, i) => (one ? [[batch[i] as Candidate, one] as const] : [])),
    );
    if (failure) {
      const { cause, problem = messageOf(cause), position, rule } = failure;
      throw new SeedProblem({ table: job.name, problem, record: batch[position ?? -1]?.index, rule, cause });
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
    while (vacancies.length > 0) {
      job.options.signal?.throwIfAborted();
      for (const tree of trees) tree.advance();
      const drawn = this.drawSpares(vacancies, Math.max(vacancies.length, Math.min(screenedOut * 2, SPARE_ROUND)));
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
      if (misses > 500) patience ||= 2000 + 2 * (await destination.count());
      if (patience > 0 && misses > patience) {
        const problem = `the unique constraint "${rule}" has no values left: ${misses} redraws in a row collided with stored records`;
        throw new SeedProblem({ table: job.name, problem, record: vacancies[0]?.index, rule });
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
      // The indexes after this one were not needed, and stay unused.
      this.spares = spare.spares;
      break;
    }
    return chosen;
  }

  /** Up to `size` records for some vacancies, in turn. */
  private drawSpares(vacancies: readonly Vacancy[], size: number): Spare[] {
    const drawn: Spare[] = [];
    for (let i = 0; i < size; i++) {
      const { spares } = this;
      this.family.parent = undefined;
      try {
        const candidate = this.candidate(vacancies[i % vacancies.length] as Vacancy, this.nextSpareIndex());
        drawn.push({ ...candidate, spares: this.spares });
      } catch (error) {
        // A domain's last values may be just the ones that are needed.
        if (drawn.length === 0) throw error;
        this.spares = spares;
        break;
      }
    }
    return drawn;
  }
}
