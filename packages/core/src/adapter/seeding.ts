// What the seeders and the command that runs them need. It is no public API, and may change in any release.
export { aBoolean, aCount, aFunction, aName, type Checks, checkOptions, each, fields, must } from '../options/check.ts';
export { hashText } from '../random/hash.ts';
export { readKey } from '../realistic/keys/reading.ts';
export { singular } from '../realistic/keys/words.ts';
export { type Field, specAt } from '../seeding/call/fields.ts';
export {
  type Call,
  isSharded,
  type Job,
  planCall,
  planOptions,
  singleCall,
  withOverrides,
} from '../seeding/call/job.ts';
export { changeIn, constantOf, hasField, mapAt, mayBeEmpty, pathOf } from '../seeding/call/keys.ts';
export type {
  Destination,
  Narrowing,
  Relation,
  TableChecks,
  TableKeys,
  Triggers,
  UniqueRule,
} from '../seeding/destination.ts';
export { few, SeedError, SeedProblem, sentenceOf } from '../seeding/error.ts';
export { sliceOf } from '../seeding/parents/wanted.ts';
export { scopeName } from '../seeding/plan/ancestors.ts';
export { FEW_TENANTS, isTenantKey } from '../seeding/plan/tenants.ts';
export {
  ALWAYS,
  allOf,
  anyOf,
  type Comparison,
  type KeyTest,
  NEVER,
  type RowRule,
  type Test,
} from '../seeding/row-rules.ts';
export { type AnyPlanResult, type Ending, onlyResult, Seeding } from '../seeding/seeding.ts';
export { type Skipped, Skips, StartAgain } from '../seeding/skips.ts';
export type {
  BadValue,
  Change,
  Fault,
  Outline,
  ParentLink,
  Refusal,
  Store,
  Stored,
  TriggerWatch,
  WriteFailure,
  WriteResult,
  Writer,
  WriterNeeds,
} from '../seeding/store.ts';
export type {
  Amount,
  CallOptions,
  EntryOptions,
  PlanEntry,
  PlanOptions,
  PlanResult,
  Progress,
  RecordOf,
  RecordOptions,
  Returned,
  Seedable,
  SeedResult,
  Shard,
  TypedEntry,
  UntypedPlan,
} from '../seeding/types.ts';
export { formOf, ITSELF, isEmpty, printOf, printOfAll, type Tuple, Verbatim } from '../seeding/values.ts';
export { makesValues, type Series, seriesOf } from '../series.ts';
export { fingerprint } from '../util/fingerprint.ts';
export { chunksOf } from '../util/lists.ts';
export { cached, once } from '../util/memo.ts';
export { bareName, camelCase, snakeCase } from '../util/names.ts';
export { withoutPasswords } from '../util/passwords.ts';
export { isSecretName } from '../util/secret-names.ts';
export { MASK, mapSecrets } from '../util/secret-values.ts';
export { didYouMean } from '../util/suggest.ts';
export { escapeRegex, messageOf } from '../util/text.ts';
export { type Dictionary, isPlainObject, isPrimitive, reach } from '../util/values.ts';
