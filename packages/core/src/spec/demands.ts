// Specs that one value asks of another: to be there, to leave room, to pass or fail a test.
import type Joi from 'joi';
import { cached } from '../util/memo.ts';
import { live } from './internals.ts';
import { rootPreferences } from './preferences.ts';
import { hasLength, type Range, tighten, UNBOUNDED, wholeEnds } from './range.ts';
import { read } from './read/index.ts';
import { shiftReference } from './reference.ts';
import type { Toolkit } from './toolkit.ts';
import type { Bound, ObjectSpec, Reference, Spec, ValueSet } from './types.ts';

const BASICS = {
  present: (joi) => joi.any().required(),
  absent: (joi) => joi.any().forbidden(),
  something: (joi) => joi.any().invalid(null).required(),
  filled: (joi) => joi.alternatives(joi.array().min(1), joi.object().min(1), joi.string(), joi.number()).required(),
  modestLength: (joi) => joi.number().max(1000).required(),
  any: (joi) => joi.any(),
  string: (joi) => joi.string(),
  number: (joi) => joi.number(),
  date: (joi) => joi.date(),
  boolean: (joi) => joi.boolean(),
  array: (joi) => joi.array(),
  object: (joi) => joi.object().unknown(),
} satisfies Record<string, (joi: Joi.Root) => Joi.Schema>;

const basics = new WeakMap<Toolkit, Map<string, Spec>>();

/** A spec of our own making, for the same Joi as `peer`. */
export function build(peer: Spec, make: (joi: Joi.Root) => Joi.Schema): Spec {
  const { toolkit } = peer.inherited;
  return read(live(make(toolkit.root)), rootPreferences(toolkit));
}

export function basic(peer: Spec, name: keyof typeof BASICS): Spec {
  const all = cached(basics, peer.inherited.toolkit, () => new Map());
  return cached(all, name, () => build(peer, BASICS[name]));
}

const nestings = new WeakMap<Spec, Map<string, Spec>>();

/** Asks that what lies at `path` inside a value meets `spec`. */
export function within(path: readonly string[], spec: Spec): Spec {
  const [name, ...rest] = path;
  if (name === undefined) return spec;
  const all = cached(nestings, spec, () => new Map());
  return cached(all, JSON.stringify(path), () => ({
    ...(basic(spec, 'object') as ObjectSpec),
    foreign: true,
    presence: spec.presence === 'required' ? 'required' : 'unset',
    keys: [{ name, spec: within(rest, spec) }],
  }));
}

/** A spec for use `levels` below the place that its references are written for. */
export function shifted(spec: Spec, levels: number): Spec {
  if (levels === 0) return spec;
  const shift = ({ literals, references }: ValueSet): ValueSet => ({
    literals,
    references: references.map((reference) => shiftReference(reference, levels)),
  });
  const bounds = spec.bounds.map(({ rule, reference }) => ({ rule, reference: shiftReference(reference, levels) }));
  return { ...spec, foreign: true, allowed: shift(spec.allowed), excluded: shift(spec.excluded), bounds };
}

type Comparable = 'number' | 'date' | 'string' | 'array' | 'binary';

/** Any value of a type, as long as it or its length is in `range`. */
function ranged(joi: Joi.Root, type: Comparable, range: Range): Joi.Schema {
  const limit = (type === 'date' ? (time: number) => new Date(time) : Number) as (limit: number) => number;
  const lengths = hasLength(type);
  const [min, max] = type === 'number' ? [range.min, range.max] : wholeEnds(range, lengths ? 0 : -Infinity);
  let schema = joi[type]() as Joi.NumberSchema;
  if (type === 'number') schema = schema.unsafe().strict();
  if (lengths && max < 0) return schema.min(1).max(0).required();
  if (min > -Infinity) schema = schema[range.minOpen && type === 'number' ? 'greater' : 'min'](limit(min));
  if (max < Infinity) schema = schema[range.maxOpen && type === 'number' ? 'less' : 'max'](limit(max));
  return schema.required();
}

/** The limits under which a rule leaves some value in `range`. */
function limitsThatLeave(spec: Spec, rule: Bound['rule'], range: Range, isLength: boolean): Range {
  const isWhole = isLength || (spec.type === 'number' && spec.steps.some(Number.isInteger));
  const [min, max] = isWhole ? wholeEnds(range, isLength ? 0 : -Infinity) : [range.min, range.max];
  const [minOpen, maxOpen] = isWhole ? [false, false] : [range.minOpen, range.maxOpen];
  let room = isLength ? tighten(UNBOUNDED, 'min', 0) : UNBOUNDED;
  if (!['max', 'less'].includes(rule)) room = tighten(room, rule === 'greater' || maxOpen ? 'less' : 'max', max);
  if (!['min', 'greater'].includes(rule)) room = tighten(room, rule === 'less' || minOpen ? 'greater' : 'min', min);
  return room;
}

/** What the target of a bound must be for some value in `range` to satisfy that bound. */
export function roomFor(spec: Spec, { rule, reference }: Bound, range: Range): Spec {
  if (!reference.plain) return basic(spec, 'something');
  if (rule === 'multiple')
    return build(spec, (joi) =>
      joi
        .number()
        .integer()
        .min(1)
        .max(Math.max(1, Math.min(range.max, 1e9)))
        .required(),
    );
  const isLength = hasLength(spec.type);
  const room = limitsThatLeave(spec, rule, range, isLength);
  return build(spec, (joi) => {
    const schema = ranged(joi, spec.type === 'date' ? 'date' : 'number', room);
    return isLength ? (schema as Joi.NumberSchema).integer() : schema;
  });
}

const mappings = new WeakMap<Reference, Spec>();

/** Any of the values that a reference maps to another. */
export function mappedBy(spec: Spec, reference: Reference): Spec {
  const values = reference.mapped.filter((value) => value !== undefined && !Array.isArray(value));
  return cached(mappings, reference, () => build(spec, (joi) => joi.valid(...values).required()));
}

const opposed = new WeakMap<Spec, Spec[]>();

/** Specs for values that fail a test, one for each way of failing it that chance alone might miss. */
export function opposites(is: Spec): readonly Spec[] {
  return cached(opposed, is, () => {
    if (is.presence === 'forbidden') return [basic(is, 'present')];
    const { literals } = is.allowed;
    const absent = is.presence === 'required' ? [basic(is, 'absent')] : [];
    if (is.only)
      return literals.length > 0 ? [build(is, (joi) => joi.invalid(...literals).required()), ...absent] : absent;
    const blocked =
      is.excluded.literals.length > 0 ? [build(is, (joi) => joi.valid(...is.excluded.literals).required())] : [];
    return [...outsideOf(is), ...blocked, ...absent];
  });
}

function outsideOf(is: Spec): Spec[] {
  if (is.type === 'object')
    return is.keys.flatMap(({ name, spec }) => opposites(spec).map((other) => within([name], other)));
  const { type, range } = is;
  if (type !== 'number' && type !== 'date' && type !== 'string' && type !== 'array' && type !== 'binary') return [];
  const sides = [
    range.min > -Infinity ? [tighten(UNBOUNDED, range.minOpen ? 'max' : 'less', range.min)] : [],
    range.max < Infinity ? [tighten(UNBOUNDED, range.maxOpen ? 'min' : 'greater', range.max)] : [],
  ].flat();
  const patterns = is.type === 'string' ? is.patterns : [];
  return [
    ...sides.map((side) => build(is, (joi) => ranged(joi, type, side))),
    ...patterns.map(({ regex, invert }) =>
      build(is, (joi) => joi.string().pattern(regex, { invert: !invert }).required()),
    ),
  ];
}
