// Finding no value proves that there is none only where every rule was understood. Joi has many ways to accept a value
// that the rules seem to exclude: it may be changed, emptied, dropped or defaulted before they see it.
import { parse } from '../regex/pattern.ts';
import { settingsOf } from './internals.ts';
import { traitsOf } from './traits.ts';
import type { ArraySpec, ObjectSpec, Spec, StringSpec } from './types.ts';

function isTextUnderstood(spec: StringSpec): boolean {
  const isRewritten = spec.replaced.length > 0 || (spec.countsBytes && settingsOf(spec.schema).truncates);
  // Case and normal forms are worked out for the characters of ASCII, and for a sample of the rest.
  const hasForm = spec.normalize !== undefined || spec.casing !== undefined;
  const namesOthers = spec.patterns.some(({ regex }) => parse(regex).beyondAscii);
  const isMixed = spec.countsBytes && (!spec.utf8 || spec.formats.length > 0);
  return !isRewritten && !isMixed && !(hasForm && namesOthers);
}

/** Whether Joi's output for a value may be missing, or be there without one, other than by a plain default or `strip`. */
function isPresenceUnsure(spec: Spec): boolean {
  const isDecidedLater = spec.type === 'conditional' || spec.absenceChecked || spec.failover;
  return isDecidedLater || (traitsOf(spec).vanishes && !spec.stripped);
}

function isArrayUnderstood(spec: ArraySpec): boolean {
  const items = [...spec.ordered, ...spec.items];
  const { stripUnknown } = spec.preferences.joi;
  const isCounted = spec.range.min > 0 || spec.range.max < Infinity || spec.has.length > 0;
  const changesLength = items.some((item) => item.stripped || isPresenceUnsure(item) || item.default);
  // `unique` and `has` look at the items as Joi has converted them.
  const comparesOutputs = spec.unique.length + spec.has.length > 0 && items.some((item) => traitsOf(item).reshapes);
  const dropsItems = typeof stripUnknown === 'object' && stripUnknown.arrays === true;
  return !spec.sparse && !dropsItems && !(isCounted && changesLength) && !comparesOutputs;
}

function isObjectUnderstood(spec: ObjectSpec): boolean {
  const { skipFunctions, nonEnumerables } = spec.preferences.joi;
  const tiesKeys = spec.dependencies.length > 0 || spec.range.min > 0 || spec.range.max < Infinity;
  const hasOtherKeys = Boolean(skipFunctions || nonEnumerables || spec.shell) || spec.patterns.length > 0;
  const isPlanUnsure =
    hasOtherKeys ||
    spec.dependencies.some(({ peers, hasOwnTest }) => hasOwnTest || peers.some((path) => path.length > 1)) ||
    spec.keys.some((key) => isPresenceUnsure(key.spec));
  return spec.renames.length === 0 && spec.asserts.length === 0 && !(tiesKeys && isPlanUnsure);
}

/** Whether a failure to construct a value of this spec can be taken as proof that it has none. */
export function isUnderstood(spec: Spec): boolean {
  if (spec.opaque.length > 0 || spec.empties || spec.failover) return false;
  if (spec.also.some((other) => !other.foreign && other.type !== 'any')) return false;
  if (spec.type === 'string') return isTextUnderstood(spec);
  if (spec.type === 'array') return isArrayUnderstood(spec);
  return spec.type !== 'object' || isObjectUnderstood(spec);
}
