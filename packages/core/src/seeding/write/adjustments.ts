// What to do differently after the database has refused a record, for a reason that could not be read.

import { hashText } from '../../random/hash.ts';
import { Random } from '../../random/random.ts';
import { seedBits } from '../../random/seed.ts';
import { type Dictionary, isPrimitive } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import { mayBeEmpty } from '../call/keys.ts';
import { type Destination, isUniqueAlone, type Narrowing } from '../destination.ts';
import type { KeyTest } from '../row-rules.ts';
import type { Refusal } from '../store.ts';
import { formOf, isEmpty } from '../values.ts';
import { guessTests } from './guesses.ts';

/** The tests that are meant to get a record past each rule that has refused it. */
export type Adjustment = ReadonlyMap<string, readonly KeyTest[]>;

export const NO_ADJUSTMENT: Adjustment = new Map();

/** Seeded rows depend on this text. */
const STREAM = hashText('twist');
/** How many accepted records and adjustments are kept to learn from. */
const REMEMBERED = 32;
/** So many tries without any success come before dates by the clock. */
const TRIES_WITHOUT_CLOCK = 10;

export class Adjuster {
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly random: Random;
  private readonly winners: Adjustment[] = [];
  private readonly models: Dictionary[] = [];
  private wins = 0;
  private needsClock = false;

  constructor(job: Job, destination: Destination) {
    this.job = job;
    this.destination = destination;
    this.random = new Random(seedBits(job.options.seed), job.options.shard?.index ?? 1).seek(STREAM);
  }

  noteAccepted(record: Dictionary, adjustment: Adjustment): void {
    if (this.models.length < REMEMBERED) this.models.push(record);
    if (adjustment.size > 0) this.winners[this.wins++ % REMEMBERED] = adjustment;
  }

  /** Keeps what was done about other rules, as the record may have got past those. */
  after(refusal: Refusal, last: Adjustment, attempt: number): Adjustment {
    const { random, winners } = this;
    this.needsClock ||= attempt > TRIES_WITHOUT_CLOCK && this.models.length === 0;
    // A plain redraw keeps the data varied, and is all that most rules need.
    if (attempt > 1 && winners.length > 0 && random.chance(0.6)) return random.pick(winners);
    return new Map(last).set(refusal.rule, attempt === 1 ? [] : this.testsFor(refusal));
  }

  private testsFor(refusal: Refusal): KeyTest[] {
    const { random } = this;
    const named = refusal.keys.length > 0 ? refusal.keys : [...this.destination.narrowings.keys()];
    const keys = named.filter((key) => !this.job.overridden.has(key) && this.destination.narrowings.has(key));
    const roll = random.below(10);
    if (roll === 0) return [];
    if (roll === 1) return keys.flatMap((key) => this.emptied(key) ?? []);
    if (roll === 2) return keys.map((key) => ({ key, is: 'present' }));
    if (roll < 6 && this.models.length > 0) return this.imitation(keys);
    const share = Math.max(random.float(), 1 / keys.length);
    return keys.flatMap((key) => (random.chance(share) ? this.changed(key, keys, refusal) : []));
  }

  private isUnique(key: string): boolean {
    return isUniqueAlone(this.destination, [key]);
  }

  /** Takes most of the suspect values from a record that was accepted. */
  private imitation(keys: readonly string[]): KeyTest[] {
    const model = this.random.pick(this.models);
    return keys.flatMap((key): KeyTest[] => {
      const value = formOf(model[key]);
      if (isEmpty(value)) return [{ key, is: value === null ? 'null' : 'absent' }];
      const copies = !this.isUnique(key) && (isPrimitive(value) || value instanceof Date) && this.random.chance(0.8);
      return copies ? among(key, value) : [{ key, is: 'present' }];
    });
  }

  /** Null or the column's default, where the key can be either. */
  private emptied(key: string): KeyTest | undefined {
    const { addedKeys, narrowings } = this.destination;
    const narrowing = narrowings.get(key);
    if (narrowing?.required || !(addedKeys.includes(key) || mayBeEmpty(this.job, key))) return undefined;
    return { key, is: narrowing?.fits(null) && this.random.chance(0.8) ? 'null' : 'absent' };
  }

  private changed(key: string, suspects: readonly string[], { mentions, readsClock }: Refusal): KeyTest[] {
    const { random } = this;
    const { narrowings, relations } = this.destination;
    const empty = random.chance(0.35) ? this.emptied(key) : undefined;
    if (empty) return [empty];
    const narrowing = narrowings.get(key) as Narrowing;
    const isAlike = (other: Narrowing | undefined): boolean =>
      other?.type === narrowing.type && other?.shape === narrowing.shape;
    const twins = suspects.filter((other) => other !== key && isAlike(narrowings.get(other)));
    if (twins.length > 0 && random.chance(0.15)) return [{ key, is: 'same', other: random.pick(twins) }];
    // A key with parents mostly just needs another of them.
    const isLinked = relations.some(({ keys }) => keys.includes(key)) && random.chance(0.7);
    const mayUseClock = this.needsClock && readsClock === true;
    const guesses = isLinked
      ? []
      : guessTests(random, { narrowing, isUnique: this.isUnique(key), mentions, mayUseClock });
    return [{ key, is: 'present' }, ...guesses.map((test) => ({ ...test, key }))];
  }
}

function among(key: string, value: unknown): KeyTest[] {
  return [
    { key, is: 'present' },
    { key, is: 'among', values: [value] },
  ];
}
