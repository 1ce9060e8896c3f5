/** All bounds of a number, a date or a length, as one interval. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly minOpen: boolean;
  readonly maxOpen: boolean;
}

export type BoundRule = 'min' | 'max' | 'greater' | 'less' | 'length';

export const UNBOUNDED: Range = { min: -Infinity, max: Infinity, minOpen: false, maxOpen: false };

export function tighten(range: Range, rule: BoundRule, limit: number): Range {
  if (rule === 'length') return tighten(tighten(range, 'min', limit), 'max', limit);
  if (rule === 'min' || rule === 'greater') {
    const minOpen = rule === 'greater';
    return limit > range.min || (limit === range.min && minOpen) ? { ...range, min: limit, minOpen } : range;
  }
  const maxOpen = rule === 'less';
  return limit < range.max || (limit === range.max && maxOpen) ? { ...range, max: limit, maxOpen } : range;
}

export function intersect(a: Range, b: Range): Range {
  return tighten(tighten(a, b.minOpen ? 'greater' : 'min', b.min), b.maxOpen ? 'less' : 'max', b.max);
}

export function contains(range: Range, value: number): boolean {
  return (
    (range.minOpen ? value > range.min : value >= range.min) && (range.maxOpen ? value < range.max : value <= range.max)
  );
}

/** The first and last whole number in a range, but none below `floor`. */
export function wholeEnds(range: Range, floor = -Infinity): [min: number, max: number] {
  const min = range.minOpen ? Math.floor(range.min) + 1 : Math.ceil(range.min);
  return [Math.max(min, floor), range.maxOpen ? Math.ceil(range.max) - 1 : Math.floor(range.max)];
}

/** Why nothing lies in a range whose ends cross or touch. */
export function crossing(range: Range, show: (limit: number) => string = String): string | undefined {
  const low = `${range.minOpen ? 'greater' : 'min'} `;
  const high = `${range.maxOpen ? 'less' : 'max'} `;
  if (range.min > range.max) return `${low}${show(range.min)} is above ${high}${show(range.max)}`;
  if (range.min < range.max || !(range.minOpen || range.maxOpen)) return undefined;
  return `${low}${show(range.min)} and ${high}${show(range.max)} leave nothing between them`;
}

/** Whether a type's range bounds the length of a value, and not the value itself. */
export const hasLength = (type: string): boolean => type !== 'number' && type !== 'date';
