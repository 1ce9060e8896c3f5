// When a key cannot be made from the keys that it reads, those are redrawn: first with the room that it asks for, then
// at random. Only when that fails too may the part that failed be left out.
import { fork } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';
import { basic, within } from '../../spec/demands.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { Blame } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { KnownKey } from './known-keys.ts';
import type { Assignment } from './solver.ts';

/** How a key is to be drawn differently. */
export interface KeyChange {
  readonly attempt: number;
  /** What later keys have asked of it, the newest first. */
  readonly demands: readonly Spec[];
  /** A random guess at what would help. */
  readonly trial: Spec | undefined;
}

export const UNCHANGED: KeyChange = { attempt: 0, demands: [], trial: undefined };

/** Random redraws for the sake of one key before it may be left out. */
const PATIENCE = 12;
const MOST_DEMANDS = 6;

/** What has been learnt in the failed attempts at one object. */
export class Repairs {
  private changes = new Map<KnownKey, KeyChange>();
  private presence: Assignment = [];
  private redraws = 0;
  /** Keys that earlier keys are no longer redrawn for, unless they are required. `undefined` stands for the extras. */
  private readonly settled = new Set<KnownKey | undefined>();
  private resigned = false;
  private readonly keys: ReadonlyMap<string, KnownKey>;
  private readonly troubles = new Map<KnownKey | undefined, { redraws: number; before: Map<KnownKey, KeyChange> }>();

  constructor(keys: ReadonlyMap<string, KnownKey>) {
    this.keys = keys;
  }

  /** The keys whose presence turned out to be fixed. */
  get known(): Assignment {
    return this.presence;
  }

  /** How often keys were redrawn at random. It also moves the choice of keys. */
  get attempt(): number {
    return this.redraws;
  }

  changeOf(key: KnownKey): KeyChange | undefined {
    return this.changes.get(key);
  }

  fixPresence(known: Assignment): void {
    this.presence = known;
  }

  isSettled(key: KnownKey | undefined): boolean {
    return this.resigned || this.settled.has(key);
  }

  /** With the budget spent, allows one last attempt, in which whatever fails is left out if it may be. */
  resign(failed: KnownKey | undefined): boolean {
    if (this.resigned) return false;
    this.resigned = true;
    this.presence = [];
    this.changes = this.troubles.get(failed)?.before ?? this.changes;
    return true;
  }

  private change(key: KnownKey, update: (change: KeyChange) => Partial<KeyChange>): void {
    const change = this.changes.get(key) ?? UNCHANGED;
    this.changes.set(key, { ...change, ...update(change) });
  }

  /** Takes up the blames for a failure. False if they are better left to an enclosing object. */
  takeUp(
    run: Run,
    stream: number,
    failed: KnownKey | undefined,
    blames: readonly Blame[],
    outerCanRepair: boolean,
  ): boolean {
    const trouble = cached(this.troubles, failed, () => ({ redraws: 0, before: new Map(this.changes) }));
    this.presence = [];
    if (this.learn(blames)) return true;
    if (++trouble.redraws !== PATIENCE) {
      this.redraw(run.aside(fork(stream, ++this.redraws)), failed, blames, trouble.redraws);
      return true;
    }
    if (outerCanRepair) return false;
    this.settled.add(failed);
    this.changes = trouble.before;
    return true;
  }

  /** Gives the key that failed, and some of those that it blames, another attempt. */
  private redraw(random: Random, failed: KnownKey | undefined, blames: readonly Blame[], redraws: number): void {
    const redrawn = new Set<KnownKey>(failed ? [failed] : []);
    const some = blames.length > 1 && redraws > 2 ? blames.filter(() => random.chance(0.6)) : blames;
    for (const { path } of some) {
      const key = this.keys.get(path[0] as string);
      if (!key) continue;
      redrawn.add(key);
      const trial = this.trialFor(random, key, path, redraws);
      this.change(key, ({ demands }) => ({ trial, demands: redraws > PATIENCE && random.chance(0.2) ? [] : demands }));
    }
    for (const key of redrawn) {
      this.change(key, ({ attempt }) => ({ attempt: attempt + 1 }));
      if (key !== failed && redraws >= 2) this.addInputs(random, key, redrawn, redraws);
    }
  }

  /** A blamed key may have had no choice, given the keys that it reads in turn. */
  private addInputs(random: Random, key: KnownKey, redrawn: Set<KnownKey>, redraws: number): void {
    for (const { up, path } of traitsOf(key.spec).targets) {
      const input = up === 1 || up === 'root' ? this.keys.get(path[0] as string) : undefined;
      if (!input || redrawn.has(input) || !random.chance(0.6)) continue;
      redrawn.add(input);
      this.change(input, () => ({ trial: this.trialFor(random, input, path, redraws) }));
    }
  }

  /** Late in the search, a key may also come or go. */
  private trialFor(random: Random, key: KnownKey, path: readonly string[], redraws: number): Spec | undefined {
    if (redraws <= PATIENCE || !random.chance(0.4)) return undefined;
    return within(path.slice(1), basic(key.spec, random.chance(0.5) ? 'absent' : 'present'));
  }

  private learn(blames: readonly Blame[]): boolean {
    let learnt = false;
    for (const { path, demand } of blames) {
      const key = this.keys.get(path[0] as string);
      if (!key || !demand) continue;
      const wanted = within(path.slice(1), demand);
      const { demands } = this.changes.get(key) ?? UNCHANGED;
      if (demands.includes(wanted) || demands.length >= MOST_DEMANDS) continue;
      this.change(key, () => ({ demands: [wanted, ...demands], trial: undefined }));
      learnt = true;
    }
    return learnt;
  }
}
