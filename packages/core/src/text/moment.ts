// Writes a time in the notation of Moment's format strings, which `@joi/date` takes. Fields are always those of UTC, so
// that a seed gives the same text in every time zone.
const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];
const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
const DAY = 86_400_000;

const LOCALISED: Record<string, string> = {
  LT: 'h:mm A',
  LTS: 'h:mm:ss A',
  L: 'MM/DD/YYYY',
  LL: 'MMMM D, YYYY',
  LLL: 'MMMM D, YYYY h:mm A',
  LLLL: 'dddd, MMMM D, YYYY h:mm A',
  l: 'M/D/YYYY',
  ll: 'MMM D, YYYY',
  lll: 'MMM D, YYYY h:mm A',
  llll: 'ddd, MMM D, YYYY h:mm A',
};

const TOKEN =
  /\[[^\]]*\]|\\.|LTS?|L{1,4}|l{1,4}|[MDQ]o|Y{4}|YY?|G{4}|M{1,4}|D{1,4}|d{1,4}|S{1,9}|([HhkmsWZ])\1?|[AaEQXx]/g;

function ordinal(value: number): string {
  const teen = Math.floor((value % 100) / 10) === 1;
  return `${value}${(!teen && ['th', 'st', 'nd', 'rd'][value % 10]) || 'th'}`;
}

function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 1)) / DAY) + 1;
}

/** An ISO week belongs to the year that has its Thursday. */
function thursdayOf(date: Date): Date {
  return new Date(date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY);
}

/** For each letter, the number or the word that it stands for. `size` is how often the letter is repeated. */
const FIELDS: Record<string, (date: Date, size: number) => number | string> = {
  Y: (date, size) => (size === 2 ? date.getUTCFullYear() % 100 : date.getUTCFullYear()),
  G: (date) => thursdayOf(date).getUTCFullYear(),
  Q: (date) => Math.floor(date.getUTCMonth() / 3) + 1,
  M: (date, size) =>
    size > 2 ? (MONTHS[date.getUTCMonth()] as string).slice(0, size === 3 ? 3 : 9) : date.getUTCMonth() + 1,
  W: (date) => Math.ceil(dayOfYear(thursdayOf(date)) / 7),
  D: (date, size) => (size > 2 ? String(dayOfYear(date)).padStart(size === 4 ? 3 : 1, '0') : date.getUTCDate()),
  d: (date, size) =>
    size > 1 ? (WEEKDAYS[date.getUTCDay()] as string).slice(0, size === 4 ? 9 : size) : date.getUTCDay(),
  E: (date) => date.getUTCDay() || 7,
  H: (date) => date.getUTCHours(),
  h: (date) => date.getUTCHours() % 12 || 12,
  k: (date) => date.getUTCHours() || 24,
  m: (date) => date.getUTCMinutes(),
  s: (date) => date.getUTCSeconds(),
  S: (date, size) => String(date.getUTCMilliseconds()).padStart(3, '0').padEnd(size, '0').slice(0, size),
  A: (date) => (date.getUTCHours() < 12 ? 'AM' : 'PM'),
  a: (date) => (date.getUTCHours() < 12 ? 'am' : 'pm'),
  Z: (_, size) => (size === 1 ? '+00:00' : '+0000'),
  X: (date) => Math.floor(date.getTime() / 1000),
  x: (date) => date.getTime(),
};

function field(token: string, date: Date): string {
  if (token.startsWith('[')) return token.slice(1, -1);
  if (token.startsWith('\\')) return token.slice(1);
  const value = FIELDS[token.charAt(0)]?.(date, token.length) ?? formatMoment(LOCALISED[token] as string, date);
  if (typeof value === 'string') return value;
  return token.endsWith('o') ? ordinal(value) : String(value).padStart(token.length, '0');
}

export function formatMoment(format: string, date: Date): string {
  return format.replace(TOKEN, (token) => field(token, date));
}
