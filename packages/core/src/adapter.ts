// What Joinery's own adapters share. It is no public API, and may change in any release.

export { recipeFor } from './factory/recipe.ts';
export {
  aBoolean,
  aCount,
  aFunction,
  aName,
  anObject,
  aPositiveCount,
  aSeed,
  type Checks,
  checkOptions,
  each,
  fields,
  must,
  somePreferences,
} from './options/check.ts';
export { hashText } from './random/hash.ts';
export { chooseSeed, parseSeed } from './random/seed.ts';
export { singular, wordsOf } from './realistic/keys/words.ts';
export { flaglessSource } from './regex/flagless.ts';
export { isTenantKey, scopeName } from './seeding/agreement/tenancy.ts';
export * from './seeding/destination.ts';
export { few, messageOf, SeedError, SeedProblem, sentenceOf } from './seeding/error.ts';
export { type Field, specAt } from './seeding/fields.ts';
export { type Call, type Job, planCall, planOptions, singleCall, withOverrides } from './seeding/job.ts';
export { changeIn, constantOf, hasField, isEmpty, mapAt, mayBeEmpty, pathOf } from './seeding/keys.ts';
export { printOf, printOfAll } from './seeding/pool.ts';
export * from './seeding/rules/types.ts';
export { type AnyPlanResult, type Ending, onlyResult, Seeding } from './seeding/seeding.ts';
export { type Skipped, Skips, StartAgain } from './seeding/skips.ts';
export type * from './seeding/types.ts';
export { sliceOf } from './seeding/vacancies.ts';
export { makesValues, type Series, seriesOf } from './series.ts';
export { isLiveSchema, live } from './spec/internals.ts';
export type { Scope } from './spec/judge.ts';
export { linkTarget } from './spec/link.ts';
export { outlineOf, type StatedRule } from './spec/outline.ts';
export { shapesOf } from './spec/paths.ts';
export { read, readBranch, readRoot } from './spec/read/index.ts';
export { secretsHeldBy } from './spec/secrets.ts';
export {
  type ArraySpec,
  type ConditionalSpec,
  type DateSpec,
  isCondition,
  type ObjectSpec,
  type Spec,
  type StringSpec,
} from './spec/types.ts';
export { validateAll } from './spec/validate.ts';
export { isExtended } from './spec/variants.ts';
export { isSameSchema, joiOf, keySchemas, type Validation, whileWatchingJoi } from './spec/watch.ts';
export { appendLine, BASE_SEED_VARIABLE, replayLine, seedOf, type TestIdentity } from './testing/fixtures/seed.ts';
export { FixtureSet, liveView, TestFixtures } from './testing/fixtures/set.ts';
export { asyncFixture, BUILDERS, type FixtureSpec, type Fixtures, listOf } from './testing/fixtures/types.ts';
export { matchers, type SchemaMatchers } from './testing/match/matchers.ts';
export { register } from './testing/match/register.ts';
export * from './testing/match/routes.ts';
export { escapeRegex } from './text/rules.ts';
export { fingerprint } from './util/fingerprint.ts';
export { cached, once } from './util/memo.ts';
export { withoutPasswords } from './util/passwords.ts';
export { isSecretName } from './util/secret-names.ts';
export { didYouMean } from './util/suggest.ts';
export { camelCase, copy, type Dictionary, isPlainObject, isPrimitive, reach } from './util/values.ts';
