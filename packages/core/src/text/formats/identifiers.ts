import type { Random } from '../../random/random.ts';
import { escapeRegex } from '../../util/text.ts';
import { DIGITS } from '../alphabet.ts';
import type { BuilderFor, Words } from './types.ts';

const CODES = Array.from('0123456789abcdef', (char) => char.charCodeAt(0));
const BRACKETS: Record<string, string> = { '{': '}', '[': ']', '(': ')' };

/** The hexadecimal digit at one of the eight places of 32 bits, as a character code. */
const digit = (bits: number, place: number): number => CODES[(bits >>> (28 - place * 4)) & 15] as number;

/** One call makes one flat string, which is several times quicker than joining parts. */
function uuid(a: number, b: number, c: number, d: number, version: number): string {
  const variant = CODES[8 + (c >>> 30)] as number;
  // biome-ignore format: a line for each group
  return String.fromCharCode(
    digit(a, 0), digit(a, 1), digit(a, 2), digit(a, 3), digit(a, 4), digit(a, 5), digit(a, 6), digit(a, 7), 45,
    digit(b, 0), digit(b, 1), digit(b, 2), digit(b, 3), 45,
    48 + version, digit(b, 5), digit(b, 6), digit(b, 7), 45,
    variant, digit(c, 1), digit(c, 2), digit(c, 3), 45,
    digit(c, 4), digit(c, 5), digit(c, 6), digit(c, 7),
    digit(d, 0), digit(d, 1), digit(d, 2), digit(d, 3), digit(d, 4), digit(d, 5), digit(d, 6), digit(d, 7),
  );
}

export function randomUuid(random: Random, version = 4): string {
  return uuid(random.bits(), random.bits(), random.bits(), random.bits(), version);
}

/** Version 7 starts with the time at which it was made. */
function dated(text: string, words: Words): string {
  if (text[14] !== '7') return text;
  const time = Math.max(0, words.time()).toString(16).padStart(12, '0').slice(-12);
  return `${time.slice(0, 8)}-${time.slice(8)}${text.slice(13)}`;
}

export const guid: BuilderFor = ({ options }) => {
  const { separator, wrapper } = options;
  const versions = [(options.version ?? 'uuidv4') as string | string[]].flat().map((name) => Number(name.slice(-1)));
  const open = wrapper === true ? '{' : typeof wrapper === 'string' ? wrapper : '';
  const between = separator === false ? '' : separator === ':' ? ':' : '-';
  const dress = (text: string): string =>
    between === '-' && !open ? text : `${open}${text.replaceAll('-', between)}${BRACKETS[open] ?? ''}`;
  const version = (random: Random): number => (versions.length > 1 ? random.pick(versions) : (versions[0] as number));

  const gaps = separator === undefined ? ['-', '', ':'] : separator === true ? ['-', ':'] : [between];
  const opens = wrapper === undefined ? ['', '{', '[', '('] : wrapper === true ? ['{', '[', '('] : [open];
  const shape = (hex: string, marks: readonly string[]): RegExp[] => {
    const groups = [`${hex}{8}`, `${hex}{4}`, `${marks[0]}${hex}{3}`, `${marks[1]}${hex}{3}`, `${hex}{12}`];
    const forms = opens.flatMap((start) =>
      gaps.map((gap) => escapeRegex(start) + groups.join(gap) + escapeRegex(BRACKETS[start] ?? '')),
    );
    return [new RegExp(`^(?:${forms.join('|')})$`)];
  };
  const marks = [`[${versions.join('')}]`, '[89abAB]'];
  const any = '[\\da-fA-F]';
  return {
    make: (random, words) => dress(dated(randomUuid(random, version(random)), words)),
    // Multiplying by an odd number scatters the index without making two alike.
    numbered: (random, words, index) =>
      dress(
        dated(
          uuid(
            random.bits(),
            random.bits(),
            random.bits(),
            Math.imul(index + random.salt, 0x9e3779b1),
            version(random),
          ),
          words,
        ),
      ),
    capacity: 2 ** 32,
    shapes: () => [shape('[\\da-f]', marks), shape(any, options.version ? marks : [any, any])],
    caseless: true,
    shortest: 32,
    longest: 38,
  };
};

/** Some digits and the check digit that makes them pass Luhn's test. */
export function withCheckDigit(digits: string): string {
  let sum = 0;
  for (let i = 0; i < digits.length; i++) {
    const value = (digits.charCodeAt(digits.length - 1 - i) - 48) * (i % 2 === 0 ? 2 : 1);
    sum += value > 9 ? value - 9 : value;
  }
  return `${digits}${(10 - (sum % 10)) % 10}`;
}

/** The prefixes of the numbers that payment providers publish for tests. */
const TEST_CARDS = ['411111', '424242', '555555'];

export const creditCard: BuilderFor = () => ({
  make: (random) => withCheckDigit(random.pick(TEST_CARDS) + random.text(DIGITS, 9)),
  numbered: (random, _, index) =>
    withCheckDigit(random.pick(TEST_CARDS) + String((index * 7_654_321 + 1) % 1e9).padStart(9, '0')),
  capacity: 1e9,
  shapes: () => [[/^4\d{12,18}$/], [/^\d+$/]],
  repair: (text) => withCheckDigit(text.slice(0, -1)),
  shortest: 2,
});
