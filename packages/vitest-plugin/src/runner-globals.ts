// Stands in for runner.ts in the CommonJS build. Vitest cannot be required, and a config file needs none of it.
import type * as Vitest from 'vitest';
import type * as Runner from './runner.ts';

function fromGlobals(): typeof Vitest {
  if ('beforeEach' in globalThis) return globalThis as unknown as typeof Vitest;
  throw new Error("Load @joinery/vitest-plugin with import in test files, or set Vitest's `globals` option.");
}

export const beforeEach: typeof Runner.beforeEach = (...args) => fromGlobals().beforeEach(...args);
export const runnerExpect: typeof Runner.runnerExpect = () => fromGlobals().expect;
