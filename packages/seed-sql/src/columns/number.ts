// Columns that hold numbers, bits or booleans.

import { types } from 'node:util';
import { toBuffer } from './text.ts';
import type { Codec, ColumnType } from './type.ts';

/** A number as a database prints it. Text such as '007' or '1e3' would come back as other text. */
const PLAIN = /^(-?(?:0|[1-9]\d*))(?:\.(\d+))?$/;
const POWERS = Array.from({ length: 16 }, (_, i) => Number(`1e${i}`));
const ROUNDED = 'would be rounded';

const withoutTrailingZeros = (text: string): string => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);

/** Whether a JavaScript number holds the number in a text exactly. */
function survivesAsNumber(text: string): boolean {
  const number = Number(text);
  const printed = String(number);
  const plain = printed.includes('e')
    ? number.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 17 })
    : printed;
  return printed === text || plain === withoutTrailingZeros(text);
}

function isRounded(number: number, { scale, digits }: ColumnType): boolean {
  if (digits && Number(Math.fround(number).toPrecision(digits)) !== number) return true;
  if (scale === undefined) return false;
  // The quick way: dividing two whole numbers gives the number nearest to their decimal.
  const factor = POWERS[scale];
  if (factor && Math.abs(number * factor) < 1e15) return Math.round(number * factor) / factor !== number;
  return scale > 0 ? Number(number.toFixed(Math.min(scale, 100))) !== number : number % 10 ** -scale !== 0;
}

function numberProblem(number: number, type: ColumnType): string | undefined {
  const { min = -Infinity, max = Infinity } = type;
  // SQLite keeps an infinity, but makes null of NaN.
  const isKept = type.infinite || (type.affinity && type.kind === 'float' && !Number.isNaN(number));
  if (!Number.isFinite(number)) return isKept ? undefined : `is ${number}`;
  if (number < min || number > max) return `is outside ${min} to ${max}`;
  return isRounded(number, type) ? ROUNDED : undefined;
}

function isOutside(whole: bigint, text: string, { whole: bounds, min }: ColumnType): boolean {
  return bounds !== undefined && (whole < bounds[0] || whole > bounds[1] || (min === 0 && Number(text) < 0));
}

function keepsDigits(whole: bigint, fraction: string, { scale = Infinity }: ColumnType): boolean {
  const places = fraction.replace(/0+$/, '').length;
  return scale < 0 ? places === 0 && whole % 10n ** BigInt(-scale) === 0n : places <= scale;
}

/** Digits are judged as digits, since they may be more than a JavaScript number holds. */
function digitsProblem(text: string, type: ColumnType): string | undefined {
  const [, before, fraction = ''] = PLAIN.exec(text) ?? [];
  if (before === undefined || (fraction && type.kind === 'integer')) return 'is not a number in plain digits';
  const isDouble = type.kind === 'float' || (type.kind === 'decimal' && type.affinity);
  if (isDouble) return survivesAsNumber(text) ? numberProblem(Number(text), type) : ROUNDED;
  if (isOutside(BigInt(before), text, type)) return `is outside ${type.whole?.join(' to ')}`;
  return keepsDigits(BigInt(before), fraction, type) ? undefined : ROUNDED;
}

/** Digits may leave out the zero before the point, and money may be written as PostgreSQL prints dollars. */
function digitsOf(value: unknown, { money }: ColumnType): string {
  const text = String(value).replace(/^(-?)\./, (_, sign) => `${sign}0.`);
  return money && /^-?\$\d{1,3}(,?\d{3})*(\.\d+)?$/.test(text) ? text.replace(/[$,]/g, '') : text;
}

/** A boolean is stored as 0 or 1, and a date as its milliseconds. */
export function numberCodec(type: ColumnType): Codec {
  const isDigits = (value: unknown): boolean => typeof value === 'string' || typeof value === 'bigint';
  return {
    problemWith(value) {
      if (typeof value === 'number') return numberProblem(value, type);
      if (isDigits(value)) return digitsProblem(digitsOf(value, type), type);
      return typeof value === 'boolean' || types.isDate(value) ? numberProblem(Number(value), type) : 'is not a number';
    },
    parameter: (value) => (isDigits(value) ? digitsOf(value, type) : Number(value)),
    forms(text) {
      const number = Number(text);
      const isExact = type.kind === 'float' || (survivesAsNumber(text) && Math.abs(number) <= Number.MAX_SAFE_INTEGER);
      return isExact ? [number, text] : [text];
    },
  };
}

/** MySQL's BIT: a whole number, which the driver gives back as bytes. */
export function bitsCodec(type: ColumnType): Codec {
  const numbers = numberCodec({ ...type, kind: 'integer' });
  const size = Math.ceil((type.maxLength ?? 1) / 8);
  const numberOf = (value: unknown): unknown =>
    types.isUint8Array(value) ? BigInt(`0x0${toBuffer(value).toString('hex')}`) : value;
  return {
    ...numbers,
    problemWith(value) {
      if (typeof value === 'string') return 'is text, and not a number';
      if (types.isUint8Array(value) && value.length !== size) return `has ${value.length} bytes, and not ${size}`;
      return numbers.problemWith(numberOf(value));
    },
    parameter: (value) => numbers.parameter(numberOf(value)),
  };
}

const TRUTHS = new Map<unknown, boolean>([
  [true, true],
  [1, true],
  ['true', true],
  ['t', true],
  ['1', true],
  [false, false],
  [0, false],
  ['false', false],
  ['f', false],
  ['0', false],
]);

/** The boolean that a stored value stands for, if it stands for one. */
export const truthOf = (value: unknown): boolean | undefined => TRUTHS.get(value);

export const booleanCodec: Codec = {
  problemWith: (value) => (TRUTHS.has(value) ? undefined : 'is not a boolean'),
  parameter: (value) => TRUTHS.get(value) as boolean,
  forms: (text) => [text === 'true', text],
};
