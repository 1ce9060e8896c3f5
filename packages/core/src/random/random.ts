import { fork, GOLDEN, mix } from './hash.ts';
import type { SeedBits } from './seed.ts';

const WORD = 2 ** 32;

/**
 * Counter-based random numbers: each is a function of the seed, the index, the stream last sought and how many were
 * taken since. Every method maps the smallest number to the simplest outcome, so lowering a number simplifies a value.
 */
export class Random {
  /** 32 bits that depend on the seed alone. */
  readonly salt: number;
  private readonly low: number;
  private readonly high: number;
  private counter = 0;
  private mask = 0;

  constructor(bits: SeedBits, index: number) {
    this.salt = bits.low;
    this.low = fork(bits.low, index | 0);
    this.high = fork(fork(bits.high, (index / WORD) | 0), index | 0);
  }

  /** Moves to the start of a stream. Each place in a value has one of its own. */
  seek(stream: number): this {
    this.counter = mix(this.low ^ stream);
    this.mask = mix((this.high + stream) | 0);
    return this;
  }

  /** Makes every number from now on the smallest. */
  silence(): void {
    this.bits = () => 0;
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    this.counter = (this.counter + GOLDEN) | 0;
    return mix(mix(this.counter) ^ this.mask);
  }

  /** A number from 0 up to, but not including, 1. */
  float(): number {
    return (this.bits() >>> 0) / WORD;
  }

  /** An integer from 0 to `count - 1`. */
  below(count: number): number {
    if (count <= 2 ** 24) return (this.float() * count) | 0;
    const fine = this.float() + (this.bits() >>> 11) / 2 ** 53;
    return Math.min(Math.floor(fine * count), count - 1);
  }

  /** An integer from `min` to `max`, both included. */
  int(min: number, max: number): number {
    return Math.min(min + this.below(max - min + 1), max);
  }

  chance(probability: number): boolean {
    return this.float() >= 1 - probability;
  }

  /** An item of a list that is not empty. */
  pick<T>(list: ArrayLike<T>): T {
    return list[this.below(list.length)] as T;
  }

  /** `length` characters of an alphabet. */
  text(alphabet: ArrayLike<string>, length: number): string {
    if (length > 256) {
      // Adding a character at a time would hold a string node for each.
      const parts: string[] = [];
      for (let left = length; left > 0; left -= 256) {
        parts.push(Array.from({ length: Math.min(left, 256) }, () => this.pick(alphabet)).join(''));
      }
      return parts.join('');
    }
    let text = '';
    const size = alphabet.length;
    // `pick` meets lists of every kind, which makes it slower than these.
    if (typeof alphabet === 'string') for (let i = 0; i < length; i++) text += alphabet[this.below(size)];
    else for (let i = 0; i < length; i++) text += alphabet[this.below(size)];
    return text;
  }

  /** A copy of a list in random order. */
  shuffle<T>(list: readonly T[]): T[] {
    const copy = [...list];
    for (let i = 0; i < copy.length - 1; i++) {
      const j = i + this.below(copy.length - i);
      [copy[i], copy[j]] = [copy[j] as T, copy[i] as T];
    }
    return copy;
  }
}
