// Which records of a table one process has to write.

import { fork, hashText } from '../../random/hash.ts';
import { Random } from '../../random/random.ts';
import { type Seed, seedBits } from '../../random/seed.ts';
import { skewedPosition } from '../../random/weights.ts';
import type { Per, Shard } from '../types.ts';
import type { Parent } from './pool.ts';

/** A record that has to be written: the index to try first, and its parent under `per`. */
export interface WantedRecord {
  readonly index: number;
  readonly parent: Parent | undefined;
}

/** The records of one table that this process writes. */
export interface WantedRecords {
  /** How many all shards have together, and where this one's begin. */
  readonly total: number;
  readonly start: number;
  readonly count: number;
  readonly list: Iterator<WantedRecord>;
  /** Under `per`, all their parents. */
  readonly parents?: readonly Parent[];
}

const CHILDREN = hashText('children');

/** The indexes that a shard has of `total`: from `start` up to, but not including, `end`. */
export function sliceOf(total: number, { index, of }: Shard = { index: 1, of: 1 }): [start: number, end: number] {
  return [Math.floor((total * (index - 1)) / of), Math.floor((total * index) / of)];
}

export function wantedByCount(total: number, shard: Shard | undefined): WantedRecords {
  const [start, end] = sliceOf(total, shard);
  function* list(): Generator<WantedRecord> {
    for (let index = start; index < end; index++) yield { index, parent: undefined };
  }
  return { total, start, count: end - start, list: list() };
}

/**
 * The children of `parents`, which are those from `first` on of `all` parents. How many a parent has follows from its
 * number alone, so every shard knows where the others' children lie.
 */
export function wantedPerParent(
  { min, max, skew }: Per,
  seed: Seed,
  parents: readonly Parent[],
  first: number,
  all: number,
): WantedRecords {
  const random = new Random(seedBits(seed), 0);
  const childrenOf = (parent: number): number => {
    random.seek(fork(CHILDREN, parent));
    return skew ? min + skewedPosition(random.float(), max - min + 1, skew) : random.int(min, max);
  };
  let [total, start, count] = [0, 0, 0];
  for (let parent = 0; parent < all; parent++) {
    const children = childrenOf(parent);
    total += children;
    if (parent < first) start += children;
    else if (parent < first + parents.length) count += children;
  }
  function* list(): Generator<WantedRecord> {
    let index = start;
    for (const [i, parent] of parents.entries())
      for (let left = childrenOf(first + i); left > 0; left--) yield { index: index++, parent };
  }
  return { total, start, count, list: list(), parents };
}
