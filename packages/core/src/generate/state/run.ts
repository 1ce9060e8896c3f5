import type { FailureKind } from '../../errors.ts';
import { fork, hashText } from '../../random/hash.ts';
import { Random } from '../../random/random.ts';
import type { SeedBits } from '../../random/seed.ts';
import type { Scope, Surroundings } from '../../spec/judge.ts';
import type { Spec } from '../../spec/types.ts';
import type { Dictionary, Path } from '../../util/values.ts';
import { FAIL, type Fail } from '../draw/node.ts';
import type { Frame } from './frame.ts';

/** An earlier key that a failure may be due to, and what would have to be true of it. */
export interface Blame {
  readonly frame: Frame;
  readonly path: readonly string[];
  readonly demand: Spec | undefined;
}

export interface Failure {
  kind: FailureKind;
  readonly rule: string | undefined;
  readonly reason: string;
  /** From the node that returned it. Each container adds its key on the way out. */
  readonly path: Path;
  readonly blames: Blame[];
  /** Whether drawing the same node again is pointless. */
  final: boolean;
}

/** How unlike the first attempt a retry is. */
export const Heat = { first: 0, fresh: 1, wild: 2 } as const;

/** A retry's changes to which keys and items are there. */
export interface Flips {
  readonly drop: number;
  readonly add: number;
  readonly flipped: Set<number>;
  /** Places that turned out not to need their flip. */
  readonly spared: Set<number>;
}

/** `tries` is for one node. `allowance` is the work of a retry loop with all the loops inside it, so they cannot multiply. */
const EFFORTS = [
  { tries: 300, allowance: 3000, recursion: 5 },
  { tries: 6000, allowance: 12_000, recursion: Infinity },
] as const;
export const PASSES = EFFORTS.length;
/** For a draw that may well be impossible, and is one of many. */
export const BRIEF_PASS = -1;
const BRIEF = { tries: 150, allowance: 250, recursion: 5 } as const;

const FLIP = hashText('flip');
const NO_FAILURE: Failure = { kind: 'search', rule: undefined, reason: '', path: [], blames: [], final: false };

/** The state of drawing one value. */
export class Run implements Surroundings {
  readonly bits: SeedBits;
  readonly index: number;
  readonly context: object | undefined;
  readonly random: Random;
  readonly effort: (typeof EFFORTS)[number] | typeof BRIEF;
  frame: Frame | undefined = undefined;
  scope: Scope | undefined = undefined;
  /** The object being filled, and its key. */
  parent: Dictionary | undefined = undefined;
  owner = 0;
  heat: number = Heat.first;
  flips: Flips | undefined = undefined;
  failure = NO_FAILURE;
  /** Set by any step that construction does not prove. Joi then validates the whole value. */
  verify = false;
  /** Goes up whenever Joi's output may differ from what was drawn. */
  conversions = 0;
  depth = 0;
  nodes = 0;
  work = 0;
  /** How often a link has led back into itself, and whether recursion should now end. */
  recursions = 0;
  closing = false;
  /** Specs whose search has run out once. */
  hopeless: Set<Spec> | undefined = undefined;
  private second: Random | undefined = undefined;

  constructor(bits: SeedBits, index: number, context: object | undefined, pass = 0) {
    this.bits = bits;
    this.index = index;
    this.context = context;
    this.random = new Random(bits, index);
    this.effort = EFFORTS[pass] ?? BRIEF;
  }

  /** A second stream, for looking at another place's numbers without losing one's own. */
  aside(key: number): Random {
    this.second ??= new Random(this.bits, this.index);
    return this.second.seek(key);
  }

  path(): Path {
    return this.frame?.path() ?? [];
  }

  ancestors(): unknown[] {
    return this.frame?.ancestors() ?? [];
  }

  fail(kind: FailureKind, rule: string | undefined, reason: string, final = kind !== 'search'): Fail {
    this.failure = { kind, rule, reason, path: [], blames: [], final };
    return FAIL;
  }

  /** Passes a child's failure on. */
  failAt(key: string | number): Fail {
    this.failure.path.unshift(key);
    return FAIL;
  }

  get brief(): boolean {
    return this.effort === BRIEF;
  }

  /** Whether a whole search has already failed, so that any valid value is welcome. */
  get lastResort(): boolean {
    return this.effort === EFFORTS.at(-1);
  }

  /** Whether an enclosing object can still mend the failure by redrawing another key. */
  get mendable(): boolean {
    return this.failure.blames.some((blame) => blame.frame.open);
  }

  /** Whether the part that failed may be left out, or replaced by another. */
  get avoidable(): boolean {
    return !this.mendable && this.failure.kind !== 'generator';
  }

  /** Pays for a failed attempt, in a loop that began at `work` with `nodes` drawn, and says if another is affordable. */
  mayRetry(work: number, nodes: number): boolean {
    this.work += 1 + (this.nodes - nodes) / 8;
    this.nodes = nodes;
    return this.work - work < this.allowance && this.work < this.effort.allowance * 6 + nodes * 100;
  }

  /** The work that a retry loop may do. One inside another's retry gets a small share, so that the outer can afford many. */
  get allowance(): number {
    return this.effort.allowance / (this.heat === Heat.first ? 1 : 16);
  }

  /** Whether this retry turns round the presence of the place with this key. */
  flipped(key: number, present: boolean): boolean {
    const { flips } = this;
    if (!flips || flips.spared.has(key)) return false;
    if (!this.aside(fork(key, FLIP)).chance(present ? flips.drop : flips.add)) return false;
    flips.flipped.add(key);
    return true;
  }
}
