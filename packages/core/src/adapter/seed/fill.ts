// The batch loop: writes exactly one record for each slot, making the next batch while the last is in flight.
import { setImmediate } from 'node:timers';
import { fingerprint } from '../../generate/types/array/unique.ts';
import { type Dictionary, reach } from '../../values.ts';
import { messageOf, Stop } from './error.ts';
import type { Job } from './job.ts';
import { pathOf, type Tuple } from './parents.ts';
import type { Records } from './records.ts';
import type { Slot, Slots } from './slots.ts';
import type { Reference, Stored, Target } from './types.ts';

export interface Candidate {
  readonly slot: Slot;
  readonly index: number;
  readonly record: Dictionary;
}

export interface Filling {
  readonly job: Job;
  readonly target: Target;
  readonly records: Records;
  readonly slots: Slots;
  readonly per: Reference | undefined;
  readonly batchSize: number;
  /** Changes a record before it is checked against the table. */
  amend(record: Dictionary): void;
  written(count: number, stored: readonly (readonly [Candidate, Stored])[]): void;
}

/** The driver gets a turn after this many records, or a write would wait for the whole next batch. */
const BREATH = 200;
/** A batch also ends at about this many characters and bytes. */
const BATCH_WEIGHT = 8_000_000;
const MISFITS = 300;
const SPARE_ROUND = 2000;

const breathe = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

function weigh(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 8;
  return ArrayBuffer.isView(value)
    ? value.byteLength
    : Object.values(value).reduce<number>((sum, item) => sum + weigh(item), 8);
}

export class Filler {
  private readonly filling: Filling;
  /** Spare indexes follow all shards' own, and are dealt to the shards in turn. */
  private spares = 0;
  private inserted = 0;
  private family: { parent: Tuple | undefined; prints: Set<string> } = { parent: undefined, prints: new Set() };

  constructor(filling: Filling) {
    this.filling = filling;
  }

  async run(): Promise<void> {
    let batch = await this.nextBatch();
    while (batch.length > 0) {
      const [stored, made] = await Promise.allSettled([this.store(batch), breathe().then(() => this.nextBatch())]);
      if (stored.status === 'rejected') throw stored.reason;
      if (made.status === 'rejected') throw made.reason;
      await this.replace(stored.value);
      const { job, slots } = this.filling;
      job.options.onProgress?.({ name: job.name, inserted: this.inserted, total: slots.count });
      batch = made.value;
    }
  }

  private spareIndex(number: number): number {
    const { index, of } = this.filling.job.options.shard ?? { index: 1, of: 1 };
    return this.filling.slots.total + number * of + index - 1;
  }

  private async nextBatch(): Promise<Candidate[]> {
    const { slots, batchSize, job } = this.filling;
    const batch: Candidate[] = [];
    for (let weight = 0, last = 0; batch.length < batchSize && weight < BATCH_WEIGHT; weight += last) {
      if (batch.length % BREATH === BREATH - 1) await breathe();
      job.options.signal?.throwIfAborted();
      const next = slots.list.next();
      if (next.done) break;
      const candidate = this.candidate(next.value, next.value.index);
      // Small records are only sampled.
      if (last > 2000 || batch.length % 16 === 0) last = weigh(candidate.record);
      batch.push(candidate);
    }
    return batch;
  }

  /** A record for a slot that the table can hold: that of `first`, or else of a spare index. */
  private candidate(slot: Slot, first: number): Candidate {
    const { job, target, records, amend } = this.filling;
    for (let index = first, tries = 0; ; index = this.spareIndex(this.spares++)) {
      const record = records.at(index, slot.parent);
      amend(record);
      const misfit = target.prepare(record, index) ?? this.repeatsSibling(slot, record);
      if (!misfit) return { slot, index, record };
      if (job.overridden.has(misfit.key) || ++tries >= MISFITS)
        throw new Stop({ table: job.name, problem: misfit.reason, record: first, rule: misfit.key });
    }
  }

