import type { Random } from '../../random/random.ts';
import { numberStyle, suggestionFor } from '../../realistic/numbers.ts';
import type { NumberStyle } from '../../realistic/types.ts';
import { contains, crossing, intersect, type Range, UNBOUNDED } from '../../spec/range.ts';
import type { NumberSpec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import type { Compile, Domain, Draw, ResolvedRange } from '../draw/node.ts';
import { accepts } from '../draw/verify.ts';
import { fail } from '../state/failure.ts';
import { type Lattice, latticeOf, numbering, pointAt, type Stretch, sizeOf, stretchIn } from './lattice.ts';

const closed = (min: number, max: number): Range => ({ ...UNBOUNDED, min, max });
const SAFE = closed(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
const FINITE = closed(-Number.MAX_VALUE, Number.MAX_VALUE);
/** Up to this many units of the last decimal place, Joi's own arithmetic is exact. */
const EXACT = 1e14;
/** Smaller units are no exact quotients of two numbers. */
const FINEST_PLACES = 22;
const EVERYDAY = 1000;
const WIDEST = 1e6;

interface Points {
  readonly lattice: Lattice;
  readonly all: Stretch;
  readonly order: ReturnType<typeof numbering>;
  /** Whether Joi is sure to accept each. */
  readonly sure: boolean;
}

/** The everyday part of a range: all of a modest one, else a thousand or so from its end nearest zero. */
function everyday(range: Range, step: number): Range {
  if (range.max - range.min <= Math.max(WIDEST, step * 100)) return range;
  const anchor = Math.min(Math.max(0, range.min), range.max);
  const width = Math.max(EVERYDAY, step * 100, Math.abs(anchor) / 100);
  const upwards = range.max - anchor >= Math.min(step * 2, 1) * Math.max(step, 1);
  return intersect(range, upwards ? closed(anchor, anchor + width) : closed(anchor - width, range.max));
}

function pointsOn(
  lattice: Lattice,
  range: Range,
  holes: readonly number[],
  style: NumberStyle | undefined,
): Points | undefined {
  const reach = (lattice.scale === 1 ? Number.MAX_SAFE_INTEGER : EXACT) / lattice.scale;
  const exact = stretchIn(lattice, intersect(range, closed(-reach, reach)));
  // Zero alone says nothing about the numbers around it.
  const all = sizeOf(exact) > Number(exact.first === 0) ? exact : stretchIn(lattice, range);
  if (!(sizeOf(all) > 0)) return undefined;
  const isExact = lattice.scale <= Number(`1e${FINEST_PLACES}`) && Number.isSafeInteger(lattice.step);
  const skipped = holes
    .map((hole) => stretchIn(lattice, closed(hole, hole)))
    .filter(sizeOf)
    .map(({ first }) => first);
  const windows = [
    ...(style ? [intersect(range, closed(style.min, style.max))] : []),
    everyday(range, lattice.step / lattice.scale),
  ];
  for (const [i, window] of [...windows.map((one) => stretchIn(lattice, one)), all].entries()) {
    const usual = { first: Math.max(window.first, all.first), last: Math.min(window.last, all.last) };
    // A name's range gives way when it leaves next to nothing of the schema's.
    if (sizeOf(usual) < (style && i === 0 ? Math.min(3, sizeOf(all)) : 1)) continue;
    const order = numbering(all, usual, skipped);
    if (order.usual > 0)
      return { lattice, all, order, sure: isExact && all.first === exact.first && all.last === exact.last };
  }
  return undefined;
}

/** The numbers to draw from. Without a step of the schema's own, the fewest decimals that give some choice are used. */
function pointsFor(spec: NumberSpec, bounds: ResolvedRange, style: NumberStyle | undefined): Points | undefined {
  const range = intersect(bounds, spec.unsafe ? FINITE : SAFE);
  const holes = spec.excluded.literals.filter((value) => typeof value === 'number');
  const steps = [...spec.steps, ...(bounds.multiples ?? [])];
  const on = (...more: number[]): Points | undefined => pointsOn(latticeOf([...steps, ...more]), range, holes, style);
  if (steps.length === 0)
    return withFewestDecimals(on, Math.abs(everyday(range, 1).min) > 1e11 ? 0 : (style?.places ?? 2));
  const own = on();
  const whole = style?.places === 0 || !own?.sure ? on(1) : undefined;
  return isRoomy(whole) ? whole : own;
}

const isRoomy = (points: Points | undefined): boolean => points?.sure === true && points.order.usual >= 10;

function withFewestDecimals(on: (step: number) => Points | undefined, fewest: number): Points | undefined {
  let best: Points | undefined;
  for (let places = fewest; places <= FINEST_PLACES; places++) {
    const points = on(Number(`1e-${places}`));
    if (!points?.sure) continue;
    if (isRoomy(points) || (places === 0 && points.order.usual > 2)) return points;
    if (points.order.usual > (best?.order.usual ?? 0)) best = points;
  }
  return best;
}

/** An end of the range, a small number, or one of any size. */
function wildPoint(random: Random, { all, order }: Points): number {
  const roll = random.below(8);
  if (roll < 2) return order.at(random.below(Math.min(order.size, roll ? 4 : 12)));
  if (roll === 2 && all.first > -1e12) return all.first;
  if (roll === 3 && all.last < 1e12) return all.last;
  if (roll > 5) return order.at(random.below(order.usual));
  const k = Math.round((random.chance(0.3) ? -1 : 1) * random.float() * Number(`1e${random.int(1, 9)}`));
  return k >= all.first && k <= all.last ? k : order.at(random.below(Math.min(order.size, 1e9)));
}

/** For ranges too narrow, or too far out, for exact arithmetic. Joi has to choose among these. */
function* lastResorts(range: Range, steps: readonly number[], random: Random): Iterable<number> {
  const { min, max } = intersect(range, FINITE);
  const near = everyday({ ...range, min, max }, Math.max(0, ...steps));
  const candidates = [min, max, 0];
  for (let attempt = 0; attempt < 12; attempt++) {
    const share = random.float();
    const point = near.min * (1 - share) + near.max * share;
    const step = steps[attempt % steps.length];
    const multiple = step ? Math.ceil(point / step) * step : point;
    const rounded = [5 + attempt, 15].map((digits) => Number(multiple.toPrecision(digits)));
    yield* [...new Set([...rounded, multiple])].filter((value) => contains(range, value));
    candidates.push(Number(point.toPrecision(1)), (step ?? 0) * (attempt + 1));
  }
  yield* [...new Set(candidates)].filter((value) => contains(range, value));
}

function isExactIn({ steps }: NumberSpec, { min, max }: Range): boolean {
  const { scale, step } = latticeOf(steps);
  return scale <= 1e6 && Number.isSafeInteger(step) && Math.max(-min, max) * scale <= EXACT;
}

/** Whether the arithmetic that found no number in a range was exact. */
function isProvablyEmpty(spec: NumberSpec, bounds: ResolvedRange): boolean {
  const range = intersect(bounds, spec.unsafe ? FINITE : SAFE);
  if (crossing(range)) return true;
  return spec.steps.length === 0 ? range.min === range.max && !spec.checked : isExactIn(spec, range);
}

function whyEmpty(spec: NumberSpec, bounds: ResolvedRange): [rule: string, reason: string] {
  const crossed = crossing(bounds);
  if (crossed) return [bounds.minOpen ? 'number.greater' : 'number.min', crossed];
  if (!spec.unsafe && crossing(intersect(bounds, SAFE))) return ['number.unsafe', 'every number in range is unsafe'];
  const steps = [...spec.steps, ...(bounds.multiples ?? [])];
  const span = `from ${bounds.minOpen ? 'above ' : ''}${bounds.min} to ${bounds.maxOpen ? 'below ' : ''}${bounds.max}`;
  const lattice = steps.length > 0 ? latticeOf(steps) : undefined;
  if (!lattice || sizeOf(stretchIn(lattice, intersect(bounds, SAFE))) > 0)
    return ['any.invalid', `every number ${span} is excluded`];
  const step = pointAt(lattice, 1);
  return step === 1
    ? ['number.integer', `there is no integer ${span}`]
    : ['number.multiple', `there is no multiple of ${step} ${span}`];
}

/** On a wild attempt, a number without a step of its own is often made whole. */
function wildNumber(random: Random, spec: NumberSpec, points: Points, range: ResolvedRange): number {
  let value = pointAt(points.lattice, wildPoint(random, points));
  const whole = Math.round(value);
  if (spec.steps.length === 0 && !range.multiples && random.chance(0.4) && contains(range, whole)) value = whole + 0;
  return spec.excluded.literals.includes(value) ? pointAt(points.lattice, points.order.at(0)) : value;
}

/** The point next to a number, if the rules allow one there. */
function nearestPoint(
  { excluded }: NumberSpec,
  { lattice, all }: Points,
  number: number | undefined,
): number | undefined {
  const k = Math.round(((number ?? Number.NaN) * lattice.scale) / lattice.step);
  const point = k >= all.first && k <= all.last ? pointAt(lattice, k) : undefined;
  return excluded.literals.includes(point) ? undefined : point;
}

/** A step that leaves a million numbers in a range, or more. */
function finestStep({ min, max }: Range): number {
  const places = Math.max(6, 6 - Math.floor(Math.log10(max - min || 1)));
  return Number(`1e-${Math.min(places, FINEST_PLACES)}`);
}

export const compileNumber: Compile<NumberSpec> = (spec, hint, { policy }) => {
  const style = numberStyle(hint, spec.range, policy);
  const suggest = suggestionFor(hint, spec.range, policy);
  const own = pointsFor(spec, spec.range, style);

  const draw: Draw = (run, stream, _, resolved) => {
    const points = resolved ? pointsFor(spec, resolved, style) : own;
    const range = resolved ?? spec.range;
    const random = run.random.seek(stream);
    const suggested = suggest && points?.sure && !run.isRetry ? nearestPoint(spec, points, suggest(run)) : undefined;
    if (suggested !== undefined) return suggested;
    if (points) {
      const { lattice, order } = points;
      const value = run.variation.isWild
        ? wildNumber(random, spec, points, range)
        : pointAt(lattice, order.at(random.below(order.usual)));
      if (points.sure || accepts(run, spec, value)) return value;
    }
    if (isProvablyEmpty(spec, range) && !points && spec.steps.length > 0)
      return fail('contradiction', ...whyEmpty(spec, range));
    for (const value of crossing(range) ? [] : lastResorts(range, spec.steps, random)) {
      if (accepts(run, spec, value)) return value + 0;
      run.budget.spend(0.5);
    }
    if (isProvablyEmpty(spec, range) && !points) return fail('contradiction', ...whyEmpty(spec, range));
    return fail('search', 'number.multiple', 'the numbers in range are too large or too small for exact arithmetic');
  };

  const domain = once((): Domain | undefined => {
    // Where the schema has no step, or a finer one than the key's name suggests, its own step gives the most values.
    const free = spec.steps.length === 0;
    const roomy = own && own.order.size > 1e9;
    const points = roomy
      ? own
      : pointsFor(
          free ? { ...spec, steps: [finestStep(spec.range)] } : spec,
          spec.range,
          style && { ...style, places: 6 },
        );
    if (!points?.sure || (free && points.order.size < 1000 && spec.range.min < spec.range.max)) return undefined;
    const { lattice, order } = points;
    return {
      size: order.size,
      usual: order.usual,
      complete: !free && order.size < 1e9 && isExactIn(spec, spec.range),
      at: (index) => pointAt(lattice, order.at(index)),
    };
  });
  return { spec, converts: false, draw, domain };
};
