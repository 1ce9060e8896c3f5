// Where in time dates fall. Nothing here reads the clock unless a rule says 'now'.
import type { Random } from '../random/random.ts';
import type { DateStyle } from './types.ts';

export const SECOND = 1000;
export const DAY = 86_400 * SECOND;
export const YEAR = 365 * DAY;
/** The furthest that a `Date` reaches either way. */
export const EDGE = 8.64e15;

/** What dates are placed around when no `now` is given. */
export const ANCHOR = Date.UTC(2025, 0, 1);
/** Where dates go that must be after 'now': far enough to stay there, so that they need not move with the clock. */
export const LATER = Date.UTC(2045, 0, 1);

const USUAL: DateStyle = { from: -3, to: 0 };

export type Window = readonly [from: number, to: number];

/** The everyday part of `min` to `max`: the style's years around `now`, else the year nearest to those. */
export function windowIn(min: number, max: number, now: number, style: DateStyle | undefined): Window {
  const { from, to } = style ?? USUAL;
  const [start, end] = [Math.max(min, now + from * YEAR), Math.min(max, now + to * YEAR)];
  const modest = max - min <= 30 * YEAR;
  if (end - start >= Math.min(30 * DAY, max - min) && (style || !modest)) return [start, end];
  if (modest) return [min, max];
  return min > now + from * YEAR ? [min, Math.min(max, min + YEAR)] : [Math.max(min, max - YEAR), max];
}

/** A time in a window: a whole `unit` where there is one, else a whole second, else any millisecond. */
export function timeIn(random: Random, from: number, to: number, unit = SECOND): number {
  const [first, last] = [Math.ceil(from / unit), Math.floor(to / unit)];
  if (last - first < 2 && unit > 1) return timeIn(random, from, to, unit > SECOND ? SECOND : 1);
  return random.int(first, last) * unit + 0;
}
