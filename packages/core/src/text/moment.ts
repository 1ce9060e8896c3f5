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

function field(token: string, date: Date): string {
  const size = token.length;
  const number = (value: number, width = size): string =>
    token.endsWith('o') ? ordinal(value) : String(value).padStart(width, '0');
  const hours = date.getUTCHours();
  switch (token[0]) {
    case '[':
      return token.slice(1, -1);
    case '\\':
      return token.slice(1);
    case 'Y':
      return number(size === 2 ? date.getUTCFullYear() % 100 : date.getUTCFullYear());
    case 'G':
      return number(thursdayOf(date).getUTCFullYear());
    case 'Q':
      return number(Math.floor(date.getUTCMonth() / 3) + 1);
    case 'M':
      return size > 2
        ? (MONTHS[date.getUTCMonth()] as string).slice(0, size === 3 ? 3 : 9)
        : number(date.getUTCMonth() + 1);
    case 'W':
      return number(Math.ceil(dayOfYear(thursdayOf(date)) / 7));
    case 'D':
      return size > 2 ? number(dayOfYear(date), size === 4 ? 3 : 1) : number(date.getUTCDate());
    case 'd':
      return size > 1
        ? (WEEKDAYS[date.getUTCDay()] as string).slice(0, size === 4 ? 9 : size)
        : number(date.getUTCDay());
    case 'E':
      return number(date.getUTCDay() || 7);
    case 'H':
      return number(hours);
    case 'h':
      return number(hours % 12 || 12);
    case 'k':
      return number(hours || 24);
    case 'm':
      return number(date.getUTCMinutes());
    case 's':
      return number(date.getUTCSeconds());
    case 'S':
      return number(date.getUTCMilliseconds(), 3).padEnd(size, '0').slice(0, size);
    case 'A':
      return hours < 12 ? 'AM' : 'PM';
    case 'a':
      return hours < 12 ? 'am' : 'pm';
    case 'Z':
      return size === 1 ? '+00:00' : '+0000';
    case 'X':
      return String(Math.floor(date.getTime() / 1000));
    case 'x':
      return String(date.getTime());
    default:
      return formatMoment(LOCALISED[token] as string, date);
  }
}

export function formatMoment(format: string, date: Date): string {
  return format.replace(TOKEN, (token) => field(token, date));
}
