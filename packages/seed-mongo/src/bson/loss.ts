// Whether a cast kept all that a value said.

import { type Dictionary, isEmpty, isPlainObject } from '@joinery/core/adapter/seeding';
import { digitsOf, normalDigits } from './numbers.ts';
import { binaryOf, isNumeric, typeOf, UUID_SUBTYPE } from './types.ts';

function keepsTime(made: unknown, stored: Date): boolean {
  if (typeof made !== 'string') return Number(made) === stored.getTime();
  // `Date` drops what is finer than a millisecond, and moves the 31st of February to March.
  const day = /^\d{4}-\d\d-\d\d/.exec(made)?.[0];
  return !/:\d\d\.\d{3}0*[1-9]/.test(made) && (!day || new Date(day).toJSON()?.startsWith(day) === true);
}

function keepsNumber(made: unknown, stored: unknown): boolean {
  // The zeros that lead a postcode are part of it.
  if (typeof made === 'string' && /^0\d/.test(made)) return false;
  if (typeof made === 'string' || (typeof made !== 'number' && isNumeric(made)))
    return normalDigits(made) === normalDigits(stored);
  return Object.is(Number(made) + 0, Number(digitsOf(stored)) + 0);
}

function keepsBytes(made: unknown, stored: unknown): boolean {
  if (typeof made !== 'string') return typeOf(made) === 'binData';
  const { bytes, subtype } = binaryOf(stored);
  const isUuid = subtype === UUID_SUBTYPE && bytes.toString('hex') === made.replaceAll('-', '').toLowerCase();
  return isUuid || bytes.toString() === made;
}

export function isLossless(made: unknown, stored: unknown): boolean {
  if (made === stored) return true;
  if (isEmpty(stored)) return false;
  // A whole document stands for its id.
  if (isPlainObject(made) && '_id' in made) return isLossless((made as Dictionary)._id, stored);
  if (isNumeric(stored)) return keepsNumber(made, stored);
  switch (typeOf(stored)) {
    case 'date':
      return keepsTime(made, stored as Date);
    case 'objectId':
      return String(made).toLowerCase() === String(stored);
    case 'binData':
      return keepsBytes(made, stored);
    case 'string':
      return typeOf(made) === 'binData' ? keepsBytes(stored, made) : typeOf(made) !== 'date';
    default:
      return true;
  }
}
