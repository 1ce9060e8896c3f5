// Columns that hold a day, a moment or a time of day.

import { types } from 'node:util';
import { type Codec, type ColumnType, DAY, FineTime } from './type.ts';

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:\.(\d+))?)? ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const TIME_OF_DAY = /^-?\d{1,3}:[0-5]\d(?::[0-5]\d(?:\.(\d+))?)?(?: ?[ap]m)?(Z|[+-]\d\d(?::?\d\d)?)?$/i;
const CUT = 'would lose its time of day, or a part of it';
const NOT_A_DATE = 'is neither a date nor text in ISO form';

/** A moment, as a `Date` or a text gives it. */
interface Moment {
  readonly date: Date;
  /** The digits after the milliseconds, without the zeros at their end. */
  readonly finer: string;
  /** For a text with a time of day and no zone, that text as every database reads it. */
  readonly wallClock?: string | undefined;
}

/** As in JavaScript, a bare day is in UTC. A time without a zone is by `clock`. */
function parse(text: string, clock: string): Moment | undefined {
  const [, day, minutes, seconds = ':00', fraction = '', zone] =
    ISO.exec(text.replace(/^(\d{4})[/.](\d\d)[/.]/, '$1-$2-')) ?? [];
  // JavaScript would turn 30 February into a day of March.
  if (day === undefined || new Date(day).toJSON()?.slice(0, 10) !== day) return undefined;
  if (minutes === undefined) return { date: new Date(day), finer: '' };
  const offset = (zone ?? clock).replace(/^([+-]\d\d):?(\d\d)?$/, (_, hours, rest = '00') => `${hours}:${rest}`);
  const date = new Date(
    `${day}T${minutes}${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}${offset === 'local' ? '' : offset}`,
  );
  const wallClock = zone ? undefined : `${day} ${minutes}${seconds}${fraction && `.${fraction}`}`;
  return { date, finer: fraction.slice(3).replace(/0+$/, ''), wallClock };
}

function momentOf(value: unknown, clock: string): Moment | undefined {
  const moment = types.isDate(value)
    ? { date: value, finer: '' }
    : typeof value === 'string'
      ? parse(value, clock)
      : undefined;
  return moment && !Number.isNaN(moment.date.getTime()) ? moment : undefined;
}

/** The milliseconds between two moments that a column can tell apart. */
export function stepOf({ kind, scale = 3, dateForm }: ColumnType): number {
  if (dateForm && dateForm !== 'day') return 1000;
  return kind === 'date' || dateForm ? DAY : 10 ** Math.max(0, 3 - scale);
}

/** When clocks go back, an hour's times come twice, and the second would be read as the first. */
function isRepeated(date: Date): boolean {
  const time = date.getTime();
  return (
    date.getTimezoneOffset() !== new Date(time - 7_200_000).getTimezoneOffset() &&
    new Date(time).setHours(date.getHours()) !== time
  );
}

export function momentCodec(type: ColumnType): Codec {
  const { kind, min = -Infinity, max = Infinity, scale = 0, clock: ownClock, infinite } = type;
  const clock = kind === 'date' ? 'Z' : (ownClock ?? 'local');
  const step = stepOf(type);
  const isEndless = (value: unknown): boolean => infinite === true && (value === 'infinity' || value === '-infinity');
  return {
    problemWith(value) {
      const moment = momentOf(value, clock);
      if (!moment) return isEndless(value) ? undefined : NOT_A_DATE;
      const time = moment.date.getTime();
      if (time < min || time > max) return 'is outside the dates that it holds';
      if (time % step !== 0 || moment.finer.length > Math.max(0, scale - 3)) return CUT;
      return ownClock === 'local' && isRepeated(moment.date)
        ? 'falls in an hour that the local clock repeats'
        : undefined;
    },
    parameter(value) {
      if (typeof value !== 'string') return value as Date;
      const moment = parse(value, clock);
      if (!moment) return value;
      if (ownClock && moment.wallClock) return moment.wallClock;
      return moment.finer ? new FineTime(moment.date, moment.finer) : moment.date;
    },
    forms(text) {
      const { date, finer } = momentOf(text, clock) ?? {};
      if (!date) return [text];
      const iso = date.toISOString();
      if (kind === 'date') return [date, text, iso];
      return finer ? [iso.replace('Z', `${finer}Z`), date, iso] : [date, iso, text];
    },
  };
}

export function timeOfDayCodec({ scale = 0, zoned }: ColumnType): Codec {
  return {
    problemWith(value) {
      const [matched, fraction = '', zone] = (typeof value === 'string' && TIME_OF_DAY.exec(value)) || [];
      if (matched === undefined) return "is not a time of day, such as '09:30:00'";
      if (zone && !zoned) return 'would lose its zone';
      return fraction.replace(/0+$/, '').length > scale ? 'would lose a part of its second' : undefined;
    },
    parameter: String,
  };
}
