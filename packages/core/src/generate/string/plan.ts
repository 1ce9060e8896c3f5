// The ways to make a text for a string spec, from the most believable to the most general.
import { asCode, fullIdOf } from '../../realistic/hint.ts';
import type { Hint } from '../../realistic/types.ts';
import { parse } from '../../regex/pattern.ts';
import { wholeEnds } from '../../spec/range.ts';
import type { Pattern, StringSpec } from '../../spec/types.ts';
import { matching } from '../../text/rules.ts';
import { BoundedMap, cached, numberOf, once } from '../../util/memo.ts';
import { stateless } from '../../util/regex.ts';
import { isPlainObject, isPrimitive } from '../../util/values.ts';
import type { Policy } from '../draw/policy.ts';
import { byBytes } from './bytes.ts';
import { fromCalendar, fromFiller, fromFixedEnd, fromFormat, fromName } from './everyday.ts';
import type { TextMaker } from './maker.ts';
import { byAutomaton, bySpelling } from './patterned.ts';
import { Requirements } from './requirements.ts';

export interface TextPlan {
  readonly needs: Requirements;
  /** The maker that nearly every text comes from, if one stands out. The rest are prepared only when it fails. */
  readonly first: TextMaker | undefined;
  makers(): readonly TextMaker[];
}

/** `wanted` are the patterns that have to match. */
function patternMakers(wanted: readonly Pattern[], needs: Requirements, policy: Policy): TextMaker[] {
  // An automaton cannot do backreferences, and one plain pattern does not need one.
  const spellable = wanted.filter(
    ({ regex }) => (wanted.length === 1 && !parse(regex).lookarounds) || parse(regex).backreferences,
  );
  const quickSpellings = (needs.formats.length > 0 ? [] : spellable).map((pattern) =>
    bySpelling(pattern, parse(pattern.regex).backreferences ? 30 : 3, needs, policy),
  );
  const formatShapes = needs.formats.flatMap(({ shapes, repair }) =>
    (shapes?.() ?? []).map((shape) => byAutomaton(shape.map(matching), needs, policy, repair)),
  );
  const notReplaced = needs.spec.replaced.map((regex) => ({ regex: stateless(regex), invert: true }));
  return [
    ...quickSpellings,
    ...formatShapes,
    ...(notReplaced.length > 0 ? [byAutomaton(notReplaced, needs, policy)] : []),
    byAutomaton([], needs, policy),
    ...wanted.map((pattern) => bySpelling(pattern, 40, needs, policy)),
  ];
}

function planFor(spec: StringSpec, keyHint: Hint, policy: Policy): TextPlan {
  const hint = spec.casing === 'upper' ? asCode(keyHint) : keyHint;
  const needs = new Requirements(spec);
  const wanted = spec.patterns.filter((pattern) => !pattern.invert);
  const takesWords = needs.formats.every((format) => format.exactly && !format.make);
  const everyday = [
    ...byBytes(needs),
    ...needs.formats.flatMap((format) => fromFormat(format, needs, hint, policy)),
    ...(takesWords ? (fromCalendar(wanted, needs, hint, policy) ?? fromName(needs, hint, policy)) : []),
  ];
  const makers = once(() => [
    ...everyday,
    ...(wanted.length === 1 ? fromFixedEnd(wanted[0] as Pattern, needs, hint, policy) : []),
    ...(takesWords ? fromFiller(needs, hint, policy) : []),
    ...patternMakers(wanted, needs, policy),
  ]);
  const first = everyday[0] ?? makers()[0];
  return { needs, first: first?.proven ? first : undefined, makers };
}

/** Anything but plain data counts by its identity, as does Joi's list of top-level domains. */
function printed(option: unknown): string {
  if (isPrimitive(option)) return `${typeof option}${JSON.stringify(String(option))}`;
  if (!Array.isArray(option) && !isPlainObject(option)) return `#${numberOf(option as object)}`;
  return `{${Object.entries(option).map(([name, part]) => `${name}:${printed(part)}`)}}`;
}

/** Equal for specs that ask the same of a text. */
function idOf({ patterns, formats, casing, normalize, trim, range, preferences }: StringSpec): string {
  const rules = [
    ...patterns.map(({ regex, invert }) => `${invert}${regex}`),
    ...formats.map(({ name, options }) => name + printed(options)),
  ];
  return `${numberOf(preferences.toolkit)} ${casing} ${normalize} ${trim} ${wholeEnds(range, 1)}\n${rules.join('\n')}`;
}

const plans = new WeakMap<Policy, Map<string, TextPlan>>();

/** Choosing the makers is most of the work on a new schema, and schemas have many keys in common. So plans are shared. */
export function planText(spec: StringSpec, hint: Hint, policy: Policy): TextPlan {
  const hintId = spec.countsBytes || spec.replaced.length > 0 ? undefined : fullIdOf(hint);
  if (hintId === undefined) return planFor(spec, hint, policy);
  const known = cached(plans, policy, () => new BoundedMap(1000));
  return cached(known, `${hintId} ${idOf(spec)}`, () => planFor(spec, hint, policy));
}
