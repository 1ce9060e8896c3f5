// Texts that a rule which cannot be read is likely to want, and that no kind of key has. They are tried in this order.
import type { Random } from '../../random/random.ts';
import { ANCHOR, DAY, LATER } from '../../realistic/time.ts';
import { DIGITS, HEX, LOWER, UPPER } from '../../text/alphabet.ts';

type Guess = (random: Random) => string;

const iso = (random: Random, around = ANCHOR): string => new Date(around - random.below(900) * DAY).toISOString();
const base64url = (value: object): string =>
  btoa(JSON.stringify(value)).replace(/=+$/, '').replaceAll('+', '-').replaceAll('/', '_');
const dayWith =
  (mark: string): Guess =>
  (random) =>
    [`0${random.int(1, 9)}`, `0${random.int(1, 9)}`, random.int(1990, 2020)].join(mark);
const localPhone =
  (length: number): Guess =>
  (random) =>
    `0${random.text(DIGITS, length - 1)}`;
const digits =
  (length: number): Guess =>
  (random) =>
    random.text(DIGITS, length);

export const COMMON_FORMATS: Readonly<Record<string, Guess>> = {
  jsonObject: (random) => JSON.stringify({ [random.text(LOWER, 4)]: random.below(100) }),
  jsonArray: (random) => JSON.stringify([random.below(100), random.below(100)]),
  pastTime: (random) => iso(random),
  pastDay: (random) => iso(random).slice(0, 10),
  futureTime: (random) => iso(random, LATER),
  futureDay: (random) => iso(random, LATER).slice(0, 10),
  sqlTime: (random) => iso(random).slice(0, 19).replace('T', ' '),
  month: (random) => iso(random).slice(0, 7),
  dayWithSlashes: dayWith('/'),
  dayWithDashes: dayWith('-'),
  dayWithDots: dayWith('.'),
  timeOfDay: (random) => `1${random.below(10)}:${random.int(10, 59)}:${random.int(10, 59)}`,
  digit: (random) => String(random.int(1, 9)),
  decimal: (random) => `${random.int(1, 99)}.${random.int(10, 99)}`,
  decimalWithComma: (random) => `${random.int(1, 9)},${random.int(10, 99)}`,
  commaList: (random) => `${random.text(LOWER, 4)},${random.text(LOWER, 5)}`,
  sortOrder: (random) => `${random.text(LOWER, 4)}:${random.pick(['asc', 'desc'])}`,
  duration: (random) => `${random.int(1, 59)}${random.pick(['s', 'm', 'h', 'd'])}`,
  cron: (random) => `${random.below(60)} ${random.below(24)} * * *`,
  jwt: (random) =>
    `${base64url({ alg: 'HS256', typ: 'JWT' })}.${base64url({ sub: random.text(DIGITS, 6) })}.${random.text(LOWER, 43)}`,
  base64: (random) => btoa(random.text(LOWER, 12)),
  ethereumAddress: (random) => `0x${random.text(HEX, 40)}`,
  ethereumHash: (random) => `0x${random.text(HEX, 64)}`,
  ulid: (random) => `01${random.text('0123456789ABCDEFGHJKMNPQRSTVWXYZ', 24)}`,
  cuid: (random) => `c${random.text(LOWER + DIGITS, 24)}`,
  britishPhone: (random) => `+442079460${random.text(DIGITS, 3)}`,
  cidr: (random) => `192.0.2.0/${random.int(24, 32)}`,
  lowerCase: (random) => random.text(LOWER, 6),
  upperCase: (random) => random.text(UPPER, 6),
  boolean: (random) => random.pick(['true', 'false']),
  country: (random) => random.pick(['US', 'GB', 'DE']),
  currency: (random) => random.pick(['USD', 'EUR']),
  localPhone9: localPhone(9),
  localPhone11: localPhone(11),
  bearerToken: (random) => `Bearer ${random.text(HEX, 32)}`,
  language: () => 'en',
  timeZone: () => 'UTC',
  digits4: digits(4),
  digits6: digits(6),
  digits9: digits(9),
  digits10: digits(10),
  digits11: digits(11),
  digits12: digits(12),
  digits14: digits(14),
};

/** A password with as many characters of each class as its length has room for. */
export function strongPassword(random: Random, length: number): string {
  const classes = [LOWER, UPPER, DIGITS, '!@#$%&*'];
  return Array.from({ length }, (_, i) => random.pick(classes[i % 4] as string)).join('');
}

/** A rule for phones often goes by the digit after the zero. */
export const LOCAL_PHONES: readonly Guess[] = [...'123456789'].map(
  (digit) => (random) => `0${digit}${random.text(DIGITS, 8)}`,
);
