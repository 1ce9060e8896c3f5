// What any schema can refuse: a missing or forbidden value, another type, a value that is off its list or excluded.

import { failed } from '../../generate/state/failure.ts';
import { basic } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import { branchesOf } from '../../spec/traits.ts';
import type { AlternativesSpec, Spec } from '../../spec/types.ts';
import { isExtended, unrestricted } from '../../spec/variants.ts';
import { isDate } from '../../util/kinds.ts';
import { oneLine } from '../../util/print.ts';
import { copy } from '../../util/values.ts';
import { isDeclaredKey, type Site } from '../site.ts';
import { hasSize, limitsIn, nearest } from '../sizes.ts';
import { nearMisses, swapCase } from '../texts.ts';
import type { Workbench } from '../workbench.ts';
import { type Breach, breach, STRANGERS } from './breach.ts';

/** Values that are much like one, and then some that are not. */
export function* others(bench: Workbench, site: Site, spec: Spec, count: number): Iterable<unknown> {
  const { value } = site;
  if (typeof value === 'number') yield* [value + 1, value - 1];
  if (typeof value === 'boolean') yield !value;
  if (typeof value === 'string') yield* [`${value}x`, ...nearMisses(value)];
  yield* bench.draws(site, spec, count);
}

function* wrongTypes({ spec, value }: Site): Iterable<unknown> {
  // These are refused only where conversion is off.
  if (typeof value === 'number' || typeof value === 'boolean') yield String(value);
  if (isDate(value)) yield value.toISOString();
  if (spec.type === 'boolean') yield 'TRUE';
  yield* STRANGERS;
}

/** Of many alternatives, only near neighbours are tried for a value that matches two. */
const NEIGHBOURS = 400;

function* overlaps(bench: Workbench, site: Site, options: readonly Spec[]): Iterable<Spec> {
  const reach = Math.ceil(NEIGHBOURS / options.length);
  for (const [i, option] of options.entries()) {
    const pairs = options.slice(i + 1, i + 1 + reach).map((other) => meet(option, other));
    yield* pairs.filter((pair) => !failed(bench.draw(site, pair)));
  }
}

function* alternativesBreaches(bench: Workbench, site: Site, spec: AlternativesSpec): Iterable<Breach> {
  yield {
    ...breach('alternatives.types', 'matches no alternative', ...STRANGERS),
    codes: /^alternatives\.|\.base$|^any\.only$/,
  };
  const options = spec.match === 'one' ? branchesOf(spec) : [];
  for (const both of overlaps(bench, site, options)) {
    const overlap = { type: 'alternatives.one', what: 'matches two alternatives' };
    const limits = hasSize(both) && !both.only ? limitsIn(both, both.range) : [];
    if (limits.length === 0) yield { ...overlap, parts: () => bench.draws(site, both, 1) };
    for (const limit of limits)
      yield { ...overlap, what: `${overlap.what} at ${limit.name}`, parts: () => nearest(bench, site, both, limit) };
  }
}

/** What a type refuses with no rule that says so. */
function* unwrittenBreaches({ spec, value }: Site): Iterable<Breach> {
  if (spec.type === 'string' && !spec.emptyAllowed && !spec.empties && !spec.allowed.literals.includes(''))
    yield breach('string.empty', 'is empty', '');
  if (spec.type === 'number' && !spec.unsafe && spec.range.max === Infinity)
    yield breach('number.unsafe', 'is not a safe number', 2 ** 53);
  if (spec.type === 'date' && spec.formats.length > 0) {
    const forms = ['January 5, 2020', '2020-01-05T00:00:00.000Z', `${value}x`];
    yield { ...breach('date.format', 'is in another format', ...forms), codes: /^date\.(format|base)$/ };
  }
}

/** A value of an extension's base type that the extension does not take. */
function extensionBreach(bench: Workbench, site: Site): Breach {
  const { spec } = site;
  const like = spec.type === 'number' || spec.type === 'array' || spec.type === 'object' ? spec.type : 'string';
  return {
    type: `${spec.schema.type}.base`,
    what: `is no ${spec.schema.type}`,
    parts: () => others(bench, site, basic(spec, like), 40),
    codes: new RegExp(`^(?!${spec.type}\\.(?!base)|any\\.(only|required))`),
  };
}

function* typeBreaches(bench: Workbench, site: Site): Iterable<Breach> {
  const { spec } = site;
  if (spec.type === 'alternatives') yield* alternativesBreaches(bench, site, spec);
  else if (spec.type !== 'any' && !site.optionOf)
    yield {
      type: `${spec.type}.base`,
      what: 'has the wrong type',
      parts: () => wrongTypes(site),
      codes: /\.(base|format)$/,
    };
  if (site.recursive) return;
  yield* unwrittenBreaches(site);
  if (isExtended(spec) && spec.type !== 'date') yield extensionBreach(bench, site);
}

function* absenceBreaches(bench: Workbench, site: Site): Iterable<Breach> {
  const { spec, declared } = site;
  const required = spec.presence === 'required' || declared.presence === 'required';
  // An alternative's own presence counts only where a condition always leads to one.
  const deferred = spec.type === 'alternatives' && spec.absenceChecked && bench.judge(site, spec, undefined).error;
  if (!(required || deferred) || !(site.holder ? isDeclaredKey(site) : !site.optionOf)) return;
  if (bench.judge(site, declared, undefined).error) yield breach('any.required', 'is missing', undefined);
  const blanks = (spec.empties ? ['', null] : []).filter(
    (blank) => bench.judge(site, spec, blank).error?.code === 'any.required',
  );
  if (blanks.length > 0) yield breach('any.required', 'counts as empty', ...blanks);
}

function* exclusionBreaches(bench: Workbench, site: Site): Iterable<Breach> {
  const { spec } = site;
  for (const literal of spec.excluded.literals) {
    const cased = spec.type === 'string' && spec.insensitive && typeof literal === 'string' ? [swapCase(literal)] : [];
    yield breach('any.invalid', `is the excluded ${oneLine(literal)}`, ...cased, copy(literal));
  }
  for (const reference of spec.excluded.references)
    yield breach('any.invalid', `is the excluded ${reference.source}`, ...bench.referenced(site, reference));
}

export function* commonBreaches(bench: Workbench, site: Site): Iterable<Breach> {
  const { spec } = site;
  if (spec.presence === 'forbidden') {
    const parts = () => [...bench.draws(site, unrestricted(spec), 2), ...STRANGERS];
    return yield { type: 'any.unknown', what: 'is there though forbidden', parts };
  }
  yield* absenceBreaches(bench, site);
  if (site.value === undefined || spec.failover) return;
  if (spec.only) {
    const cased = typeof site.value === 'string' ? [swapCase(site.value)] : [];
    const parts = () => [...others(bench, site, unrestricted(spec), 8), ...cased, ...STRANGERS];
    return yield { type: 'any.only', what: 'is not one of its valid values', parts };
  }
  yield* typeBreaches(bench, site);
  yield* exclusionBreaches(bench, site);
}
