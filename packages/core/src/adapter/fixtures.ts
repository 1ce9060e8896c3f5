// What the adapters for test runners need for fixtures and their seeds. It loads the engine on first use.
// It is no public API, and may change in any release.
export { aSeed, checkOptions } from '../options/check.ts';
export { appendLine, BASE_SEED_VARIABLE, replayLine, seedOf, type TestIdentity } from '../testing/fixtures/seed.ts';
export { FixtureSet, liveView, loadEngine } from '../testing/fixtures/set.ts';
export type { TestFixtures } from '../testing/fixtures/test-fixtures.ts';
export { asyncFixture, BUILDERS, type FixtureSpec, type Fixtures, listOf } from '../testing/fixtures/types.ts';
