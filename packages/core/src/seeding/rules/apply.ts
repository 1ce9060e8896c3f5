// Narrows a record's spec to the values that pass some tests. A test that does not suit a key's type is left to the database.
import { basic, build, within } from '../../spec/demands.ts';
import { settingsOf } from '../../spec/internals.ts';
import { judge, NOWHERE } from '../../spec/judge.ts';
import { meet } from '../../spec/meet.ts';
import { tighten } from '../../spec/range.ts';
import { traitsOf } from '../../spec/traits.ts';
import { isCondition, type Spec, type StringSpec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import { changeAt, oneOf } from '../narrow.ts';
import { passes } from './passes.ts';
import { withTie } from './ties.ts';
import type { KeyTest, Test } from './types.ts';

type TestOf<Name extends Test['is']> = Test & { readonly is: Name };

const allowsNull = (spec: Spec): boolean => spec.allowed.literals.includes(null);

function absent(spec: Spec): Spec {
  const isDecidedElsewhere = spec.type === 'conditional' || spec.presence === 'required';
  return isDecidedElsewhere
    ? meet({ ...spec, generate: undefined }, basic(spec, 'absent'))
    : { ...spec, presence: 'forbidden' };
}

function present(spec: Spec): Spec {
  return spec.type === 'conditional' ? meet(spec, basic(spec, 'something')) : { ...spec, presence: 'required' };
}

/** Those of the values that the schema takes, and gives back as they are. */
function among(spec: Spec, test: TestOf<'among' | 'notAmong'>): Spec {
  const values = spec.type === 'boolean' ? [true, false].filter((value) => passes(test, value)) : test.values;
  if (traitsOf(spec).contextual) return meet(spec, { ...oneOf(basic(spec, 'any'), values), foreign: true });
  const isKept = (value: unknown): boolean => {
    const verdict = judge(spec, value, NOWHERE, true);
    return !verdict.error && passes(test, verdict.value);
  };
  const forms = values.map((value) => (spec.type === 'string' && typeof value === 'number' ? String(value) : value));
  return oneOf({ ...spec, generate: undefined }, [...forms.filter(isKept), ...nullsFor(spec, forms.length)]);
}

/** About one value in ten stays null, or one in all of a short list. */
const nullsFor = (spec: Spec, count: number): null[] =>
  Array(allowsNull(spec) ? Math.ceil(count / 9) || 1 : 0).fill(null);

function notAmong(spec: Spec, test: TestOf<'among' | 'notAmong'>): Spec {
  if (spec.type === 'boolean') return among(spec, test);
  const isOwn = (value: unknown): boolean => typeof value === spec.type;
  return {
    ...spec,
    excluded: { ...spec.excluded, literals: [...spec.excluded.literals, ...test.values.filter(isOwn)] },
  };
}

function limitIsoDate(spec: StringSpec, { rule, limit }: TestOf<'compared'>): Spec {
  const formats = spec.formats.map((format) => {
    if (format.name !== 'isoDate') return format;
    const { min = -Infinity, max = Infinity } = format.options as { min?: number; max?: number };
    const ends =
      rule === 'min' || rule === 'greater'
        ? { min: Math.max(min, limit + Number(rule === 'greater')) }
        : { max: Math.min(max, limit - Number(rule === 'less')) };
    return { ...format, options: { ...format.options, ...ends } };
  });
  return { ...spec, formats };
}

/** The engine's automaton says no more than that a text may match these, so Joi has to judge it. */
const BEYOND_AUTOMATA = /\(\?<?[=!]|\\[1-9bB]/;

function limitPattern(spec: StringSpec, { regex, invert }: TestOf<'matching'>): Spec {
  if (BEYOND_AUTOMATA.test(regex.source))
    return meet(
      spec,
      build(spec, (joi) => joi.string().pattern(regex, { invert }).allow(null)),
    );
  return { ...spec, patterns: [...spec.patterns, { regex, invert }] };
}

function limitString(given: StringSpec, test: Test): Spec {
  const spec = { ...given, emptyAllowed: given.emptyAllowed && passes(test, '') };
  if (test.is === 'sized') return { ...spec, range: tighten(spec.range, test.rule, test.limit) };
  if (test.is === 'matching') return limitPattern(spec, test);
  if (test.is === 'cased') return { ...spec, casing: spec.casing ?? test.casing };
  return test.is === 'compared' && test.type === 'date' ? limitIsoDate(spec, test) : spec;
}

function limitType(spec: Spec, test: Test): Spec {
  if (spec.type === 'string') return limitString(spec, test);
  const isRange =
    test.is === 'sized' ? ['array', 'binary'].includes(spec.type) : test.is === 'compared' && test.type === spec.type;
  if (isRange && 'limit' in test && test.is !== 'tied')
    return { ...spec, range: tighten(spec.range, test.rule, test.limit) };
  if (test.is === 'multiple') return limitStep(spec, test.step);
  return test.is === 'having' && spec.type === 'object' ? withKey(spec, test) : spec;
}

function limitStep(spec: Spec, step: number): Spec {
  if (spec.type === 'date') return { ...spec, unit: Math.max(spec.unit, step) };
  return spec.type === 'number' ? { ...spec, steps: [...spec.steps, step] } : spec;
}

function withKey(spec: Spec, { name, value }: TestOf<'having'>): Spec {
  const inner =
    value === undefined || Array.isArray(value)
      ? basic(spec, 'present')
      : build(spec, (joi) => joi.valid(value).required());
  return meet(spec, within([name], inner));
}

/** A spec that has no one type. */
function limitBranches(spec: Spec, test: Test): Spec {
  if (spec.type === 'alternatives') {
    const suits = (option: Spec): boolean => test.is !== 'typed' || test.types.includes(option.type);
    const options = spec.options.filter((option) => isCondition(option) || suits(option));
    return { ...spec, options: options.map((option) => (isCondition(option) ? option : limitValues(option, test))) };
  }
  const type = spec.type === 'conditional' ? spec.base.type : undefined;
  if (type !== 'string' && type !== 'number' && type !== 'date') return spec;
  return meet(spec, { ...limitType(basic(spec, type), test), foreign: true });
}

function limitValues(spec: Spec, test: Test): Spec {
  if (spec.only) return spec;
  if (test.is === 'among') return among(spec, test);
  if (spec.type === 'alternatives' || spec.type === 'conditional') return limitBranches(spec, test);
  return test.is === 'notAmong' ? notAmong(spec, test) : limitType(spec, test);
}

function limit(given: Spec, test: Test, mayBeNull: boolean): Spec {
  if (test.is === 'absent') return absent(given);
  if (test.is === 'null')
    return mayBeNull ? { ...oneOf(given, [null]), generate: undefined, presence: 'required' } : absent(given);
  if (settingsOf(given.schema).cast) return given;
  // What is stored is Joi's output, which for a converted value is not the value in the schema.
  const keep = (list: readonly unknown[]): unknown[] =>
    list.filter((value) => passes(test, value) || (given.converts && given.type !== 'any' && Boolean(value)));
  const isBadDefault = given.default?.kind === 'value' && !passes(test, given.default.value);
  const spec: Spec = {
    ...given,
    allowed: { ...given.allowed, literals: keep(given.allowed.literals) },
    examples: keep(given.examples),
    ...(isBadDefault && { default: undefined, presence: 'required' }),
  };
  return test.is === 'present' ? present(spec) : limitValues(spec, test);
}

/** A key's narrowed spec is kept, so that it is compiled once for all the branches that have it. */
const limited = new WeakMap<Spec, WeakMap<Test, Spec>>();

export interface Freedoms {
  /** The keys that may be drawn later than their schema has them. */
  readonly movable: ReadonlySet<string>;
  /** The keys that may be null, though a list of unique parents leaves that out. */
  readonly nullable: ReadonlySet<string>;
}

export function withTests(root: Spec, tests: readonly KeyTest[], { movable, nullable }: Freedoms): Spec {
  return tests.reduce((spec, test) => {
    if (test.is === 'tied' || test.is === 'same') return withTie(spec, test, movable.has(test.key));
    const change = (own: Spec): Spec =>
      cached(
        cached(limited, own, () => new WeakMap()),
        test,
        () => limit(own, test, test.ofItems ? allowsNull(own) : nullable.has(test.key)),
      );
    return changeAt(spec, [test.key], change, test.ofItems);
  }, root);
}
