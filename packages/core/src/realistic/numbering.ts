// Puts a number into a believable text, for `unique`. Whatever the text, two numbers never give the same result.

export type Numbering = (text: string, index: number) => string;

/** The numberings that keep a text's shape take this many numbers. */
export const SHAPED_CAPACITY = 1e9;

const padded = (number: number, length: number, radix = 10): string => number.toString(radix).padStart(length, '0');

/** Multiplying by an odd number scatters 32 bits without making two alike. */
const scattered = (index: number): string => padded(Math.imul(index + 1, 0x9e3779b1) >>> 0, 8, 16);

/** The number can be read back from the text's last digits. Later attempts are shorter. */
export function appendNumber(text: string, index: number, attempt: number): string {
  const stem = (attempt > 3 ? text.slice(0, Math.max(1, 12 - attempt)) : text).replace(/[\d\s]+$/, '');
  return index === 0 && stem ? stem : `${stem}${stem.includes(' ') ? ' ' : ''}${index}`;
}

/** Before the first of some marks, such as the `@` of an address, or else at the end. */
export function before(mark: RegExp): Numbering {
  return (text, index) => {
    const found = text.search(mark);
    const end = found < 0 ? text.length : found;
    return `${text.slice(0, end).replace(/\d+$/, '')}${index || ''}${text.slice(end)}`;
  };
}

/** For a text of digits, which should be no shorter than usual. */
export function countingFrom(first: number): Numbering {
  return (_, index) => String(first + index);
}

/** For an id, a hash or a code, whose last characters may be any. */
export const inTail: Numbering = (text, index) =>
  text.slice(0, -8) + (/[a-z]/.test(text) ? scattered(index) : scattered(index).toUpperCase());

/** Keeps a phone number's layout. It goes through the numbers kept for fiction in each area code before any others. */
export const inPhone: Numbering = (text, index) => {
  const digits = [...`${200 + (index % 800)}${5_550_100 + Math.floor(index / 800)}`];
  const filled = [...text].reverse().map((char) => (/\d/.test(char) && digits.pop()) || char);
  return digits.join('') + filled.reverse().join('');
};

export const asPostcode: Numbering = (_, index) => {
  const round = Math.floor(index / 90_000);
  return `${10_000 + ((index * 7919) % 90_000)}${round > 0 ? `-${padded(round, 4)}` : ''}`;
};

/** From the private network 10.0.0.0/8 on. */
export const asIp: Numbering = (_, index) =>
  [10 + (index >>> 24), (index >>> 16) & 255, (index >>> 8) & 255, index & 255].join('.');

/** An address that is administered locally, and so no maker's. */
export const asMac: Numbering = (_, index) => `02:00${scattered(index).replace(/../g, ':$&')}`;

export const asVersion: Numbering = (_, index) =>
  `${Math.floor(index / 200)}.${Math.floor(index / 10) % 20}.${index % 10}`;

export const asColour: Numbering = (_, index) => `#${padded(index, 6, 16)}`;

/** Minutes first, and then ever finer times. */
export const asTimeOfDay: Numbering = (_, index) => {
  const [minute, finer] = [index % 1440, Math.floor(index / 1440)];
  const seconds =
    finer > 0 ? `:${padded(finer % 60, 2)}${finer >= 60 ? `.${padded(Math.floor(finer / 60), 3)}` : ''}` : '';
  return `${padded(Math.floor(minute / 60), 2)}:${padded(minute % 60, 2)}${seconds}`;
};

/** For a code that is written from its digits, such as one with a check digit. */
export function fromDigits(length: number, write: (digits: string) => string): Numbering {
  return (_, index) => write(padded(((index % SHAPED_CAPACITY) * 7_654_321 + 1) % SHAPED_CAPACITY, length));
}
