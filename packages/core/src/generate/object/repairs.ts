// When a key cannot be made from the keys that it reads, those are redrawn: first with the room that it asks for, then
// at random. Only when that fails too may the part that failed be left out.
import { fork } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';
import { basic, within } from '../../spec/demands.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import type { Blame, Run } from '../state/run.ts';
import type { Slot } from './known-keys.ts';
import type { Assignment } from './solver.ts';

/** How a key is to be drawn differently. */
export interface Change {
  readonly attempt: number;
  /** What later keys have asked of it, the newest first. */
  readonly demands: readonly Spec[];
  /** A random guess at what would help. */
  readonly trial: Spec | undefined;
}

export const UNCHANGED: Change = { attempt: 0, demands: [], trial: undefined };

/** Random redraws for the sake of one key before it may be left out. */
const PATIENCE = 12;
const MOST_DEMANDS = 6;

/** What has been learnt in the failed attempts at one object. */
export class Mending {
  changes = new Map<Slot, Change>();
  /** Keys whose presence turned out to be fixed. */
  known: Assignment = [];
  /** Moves the choice of keys. */
  attempt = 0;
  /** Keys that earlier keys are no longer redrawn for, unless they are required. `undefined` stands for the extras. */
  private readonly settled = new Set<Slot | undefined>();
  private resigned = false;
  private readonly slots: ReadonlyMap<string, Slot>;
  private readonly troubles = new Map<Slot | undefined, { redraws: number; before: Map<Slot, Change> }>();

  constructor(slots: ReadonlyMap<string, Slot>) {
    this.slots = slots;
  }

  isSettled(slot: Slot | undefined): boolean {
    return this.resigned || this.settled.has(slot);
  }

  /** With the budget spent, allows one last attempt, in which whatever fails is left out if it may be. */
  resign(failed: Slot | undefined): boolean {
    if (this.resigned) return false;
    this.resigned = true;
    this.known = [];
    this.changes = this.troubles.get(failed)?.before ?? this.changes;
    return true;
  }

  private change(slot: Slot, update: (change: Change) => Partial<Change>): void {
    const change = this.changes.get(slot) ?? UNCHANGED;
    this.changes.set(slot, { ...change, ...update(change) });
  }

  /** Takes up the blames for a failure. False if they are better left to an enclosing object. */
  mend(run: Run, key: number, failed: Slot | undefined, blames: readonly Blame[], outerIsOpen: boolean): boolean {
    const trouble = this.troubles.get(failed) ?? { redraws: 0, before: new Map(this.changes) };
    this.troubles.set(failed, trouble);
    this.known = [];
    if (this.learn(blames)) return true;

    if (++trouble.redraws === PATIENCE) {
      if (outerIsOpen) return false;
      this.settled.add(failed);
      this.changes = trouble.before;
      return true;
    }
    const random = run.aside(fork(key, ++this.attempt));
    const redrawn = new Set<Slot>(failed ? [failed] : []);
    const some = blames.length > 1 && trouble.redraws > 2 ? blames.filter(() => random.chance(0.6)) : blames;
    for (const { path } of some) {
      const slot = this.slots.get(path[0] as string);
      if (!slot) continue;
      redrawn.add(slot);
      const trial = this.trialFor(random, slot, path, trouble.redraws);
      this.change(slot, ({ demands }) => ({
        trial,
        demands: trouble.redraws > PATIENCE && random.chance(0.2) ? [] : demands,
      }));
    }
    for (const slot of redrawn) {
      this.change(slot, ({ attempt }) => ({ attempt: attempt + 1 }));
      // The blamed key may have had no choice, given the keys that it reads in turn.
      for (const { up, path } of slot === failed || trouble.redraws < 2 ? [] : traitsOf(slot.spec).targets) {
        const source = up === 1 || up === 'root' ? this.slots.get(path[0] as string) : undefined;
        if (!source || redrawn.has(source) || !random.chance(0.6)) continue;
        redrawn.add(source);
        this.change(source, () => ({ trial: this.trialFor(random, source, path, trouble.redraws) }));
      }
    }
    return true;
  }

  /** Late in the search, a key may also come or go. */
  private trialFor(random: Random, slot: Slot, path: readonly string[], redraws: number): Spec | undefined {
    if (redraws <= PATIENCE || !random.chance(0.4)) return undefined;
    return within(path.slice(1), basic(slot.spec, random.chance(0.5) ? 'absent' : 'present'));
  }

  private learn(blames: readonly Blame[]): boolean {
    let learnt = false;
    for (const { path, demand } of blames) {
      const slot = this.slots.get(path[0] as string);
      if (!slot || !demand) continue;
      const wanted = within(path.slice(1), demand);
      const { demands } = this.changes.get(slot) ?? UNCHANGED;
      if (demands.includes(wanted) || demands.length >= MOST_DEMANDS) continue;
      this.change(slot, () => ({ demands: [wanted, ...demands], trial: undefined }));
      learnt = true;
    }
    return learnt;
  }
}
