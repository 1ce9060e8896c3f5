import type * as Vitest from 'vitest';

// The config file imports this package too, and Vitest 3 throws when it is imported outside a worker.
const vitest = '__vitest_worker__' in globalThis ? await import('vitest') : undefined;

function loaded(): typeof Vitest {
  if (vitest) return vitest;
  throw new Error('This needs to run inside Vitest: in a test file, or in one listed under setupFiles.');
}

export const beforeEach: typeof Vitest.beforeEach = (...args) => loaded().beforeEach(...args);
export const runnerExpect = (): typeof Vitest.expect => loaded().expect;
