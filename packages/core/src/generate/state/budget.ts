// One budget covers a whole value, so that retries inside retries cannot multiply.
import type { Spec } from '../../spec/types.ts';
import type { Variation } from './variation.ts';

/** How hard a value is searched for. */
export interface Effort {
  /** The attempts at one node. */
  readonly tries: number;
  /** The work of one retry loop, with all the loops inside it. */
  readonly allowance: number;
  /** How often a link may lead back into itself. */
  readonly recursion: number;
}

/** For a draw that may well be impossible, and is one of many. */
export const BRIEF: Effort = { tries: 150, allowance: 250, recursion: 5 };
export const USUAL: Effort = { tries: 300, allowance: 3000, recursion: 5 };
/** After a whole search has failed, when any valid value is welcome. */
export const LAST_RESORT: Effort = { tries: 6000, allowance: 12_000, recursion: Infinity };

/** A whole value may take the work of this many retry loops. */
const LOOPS = 6;

/** Where the budget stood when a retry loop began. */
export interface LoopStart {
  readonly work: number;
  readonly nodes: number;
}

export class Budget {
  readonly effort: Effort;
  private readonly variation: Variation;
  private spent = 0;
  private drawn = 0;
  private hopeless: Set<Spec> | undefined = undefined;

  constructor(effort: Effort, variation: Variation) {
    this.effort = effort;
    this.variation = variation;
  }

  /** The work of all retries so far. One attempt at a simple value is 1. */
  get work(): number {
    return this.spent;
  }

  /** The size of the value so far, as `limits.nodes` counts it. */
  get nodes(): number {
    return this.drawn;
  }

  get isExhausted(): boolean {
    return this.spent > this.effort.allowance * LOOPS;
  }

  /** A loop inside another's retry gets a small share, so that the outer can afford many. */
  private get allowance(): number {
    return this.effort.allowance / (this.variation.isRetry ? 16 : 1);
  }

  spend(work: number): void {
    this.spent += work;
  }

  addNodes(count: number): void {
    this.drawn += count;
  }

  /** Begins a retry loop, which may do `extra` work beyond its allowance. */
  startLoop(extra = 0): LoopStart {
    return { work: this.spent + extra, nodes: this.drawn };
  }

  /** Pays for a failed attempt, forgets its nodes, and says whether another is affordable. */
  mayRetry({ work, nodes }: LoopStart): boolean {
    this.spent += 1 + (this.drawn - nodes) / 8;
    this.drawn = nodes;
    return this.spent - work < this.allowance && this.spent < this.effort.allowance * LOOPS + nodes * 100;
  }

  /** The part of its allowance that a loop has used. */
  shareUsed({ work }: LoopStart): number {
    return (this.spent - work) / this.allowance;
  }

  /** Whether the search for a spec's value has run out once, so that it gets only a few tries from now on. */
  isHopeless(spec: Spec): boolean {
    return this.hopeless?.has(spec) === true;
  }

  markHopeless(spec: Spec): void {
    this.hopeless = (this.hopeless ?? new Set<Spec>()).add(spec);
  }
}
