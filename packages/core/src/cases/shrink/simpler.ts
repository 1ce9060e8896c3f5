// The values that are simpler than the one at a site, the simplest first.

import { latticeOf, pointAt } from '../../generate/scalars/lattice.ts';
import { failed } from '../../generate/state/failure.ts';
import type { ArraySpec, DateSpec, NumberSpec, ObjectSpec } from '../../spec/types.ts';
import { fingerprint } from '../../util/fingerprint.ts';
import { isDate } from '../../util/kinds.ts';
import { added } from '../../util/memo.ts';
import { type Dictionary, isPlainObject } from '../../util/values.ts';
import { isKey, isMade, type Site } from '../site.ts';
import { between, limitsAt, sized } from '../sizes.ts';
import { optionsAt } from '../walk.ts';
import type { Workbench } from '../workbench.ts';
import { simplerTexts } from './texts.ts';

const WIDE = 50;

/** Whole numbers from `target` towards `from`, each halving what is left. */
function* approach(target: number, from: number): Iterable<number> {
  for (let gap = from - target; gap !== 0 && Number.isFinite(gap); gap = Math.trunc(gap / 2)) yield from - gap;
}

/** A size in units, without the dust of the division. Near the largest number, dividing or rounding would overflow. */
function inUnits(size: number, unit: number): number {
  const units = Number((size / unit).toPrecision(15));
  return Math.max(-Number.MAX_VALUE, Math.min(units, Number.MAX_VALUE));
}

/** The size nearest to zero that the limits allow, in whole units, but no further out than `from`. */
function lowest(bench: Workbench, site: Site, unit: number, from: number): number {
  const inwards = from > 0 ? 1 : -1;
  const ends = limitsAt(bench, site, site.spec)
    .filter((limit) => limit.inwards === inwards)
    .map(({ at, open }) => {
      const steps = inUnits(at * inwards, unit);
      return open ? Math.floor(steps) + 1 : Math.ceil(steps);
    });
  return Math.min(Math.max(0, ...ends), Math.abs(from)) * inwards + 0;
}

function* simplerNumbers(bench: Workbench, site: Site, spec: NumberSpec, value: number): Iterable<number> {
  // Fewer decimals are simpler too.
  for (const extra of spec.steps.length > 0 ? [[1], []] : [[1], [0.01]]) {
    const lattice = latticeOf([...spec.steps, ...extra]);
    const unit = pointAt(lattice, 1);
    if (extra[0] !== 1 && Number.isInteger(value) && Math.abs(value) > 1 && spec.steps.length === 0) return;
    const from = Math.trunc(inUnits(value, unit));
    const ks = [...approach(lowest(bench, site, unit, from), from), from];
    // An excluded value or a custom rule may be in the way of the next step down.
    const skips =
      spec.checked || spec.excluded.literals.length > 0
        ? Array.from({ length: Math.min(Math.abs(from), 32) }, (_, i) => from - Math.sign(from) * (i + 1))
        : [];
    yield* [...ks, ...skips].map((k) => pointAt(lattice, k)).filter((point) => Math.abs(point) < Math.abs(value));
  }
}

function* simplerDates(bench: Workbench, site: Site, spec: DateSpec): Iterable<unknown> {
  const date = bench.judge(site, spec, site.value).value;
  const time = (isDate(date) ? date : new Date(site.value as string)).getTime();
  const unit = spec.formats[0] === 'unix' ? 1000 : 1;
  const from = Math.trunc(time / unit);
  for (const k of Number.isNaN(time) || spec.future ? [] : approach(lowest(bench, site, unit, from), from)) {
    yield sized(bench, site, spec, between(k * unit, k * unit));
  }
}

function* shorterLists(spec: ArraySpec, items: readonly unknown[]): Iterable<unknown> {
  for (const length of approach(Math.min(items.length, Math.max(0, Math.ceil(spec.range.min))), items.length)) {
    yield items.slice(0, length);
    if (length > 0) yield items.slice(-length);
  }
  for (let i = 1; i < items.length - 1; i++) yield items.toSpliced(i, 1);
}

