// What one test does to a spec of one type. Where the spec's own fields can say it, the node need not be checked.
// A test that does not suit the type is left to the database.

import type Joi from 'joi';
import { basic, build, within } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import { intersect, tighten, UNBOUNDED, wholeEnds } from '../../spec/range.ts';
import type { DateSpec, NumberSpec, Spec, StringSpec } from '../../spec/types.ts';
import type { ColumnTest, Test } from '../row-rules.ts';

type AnyTest = Test | ColumnTest;
type TestOf<Name extends AnyTest['is']> = AnyTest & { readonly is: Name };

/** The engine's automaton says no more than that a text may match these, so Joi has to judge it. */
const BEYOND_AUTOMATA = /\(\?<?[=!]|\\[1-9bB]/;

const andString = (spec: Spec, rules: (string: Joi.StringSchema) => Joi.Schema): Spec =>
  meet(
    spec,
    build(spec, (joi) => rules(joi.string())),
  );

export const asHexId = (spec: Spec): Spec => andString(spec, (string) => string.pattern(/^[\da-f]{24}$/));

function withFormat(spec: StringSpec, { format }: TestOf<'formatted'>): Spec {
  const has = (name: string): boolean => spec.formats.some((one) => one.name === name);
  const hasForm = spec.formats.length + spec.patterns.length > 0;
  if (format === 'hexId') return spec.range.min === 24 && has('hex') ? spec : asHexId(spec);
  if (format === 'uuid')
    return has('guid') || spec.patterns.length > 0 ? spec : andString(spec, (string) => string.guid());
  if (format === 'isoDate') return hasForm ? spec : andString(spec, (string) => string.isoDate());
  if (hasForm || spec.opaque.length > 0) return spec;
  return typeof format === 'function'
    ? { ...spec, generate: spec.generate ?? format }
    : { ...spec, patterns: [{ regex: format, invert: false }] };
}

/** Text in ISO form keeps the limits of its times beside its format. */
function withTimeLimits(spec: StringSpec, test: TestOf<'compared' | 'multiple'>): Spec {
  const formats = spec.formats.map((format) => {
    if (format.name !== 'isoDate') return format;
    if (test.is === 'multiple') return { ...format, options: { ...format.options, step: test.step } };
    const { min = -Infinity, max = Infinity } = format.options as { min?: number; max?: number };
    const [first, last] = wholeEnds(tighten({ ...UNBOUNDED, min, max }, test.rule, test.limit));
    return { ...format, options: { ...format.options, min: first, max: last } };
  });
  return { ...spec, formats };
}

function limitString(spec: StringSpec, test: AnyTest): Spec {
  switch (test.is) {
    case 'formatted':
      return withFormat(spec, test);
    case 'sized':
      return { ...spec, range: tighten(spec.range, test.rule, test.limit) };
    case 'cased':
      return { ...spec, casing: spec.casing ?? test.casing };
    case 'matching': {
      const { regex, invert } = test;
      if (BEYOND_AUTOMATA.test(regex.source))
        return andString(spec, (string) => string.pattern(regex, { invert }).allow(null));
      return { ...spec, patterns: [...spec.patterns, { regex, invert }] };
    }
    case 'compared':
    case 'multiple':
      return test.type === 'date' ? withTimeLimits(spec, test) : spec;
    default:
      return spec;
  }
}

/** A float keeps so many digits in all, so the larger the numbers, the fewer their decimals. */
function withDigits(spec: NumberSpec, digits: number): Spec {
  const { min, max } = spec.range;
  const nearest = Math.max(0, min, -max);
  const furthest = Math.max(Math.abs(min), Math.abs(max));
  // A very wide range keeps to its everyday part, which leaves some decimals.
  const reach = furthest < Math.max(10 ** digits, nearest * 100) ? furthest : Math.max(9999, nearest * 2);
  const whole = Math.floor(Math.log10(reach || 1)) + 1;
  const largest = Number(`${'9'.repeat(digits)}e${whole - digits}`);
  // Small ranges get no more decimals than they need.
  const places = Math.min(digits - whole, Math.max(2, 3 - Math.floor(Math.log10(max - min || reach || 1))));
  const step = Number(`1e${-(min === max ? digits - whole : places)}`);
  return {
    ...spec,
    range: intersect(spec.range, { ...UNBOUNDED, min: -largest, max: largest }),
    steps: [...spec.steps, step],
  };
}

function limitScale(spec: NumberSpec | DateSpec, test: AnyTest): Spec {
  if (test.is === 'precise' && spec.type === 'number') return withDigits(spec, test.digits);
  if ((test.is !== 'compared' && test.is !== 'multiple') || (test.type ?? spec.type) !== spec.type) return spec;
  if (test.is === 'multiple')
    return spec.type === 'date'
      ? { ...spec, unit: Math.max(spec.unit, test.step) }
      : { ...spec, steps: [...spec.steps, test.step] };
  const range = tighten(spec.range, test.rule, test.limit);
  // A bound in the past says all that 'now' does, which would put every recent date on the lower bound.
  return spec.type === 'date' && range.max < spec.range.max && range.max < Date.now()
    ? { ...spec, range, past: false }
    : { ...spec, range };
}

function withKey(spec: Spec, { name, value }: TestOf<'having'>): Spec {
  const inner =
    value === undefined || Array.isArray(value)
      ? basic(spec, 'present')
      : build(spec, (joi) => joi.valid(value).required());
  return meet(spec, within([name], inner));
}

export function limitByType(spec: Spec, test: AnyTest): Spec {
  if (test.is === 'notAmong') {
    const own = test.values.filter((value) => typeof value === spec.type);
    return { ...spec, excluded: { ...spec.excluded, literals: [...spec.excluded.literals, ...own] } };
  }
  if (spec.type === 'string') return limitString(spec, test);
  if (spec.type === 'number' || spec.type === 'date') return limitScale(spec, test);
  if (test.is === 'sized' && (spec.type === 'binary' || (spec.type === 'array' && !test.isText)))
    return { ...spec, range: tighten(spec.range, test.rule, test.limit) };
  return test.is === 'having' && spec.type === 'object' ? withKey(spec, test) : spec;
}
