// The times of one record are in order: it is made, things happen to it, and an end comes a fitting span after its start.

import type { Random } from '../../random/random.ts';
import { isDate } from '../../util/kinds.ts';
import type { Setting, Style } from '../setting.ts';
import { GENERAL } from '../subjects/index.ts';
import { DAYS, type Scale } from '../subjects/subject.ts';
import { ANCHOR, DAY, SECOND, timeIn, type Window, YEAR } from '../time.ts';
import type { Hint } from '../types.ts';

const HOUR = 3600 * SECOND;

/** The time that a value stands for, or `NaN`. Only forms that mean the same in every time zone are read. */
export function timeOf(value: unknown): number {
  if (isDate(value)) return value.getTime();
  if (typeof value === 'number') return Math.abs(value) < 1e11 ? value * 1000 : value;
  if (typeof value !== 'string') return Number.NaN;
  if (/^\d{10}(\d{3})?$/.test(value)) return timeOf(Number(value));
  const [, day, time = '00:00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)([+-]\d\d:\d\d)?)?/.exec(value) ?? [];
  return day ? Date.parse(`${day}T${time}${zone}`) : Number.NaN;
}

function extreme(setting: Setting, keys: readonly string[], pick: typeof Math.max): number {
  let found = pick();
  for (const key of keys) found = pick(found, timeOf(setting.sibling(key)) || found);
  return found;
}

/** The hours from a start to its end. */
function spanOf({ words, about, kind }: Hint): Scale {
  const own = about?.subject.span;
  if (kind?.role === 'expiry')
    return words.includes('due') || words.includes('deadline') ? [3 * DAYS, 30 * DAYS] : [30 * DAYS, 365 * DAYS];
  if (words.includes('time')) return own && own[1] <= DAYS ? own : [1, 4];
  if (words.includes('checkout') && !own) return [1 * DAYS, 10 * DAYS];
  // Dates without a time of day are days apart, even for what takes hours.
  return own && (own[1] > DAYS || !words.includes('date')) ? own : own ? [1 * DAYS, 3 * DAYS] : GENERAL.span;
}

function afterSpan(random: Random, start: number, [least, most]: Scale): number {
  const unit = least >= DAYS ? DAY : HOUR / 4;
  const steps = Math.floor(random.float() ** 1.5 * (((most - least) * HOUR) / unit + 1));
  return start + least * HOUR + steps * unit;
}

/** Things that are planned start on a quarter of an hour, in the daytime. */
function onTheClock(random: Random, time: number): number {
  return Math.floor(time / DAY) * DAY + random.int(8 * 4, 18 * 4) * (HOUR / 4);
}

function bornAt(setting: Setting, { related, about }: Hint, now: number): number | undefined {
  const [least, most] = about?.subject.age ?? [];
  const given = Number(setting.sibling(related.age) ?? Number.NaN);
  const age = given >= 0 ? Math.floor(given) : least && most && setting.random.int(least, most);
  if (age === undefined) return undefined;
  const birthday = new Date(now);
  birthday.setUTCFullYear(birthday.getUTCFullYear() - age);
  return Math.floor(birthday.getTime() / DAY - setting.random.int(1, 360)) * DAY;
}

/** Draws a time in the everyday window, or where the record's other times put it. It may be outside the rules. */
export function timelineFor(hint: Hint, style: Style): (setting: Setting, usual: Window, step: number) => number {
  const now = style.now ?? ANCHOR;
  const role = hint.kind?.role;
  const span = spanOf(hint);

  function after({ random }: Setting, earlier: number, later: number, step: number): number {
    if (role === 'end' || role === 'expiry') return afterSpan(random, earlier, span);
    if (role === 'start') return Math.max(earlier, onTheClock(random, earlier + random.int(1, 30) * DAY));
    // A record is changed at any time, while one step follows another within days.
    const reach = role === 'updated' || role === 'deleted' || hint.after.length === 0 ? Infinity : earlier + 5 * DAY;
    const to = Math.min(later, reach, Math.max(now, earlier + HOUR / 60));
    return timeIn(random, earlier, Math.max(earlier, to), step);
  }

  return (setting, usual, step) => {
    const born = role === 'birth' ? bornAt(setting, hint, now) : undefined;
    if (born !== undefined) return born;
    const earlier = extreme(setting, hint.after, Math.max);
    const later = extreme(setting, hint.before, Math.min);
    if (earlier > -Infinity) return after(setting, earlier, later, step);
    const floor = role === 'birth' || role === 'founded' ? -Infinity : setting.notBefore();
    if (later < Infinity) {
      const lead =
        role === 'start'
          ? afterSpan(setting.random, 0, span)
          : setting.random.int(HOUR / SECOND, YEAR / SECOND / 4) * SECOND;
      return Math.min(later, Math.max(floor, later - lead));
    }
    const from = Math.max(floor, usual[0]);
    const time = timeIn(setting.random, from, Math.max(usual[1], from + (from > usual[1] ? HOUR / 60 : 0)), step);
    return role === 'start' && step < DAY ? Math.max(from, onTheClock(setting.random, time)) : time;
  };
}

/** The whole years since the person was born. */
export function ageAt(setting: Setting, { related }: Hint, style: Style): number | undefined {
  const born = timeOf(setting.sibling(related.birth));
  if (Number.isNaN(born)) return undefined;
  const [birthday, now] = [new Date(born), new Date(style.now ?? ANCHOR)];
  const years = now.getUTCFullYear() - birthday.getUTCFullYear();
  return years - Number(birthday.setUTCFullYear(now.getUTCFullYear()) > now.getTime());
}

/** The time that a key should not be before, or `-Infinity`. */
export function earliestFor(setting: Setting, { after, kind }: Hint): number {
  return Math.max(extreme(setting, after, Math.max), kind?.role === 'birth' ? -Infinity : setting.notBefore());
}
