import type { Random } from '../../random/random.ts';
import { earliestFor, timelineFor } from '../../realistic/agreement/timeline.ts';
import type { Style } from '../../realistic/setting.ts';
import { ANCHOR, DAY, EDGE, LATER, SECOND, timeIn, type Window, windowIn, YEAR } from '../../realistic/time.ts';
import type { Hint } from '../../realistic/types.ts';
import { crossing, type Range, wholeEnds } from '../../spec/range.ts';
import type { DateSpec } from '../../spec/types.ts';
import { formatMoment } from '../../text/moment.ts';
import { once } from '../../util/memo.ts';
import type { Compile, Domain } from '../draw/node.ts';
import { LAST_RESORT } from '../state/budget.ts';
import { type Drawn, type Failure, fail, failed, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { numbering } from './lattice.ts';

const BUILT_IN = ['iso', 'javascript', 'unix'];
const ISO_YEARS: Window = [-62_167_219_200_000, 253_402_300_799_999];

/** A time in the form that a client sends. A `Date`, which Joi takes under any format, where that form cannot say it. */
function inputForm(time: number, format: string | undefined): Value {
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

/** Keeps a fixed time if the clock agrees with it, and else draws one near the clock. */
function byTheClock(random: Random, { future, past }: DateSpec, time: number, [min, max]: Window): number | Failure {
  const clock = Date.now();
  // Joi reads the clock later than this, so a future time keeps a margin.
  const from = future ? Math.max(min, clock + Math.min(3600 * SECOND, Math.ceil((max - clock) / 2))) : min;
  const to = past ? Math.min(max, clock - 1) : max;
  if (from > to || (future && to <= clock))
    return fail(
      'contradiction',
      future ? 'date.min' : 'date.max',
      `the other bounds leave no date ${future ? 'after' : 'before'} 'now'`,
    );
  if (time >= from && time <= to) return time;
  return future ? timeIn(random, from, Math.min(to, from + YEAR)) : timeIn(random, Math.max(from, to - YEAR), to);
}

class DateDrawer {
  /** Whether it has a format of `@joi/date`, which only Joi can vouch for. */
  readonly isPatterned: boolean;
  private readonly spec: DateSpec;
  private readonly hint: Hint;
  private readonly now: number | undefined;
  /** The spec's own first and last time, and the everyday ones between them. */
  private readonly ends: Window;
  private readonly usual: Window;
  private readonly timeline: ReturnType<typeof timelineFor>;
  private readonly step: number;
  private readonly dependsOnNothing: boolean;

  constructor(spec: DateSpec, hint: Hint, style: Style) {
    this.spec = spec;
    this.hint = hint;
    this.now = style.now;
    this.timeline = timelineFor(hint, style);
    this.isPatterned = spec.formats.some((format) => !BUILT_IN.includes(format));
    this.ends = this.endsOf(spec.range);
    this.usual = this.usualIn(this.ends);
    this.step = hint.kind?.date?.days ? DAY : SECOND;
    const isTied = spec.future || spec.past || this.isPatterned;
    this.dependsOnNothing = this.ends[0] <= this.ends[1] && !isTied && spec.unit === 1;
  }

  private endsOf(range: Range): Window {
    const { unit } = this.spec;
    const [min, max] = wholeEnds(range);
    return [Math.ceil(Math.max(min, -EDGE) / unit) * unit, Math.floor(Math.min(max, EDGE) / unit) * unit];
  }

  private usualIn([min, max]: Window): Window {
    const { future, past } = this.spec;
    const now = this.now ?? ANCHOR;
    if (!future)
      return windowIn(min, past ? Math.min(max, Math.max(now, min + 30 * DAY)) : max, now, this.hint.kind?.date);
    // A fixed date stays in the future longest when it is as late as the other rules allow.
    const start = this.now === undefined ? LATER : now + DAY;
    if (max < start + DAY) return [Math.max(min, max - DAY), max];
    return [Math.max(min, start), Math.min(max, Math.max(min, start) + YEAR)];
  }

  draw(run: Run, stream: number, range: Range | undefined): Drawn {
    const { spec, usual } = this;
    run.random.seek(stream);
    // The rest would come to the same, more slowly.
    if (this.dependsOnNothing && !range && !run.variation.isWild)
      return inputForm(this.everyday(run, this.ends, usual), spec.formats[0]);
    const ends = range ? this.endsOf(range) : this.ends;
    if (ends[0] > ends[1]) {
      const crossed = crossing(range ?? spec.range, (time) => new Date(time).toISOString());
      return fail('contradiction', 'date.min', crossed ?? 'there is no millisecond between its bounds');
    }
    const time = this.timeWithin(run, ends, range ? this.usualIn(ends) : usual);
    return failed(time) ? time : inputForm(time, this.formatFor(run));
  }

  private timeWithin(run: Run, ends: Window, usual: Window): number | Failure {
    const { spec } = this;
    const { random } = run;
    const { 0: min, 1: max } = ends;
    const { 0: from, 1: to } = usual;
    const everyday = this.everyday(run, [spec.future ? from : min, spec.past ? to : max], usual);
    const fixed = run.variation.isWild
      ? wildTime(random, spec.future ? from : min, spec.past ? to : max, everyday)
      : everyday;
    const time = spec.future || spec.past ? byTheClock(random, spec, fixed, ends) : fixed;
    if (failed(time) || spec.unit <= 1) return time;
    // Rounding goes away from the clock, and stays inside the bounds as they are on the grid themselves.
    return Math[spec.past ? 'floor' : 'ceil'](time / spec.unit) * spec.unit + 0;
  }

  /** Where the record's other times put it. If the rules have no room there, it is still no earlier than it should be. */
  private everyday(run: Run, ends: Window, usual: Window): number {
    const time = this.timeline(run, usual, this.step);
    if (time >= ends[0] && time <= ends[1]) return time;
    const earliest = earliestFor(run, this.hint);
    if (!(earliest > usual[0] && earliest <= ends[1])) return timeIn(run.random, usual[0], usual[1], this.step);
    return timeIn(run.random, earliest, Math.min(ends[1], Math.max(usual[1], earliest + DAY)), this.step);
  }

  private formatFor({ random, variation, budget }: Run): string | undefined {
    if (!this.isPatterned) return this.spec.formats[0];
    // A pattern may not be able to say any time that the other rules allow.
    const goesBare = variation.isWild && budget.effort === LAST_RESORT && random.chance(0.1);
    return goesBare ? undefined : random.pick(this.spec.formats);
  }

  domain(): Domain | undefined {
    const { spec } = this;
    const [min, max] = this.ends;
    const [format] = spec.formats;
    if (min > max || this.isPatterned || spec.future || spec.past) return undefined;
    const unit = Math.max(spec.unit, format === 'unix' || max - min > YEAR ? SECOND : 1);
    const stretch = ([from, to]: Window) => ({ first: Math.ceil(from / unit), last: Math.floor(to / unit) });
    const { size, usual, at } = numbering(stretch(this.ends), stretch(this.usual));
    return usual > 0
      ? { size, usual, complete: unit === spec.unit, at: (index) => inputForm(at(index) * unit, format) }
      : undefined;
  }
}

export const compileDate: Compile<DateSpec> = (spec, hint, { policy }) => {
  const drawer = new DateDrawer(spec, hint, policy);
  return {
    spec: drawer.isPatterned ? { ...spec, checked: true } : spec,
    // A date that is sent in a format counts as converted by its spec.
    converts: false,
    draw: (run, stream, _, range) => drawer.draw(run, stream, range),
    domain: once(() => drawer.domain()),
  };
};
