// What is needed from Jest. It is looked up when it is used, so that this package also loads outside a test.
import { createRequire } from 'node:module';
import type { TestIdentity } from '@joinery/core/adapter';

/** A test as jest-circus keeps it. */
export interface RunningTest {
  readonly name: string;
  readonly parent?: RunningTest & { readonly children: readonly RunningTest[] };
  /** Each is what was thrown, alone or as the first of a pair. */
  readonly errors?: unknown[];
}

interface ExpectState {
  readonly testPath?: string;
  readonly currentTestName?: string;
  currentConcurrentTestName?(): string | undefined;
  currentTestIdentity?(): RunningTest | undefined;
}

interface Globals {
  readonly expect: { extend(matchers: object): void; getState(): ExpectState };
  beforeEach(hook: () => Promise<void>): void;
  afterEach(hook: () => Promise<void>): void;
}

export function jestGlobals(): Globals {
  if ('expect' in globalThis && 'beforeEach' in globalThis) return globalThis as unknown as Globals;
  try {
    return createRequire(import.meta.url)('@jest/globals');
  } catch (cause) {
    throw new Error('This needs to run inside Jest: in a test file, or in one listed under setupFilesAfterEnv.', {
      cause,
    });
  }
}

/** The running test. Jest tells it from version 30.5; before that it is in jest-circus's global state. */
export function runningTest(): RunningTest | undefined {
  const { currentTestIdentity } = jestGlobals().expect.getState();
  if (currentTestIdentity) return currentTestIdentity();
  const key = Object.getOwnPropertySymbols(globalThis).find((symbol) => symbol.description === 'JEST_STATE_SYMBOL');
  return (
    (key && (globalThis as Record<symbol, { currentlyRunningTest?: RunningTest | null }>)[key]?.currentlyRunningTest) ||
    undefined
  );
}

export function identify(): TestIdentity {
  const state = jestGlobals().expect.getState();
  const name = state.currentConcurrentTestName?.() ?? state.currentTestName ?? '';
  const test = runningTest();
  const twins =
    test && name.endsWith(test.name) ? test.parent?.children.filter((other) => other.name === test.name) : undefined;
  return { file: state.testPath ?? '', names: [name], twin: Math.max(0, twins?.indexOf(test as RunningTest) ?? 0) };
}
