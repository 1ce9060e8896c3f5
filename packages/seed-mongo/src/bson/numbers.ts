// Numbers of any BSON type, compared by their digits, as JavaScript's own would round them.
import { typeOf } from './types.ts';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;

/** A number's digits in full. Text is taken as it is. */
export function digitsOf(value: unknown): string {
  const type = typeOf(value);
  if (type !== 'int' && type !== 'double') return String(value);
  const number = Number(value);
  return Number.isInteger(number) ? BigInt(number).toString() : String(number);
}

/** One text for each way of writing a number, such as 1.50 and 15e-1. */
export function normalDigits(value: unknown): string {
  const text = digitsOf(value);
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return text;
  const digits = (whole + fraction).replace(/^0+/, '');
  const significant = digits.replace(/0+$/, '');
  const power = Number(exponent) - fraction.length + digits.length - significant.length;
  return significant === '' ? '0' : `${sign === '-' ? '-' : ''}${significant}e${power}`;
}

/** The JavaScript number that is the same number, if there is one. */
export function exactNumber(value: unknown): number | undefined {
  const number = Number(digitsOf(value));
  return normalDigits(number) === normalDigits(value) ? number : undefined;
}
