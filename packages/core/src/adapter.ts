// What Joinery's own adapters share. It is no public API, and may change in any release.

export {
  aBoolean,
  aCount,
  aName,
  type Checks,
  checkOptions,
  each,
  must,
} from './options/check.ts';
export { hashText } from './random/hash.ts';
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
export { escapeRegex } from './text/rules.ts';
export { fingerprint } from './util/fingerprint.ts';
export { cached, once } from './util/memo.ts';
export { withoutPasswords } from './util/passwords.ts';
export { isSecretName } from './util/secret-names.ts';
export { didYouMean } from './util/suggest.ts';
export { camelCase, type Dictionary, isPlainObject, isPrimitive, reach } from './util/values.ts';