const without = (object: Dictionary, names: ReadonlySet<string>): Dictionary =>
  Object.fromEntries(Object.entries(object).filter(([name]) => !names.has(name)));

function* smallerObjects(spec: ObjectSpec, object: Dictionary): Iterable<unknown> {
  const required = new Set(spec.keys.filter((key) => key.spec.presence === 'required').map(({ name }) => name));
  const loose = Object.keys(object).filter((name) => !required.has(name));
  const declared = new Set(spec.keys.map(({ name }) => name));
  const groups = spec.dependencies.map(({ key, peers }) =>
    [...(key ? [key] : []), ...peers].map(([name]) => name as string),
  );
  const extras = loose.filter((name) => !declared.has(name)).map((name) => [name]);
  for (const names of [loose, ...groups, ...extras]) {
    if (names.some((name) => name in object)) yield without(object, new Set(names));
  }
}

/** A wide object takes whole stretches of keys from the simplest one, as going key by key would take too long. */
function* plainerObjects(bench: Workbench, site: Site, spec: ObjectSpec, object: Dictionary): Iterable<unknown> {
  const names = Object.keys(object);
  const simplest: unknown = names.length > WIDE ? bench.simplest(site, spec) : undefined;
  if (!isPlainObject(simplest)) return;
  for (const { name, spec: own } of spec.keys) {
    const isFreeText =
      own.type === 'string' && !own.only && !own.checked && own.patterns.length + own.formats.length === 0;
    if (isFreeText && !own.casing && name in simplest) simplest[name] = 'a'.repeat(Math.max(1, own.range.min));
  }
  const isLonger = (name: string): boolean => fingerprint(object[name]).length > fingerprint(simplest[name]).length;
  const open = names.filter((name) => Object.hasOwn(simplest, name) && isLonger(name));
  for (let size = open.length; size > 1; size = Math.ceil(size / 2)) {
    for (let start = 0; start < open.length; start += size)
      yield { ...object, ...Object.fromEntries(open.slice(start, start + size).map((name) => [name, simplest[name]])) };
  }
}

function* simplerObjects(bench: Workbench, site: Site, spec: ObjectSpec, object: Dictionary): Iterable<unknown> {
  yield* smallerObjects(spec, object);
  yield* plainerObjects(bench, site, spec, object);
}

function* candidates(bench: Workbench, site: Site): Iterable<unknown> {
  const { spec, value } = site;
  if (isKey(site) && spec.presence !== 'required') yield undefined;
  const print = fingerprint(value);
  for (const literal of spec.allowed.literals) {
    if (fingerprint(literal) === print) return;
    yield literal;
  }
  if (spec.only || !isMade(site)) return;
  for (const { spec: option } of spec.type === 'alternatives' ? optionsAt(bench, site) : []) {
    if (!bench.judge(site, option, value).error) return;
    yield bench.simplest(site, option);
  }
  yield* simplerOfType(bench, site);
}

function simplerOfType(bench: Workbench, site: Site): Iterable<unknown> {
  const { spec, value } = site;
  switch (spec.type) {
    case 'boolean':
      return value === false ? [] : [false, true];
    case 'number':
      return typeof value === 'number' ? simplerNumbers(bench, site, spec, value) : [];
    case 'date':
      return simplerDates(bench, site, spec);
    case 'any':
      return value === null ? [] : [null, 'a'];
    case 'string':
      return typeof value === 'string' ? simplerTexts(bench, site, spec, value) : [];
    case 'binary':
      return [bench.simplest(site, spec)].filter((other) => (other as Buffer).length <= (value as Buffer).length);
    case 'array':
      return Array.isArray(value) ? shorterLists(spec, value) : [];
    case 'object':
      return isPlainObject(value) ? simplerObjects(bench, site, spec, value) : [];
    default:
      return [];
  }
}

export function* simplerAt(bench: Workbench, site: Site): Iterable<unknown> {
  if (site.value === undefined) return;
  const offered = new Set([fingerprint(site.value)]);
  for (const part of candidates(bench, site)) {
    if (failed(part) || !added(offered, fingerprint(part))) continue;
    if (part === undefined || bench.takes(site, part)) yield part;
  }
}
