// Tests that a value might have to pass, where a rule has refused it and could not be read.

import type { Random } from '../../random/random.ts';
import { ANCHOR, DAY, LATER, YEAR } from '../../realistic/time.ts';
import { escapeRegex } from '../../text/rules.ts';
import type { Narrowing } from '../destination.ts';
import type { Comparison, Test } from '../row-rules.ts';

/** Forms of text that code in a database often takes apart: a version, digits, a word, a code, a slug, an address. */
const FORMS = [
  /^[1-9]\.\d\.\d{1,3}$/,
  /^[1-9]\d{0,8}$/,
  /^[a-z]{3,12}$/,
  /^[A-Z]{2,8}$/,
  /^[a-z]{3,8}-[a-z]{3,8}$/,
  /^[a-z]{4,10}@example\.com$/,
  /^https:\/\/example\.com\/[a-z]{4,10}$/,
];

export interface Suspect {
  readonly narrowing: Narrowing;
  /** Whether its values have to differ from row to row. */
  readonly isUnique: boolean;
  /** The texts and numbers in the rule. */
  readonly mentions: readonly unknown[];
  /** Whether dates around today may be tried, which differ from day to day. */
  readonly mayUseClock: boolean;
}

const matching = (regex: RegExp): Test[] => [{ is: 'matching', regex, invert: false }];
const compared = (type: 'number' | 'date', rule: Comparison, limit: number): Test => ({
  is: 'compared',
  type,
  rule,
  limit,
});

/** The future, the distant past, whole days, and perhaps the days around today. */
function aboutDates(random: Random, mayUseClock: boolean): Test[] {
  const today = Math.floor(Date.now() / DAY) * DAY;
  const between = (from: number, to: number): Test[] => [compared('date', 'min', from), compared('date', 'max', to)];
  const future = between(LATER, LATER + YEAR);
  const past = between(ANCHOR - 60 * YEAR, ANCHOR - 25 * YEAR);
  const nearby = [between(today + 2 * DAY, today + 6 * DAY), between(today - 5 * DAY, today)];
  return random.pick([future, future, past, [{ is: 'multiple', step: DAY }], ...(mayUseClock ? nearby : [])]);
}

/** A value that a rule mentions may be the very one that it wants, or a limit, or a part of it. */
function near(random: Random, value: unknown, isUnique: boolean): Test[] {
  if (typeof value === 'boolean' || (!isUnique && random.chance(0.6))) return [{ is: 'among', values: [value] }];
  if (typeof value === 'number') return [compared('number', random.pick(['greater', 'less']), value)];
  const text = escapeRegex(String(value));
  return matching(new RegExp(random.pick([`^${text}`, `${text}$`])));
}

/** A number that a rule mentions may be a length. */
function aboutTexts(random: Random, mentions: readonly unknown[]): Test[] {
  const lengths = mentions.filter(
    (value): value is number => Number.isInteger(value) && Number(value) > 1 && Number(value) < 1000,
  );
  if (lengths.length === 0 || random.chance(0.6)) return matching(random.pick(FORMS));
  const limit = random.pick(lengths);
  const rules = random.pick<Comparison[]>([['greater'], ['less'], ['min', 'max']]);
  return rules.map((rule) => ({ is: 'sized', rule, limit }));
}

export function guessTests(random: Random, { narrowing, isUnique, mentions, mayUseClock }: Suspect): Test[] {
  const { type, shape, fits } = narrowing;
  if (type === 'date') return aboutDates(random, mayUseClock);
  if (type === 'number' && random.chance(0.25)) return [compared('number', 'min', 10 ** random.int(1, 9))];
  const values = [...mentions, 0, 1, true, false].filter((value) => typeof value === type && fits(value));
  if (type === 'string' && !shape && (values.length === 0 || random.chance(0.4))) return aboutTexts(random, mentions);
  return values.length > 0 ? near(random, random.pick(values), isUnique) : [];
}
