import { contains, type Range } from '../../spec/range.ts';

/** Evenly spaced decimals: number `k` is `k * step / scale`. Both are integers, so one division leaves no dust. */
export interface Lattice {
  readonly step: number;
  readonly scale: number;
}

/** The numbers `first` to `last` of a lattice. Empty if `first > last`. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
}

function decimalPlaces(value: number): number {
  const [digits = '', exponent = '0'] = value.toExponential().split('e');
  return Math.max(0, digits.replace(/^-?\d\.?/, '').length - Number(exponent));
}

const gcd = (a: number, b: number): number => (b > 0 ? gcd(b, a % b) : a);

/** The common multiples of some steps. */
export function latticeOf(steps: readonly number[]): Lattice {
  const scale = Number(`1e${Math.max(...steps.map(decimalPlaces))}`);
  const step = steps
    .map((one) => Math.round(one * scale))
    .reduce((a, b) => (Number.isFinite(a * b) ? (a / gcd(a, b)) * b : Number.MAX_VALUE));
  return { step, scale };
}

export function pointAt({ step, scale }: Lattice, k: number): number {
  // Past this, a power of ten is no exact number.
  if (scale > 1e22 && Math.abs(k * step) < 1e21) return Number(`${k * step}e-${Math.round(Math.log10(scale))}`) + 0;
  // Adding zero turns -0 into 0.
  return (k * step) / scale + 0;
}

/** The part of a lattice inside a finite range. Its ends are settled by comparing the numbers themselves, as Joi will. */
export function stretchIn(lattice: Lattice, range: Range): Stretch {
  const near = (limit: number): number => Math.round((limit * lattice.scale) / lattice.step);
  const inside = (k: number): boolean => contains(range, pointAt(lattice, k));
  const [low, high] = [near(range.min), near(range.max)];
  const first = [low - 1, low, low + 1].find(inside);
  const last = [high + 1, high, high - 1].find(inside);
  return first === undefined || last === undefined ? { first: 1, last: 0 } : { first, last };
}

export function sizeOf({ first, last }: Stretch): number {
  return Math.max(0, last - first + 1);
}

/**
 * Numbers a stretch from 0: the `usual` part first, from its point nearest zero outwards, then what lies above it, then
 * what lies below. `holes` are left out.
 */
export function numbering(all: Stretch, usual: Stretch, holes: readonly number[] = []) {
  const pivot = Math.min(Math.max(0, usual.first), usual.last);
  const up = usual.last - pivot + 1;
  const inUsual = sizeOf(usual);
  const upToTop = all.last - usual.first + 1;
  const position = (k: number): number => {
    if (k >= pivot && k <= usual.last) return k - pivot;
    if (k > usual.last) return k - usual.first;
    return k >= usual.first ? usual.last - k : all.last - k;
  };
  const skipped = holes
    .filter((k) => k >= all.first && k <= all.last)
    .map(position)
    .sort((a, b) => a - b);
  return {
    size: Math.min(sizeOf(all) - skipped.length, 2 ** 52),
    usual: inUsual - skipped.filter((at) => at < inUsual).length,
    at(index: number): number {
      let i = index;
      for (let s = 0; s < skipped.length && (skipped[s] as number) <= i; s++) i++;
      if (i < up) return pivot + i;
      if (i < inUsual) return usual.last - i;
      return i < upToTop ? usual.first + i : all.last - i;
    },
  };
}
