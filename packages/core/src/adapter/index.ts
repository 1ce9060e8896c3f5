// What Joinery's own adapters share. It is no public API, and may change in any release.

export { recipeFor } from '../factory/recipe.ts';
export { aBoolean, aName, aSeed, type Checks, checkOptions, each, must } from '../options/check.ts';
export { didYouMean } from '../options/suggest.ts';
export { hashText } from '../random/hash.ts';
export { type Dictionary, isPlainObject, reach } from '../values.ts';
export { appendLine, BASE_SEED_VARIABLE, replayLine, seedOf, type TestIdentity } from './fixtures/seed.ts';
export { FixtureSet, liveView, TestFixtures } from './fixtures/set.ts';
export { asyncFixture, type FixtureSpec, type Fixtures, listOf } from './fixtures/types.ts';
export { matchers, type SchemaMatchers } from './match/matchers.ts';
export { register } from './match/register.ts';
export { messageOf, SeedError, Stop } from './seed/error.ts';
export { type Field, specAt } from './seed/fields.ts';
export { type Call, type Job, planCall, singleCall } from './seed/job.ts';
export { mapAt, type Tuple } from './seed/parents.ts';
export { mayBeEmpty } from './seed/records.ts';
export { onlyResult, Seeding, type Store } from './seed/seeding.ts';
export { sliceOf } from './seed/slots.ts';
export type * from './seed/types.ts';
export { isSource, type Series, seriesOf } from './series.ts';
