import type { BuilderFor } from './types.ts';

const USUAL_DAY = '(?:19[7-9]\\d|20[0-4]\\d)-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])';
const ANY_DAY = '\\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\\d|3[01])';
const MINUTE = 'T(?:[01]\\d|2[0-3]):[0-5]\\d';
const DAY = 86_400_000;

/** The times that a database keeps, in milliseconds. Joi's own rule has no options: a seeder adds these. */
interface Kept {
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly step?: number | undefined;
}

/** A time outside the bounds is moved to the month next to the bound that it passed. */
function keptTime(time: number, { min = -Infinity, max = Infinity, step = 1 }: Kept): number {
  const inwards = Math.abs(time) % Math.max(1, Math.min(30 * DAY, max - min));
  if (time < min) return Math.ceil((min + inwards) / step) * step;
  return Math.floor((time > max ? max - inwards : time) / step) * step;
}

function clockFor({ step = 1 }: Kept): string {
  if (step >= DAY) return 'T00:00:00\\.000';
  return `${MINUTE}:[0-5]\\d\\.${step > 1 ? '000' : '\\d{3}'}`;
}

export const isoDate: BuilderFor = ({ options }) => ({
  make: (_, words) => new Date(keptTime(words.time(), options)).toISOString(),
  shapes: () => [
    [new RegExp(`^${USUAL_DAY}${clockFor(options)}Z$`)],
    [new RegExp(`^${USUAL_DAY}(?:${MINUTE}(?::[0-5]\\d)?Z)?$`)],
    [new RegExp(`^(?:\\d{4}(?:-0[1-9])?|${ANY_DAY}(?:${MINUTE}(?::[0-5]\\d(?:\\.\\d+)?)?(?:Z|[+-]0\\d:?00)?)?)$`)],
  ],
  shortest: 4,
  // Joi's own patterns backtrack on a long one.
  longestTried: 200,
});
