// Turns a value into one of the BSON types that a validator names.

import { isEmpty } from '@joinery/core/adapter/seeding';
import type { Bson } from '../bson/classes.ts';
import { isLossless } from '../bson/loss.ts';
import { digitsOf } from '../bson/numbers.ts';
import { HEX_ID, isNumeric, isObjectId } from '../bson/types.ts';
import { bytesId, dateId, hexId, numberId } from './ids.ts';
import { INT_LIMITS, type Limits, LONG_LIMITS, type Shape } from './shape.ts';

interface BsonType extends Pick<Shape, 'limits' | 'makeId'> {
  /** May throw, or give a value that says something else. */
  convert?(value: unknown, bson: Bson): unknown;
}

const isNumberOrText = (value: unknown): boolean => isNumeric(value) || (typeof value === 'string' && value !== '');

function numberType(limits: Limits, make: (digits: string, bson: Bson) => unknown): BsonType {
  // A decimal takes a JavaScript number as it prints, not with the digits that its binary form has.
  const textOf = (value: unknown): string =>
    typeof value === 'number' && !limits.step ? String(value) : digitsOf(value);
  return {
    limits,
    makeId: numberId,
    convert: (value, bson) => (isNumberOrText(value) ? make(textOf(value), bson) : undefined),
  };
}

const TYPES: Readonly<Record<string, BsonType>> = {
  int: numberType(INT_LIMITS, (digits) => Number(digits) | 0),
  long: numberType(LONG_LIMITS, (digits, bson) => bson.long(BigInt(digits).toString())),
  double: numberType({ type: 'number' }, (digits, bson) => bson.double(Number(digits))),
  decimal: numberType({ type: 'number' }, (digits, bson) => bson.decimal(digits)),
  number: numberType({ type: 'number' }, Number),
  objectId: {
    limits: { hexId: true },
    makeId: hexId,
    convert: (value, bson) => (typeof value === 'string' && HEX_ID.test(value) ? bson.objectId(value) : undefined),
  },
  date: {
    limits: { type: 'date' },
    makeId: dateId,
    convert: (value) =>
      /^\d{4}-\d\d-\d\d/.test(String(value)) && !Number.isNaN(Date.parse(String(value)))
        ? new Date(String(value))
        : undefined,
  },
  string: { makeId: hexId, convert: (value) => (isObjectId(value) ? value.toHexString() : undefined) },
  binData: { makeId: bytesId },
};

function attempt(name: string, value: unknown, bson: Bson): unknown {
  try {
    return TYPES[name]?.convert?.(value, bson);
  } catch {
    return undefined;
  }
}

/** The value in the first of some types that loses nothing of it. */
export function convert(value: unknown, names: readonly string[], bson: Bson): unknown {
  return names.map((name) => attempt(name, value, bson)).find((cast) => !isEmpty(cast) && isLossless(value, cast));
}

/** The limits that fit a value to one of some types, and the ids that the first takes. */
export function traitsOfTypes(names: readonly string[]): Pick<Shape, 'limits' | 'makeId'> {
  const real = names.filter((name) => name !== 'null');
  const isWhole = real.length > 1 && real.every((name) => name === 'int' || name === 'long');
  const only = real.length === 1 ? TYPES[real[0] as string] : undefined;
  const forIds = real.includes('objectId') ? 'objectId' : real[0];
  return { limits: isWhole ? LONG_LIMITS : only?.limits, makeId: TYPES[forIds ?? '']?.makeId };
}
