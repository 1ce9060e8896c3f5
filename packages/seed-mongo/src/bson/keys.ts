// Stored values as keys: what a schema may know them by, and when MongoDB takes two for the same.

import { type Dictionary, isEmpty, isPlainObject, Verbatim } from '@joinery/core/adapter/seeding';
import { digitsOf, exactNumber, normalDigits } from './numbers.ts';
import { binaryOf, isNumeric, typeOf, UUID_SUBTYPE, uuidText } from './types.ts';

function formsOfNumber(value: unknown): unknown[] {
  const [number, text] = [exactNumber(value), digitsOf(value)];
  if (number === undefined) return [text];
  const isUnsafe = typeOf(value) === 'long' && !Number.isSafeInteger(number);
  return isUnsafe ? [text] : [number, text];
}

function formsOfBinary(value: unknown): unknown[] {
  const { bytes, subtype } = binaryOf(value);
  const hex = bytes.toString('hex');
  return subtype === UUID_SUBTYPE ? [uuidText(hex), hex, bytes] : [bytes, hex, bytes.toString('base64')];
}

/** The plain values that say all that a stored one does, the best first. */
function formsOf(value: unknown): unknown[] {
  if (isNumeric(value)) return formsOfNumber(value);
  if (typeof value === 'string') return String(Number(value)) === value ? [value, Number(value)] : [value];
  if (Array.isArray(value)) return [value.map((item) => formsOf(item)[0])];
  if (isPlainObject(value))
    return [Object.fromEntries(Object.entries(value).map(([key, item]) => [key, formsOf(item)[0]]))];
  switch (typeOf(value)) {
    case 'objectId':
      return [String(value)];
    case 'date':
      return [value, (value as Date).toJSON(), Number(value)];
    case 'binData':
      return formsOfBinary(value);
    default:
      return [value];
  }
}

/** A stored value as a key, which goes back to the database as it came. */
export function asKey(value: unknown): unknown {
  if (isEmpty(value)) return value;
  const forms = formsOf(value);
  return new Verbatim(value, forms.includes(value) ? forms : [...forms, value]);
}

export const rawOf = (value: unknown): unknown => (value instanceof Verbatim ? value.raw : value);

/** A text that is the same for values that an index takes for the same. `fold` stands for a collation. */
export function keyText(value: unknown, fold: (text: string) => string = String): string {
  if (isEmpty(value)) return 'null';
  if (typeof value === 'string') return JSON.stringify(fold(value));
  if (isNumeric(value)) return normalDigits(value);
  const type = typeOf(value);
  switch (type) {
    case 'array':
      return `[${(value as unknown[]).map((item) => keyText(item, fold))}]`;
    case 'object':
      return `{${Object.entries(value as Dictionary).map(([key, item]) => JSON.stringify(key) + keyText(item, fold))}}`;
    case 'binData': {
      const { bytes, subtype } = binaryOf(value);
      return `${type}:${subtype}:${bytes.toString('hex')}`;
    }
    default:
      return `${type}:${type === 'date' ? Number(value) : String(value)}`;
  }
}
