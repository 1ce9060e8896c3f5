import { cached } from '../util/memo.ts';
import { specsForExtra } from './keys.ts';
import { intersect, type Range, tighten, UNBOUNDED } from './range.ts';
import { NO_VALUES } from './reference.ts';
import {
  type ArraySpec,
  type Common,
  isCondition,
  type Key,
  type NeverSpec,
  type ObjectSpec,
  type Spec,
  type StringSpec,
  type ValueSet,
} from './types.ts';

const known = new WeakMap<Spec, WeakMap<Spec, Spec>>();

/**
 * Narrows `a` towards the values that `b` accepts too. Joi's `concat` will not do: its second rule replaces the first.
 * The result guides construction and proves nothing, so it is always checked.
 */
export function meet(a: Spec, b: Spec): Spec {
  if (a === b) return a;
  return cached(
    cached(known, a, () => new WeakMap()),
    b,
    () => combine(a, b),
  );
}

function never(common: Common, reason: string): NeverSpec {
  return { ...common, type: 'never', reason, only: false, allowed: NO_VALUES };
}

function join(a: ValueSet, b: ValueSet): ValueSet {
  return { literals: [...new Set([...a.literals, ...b.literals])], references: [...a.references, ...b.references] };
}

function meetPresence(a: Spec, b: Spec): Spec['presence'] {
  if (a.presence === 'required' || b.presence === 'required') return 'required';
  return b.presence === 'forbidden' ? 'forbidden' : a.presence;
}

function combine(a: Spec, b: Spec): Spec {
  const presence = meetPresence(a, b);
  const marked: Spec = {
    ...a,
    also: [...a.also, b],
    presence,
    checked: true,
    lenient: a.lenient && meet(a.lenient, b),
  };
  // What a conditional or a link stands for is known only when a value is drawn, and is narrowed then.
  if (b.failover || a.type === 'conditional' || a.type === 'link') return marked;
  if (presence === 'required' && (a.presence === 'forbidden' || b.presence === 'forbidden'))
    return never(marked, 'it is both required and forbidden');
  const narrowed = { ...marked, ...meetLists(a, b) };
  const typesMatter =
    !narrowed.only && !['alternatives', 'never'].includes(a.type) && !['any', 'conditional', 'link'].includes(b.type);
  return typesMatter ? meetTypes(a, b, narrowed) : narrowed;
}

/** The values, examples and rules that two specs list, whatever their types. */
function meetLists(a: Spec, b: Spec): Partial<Common> {
  return {
    only: a.only || b.only,
    allowed: b.only ? join(b.allowed, { ...a.allowed, literals: b.foreign ? [] : a.allowed.literals }) : a.allowed,
    excluded: join(a.excluded, b.excluded),
    examples: [...a.examples, ...b.examples],
    opaque: [...a.opaque, ...b.opaque],
    names: [...a.names, ...b.names],
  };
}

/** `narrowed` is `a` with all of `b` that does not depend on a type. */
function meetTypes(a: Spec, b: Spec, narrowed: Spec): Spec {
  if (b.type === 'alternatives') {
    const options = b.options.flatMap((option) => (isCondition(option) ? [] : [meet(a, option)]));
    if (options.length < b.options.length) return narrowed;
    return { ...narrowed, type: 'alternatives', match: 'any', options, also: [], bounds: [], converts: true };
  }
  if (a.type === 'any') return { ...b, ...ownFields(narrowed), range: b.range, bounds: b.bounds, converts: true };
  const measured = lengthOf(b);
  if (measured && ['array', 'string', 'binary'].includes(a.type))
    return { ...narrowed, also: a.also, range: intersect(a.range, measured) };
  if (a.type === b.type) {
    const bounded = { ...narrowed, range: intersect(a.range, b.range), bounds: [...a.bounds, ...b.bounds] };
    return { ...bounded, ...meetSameType(a, b) } as Spec;
  }
  if (maySatisfyBoth(a, b)) return narrowed;
  return { ...never(narrowed, `it cannot be both of type ${a.type} and of type ${b.type}`), allowed: a.allowed };
}