  /** Unique rules that include the parent hold among its children, whose values the index cannot number. */
  private repeatsSibling({ parent }: Slot, record: Dictionary): { key: string; reason: string } | undefined {
    const { job, target, per } = this.filling;
    if (!per) return undefined;
    if (this.family.parent !== parent) this.family = { parent, prints: new Set() };
    const rules = target.unique.filter(({ keys, partial }) => !partial && keys.some((key) => per.keys.includes(key)));
    const prints = rules.map(({ name, keys }) => {
      const values = keys.map((key) => reach(record, pathOf(job, key)));
      return values.some((value) => value === undefined || value === null) ? undefined : name + fingerprint(values);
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

  /** Writes what it can, and returns the slots whose records collided, with the last rule that they broke. */
  private async store(
    batch: readonly Candidate[],
    screened = false,
  ): Promise<{ slots: Slot[]; rule: string | undefined }> {
    const { job, target } = this.filling;
    const known = screened ? [] : await target.screen(batch.map(({ record }) => record));
    const free = batch.filter((_, i) => known[i] === undefined);
    const { collisions, count, stored, failure } =
      free.length > 0
        ? await target.write(free.map(({ record }) => record))
        : { collisions: [], count: 0, stored: [], failure: undefined };
    this.inserted += count;
    this.filling.written(
      count,
      stored.flatMap((one, i) => (one ? [[free[i] as Candidate, one] as const] : [])),
    );
    if (failure) {
      const { cause, problem = messageOf(cause), position, rule } = failure;
      throw new Stop({ table: job.name, problem, record: free[position ?? -1]?.index, rule, cause });
    }
    const lost = [
      ...batch.filter((_, i) => known[i] !== undefined),
      ...free.filter((_, i) => collisions[i] !== undefined),
    ];
    return {
      slots: lost.map(({ slot }) => slot),
      rule: [...known, ...collisions].findLast((rule) => rule !== undefined),
    };
  }

  /** Redraws for collided slots. While nothing is free it draws ever more at a time, to get past a full stretch quickly. */
  private async replace(lost: { slots: Slot[]; rule: string | undefined }): Promise<void> {
    const { job, target } = this.filling;
    let { slots, rule } = lost;
    let [misses, patience, screenedOut] = [0, 0, 0];
    while (slots.length > 0) {
      job.options.signal?.throwIfAborted();
      const size = Math.max(slots.length, Math.min(screenedOut * 2, SPARE_ROUND));
      const drawn = this.drawSpares(slots, size);
      const known = await target.screen(drawn.map(({ record }) => record));
      const open = new Set(slots);
      const chosen: Candidate[] = [];
      screenedOut = 0;
      for (const [i, candidate] of drawn.entries()) {
        if (known[i] !== undefined) {
          screenedOut++;
          continue;
        }
        // Any free record will do for any slot with the same parent.
        const slot = open.has(candidate.slot) ? candidate.slot : open.values().next().value;
        if (slot && slot.parent === candidate.slot.parent && open.delete(slot)) chosen.push({ ...candidate, slot });
        if (open.size > 0) continue;
        this.spares = candidate.spares;
        break;
      }
      const again = await this.store(chosen, true);
      misses = open.size + again.slots.length < slots.length ? 0 : misses + screenedOut + chosen.length;
      slots = [...open, ...again.slots];
      rule = again.rule ?? known.findLast((name) => name !== undefined) ?? rule;
      if (misses > 500) patience ||= 2000 + 2 * (await target.count());
      if (patience > 0 && misses > patience) {
        const problem = `the unique constraint "${rule}" has no values left: ${misses} redraws in a row collided with stored records`;
        throw new Stop({ table: job.name, problem, record: slots[0]?.index, rule });
      }
    }
  }

  /** Up to `size` records for some slots, in turn. Each notes how many spare indexes were used up to it. */
  private drawSpares(slots: readonly Slot[], size: number): (Candidate & { spares: number })[] {
    const drawn: (Candidate & { spares: number })[] = [];
    for (let i = 0; i < size; i++) {
      const { spares } = this;
      this.family.parent = undefined;
      try {
        drawn.push({
          ...this.candidate(slots[i % slots.length] as Slot, this.spareIndex(this.spares++)),
          spares: this.spares,
        });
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
