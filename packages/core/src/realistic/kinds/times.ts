import { REMOVED, stageOfWord } from '../agreement/stages.ts';
import { timeOf } from '../agreement/timeline.ts';
import { asTimeOfDay } from '../numbering.ts';
import { DAYS } from '../subjects/subject.ts';
import { ANCHOR } from '../time.ts';
import type { DateStyle, Form, Kind } from '../types.ts';
import { mostlySmall, oneOf, usually, whole } from './kind.ts';

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** A time of day. An end comes one to three hours after its start, or in the afternoon. */
const clock: Form =
  (_, { kind, after, words }) =>
  (setting) => {
    const [, hours, minutes] = /^(\d\d):(\d\d)/.exec(String(setting.sibling(after[0]))) ?? [];
    const { random } = setting;
    const [from, to] = kind?.role === 'start' ? [7, 12] : kind?.role === 'end' ? [16, 21] : [6, 22];
    const follows = hours && kind?.role === 'end' && !words.some((word) => word.startsWith('clos'));
    const hour = follows ? Math.min(23, Number(hours) + random.int(1, 3)) : random.int(from, to);
    return `${twoDigits(hour)}:${follows && hour > Number(hours) ? minutes : follows ? '59' : twoDigits(random.below(4) * 15)}`;
  };

const dated = (names: string, role: string, date: DateStyle): Kind => ({ names, role, date });
const withClock = (kind: Kind, names: string): Kind => ({ ...kind, names, forms: [clock], numbered: asTimeOfDay });

const CREATED = dated('createdat', 'created', { from: -3, to: -0.1 });
const UPDATED = dated('updatedat', 'updated', { from: -1, to: 0 });
const DELETED = dated('deletedat', 'deleted', { from: -1, to: 0 });
const BIRTH = dated('birthdate', 'birth', { from: -80, to: -18.1, days: true });
const FOUNDED = dated('foundeddate', 'founded', { from: -14, to: -0.2, days: true });
const START = dated('startdate', 'start', { from: -1, to: 0.2 });
const END = dated('enddate', 'end', { from: 0, to: 0.5 });
const EXPIRY = dated('expiresat', 'expiry', { from: 0.05, to: 1 });
const EVENT = dated('timestamp date datetime at', 'event', { from: -2, to: 0 });
const [START_TIME, END_TIME, TIME] = [
  withClock(START, 'starttime'),
  withClock(END, 'endtime'),
  withClock(EVENT, 'time'),
];

const BY_WORD: readonly (readonly [RegExp, Kind])[] = [
  [/^(birth|birthday|birthdate|born|dob)$/, BIRTH],
  [/^(created?|createdat|creation|inserted|registered|registration|joined|signup|added|opened|ctime)$/, CREATED],
  [/^(updated?|updatedat|modified|modification|edited|changed|last|lastmod|mtime|seen)$/, UPDATED],
  [/^(expires?|expiry|expiration|exp|due|deadline|renewal|renews|next|estimated|expected|maturity|validity)$/, EXPIRY],
  [/^(founded|established|released?|hired?|joining|manufactured?|built)$/, FOUNDED],
];
/** Keys that are a time with no word that says so. */
const TIMES_ALONE =
  /^(birthday|birthdate|born|dob|created|updated|modified|lastmodified|lastupdated?|lastlogin|lastseen|lastmod|expires|expiry|deadline|checkin|checkout|since|until|ctime|mtime|iat|exp|validfrom|validto|validuntil|start|end|published|issued|released|submitted)$/;
const TAKES_TIME =
  /^(cook|prep|preparation|wait|read|lead|response|processing|travel|total|estimated|run|idle|handling)(ing)? time$/;
const TIME_WORDS = /^(at|on|date|datetime|timestamp|time|utc|createdat|updatedat|birthdate|birthday|dob)$/;

function saysTime(words: readonly string[], type: string): boolean {
  const name = words.join('');
  if (type === 'date' || (TIMES_ALONE.test(name) && !(type === 'number' && /^(start|end)$/.test(name)))) return true;
  const last = words.findLast((word) => !/^(ms|unix|epoch|from|to|start|end|min|max|before|after|\d+)$/.test(word));
  return TIME_WORDS.test(last ?? '') || (words[0] === 'date' && words.length === 2 && words[1] !== 'format');
}