/** Whether one value may pass specs of two types. Joi converts strings and numbers, and takes a date or a buffer for an object. */
function maySatisfyBoth(a: Spec, b: Spec): boolean {
  if (b.type === 'object') return !b.shell && (a.type === 'date' || a.type === 'binary');
  const converts = (spec: Spec): boolean => spec.type === 'string' || spec.type === 'number' || spec.opaque.length > 0;
  return a.type !== 'object' && a.type !== 'array' && (converts(a) || converts(b));
}

/** Everything but the type and what belongs to it. */
function ownFields({ type: _, ...common }: Spec): Common {
  return common;
}

/** The range that a spec for `{ length }` asks for, as conditions on `list.length` do. */
function lengthOf(spec: Spec): Range | undefined {
  const key = spec.type === 'object' && spec.foreign ? spec.keys[0] : undefined;
  if (key?.name !== 'length') return undefined;
  const [first] = key.spec.allowed.literals;
  return key.spec.only && typeof first === 'number' ? tighten(UNBOUNDED, 'length', first) : key.spec.range;
}

function meetSameType(a: Spec, b: Spec): Partial<Spec> {
  if (a.type === 'string' && b.type === 'string') return meetStrings(a, b);
  if (a.type === 'number' && b.type === 'number') return { steps: [...a.steps, ...b.steps] };
  if (a.type === 'date' && b.type === 'date') return { future: a.future || b.future, past: a.past || b.past };
  if (a.type === 'array' && b.type === 'array') return meetArrays(a, b);
  if (a.type === 'object' && b.type === 'object') return meetObjects(a, b);
  return {};
}

function meetStrings(a: StringSpec, b: StringSpec): Partial<StringSpec> {
  return {
    patterns: [...a.patterns, ...b.patterns],
    formats: [...a.formats, ...b.formats.filter(({ name }) => !a.formats.some((own) => own.name === name))],
    casing: a.casing ?? (b.preferences.joi.convert ? undefined : b.casing),
    trim: a.trim || b.trim,
  };
}

function meetArrays(a: ArraySpec, b: ArraySpec): Partial<ArraySpec> {
  const [only, other] = b.items;
  const each = only && !other ? { ...only, presence: 'unset' as const } : undefined;
  const fit = (item: Spec): Spec => (each ? meet(item, each) : item);
  const bare = a.items.length === 0 && a.ordered.length === 0;
  return {
    ordered: bare ? b.ordered : a.ordered.map((item, i) => (b.ordered[i] ? meet(item, b.ordered[i]) : fit(item))),
    items: bare ? b.items : a.items.map(fit),
    forbidden: [...a.forbidden, ...b.forbidden],
    has: [...a.has, ...b.has, ...(bare ? [] : b.items.filter((item) => item.presence === 'required'))],
    unique: [...a.unique, ...b.unique],
    sort: a.sort ?? b.sort,
    single: a.single && b.single,
  };
}

function meetObjects(a: ObjectSpec, b: ObjectSpec): Partial<ObjectSpec> {
  const theirs = new Map(b.keys.map((key) => [key.name, key.spec]));
  const ours = new Set(a.keys.map((key) => key.name));
  /** One object's key, as the other one, which does not declare it, sees it. */
  const seenBy = (other: ObjectSpec, { name, spec }: Key): Key => {
    const rules = specsForExtra(other, name);
    if (rules.length > 0) return { name, spec: other === a ? [...rules, spec].reduce(meet) : rules.reduce(meet, spec) };
    if (other.open) return { name, spec };
    return {
      name,
      spec:
        spec.presence === 'required'
          ? never(spec, 'another schema does not allow this key')
          : { ...spec, presence: 'forbidden' },
    };
  };
  const kept = a.keys.map((key) => {
    const other = theirs.get(key.name);
    return other ? { name: key.name, spec: meet(key.spec, other) } : seenBy(b, key);
  });
  const added = b.keys.filter((key) => !ours.has(key.name)).map((key) => seenBy(a, key));
  return {
    keys: [...kept, ...added],
    patterns: !b.open && b.patterns.length === 0 ? [] : a.patterns.length > 0 || !a.open ? a.patterns : b.patterns,
    open: a.open && b.open,
    dependencies: [...a.dependencies, ...b.dependencies],
    asserts: [...a.asserts, ...b.asserts],
    shell: a.shell ?? b.shell,
  };
}
