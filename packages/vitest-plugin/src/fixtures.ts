import {
  appendLine,
  BUILDERS,
  FixtureSet,
  type FixtureSpec,
  type Fixtures,
  liveView,
  replayLine,
  seedOf,
  type TestFixtures,
  type TestIdentity,
} from '@joinery/core/adapter/fixtures';
import type { TestContext } from 'vitest';
import { beforeEach } from './runner.ts';

type Task = TestContext['task'];
type Hooks = Pick<TestContext, 'task' | 'onTestFailed'>;

/** What `test.extend` takes for some fixtures. */
export type SchemaFixtures<Spec> = {
  [Name in keyof Fixtures<Spec>]: (
    context: Hooks,
    use: (value: Fixtures<Spec>[Name]) => Promise<void>,
  ) => Promise<void>;
};

function identify(task: Task): TestIdentity {
  const names = [task.name];
  for (let { suite } = task; suite; suite = suite.suite) names.unshift(suite.name);
  const twins = (task.suite ?? task.file).tasks.filter(({ name }) => name === task.name);
  return { file: task.file.filepath, names, twin: Math.max(0, twins.indexOf(task as never)) };
}

function begin(set: FixtureSet, { task, onTestFailed }: Hooks): Promise<TestFixtures> {
  const identity = identify(task);
  const line = replayLine('npx vitest run', identity);
  if (line) onTestFailed(() => void appendLine(task.result?.errors?.[0], line));
  return set.forTest(seedOf(identity));
}

/**
 * Fixtures for `test.extend`. A test gets those that it names, fresh and from its own seed, and `build`, `create` and
 * their lists for more.
 */
export function schemaFixtures<Spec extends FixtureSpec>(spec: Spec): SchemaFixtures<Spec> {
  const set = new FixtureSet(spec);
  const running = new WeakMap<Task, { fixtures: Promise<TestFixtures>; users: number }>();
  const provide =
    (name: string) =>
    // Vitest reads this function's source to learn which fixtures it needs, so the first parameter is destructured.
    async ({ task, onTestFailed }: Hooks, use: (value: unknown) => Promise<void>): Promise<void> => {
      const test = running.get(task) ?? { fixtures: begin(set, { task, onTestFailed }), users: 0 };
      running.set(task, test);
      test.users++;
      const fixtures = await test.fixtures;
      try {
        await use(set.entries.has(name) ? await fixtures.get(name) : fixtures.builders[name as 'build']);
      } finally {
        if (--test.users === 0) {
          running.delete(task);
          await fixtures.tearDown();
        }
      }
    };
  return Object.fromEntries([...BUILDERS, ...set.entries.keys()].map((name) => [name, provide(name)])) as never;
}

/** Fresh values for each test of this file or suite, through a `beforeEach` hook. Read them as properties of the result. */
export function useFixtures<Spec extends FixtureSpec>(spec: Spec): Fixtures<Spec> {
  const set = new FixtureSet(spec);
  let current: Record<string, unknown> | undefined;
  beforeEach(async ({ task, onTestFailed, onTestFinished }) => {
    if (task.concurrent)
      throw new Error('useFixtures cannot tell concurrent tests apart. Use test.extend(schemaFixtures(…)) for them.');
    const fixtures = await begin(set, { task, onTestFailed });
    onTestFinished(() => {
      current = undefined;
      return fixtures.tearDown();
    });
    current = await fixtures.all();
  });
  return liveView(set, () => current) as Fixtures<Spec>;
}
