// Seeded fixtures and the schema assertion, for test runners that have no adapter of their own, such as node:test and Mocha.
import { AssertionError } from 'node:assert';
import type Joi from 'joi';
import { aName } from '../options/check.ts';
import { baseSeed } from './fixtures/seed.ts';
import { FixtureSet } from './fixtures/set.ts';
import type { FixtureSpec, Fixtures } from './fixtures/types.ts';
import { type MatcherContext, type MatcherResult, matchers } from './match/matchers.ts';

export { asyncFixture, listOf } from './fixtures/types.ts';

const PLAIN: MatcherContext = {
  promise: '',
  utils: { matcherHint: () => '', RECEIVED_COLOR: String, DIM_COLOR: String },
};

/**
 * Throws an `AssertionError` with the report of `toMatchSchema`, unless the value is valid. Await it if the schema has
 * `external` rules.
 *
 * @example
 * assertMatchesSchema(response.body, userSchema);
 */
export function assertMatchesSchema(
  value: unknown,
  schema: unknown,
  preferences?: Joi.ValidationOptions,
): undefined | Promise<void> {
  const conclude = ({ pass, message }: MatcherResult): undefined => {
    if (!pass) throw new AssertionError({ message: message().trim(), stackStartFn: assertMatchesSchema });
  };
  const result = matchers.toMatchSchema.call(PLAIN, value, schema, preferences);
  return result instanceof Promise ? result.then(conclude) : conclude(result);
}

/** What node:test passes to a test. */
interface NodeTest {
  readonly name: string;
  readonly fullName?: string | undefined;
  after(work: () => unknown): void;
}

/**
 * Fresh values for one test, seeded by its name and by `JOINERY_SEED`. Given the context of node:test, it tears
 * them down after the test. Given a name, it leaves that to your call of `tearDown()`.
 *
 * @example
 * test('signs up', async (t) => {
 *   const { user } = await fixturesFor(t, { user: userSchema });
 * });
 */
export async function fixturesFor<Spec extends FixtureSpec>(
  test: string | NodeTest,
  spec: Spec,
): Promise<Fixtures<Spec> & { tearDown(): Promise<void> }> {
  const name = typeof test === 'object' ? (test?.fullName ?? test?.name) : test;
  aName(name, "The test's name");
  const fixtures = await new FixtureSet(spec).forTest(`${baseSeed()}|${name}`);
  const tearDown = (): Promise<void> => fixtures.tearDown();
  if (typeof test === 'object') test.after(tearDown);
  try {
    return Object.defineProperty(await fixtures.all(), 'tearDown', { value: tearDown }) as never;
  } catch (error) {
    await tearDown();
    throw error;
  }
}
