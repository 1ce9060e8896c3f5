// Values at a bound, and just past one. The size of a number or a date is itself, and of anything else its length.
import { latticeOf, pointAt } from '../generate/scalars/lattice.ts';
import { type Drawn, fail, failed } from '../generate/state/failure.ts';
import { DAY, EDGE, SECOND } from '../realistic/time.ts';
import { parse, spanOf } from '../regex/pattern.ts';
import { crossing, hasLength, intersect, type Range, tighten, UNBOUNDED } from '../spec/range.ts';
import { NO_VALUES } from '../spec/reference.ts';
import { childrenOf } from '../spec/traits.ts';
import type { NumberSpec, Spec, StringSpec } from '../spec/types.ts';
import { COST } from './allowance.ts';
import type { Site } from './site.ts';
import type { Workbench } from './workbench.ts';

/** One end of the sizes that are allowed. */
export interface Limit {
  readonly at: number;
  /** The way from the limit to the sizes that it allows. */
  readonly inwards: 1 | -1;
  readonly open: boolean;
  /** Such as `min 3`. */
  readonly name: string;
}

const CENT = 0.01;
const PATTERN_SPAN = 1000;
/** A few searches that run out show that further sizes are not worth trying. */
const MOST_WORK = 800;
const TIME_UNITS = [1, SECOND, 60 * SECOND, 3600 * SECOND, DAY, 31 * DAY, 366 * DAY];

export function hasSize({ type }: Spec): boolean {
  return ['number', 'date', 'string', 'binary', 'array', 'object'].includes(type);
}

export function limitsIn(spec: Spec, { min, max, minOpen, maxOpen }: Range, shown?: string): Limit[] {
  const limit = (at: number, inwards: 1 | -1, open: boolean, rule: string): Limit[] => {
    const text = (): string => shown ?? (spec.type === 'date' ? new Date(at).toISOString() : String(at));
    return Number.isFinite(at) ? [{ at, inwards, open, name: `${rule} ${text()}` }] : [];
  };
  const exact = min === max && hasLength(spec.type);
  return [
    ...limit(min, 1, minOpen, exact ? 'length' : minOpen ? 'greater' : 'min'),
    ...limit(max, -1, maxOpen, exact ? 'length' : maxOpen ? 'less' : 'max'),
  ];
}

/** A spec's limits at a site, with its references resolved. */
export function limitsAt(bench: Workbench, site: Site, spec: Spec): Limit[] {
  const resolved = spec.bounds.flatMap(({ rule, reference }) => {
    const found = bench.resolve(site, spec, reference) as number;
    const at = spec.type === 'date' ? new Date(found).getTime() : Number(found);
    return rule === 'multiple' || Number.isNaN(at)
      ? []
      : limitsIn(spec, tighten(UNBOUNDED, rule, at), String(reference.source));
  });
  return [...limitsIn(spec, spec.range), ...resolved];
}

/** The lengths that a string's patterns span, or 0 to infinity where they are long or say nothing. */
export function patternLengths({ patterns }: StringSpec): [min: number, max: number] {
  const spans = patterns.filter(({ invert }) => !invert).map(({ regex }) => spanOf(parse(regex).alternatives));
  const [min, max] = [Math.max(0, ...spans.map((span) => span.min)), Math.min(...spans.map((span) => span.max))];
  return [min <= PATTERN_SPAN ? min : 0, max <= PATTERN_SPAN ? max : Infinity];
}

/** The limit that allows just what this one does not. */
export function reversed(limit: Limit): Limit {
  return { ...limit, inwards: limit.inwards === 1 ? -1 : 1, open: !limit.open };
}

/** What it would take to make, check and keep a value of some size. */
function costOfSize(spec: Spec, size: number): number {
  // Words are repeated to fill a length, while a pattern is followed character by character.
  if (spec.type === 'string' && spec.patterns.length + spec.formats.length > 0) return size * 2;
  if (spec.type === 'string' || spec.type === 'binary') return size * COST.character;
  if (spec.type !== 'array' && spec.type !== 'object') return 0;
  const parts = childrenOf(spec).flatMap(childrenOf).length;
  return size * COST.item * (1 + parts);
}

/** A value of a spec that is constructed to have a size in `range`, or a failure. */
export function sized(bench: Workbench, site: Site, spec: Spec, wanted: Range): Drawn {
  const range = intersect(spec.range, wanted);
  const crossed = crossing(range);
  if (crossed) return fail('contradiction', undefined, crossed);
  if (!bench.allowance.affords(costOfSize(spec, Math.max(0, range.min))))
    return fail('limit', undefined, 'it is past limits.cases');
  const nothingGiven = {
    allowed: NO_VALUES,
    default: undefined,
    examples: [],
    generate: undefined,
    names: [],
    opaque: [],
  };
  const nothingElse = { bounds: [], lenient: undefined, failover: false, single: false, future: false, past: false };
  const place = { ...site, hint: { ...site.hint, key: undefined } };
  return bench.draw(place, { ...spec, ...nothingGiven, ...nothingElse, range } as Spec);
}

export const between = (a: number, b: number): Range => ({ ...UNBOUNDED, min: Math.min(a, b), max: Math.max(a, b) });

function* numbersFrom(spec: NumberSpec, { at, inwards, open }: Limit): Iterable<number> {
  const free = spec.steps.length === 0;
  if (free && !open) yield at;
  const lattice = latticeOf(free ? [CENT] : spec.steps);
  const nearest = Math.round((at * lattice.scale) / lattice.step);
  for (let i = -1; i < (spec.checked ? 100 : 4 + spec.excluded.literals.length); i++) {
    const point = pointAt(lattice, nearest + i * inwards);
    if ((point - at) * inwards > 0 || (point === at && !open && !free)) yield point;
  }
  // For a range narrower than a cent, or so far out that a cent is lost.
  if (free) yield at + inwards * Math.max(Math.abs(at) * 4 * Number.EPSILON, 1e-9);
  yield at + inwards;
}

function* rangesFrom(spec: Spec, { at, inwards, open }: Limit): Iterable<Range> {
  const round = inwards === 1 ? Math.ceil : Math.floor;
  const first = open && Number.isInteger(at) ? at + inwards : round(at);
  if (spec.type === 'date') {
    for (const unit of TIME_UNITS.slice(spec.formats[0] === 'unix' ? 1 : 0)) {
      const time = round(first / unit) * unit;
      if (Math.abs(time) <= EDGE) yield between(time, time);
    }
    return;
  }
  // Patterns and formats may rule out the nearest lengths.
  const singly = spec.type === 'string' ? 4 : 2;
  for (let distance = 0, last = -1; distance <= 512; distance += distance < singly ? 1 : distance) {
    const near = first + (last + 1) * inwards;
    if (near < 0 || (distance > 64 && spec.type !== 'string')) return;
    yield between(near, Math.max(0, first + distance * inwards));
    last = distance;
  }
  if (inwards === -1) yield between(0, first);
}

/** Values of a spec on the allowed side of a limit, the nearest first. */
export function* nearest(bench: Workbench, site: Site, spec: Spec, limit: Limit): Iterable<unknown> {
  if (spec.type === 'number') return yield* numbersFrom(spec, limit);
  const { work } = bench;
  for (const range of rangesFrom(spec, limit)) {
    if (bench.work - work > MOST_WORK) return;
    const value = sized(bench, site, spec, range);
    if (!failed(value)) yield value;
  }
}
