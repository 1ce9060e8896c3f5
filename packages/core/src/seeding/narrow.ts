// Narrows a spec to what a database can store. Where the spec's own fields can say it, the node need not be checked.
import { basic, build, within } from '../spec/demands.ts';
import { meet } from '../spec/meet.ts';
import { intersect, type Range, UNBOUNDED } from '../spec/range.ts';
import type { DateSpec, NumberSpec, Spec, StringSpec } from '../spec/types.ts';
import type { Narrowing } from './destination.ts';

const UNTYPED = ['any', 'conditional', 'alternatives'];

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
  const nearest = Math.max(0, min, -max);
  const furthest = Math.max(Math.abs(min), Math.abs(max));
  // A very wide range keeps to its everyday part, which leaves some decimals.
  const reach = furthest < Math.max(10 ** digits, nearest * 100) ? furthest : Math.max(9999, nearest * 2);
  const whole = Math.floor(Math.log10(reach || 1)) + 1;
  const largest = Number(`${'9'.repeat(digits)}e${whole - digits}`);
  // Small ranges get no more decimals than they need.
  const places = Math.min(digits - whole, Math.max(2, 3 - Math.floor(Math.log10(max - min || reach || 1))));
  return { min: -largest, max: largest, step: Number(`1e${-(min === max ? digits - whole : places)}`) };
}

const hasFormat = (spec: StringSpec, format: string): boolean => spec.formats.some(({ name }) => name === format);

function asHexId(spec: Spec): Spec {
  return meet(
    spec,
    build(spec, (joi) => joi.string().pattern(/^[\da-f]{24}$/)),
  );
}

/** Text that is stored as a time: in ISO form unless the schema has a form of its own, and no finer than is kept. */
function asTime(spec: StringSpec, { min, max, step }: Narrowing): Spec {
  const isFree = spec.formats.length === 0 && spec.patterns.length === 0;
  const iso = isFree
    ? meet(
        spec,
        build(spec, (joi) => joi.string().isoDate()),
      )
    : spec;
  if (iso.type !== 'string') return iso;
  const formats = iso.formats.map((one) => (one.name === 'isoDate' ? { ...one, options: { min, max, step } } : one));
  return { ...iso, formats };
}

function narrowLength(spec: Spec, { minLength, maxLength }: Narrowing): Spec {
  if (minLength === undefined && maxLength === undefined) return spec;
  return { ...spec, range: intersect(spec.range, rangeOf({ min: minLength, max: maxLength })) };
}

function narrowString(spec: StringSpec, narrowing: Narrowing): Spec {
  const { shape, sample } = narrowing;
  const isFree = spec.formats.length + spec.patterns.length + spec.opaque.length === 0;
  if (sample && isFree) return { ...spec, generate: spec.generate ?? sample };
  if (shape && isFree) return narrowLength({ ...spec, patterns: [{ regex: shape, invert: false }] }, narrowing);
  if (narrowing.uuid && !hasFormat(spec, 'guid') && spec.patterns.length === 0)
    return meet(
      spec,
      build(spec, (joi) => joi.string().guid()),
    );
  if (narrowing.type === 'date') return asTime(spec, narrowing);
  if (narrowing.hexId && !(spec.range.min === 24 && hasFormat(spec, 'hex'))) return asHexId(spec);
  return narrowLength(spec, narrowing);
}

function narrowNumber(spec: NumberSpec, narrowing: Narrowing): Spec {
  const limits = [narrowing, ...(narrowing.digits ? [byDigits(narrowing.digits, spec.range)] : [])];
  const range = limits.map(rangeOf).reduce(intersect, spec.range);
  return { ...spec, range, steps: [...spec.steps, ...limits.flatMap(({ step }) => step ?? [])] };
}

function narrowDate(spec: DateSpec, narrowing: Narrowing): Spec {
  // A bound in the past says all that 'now' does, which would put every recent date on the lower bound.
  const past = spec.past && (narrowing.max ?? Infinity) >= Date.now();
  return {
    ...spec,
    past,
    range: intersect(spec.range, rangeOf(narrowing)),
    unit: Math.max(spec.unit, narrowing.step ?? 1),
  };
}

/** A spec that has no one type takes the column's. */
function narrowUntyped(spec: Spec, narrowing: Narrowing): Spec {
  const { type, hexId } = narrowing;
  if (hexId && spec.type !== 'conditional') return asHexId(spec);
  if (spec.type === 'alternatives' && spec.options.every((option) => 'type' in option))
    return { ...spec, options: spec.options.map((option) => narrowValues(option as Spec, narrowing)) };
  if (spec.type === 'any' && narrowing.sample) return { ...spec, generate: spec.generate ?? narrowing.sample };
  if (!type) return spec;
  const own = spec.type === 'conditional' && spec.base.type !== 'any' ? spec.base.type : type;
  return own === type ? meet(spec, { ...narrowType(basic(spec, type), narrowing), foreign: true }) : spec;
}

function narrowType(spec: Spec, narrowing: Narrowing): Spec {
  switch (spec.type) {
    case 'string':
      return narrowString(spec, narrowing);
    case 'binary':
      return narrowLength(spec, narrowing);
    case 'number':
      return narrowing.type === 'number' ? narrowNumber(spec, narrowing) : spec;
    case 'date':
      return narrowing.type === 'date' ? narrowDate(spec, narrowing) : spec;
    case 'object':
      return [...(narrowing.fields ?? [])].reduce<Spec>(
        (all, [key, own]) => changeAt(all, [key], (one) => narrow(one, own)),
        spec,
      );
    case 'array': {
      // A list of ids is narrowed item by item.
      const items = narrowing.hexId ? narrowing : narrowing.items;
      return items ? { ...spec, items: spec.items.map((item) => narrowValues(item, items)) } : spec;
    }
    default:
      return UNTYPED.includes(spec.type) ? narrowUntyped(spec, narrowing) : spec;
  }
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
