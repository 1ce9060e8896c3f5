// What @joinery/http and the command line need to read schemas, check options and word their messages.
// It is no public API, and may change in any release.
export { recipeFor } from '../factory/source.ts';
export {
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
} from '../options/check.ts';
export { chooseSeed, parseSeed } from '../random/seed.ts';
export { singular, wordsOf } from '../realistic/keys/words.ts';
export { flaglessSource } from '../regex/flagless.ts';
export { isLiveSchema, live } from '../spec/internals.ts';
export type { Scope } from '../spec/judge.ts';
export { linkTarget } from '../spec/link.ts';
export { outlineOf, type StatedRule } from '../spec/outline.ts';
export { shapesOf } from '../spec/paths.ts';
export { read, readBranch, readRoot } from '../spec/read/index.ts';
export { secretsHeldBy } from '../spec/secrets.ts';
export {
  type ArraySpec,
  type ConditionalSpec,
  type DateSpec,
  isCondition,
  type ObjectSpec,
  type Spec,
  type StringSpec,
} from '../spec/types.ts';
export { validateAll } from '../spec/validate.ts';
export { isExtended } from '../spec/variants.ts';
export { isSameSchema, joiOf, keySchemas, type Validation, whileWatchingJoi } from '../spec/watch.ts';
export type { Actor, ActorRequest, Route, RouteTestOptions, Send } from '../testing/match/routes.ts';
export { cached, once } from '../util/memo.ts';
export { withoutPasswords } from '../util/passwords.ts';
export { isSecretName } from '../util/secret-names.ts';
export { didYouMean } from '../util/suggest.ts';
export { capital, counted, escapeRegex, messageOf } from '../util/text.ts';
export { copy, type Dictionary, hasMethods, isPlainObject, isPrimitive, reach } from '../util/values.ts';
