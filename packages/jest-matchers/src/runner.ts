// What is needed from Jest. It is looked up when it is used, so that this package also loads outside a test.
import { createRequire } from 'node:module';
import { loadEngine, type TestIdentity } from '@joinery/core/adapter/fixtures';

/** A test or a `describe` block as jest-circus keeps it. */
export interface RunningTest {
  readonly name: string;
  readonly parent?: RunningTest;
  readonly children?: readonly RunningTest[];
  /** Each is what was thrown, alone or as the first of a pair. */
  readonly errors?: unknown[];
}

interface CircusState {
  readonly hasStarted: boolean;
  readonly currentDescribeBlock: RunningTest;
  readonly currentlyRunningTest?: RunningTest | null;
}

interface ExpectState {
  readonly testPath?: string;
  readonly currentTestName?: string;
  currentConcurrentTestName?(): string | undefined;
  currentTestIdentity?(): RunningTest | undefined;
}

interface Globals {
  readonly expect: { extend(matchers: object): void; getState(): ExpectState };
  beforeAll(hook: () => unknown): void;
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

function circusState(): CircusState | undefined {
  const key = Object.getOwnPropertySymbols(globalThis).find((symbol) => symbol.description === 'JEST_STATE_SYMBOL');
  return key && Reflect.get(globalThis, key);
}

/** The running test. Jest tells it from version 30.5; before that it is in jest-circus's global state. */
export function runningTest(): RunningTest | undefined {
  const { currentTestIdentity } = jestGlobals().expect.getState();
  return currentTestIdentity ? currentTestIdentity() : (circusState()?.currentlyRunningTest ?? undefined);
}

const declared = new WeakMap<RunningTest, readonly RunningTest[]>();

function remember(block: RunningTest): void {
  if (!block.children || declared.has(block)) return;
  declared.set(block, [...block.children]);
  block.children.forEach(remember);
}

export function prepareBlock(): void {
  const state = circusState();
  if (!state || state.hasStarted) return;
  const block = state.currentDescribeBlock;
  const { beforeAll } = jestGlobals();
  // Tests with one name are told apart by their order, which `--randomize` changes just after `beforeAll`.
  beforeAll(() => remember(block));
  // Once `resetModules` has run, this would load a second copy of core.
  beforeAll(loadEngine);
}

export function identify(): TestIdentity {
  const state = jestGlobals().expect.getState();
  const name = state.currentConcurrentTestName?.() ?? state.currentTestName ?? '';
  const test = runningTest();
  const siblings = test?.parent && name.endsWith(test.name) ? (declared.get(test.parent) ?? test.parent.children) : [];
  const twin = siblings?.filter((other) => other.name === test?.name).indexOf(test as RunningTest) ?? 0;
  return { file: state.testPath ?? '', names: [name], twin: Math.max(0, twin) };
}
