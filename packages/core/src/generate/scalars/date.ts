import type { Random } from '../../random/random.ts';
import { dateStyle, earlierTime } from '../../realistic/hint.ts';
import { ANCHOR, DAY, EDGE, LATER, SECOND, timeIn, type Window, windowIn, YEAR } from '../../realistic/time.ts';
import { crossing, wholeEnds } from '../../spec/range.ts';
import type { DateSpec } from '../../spec/types.ts';
import { formatMoment } from '../../text/moment.ts';
import { once } from '../../util/memo.ts';
import type { Compile, Domain, Draw } from '../draw/node.ts';
import { Heat, type Run } from '../state/run.ts';
import { numbering } from './lattice.ts';

const BUILT_IN = ['iso', 'javascript', 'unix'];
const ISO_YEARS: Window = [-62_167_219_200_000, 253_402_300_799_999];

/** A time in the form that a client sends. A `Date`, which Joi takes under any format, where that form cannot say it. */
function inputForm(time: number, format: string | undefined): unknown {
  if (format === 'javascript') return time;
  if (format === 'unix' && time % SECOND === 0) return time / SECOND;
  const date = new Date(time);
  if (format === undefined || format === 'unix' || time < ISO_YEARS[0] || time > ISO_YEARS[1]) return date;
  return format === 'iso' ? date.toISOString() : formatMoment(format, date);
}

/** An end of the range, a midnight, or a time from a whole lifetime. */
function wildTime(random: Random, min: number, max: number, usual: number): number {
  const options = [
    min,
    max,
    min + DAY,
    max - DAY,
    Math.floor(usual / DAY) * DAY,
    ANCHOR - random.below(80 * 365) * DAY,
    LATER + random.below(365) * DAY,
  ];
  const time = random.pick(options);
  return time >= min && time <= max && Math.abs(time) < EDGE - DAY ? time : usual;
}

export const compileDate: Compile<DateSpec> = (spec, hint, { policy }) => {
  const style = dateStyle(hint);
  const now = policy.now ?? ANCHOR;
  const patterned = spec.formats.some((format) => !BUILT_IN.includes(format));
  const [format] = spec.formats;
  const ends = (range = spec.range): Window => {
    const [min, max] = wholeEnds(range);
    return [
      Math.ceil(Math.max(min, -EDGE) / spec.unit) * spec.unit,
      Math.floor(Math.min(max, EDGE) / spec.unit) * spec.unit,
    ];
  };
  const usual = (min: number, max: number): Window => {
    if (!spec.future) return windowIn(min, spec.past ? Math.max(min, Math.min(max, now)) : max, now, style);
    // A fixed date stays in the future longest when it is as late as the other rules allow.
    const start = policy.now === undefined ? LATER : now + DAY;
    return max < start + DAY
      ? [Math.max(min, max - DAY), max]
      : [Math.max(min, start), Math.min(max, Math.max(min, start) + YEAR)];
  };
  const [ownMin, ownMax] = ends();
  const ownWindow = usual(ownMin, ownMax);

  /** Keeps a fixed time if the clock agrees with it, and else draws one near the clock. */
  const byTheClock = (run: Run, time: number, min: number, max: number): unknown => {
    const clock = Date.now();
    // Joi reads the clock later than this, so a future time keeps a margin.
    const from = spec.future ? Math.max(min, clock + Math.min(3600 * SECOND, Math.ceil((max - clock) / 2))) : min;
    const to = spec.past ? Math.min(max, clock - 1) : max;
    if (from > to || (spec.future && to <= clock)) {
      return run.fail(
        'contradiction',
        spec.future ? 'date.min' : 'date.max',
        `the other bounds leave no date ${spec.future ? 'after' : 'before'} 'now'`,
      );
    }
    if (time >= from && time <= to) return time;
    return spec.future
      ? timeIn(run.random, from, Math.min(to, from + YEAR))
      : timeIn(run.random, Math.max(from, to - YEAR), to);
  };

  const [usualFrom, usualTo] = ownWindow;
  const alone = ownMin <= ownMax && !(spec.future || spec.past || patterned || hint.related.earlier) && spec.unit === 1;
  const step = style?.days ? DAY : SECOND;

  /** The same as `general` gives, for a date that depends on nothing else. */
  const draw: Draw = (run, key, pin, limits) =>
    alone && !limits && run.heat !== Heat.wild
      ? inputForm(timeIn(run.random.seek(key), usualFrom, usualTo, step), format)
      : general(run, key, pin, limits);

  const general: Draw = (run, key, _, limits) => {
    const [min, max] = limits ? ends(limits) : [ownMin, ownMax];
    if (min > max) {
      const crossed = crossing(limits ?? spec.range, (time) => new Date(time).toISOString());
      return run.fail('contradiction', 'date.min', crossed ?? 'there is no millisecond between its bounds');
    }
    const random = run.random.seek(key);
    let [from, to] = limits ? usual(min, max) : ownWindow;
    const earlier = earlierTime(hint, run.parent);
    if (earlier > from && earlier <= max) [from, to] = [earlier, earlier < to ? to : Math.min(max, earlier + 30 * DAY)];
    let time: unknown = timeIn(random, from, to, step);
    if (run.heat === Heat.wild) time = wildTime(random, spec.future ? from : min, spec.past ? to : max, time as number);
    if (spec.future || spec.past) time = byTheClock(run, time as number, min, max);
    if (typeof time !== 'number') return time;
    // Rounding goes away from the clock, and stays inside the bounds as they are on the grid themselves.
    if (spec.unit > 1) time = Math[spec.past ? 'floor' : 'ceil'](time / spec.unit) * spec.unit + 0;
    if (run.heat !== Heat.wild) return inputForm(time as number, patterned ? random.pick(spec.formats) : format);
    // A pattern may not be able to say any time that the other rules allow.
    if (patterned)
      return inputForm(time as number, run.lastResort && random.chance(0.1) ? undefined : random.pick(spec.formats));
    return inputForm(time as number, format);
  };

  const domain = once((): Domain | undefined => {
    if (ownMin > ownMax || patterned || spec.future || spec.past) return undefined;
    const unit = Math.max(spec.unit, format === 'unix' || ownMax - ownMin > YEAR ? SECOND : 1);
    const stretch = ([from, to]: Window) => ({ first: Math.ceil(from / unit), last: Math.floor(to / unit) });
    const { size, usual: everyday, at } = numbering(stretch([ownMin, ownMax]), stretch(ownWindow));
    return everyday > 0
      ? { size, usual: everyday, complete: unit === spec.unit, at: (index) => inputForm(at(index) * unit, format) }
      : undefined;
  });
  return { spec: patterned ? { ...spec, checked: true } : spec, draw, domain };
};
