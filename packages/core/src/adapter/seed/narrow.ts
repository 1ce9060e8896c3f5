// Narrows a spec to what a database can store. Where the spec's own fields can say it, the node stays exact and quick.
import { basic, build, within } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import { intersect, type Range, UNBOUNDED } from '../../spec/range.ts';
import type { Spec } from '../../spec/types.ts';
import type { Narrowing } from './types.ts';

/** Changes the spec at a path. With `items`, an array at the end stands for its items. */
export function changeAt(spec: Spec, path: readonly string[], change: (spec: Spec) => Spec, items = false): Spec {
  const [name, ...rest] = path;
  if (spec.type === 'array' && (name !== undefined || items)) {
    return { ...spec, examples: [], items: spec.items.map((item) => changeAt(item, path, change, items)) };
  }
  if (name === undefined) return change(spec);
  if (spec.type === 'object' && !spec.keys.some((key) => key.name === name)) return spec;
  if (spec.type !== 'object') return meet(spec, within(path, { ...change(basic(spec, 'any')), foreign: true }));
  const keys = spec.keys.map((key) =>
    key.name === name ? { name, spec: changeAt(key.spec, rest, change, items) } : key,
  );
  const needed = keys.some((key, i) => key.spec.presence === 'required' && spec.keys[i]?.spec.presence !== 'required');
  return {
    ...spec,
    keys,
    examples: [],
    ...(needed && { presence: 'required', allowed: { literals: [], references: [] } }),
  };
}

/** Takes a key's values from a list, which the schema is known to accept. */
export function oneOf(spec: Spec, values: readonly unknown[]): Spec {
  const list = { only: true, allowed: { literals: values, references: [] }, examples: [] };
  if (spec.type === 'conditional' || spec.type === 'link')
    return meet(spec, { ...basic(spec, 'any'), ...list, foreign: true });
  // A default would be filled in, and be on no list, if the key were left out.
  const defaulted = spec.default !== undefined && !(spec.default.kind === 'value' && spec.default.value === null);
  return { ...spec, ...list, ...(defaulted && { default: undefined, presence: 'required' }) };
}

function rangeOf({ min = -Infinity, max = Infinity }: Pick<Narrowing, 'min' | 'max'>): Range {
  return { ...UNBOUNDED, min, max };
}

/** A float keeps so many digits in all, so the larger the numbers, the fewer their decimals. */
function byDigits(digits: number, { min, max }: Range): Pick<Narrowing, 'min' | 'max' | 'step'> {
  const reach = Math.max(9999, ...[min, max].map(Math.abs).filter((end) => end < 10 ** digits));
  const whole = String(Math.floor(reach)).length;
  return { min: 1 - 10 ** whole, max: 10 ** whole - 1, step: Number(`1e${whole - digits}`) };
}

function narrowType(spec: Spec, narrowing: Narrowing): Spec {
  const { maxLength, type, uuid, hexId } = narrowing;
  if (
    spec.type === 'string' &&
    uuid &&
    !spec.formats.some(({ name }) => name === 'guid') &&
    spec.patterns.length === 0
  ) {
    return meet(
      spec,
      build(spec, (joi) => joi.string().guid()),
    );
  }
  if (spec.type === 'string' && type === 'date' && spec.formats.length === 0 && spec.patterns.length === 0) {
    return meet(
      spec,
      build(spec, (joi) => joi.string().isoDate()),
    );
  }
  if (
    hexId &&
    (spec.type === 'any' ||
      spec.type === 'alternatives' ||
      (spec.type === 'string' && !(spec.range.min === 24 && spec.formats[0]?.name === 'hex')))
  ) {
    return meet(
      spec,
      build(spec, (joi) => joi.string().pattern(/^[\da-f]{24}$/)),
    );
  }
  // A list of ids is narrowed item by item.
  const items = hexId ? narrowing : narrowing.items;
  if (spec.type === 'array' && items) return { ...spec, items: spec.items.map((item) => narrowValues(item, items)) };
  if (spec.type === 'string' || spec.type === 'binary') {
    return maxLength === undefined ? spec : { ...spec, range: intersect(spec.range, rangeOf({ max: maxLength })) };
  }
  if (spec.type === 'number' && type === 'number') {
    const limits = [narrowing, ...(narrowing.digits ? [byDigits(narrowing.digits, spec.range)] : [])];
    const range = limits.map(rangeOf).reduce(intersect, spec.range);
    return { ...spec, range, steps: [...spec.steps, ...limits.flatMap(({ step }) => step ?? [])] };
  }
  if (spec.type === 'date' && type === 'date')
    return { ...spec, range: intersect(spec.range, rangeOf(narrowing)), unit: narrowing.step ?? 1 };
  if (spec.type === 'alternatives' && spec.options.every((option) => 'type' in option)) {
    return { ...spec, options: spec.options.map((option) => narrowValues(option as Spec, narrowing)) };
  }
  const open = spec.type === 'any' || spec.type === 'conditional' || spec.type === 'alternatives';
  if (!open || !type) return spec;
  const own = spec.type === 'conditional' && spec.base.type !== 'any' ? spec.base.type : type;
  return own === type ? meet(spec, { ...narrowType(basic(spec, type), narrowing), foreign: true }) : spec;
}

function narrowValues(given: Spec, narrowing: Narrowing): Spec {
  const { fits, values } = narrowing;
  // What is stored is Joi's output, which for a converted value is not the value in the schema.
  const keep = (list: readonly unknown[]): unknown[] =>
    list.filter((value) => fits(value) || (given.converts && value !== null && value !== ''));
  const spec: Spec = {
    ...given,
    allowed: { ...given.allowed, literals: keep(given.allowed.literals) },
    examples: keep(given.examples),
  };
  if (spec.only) return spec;
  return values ? meet(spec, { ...oneOf(basic(spec, 'any'), values), foreign: true }) : narrowType(spec, narrowing);
}

export function narrow(spec: Spec, narrowing: Narrowing): Spec {
  const narrowed = narrowValues(spec, narrowing);
  const badDefault = spec.default?.kind === 'value' && !narrowing.fits(spec.default.value);
  if (badDefault) return { ...narrowed, default: undefined, presence: 'required' };
  if (!narrowing.required || spec.default || spec.presence === 'required') return narrowed;
  return spec.type === 'conditional' ? meet(narrowed, basic(spec, 'present')) : { ...narrowed, presence: 'required' };
}
