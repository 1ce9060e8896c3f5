// The one way to narrow a spec. A column and a check both come here as a `Limit`.

import { basic } from '../../spec/demands.ts';
import { judge, NOWHERE } from '../../spec/judge.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import { isCondition, type Spec } from '../../spec/types.ts';
import type { Narrowing } from '../destination.ts';
import type { ColumnTest, Test } from '../row-rules.ts';
import { asHexId, limitByType } from './by-type.ts';
import { passesTest } from './passes.ts';
import { changeAt, fromList, nullsBeside } from './paths.ts';

export interface Limit {
  readonly tests: readonly (Test | ColumnTest)[];
  /** Whether one of the schema's own values will do: one that it lists, an example or its default. */
  accepts(value: unknown): boolean;
  /** Whether the key has to be there, unless the schema has a default for it. */
  readonly isRequired?: boolean | undefined;
  /** The type for a spec that has none. */
  readonly type?: Narrowing['type'];
  /** For the keys of an object, and for the items of a list. */
  fields?(): Iterable<[string, Limit]>;
  items?(): Limit | undefined;
}

const listOf = (spec: Spec, values: readonly unknown[]): Spec =>
  meet(spec, { ...fromList(basic(spec, 'any'), values), foreign: true });

/** Those of the values that the schema takes, and gives back as they are. */
function among(spec: Spec, test: Test & { readonly is: 'among' | 'notAmong' }): Spec {
  const values = spec.type === 'boolean' ? [true, false].filter((value) => passesTest(test, value)) : test.values;
  if (traitsOf(spec).contextual) return listOf(spec, values);
  const isKept = (value: unknown): boolean => {
    const verdict = judge(spec, value, NOWHERE, true);
    return !verdict.error && passesTest(test, verdict.value);
  };
  const forms = values.map((value) => (spec.type === 'string' && typeof value === 'number' ? String(value) : value));
  return fromList({ ...spec, generate: undefined }, [...forms.filter(isKept), ...nullsBeside(spec, forms.length)]);
}

/** A spec that has no one type. */
function limitUntyped(spec: Spec, limit: Limit): Spec {
  const format = limit.tests.find((test) => test.is === 'formatted')?.format;
  if (format === 'hexId' && spec.type !== 'conditional') return asHexId(spec);
  if (typeof format === 'function' && spec.type === 'any') return { ...spec, generate: spec.generate ?? format };
  if (spec.type === 'alternatives' && !(limit.type && spec.options.some(isCondition))) {
    const suits = ({ type }: Spec): boolean =>
      limit.tests.every((test) => test.is !== 'typed' || test.types.includes(type));
    const options = spec.options.filter((option) => isCondition(option) || suits(option));
    return { ...spec, options: options.map((option) => (isCondition(option) ? option : limitValues(option, limit))) };
  }
  const own = spec.type === 'conditional' && spec.base.type !== 'any' ? spec.base.type : limit.type;
  const isScalar = own === 'string' || own === 'number' || own === 'date';
  const type = limit.type ? own === limit.type && limit.type : isScalar && limit.tests.length > 0 && own;
  return type ? meet(spec, { ...limit.tests.reduce(limitByType, basic(spec, type)), foreign: true }) : spec;
}

/** What is stored is Joi's output, which for a converted value is not the value in the schema. */
function withAccepted(spec: Spec, { accepts }: Limit): Spec {
  const keep = (list: readonly unknown[]): unknown[] =>
    list.filter((value) => accepts(value) || (spec.converts && Boolean(value)));
  const kept = {
    ...spec,
    allowed: { ...spec.allowed, literals: keep(spec.allowed.literals) },
    examples: keep(spec.examples),
  };
  return kept.type === 'string' && kept.emptyAllowed && !accepts('') ? { ...kept, emptyAllowed: false } : kept;
}

function limitValues(given: Spec, limit: Limit): Spec {
  const spec = withAccepted(given, limit);
  const [first] = limit.tests;
  if (spec.only || first?.is === 'present') return spec;
  if (first?.is === 'listed') return listOf(spec, first.values);
  if (first?.is === 'among' || (first?.is === 'notAmong' && spec.type === 'boolean')) return among(spec, first);
  if (['any', 'conditional', 'alternatives'].includes(spec.type)) return limitUntyped(spec, limit);
  const items = spec.type === 'array' && limit.items?.();
  if (spec.type === 'array' && items) return { ...spec, items: spec.items.map((item) => limitValues(item, items)) };
  const fields = spec.type === 'object' ? [...(limit.fields?.() ?? [])] : [];
  return fields.reduce(
    (all, [key, own]) => changeAt(all, [key], (one) => narrow(one, own)),
    limit.tests.reduce(limitByType, spec),
  );
}

export function narrow(spec: Spec, limit: Limit): Spec {
  const isBadDefault = spec.default?.kind === 'value' && !limit.accepts(spec.default.value);
  const narrowed = limitValues(isBadDefault ? { ...spec, default: undefined, presence: 'required' } : spec, limit);
  if (!limit.isRequired || spec.default || spec.presence === 'required') return narrowed;
  return spec.type === 'conditional' ? meet(narrowed, basic(spec, 'present')) : { ...narrowed, presence: 'required' };
}
