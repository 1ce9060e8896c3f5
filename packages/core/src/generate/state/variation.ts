// How unlike the first attempt a retry is. The first few only take other random numbers. Most later ones are wild: they
// prefer edges and odd forms, and may turn round which keys and items are there.
import { fork, hashText } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';

/** One retry's changes to which keys and items are there. */
export interface Flips {
  /** How likely a place is to be dropped, and to be added. */
  readonly drop: number;
  readonly add: number;
  /** The streams of the places that were flipped, and of those that turned out not to need it. */
  readonly flipped: Set<number>;
  readonly spared: Set<number>;
}

const [FIRST, FRESH, WILD] = [0, 1, 2];
export const FRESH_TRIES = 4;
/** Keys and items are left alone until this many attempts at other values have failed. */
export const WHOLE_TRIES = 16;
const FLIP_RATES = [
  [0.15, 0.15],
  [1, 0],
  [0.5, 0.5],
  [0, 1],
  [0.3, 0],
  [0, 0.3],
  [0.7, 0.1],
] as const;
const FLIP = hashText('flip');

function levelOf(attempt: number): number {
  if (attempt === 0) return FIRST;
  return attempt <= FRESH_TRIES || attempt % 4 === 0 ? FRESH : WILD;
}

export function flipsFor(attempt: number): Flips | undefined {
  if (attempt < WHOLE_TRIES || attempt % 2 === 0) return undefined;
  const [drop, add] = FLIP_RATES[((attempt - WHOLE_TRIES) >> 1) % FLIP_RATES.length] ?? FLIP_RATES[0];
  return { drop, add, flipped: new Set(), spared: new Set() };
}

export class Variation {
  private readonly streams: { aside(stream: number): Random };
  private level = FIRST;
  private flips: Flips | undefined = undefined;

  constructor(streams: { aside(stream: number): Random }) {
    this.streams = streams;
  }

  get isRetry(): boolean {
    return this.level !== FIRST;
  }

  get isWild(): boolean {
    return this.level === WILD;
  }

  /** Runs work as an attempt with this number. A retry inside another is at least as varied. */
  during<T>(attempt: number, flips: Flips | undefined, work: () => T): T {
    const { level, flips: outer } = this;
    this.level = Math.max(level, levelOf(attempt));
    this.flips = flips ?? outer;
    const result = work();
    this.level = level;
    this.flips = outer;
    return result;
  }

  /** Whether this retry turns round the presence of the place with this stream. */
  flipsPlace(stream: number, isPresent: boolean): boolean {
    const { flips } = this;
    if (!flips || flips.spared.has(stream)) return false;
    if (!this.streams.aside(fork(stream, FLIP)).chance(isPresent ? flips.drop : flips.add)) return false;
    flips.flipped.add(stream);
    return true;
  }
}