/** Which of a record's times a key is, if it is one. */
export function timeKindOf(words: readonly string[], side: string | undefined, type: string): Kind | undefined {
  if (type === 'object' || !saysTime(words, type)) return undefined;
  if (type !== 'date' && TAKES_TIME.test(words.slice(-2).join(' '))) return DURATION;
  const named = BY_WORD.find(([pattern]) => words.some((word) => pattern.test(word)))?.[1];
  const isClock = words.at(-1) === 'time' && !named;
  if (side && (!named || words.length > 2))
    return side === 'low' ? (isClock ? START_TIME : START) : isClock ? END_TIME : END;
  const stages = words.flatMap((word) => stageOfWord(word) ?? []);
  if (named || stages.includes(REMOVED)) return named ?? DELETED;
  // A `cookTime` is a number of minutes.
  if (isClock && type === 'number' && words.length > 1 && !words.some((word) => word.endsWith('ed'))) return DURATION;
  return isClock && stages.length === 0 ? TIME : EVENT;
}

const inFives: Kind['suggest'] =
  (_, { min, max }) =>
  ({ random }) =>
    min >= 10 ? Math.round(random.int(min, max) / 5) * 5 : undefined;

/** In the unit that suits the subject, or as digits in another language. */
const lengthOfTime: Form = (lexicon, hint) => {
  const [, longest = 0] = hint.about?.subject.span ?? [];
  const unit = longest > 365 * DAYS ? 'months' : longest > 60 * DAYS ? 'weeks' : longest > DAYS ? 'days' : undefined;
  const texts = unit
    ? [3, 4, 6, 8, 12].map((count) => `${count} ${unit}`)
    : ['15 minutes', '30 minutes', '45 minutes', '1 hour'];
  return oneOf(...(lexicon.isEnglish ? texts : ['00:30', '00:45', '01:00']))(lexicon, hint);
};

const DURATION: Kind = {
  names: 'duration runtime tenure',
  forms: [lengthOfTime, oneOf('30m', '1h', '2h')],
  number: whole(10, 90),
  scale: 'duration',
  suggest: inFives,
};

const yearOfBirth: Kind['suggest'] =
  ({ related }, _, style) =>
  (setting) =>
    new Date(
      timeOf(setting.sibling(related.birth)) || (style.now ?? ANCHOR) - setting.random.int(18, 75) * 31_557_600_000,
    ).getUTCFullYear();

export const TIMES: readonly Kind[] = [
  ...[CREATED, UPDATED, DELETED, BIRTH, FOUNDED, START, END, EXPIRY, EVENT, START_TIME, END_TIME, TIME, DURATION],
  { names: 'year', number: whole(2005, 2025) },
  {
    names: 'academicyear schoolyear fiscalyear financialyear',
    forms: [oneOf('2023-2024', '2024-2025'), oneOf('2023/2024', '2024/2025'), oneOf('2023-24', '2024-25')],
    number: whole(2020, 2025),
  },
  { names: 'birthyear', number: whole(1945, 2006), suggest: yearOfBirth },
  { names: 'expyear expiryyear expirationyear', number: whole(2030, 2039) },
  {
    names: 'month',
    forms: [oneOf('January', 'March', 'May', 'June', 'September', 'October', 'December')],
    number: whole(1, 12),
  },
  { names: 'months semester', number: whole(1, 12) },
  {
    names: 'day',
    forms: [oneOf('Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday')],
    number: whole(1, 28),
  },
  {
    names: 'weekday',
    forms: [oneOf('Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday')],
    number: whole(0, 6),
  },
  { names: 'days nights', number: whole(1, 21), suggest: mostlySmall },
  { names: 'week weeks quarter', number: whole(1, 4) },
  { names: 'years experience yoe', number: whole(1, 20), suggest: mostlySmall },
  { names: 'hour', number: whole(0, 23) },
  { names: 'hours', forms: [oneOf('09:00-17:00', '08:00-18:00', '10:00-22:00')], number: whole(1, 40) },
  { names: 'minute second seconds', number: whole(0, 59) },
  { names: 'minutes mins', ...usually(5, 10, 15, 20, 30, 45, 60) },
  { names: 'dateformat', forms: [oneOf('YYYY-MM-DD', 'DD/MM/YYYY', 'MM/DD/YYYY')] },
];
