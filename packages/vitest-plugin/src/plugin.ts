import { fileURLToPath } from 'node:url';
import type { Seed } from '@joinery/core';
import { aSeed, BASE_SEED_VARIABLE, checkOptions } from '@joinery/core/adapter/fixtures';

export interface JoineryOptions {
  /** The base of every test's seed. `JOINERY_SEED` goes over it. */
  readonly seed?: Seed | undefined;
}

/** The part of Vite's plugin type that is used, so that any version of Vite takes it. */
export interface JoineryPlugin {
  readonly name: string;
  config(): object;
}

/** For `plugins` in the Vitest config: registers the matchers, and sets the base seed of fixtures. */
export function joinery(options?: JoineryOptions): JoineryPlugin {
  checkOptions(options, { seed: aSeed });
  const setup = fileURLToPath(new URL('./setup.mjs', import.meta.url));
  const env = options?.seed === undefined ? {} : { [BASE_SEED_VARIABLE]: String(options.seed) };
  return { name: 'joinery', config: () => ({ test: { setupFiles: [setup], env } }) };
}
