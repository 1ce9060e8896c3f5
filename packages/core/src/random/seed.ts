import { hashText } from './hash.ts';

/** What a run of values is reproduced from. `42` and `'42'` are the same seed. */
export type Seed = number | string;

/** A seed spread over 64 bits. */
export interface SeedBits {
  readonly seed: Seed;
  readonly low: number;
  readonly high: number;
  /** What one call passes to the user's functions. It travels with the seed, as both reach every draw. */
  readonly transient?: Readonly<Record<string, unknown>> | undefined;
}

/** A browser has no environment. */
export const seedFromEnvironment = (): string | undefined => globalThis.process?.env?.JOINERY_SEED;

/** The given seed, else `JOINERY_SEED`, else a random one. The only place where real chance enters. */
export function chooseSeed(given?: Seed): Seed {
  if (given !== undefined) return given;
  const fromEnv = seedFromEnvironment();
  if (!fromEnv || fromEnv === 'random') return Math.floor(Math.random() * 2 ** 48);
  return parseSeed(fromEnv);
}

/** A seed from text: a number if it is written as one. */
export function parseSeed(text: string): Seed {
  return String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;
}

export function seedBits(seed: Seed): SeedBits {
  const text = String(seed);
  return { seed, low: hashText(text), high: hashText(text, 0x5be0cd19) };
}
