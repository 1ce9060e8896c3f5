import {
  appendLine,
  FixtureSet,
  type FixtureSpec,
  type Fixtures,
  liveView,
  replayLine,
  seedOf,
  type TestFixtures,
} from '@joinery/core/adapter/fixtures';
import { identify, jestGlobals, prepareBlock, type RunningTest, runningTest } from './runner.ts';

const COMMAND = 'npx jest';

/** Fresh values for each test of this file or `describe`, through a `beforeEach` hook. Read them as properties of the result. */
export function useFixtures<Spec extends FixtureSpec>(spec: Spec): Fixtures<Spec> {
  const set = new FixtureSet(spec);
  const tests = new WeakMap<RunningTest, { fixtures: TestFixtures; values?: Record<string, unknown> }>();
  const current = () => {
    const test = runningTest();
    return test && tests.get(test);
  };
  const { beforeEach, afterEach } = jestGlobals();
  prepareBlock();
  beforeEach(async () => {
    const test = runningTest();
    if (!test)
      throw new Error("useFixtures needs Jest's default test runner, jest-circus. Use withFixtures with any other.");
    const fixtures = await set.forTest(seedOf(identify()));
    tests.set(test, { fixtures });
    tests.set(test, { fixtures, values: await fixtures.all() });
  });
  afterEach(async () => {
    const errors = runningTest()?.errors ?? [];
    const line = errors.length > 0 && replayLine(COMMAND, identify());
    if (line && !appendLine([errors[0]].flat()[0], line)) errors.push(new Error(line));
    await current()?.fixtures.tearDown();
  });
  return liveView(set, () => current()?.values, ' A concurrent test needs withFixtures().') as Fixtures<Spec>;
}

/** Wraps one test, also a concurrent one. It gets its fixtures first, and then any arguments from `test.each`. */
export function withFixtures<Spec extends FixtureSpec, Args extends unknown[] = []>(
  spec: Spec,
  test: (fixtures: Fixtures<Spec>, ...args: Args) => unknown,
): (...args: Args) => Promise<void> {
  const set = new FixtureSet(spec);
  if (typeof test !== 'function') throw new TypeError('withFixtures takes the fixtures and then the test function.');
  prepareBlock();
  return async (...args) => {
    const identity = identify();
    const fixtures = await set.forTest(seedOf(identity));
    try {
      await test((await fixtures.all()) as Fixtures<Spec>, ...args);
    } catch (error) {
      const line = replayLine(COMMAND, identity);
      // The test's own failure matters more than one in the teardown after it.
      await fixtures.tearDown().catch((other: Error) => appendLine(error, `A teardown failed too: ${other.message}`));
      throw line && !appendLine(error, line) ? new Error(`${String(error)}\n\n${line}`, { cause: error }) : error;
    }
    await fixtures.tearDown();
  };
}
