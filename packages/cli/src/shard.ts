import type { Seed } from '@joinery/core';
import type { Shard } from '@joinery/core/adapter/seeding';

/** Shards that each chose a seed at random would not be parts of one data set. */
export function needSeed(shard: Shard | undefined, seed: Seed | undefined): void {
  const fromEnv = process.env.JOINERY_SEED;
  if ((shard?.of ?? 1) === 1 || seed !== undefined || (fromEnv && fromEnv !== 'random')) return;
  throw new Error('--shard needs --seed, and every shard must be given the same one.');
}
