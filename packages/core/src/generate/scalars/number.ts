import type { Random } from '../../random/random.ts';
import { type NumberStyle, numberStyle } from '../../realistic/hint.ts';
import { contains, crossing, intersect, type Range, UNBOUNDED } from '../../spec/range.ts';
import type { NumberSpec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import type { Compile, Domain, Draw, Limits } from '../draw/node.ts';
import { accepts } from '../draw/verify.ts';
import { Heat } from '../state/run.ts';
import { type Lattice, latticeOf, numbering, pointAt, type Stretch, sizeOf, stretchIn } from './lattice.ts';

const closed = (min: number, max: number): Range => ({ ...UNBOUNDED, min, max });
const SAFE = closed(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
const FINITE = closed(-Number.MAX_VALUE, Number.MAX_VALUE);
/** Up to this many units of the last decimal place, Joi's own arithmetic is exact. */
const EXACT = 1e14;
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
  const all = sizeOf(exact) > 0 ? exact : stretchIn(lattice, range);
  if (!(sizeOf(all) > 0)) return undefined;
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
    if (order.usual > 0) return { lattice, all, order, sure: all === exact };
  }
  return undefined;
}

/** The numbers to draw from. Without a step of the schema's own, the fewest decimals that give some choice are used. */
function pointsFor(spec: NumberSpec, limits: Limits, style: NumberStyle | undefined): Points | undefined {
  const range = intersect(limits, spec.unsafe ? FINITE : SAFE);
  const holes = spec.excluded.literals.filter((value) => typeof value === 'number');
  const steps = [...spec.steps, ...(limits.multiples ?? [])];
  const on = (...more: number[]): Points | undefined => pointsOn(latticeOf([...steps, ...more]), range, holes, style);
  const roomy = (points: Points | undefined): Points | undefined =>
    points?.sure && points.order.usual >= 10 ? points : undefined;
  if (steps.length > 0) {
    const own = on();
    return (style?.places === 0 || !own?.sure ? roomy(on(1)) : undefined) ?? own;
  }
  let best: Points | undefined;
  for (let places = Math.abs(everyday(range, 1).min) > 1e11 ? 0 : (style?.places ?? 2); places <= 14; places++) {
    const points = on(Number(`1e-${places}`));
    if (roomy(points) || (points?.sure && places === 0 && points.order.usual > 2)) return points;
    if (points?.sure && points.order.usual > (best?.order.usual ?? 0)) best = points;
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

/** For ranges too narrow, or too far out, for a lattice. */
function lastResorts(range: Range, random: Random): number[] {
  const { min, max } = intersect(range, FINITE);
  const share = random.float();
  const inside = [min * (1 - share) + max * share, min / 2 + max / 2, min, max];
  const near = [min, max].flatMap((end) => [end * 2, end / 2, end * (1 + share / 1e9)]);
  return [...(Number.isFinite(range.max - range.min) ? inside : [...near, ...inside])].filter((value) =>
    contains(range, value),
  );
}

function whyEmpty(spec: NumberSpec, limits: Limits): [rule: string, reason: string] {
  const crossed = crossing(limits);
  if (crossed) return [limits.minOpen ? 'number.greater' : 'number.min', crossed];
  if (!spec.unsafe && crossing(intersect(limits, SAFE))) return ['number.unsafe', 'every number in range is unsafe'];
  const steps = [...spec.steps, ...(limits.multiples ?? [])];
  const span = `from ${limits.minOpen ? 'above ' : ''}${limits.min} to ${limits.maxOpen ? 'below ' : ''}${limits.max}`;
  const lattice = steps.length > 0 ? latticeOf(steps) : undefined;
  if (!lattice || sizeOf(stretchIn(lattice, intersect(limits, SAFE))) > 0)
    return ['any.invalid', `every number ${span} is excluded`];
  const step = pointAt(lattice, 1);
  return step === 1
    ? ['number.integer', `there is no integer ${span}`]
    : ['number.multiple', `there is no multiple of ${step} ${span}`];
}

export const compileNumber: Compile<NumberSpec> = (spec, hint) => {
  const style = numberStyle(hint);
  const own = pointsFor(spec, spec.range, style);
  const holes = new Set(spec.excluded.literals);

  const draw: Draw = (run, key, _, limits) => {
    const points = limits ? pointsFor(spec, limits, style) : own;
    const random = run.random.seek(key);
    if (points) {
      const { lattice, order } = points;
      let value = pointAt(
        lattice,
        run.heat === Heat.wild ? wildPoint(random, points) : order.at(random.below(order.usual)),
      );
      if (run.heat === Heat.wild) {
        const whole = Math.round(value);
        if (
          spec.steps.length === 0 &&
          !limits?.multiples &&
          random.chance(0.4) &&
          contains(limits ?? spec.range, whole)
        )
          value = whole + 0;
        if (holes.has(value)) value = pointAt(lattice, order.at(0));
      }
      if (points.sure || accepts(run, spec, value)) return value;
    }
    const range = limits ?? spec.range;
    const found = crossing(range) ? undefined : lastResorts(range, random).find((value) => accepts(run, spec, value));
    if (found !== undefined) return found;
    if (points) return run.fail('search', 'number.multiple', 'the numbers in range are too large for exact arithmetic');
    return run.fail('contradiction', ...whyEmpty(spec, range));
  };

  const domain = once((): Domain | undefined => {
    // Where the schema has no step, or a finer one than the key's name suggests, its own step gives the most values.
    const free = spec.steps.length === 0;
    const roomy = own && own.order.size > 1e9;
    const points = roomy
      ? own
      : pointsFor(free ? { ...spec, steps: [1e-6] } : spec, spec.range, style && { ...style, places: 6 });
    if (!points?.sure) return undefined;
    const { lattice, order } = points;
    return {
      size: order.size,
      usual: order.usual,
      complete: !free && order.size < 1e9,
      at: (index) => pointAt(lattice, order.at(index)),
    };
  });
  return { spec, draw, domain };
};
