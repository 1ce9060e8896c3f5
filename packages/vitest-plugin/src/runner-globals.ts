// Stands in for runner.ts in the CommonJS build. Vitest cannot be required, and a config file needs none of it.
import type * as Runner from './runner.ts';

function fromGlobals(): typeof Runner {
  if ('beforeEach' in globalThis) return globalThis as unknown as typeof Runner;
  throw new Error("Load @joinery/vitest-plugin with import in test files, or set Vitest's `globals` option.");
}

export const beforeEach: typeof Runner.beforeEach = (...args) => fromGlobals().beforeEach(...args);
export const expect = {
  extend: (matchers: Parameters<typeof Runner.expect.extend>[0]): void => fromGlobals().expect.extend(matchers),
};
