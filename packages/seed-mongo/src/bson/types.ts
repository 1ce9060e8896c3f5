// The BSON type of a value, whichever version of the driver made it.

import { types } from 'node:util';
import { type Dictionary, isPlainObject } from '@joinery/core/adapter/seeding';

export const HEX_ID = /^[\da-f]{24}$/i;
export const NUMBER_TYPES: readonly string[] = ['int', 'long', 'double', 'decimal'];
export const UUID_SUBTYPE = 4;

const BY_CLASS: Readonly<Record<string, string>> = {
  ObjectId: 'objectId',
  ObjectID: 'objectId',
  Int32: 'int',
  Long: 'long',
  Double: 'double',
  Decimal128: 'decimal',
  Binary: 'binData',
  UUID: 'binData',
  BSONRegExp: 'regex',
  Timestamp: 'timestamp',
  MinKey: 'minKey',
  MaxKey: 'maxKey',
};
const BY_TYPEOF: Readonly<Record<string, string>> = {
  string: 'string',
  boolean: 'bool',
  bigint: 'long',
  undefined: 'missing',
};

export function isBsonValue(value: unknown): boolean {
  return typeof (value as Dictionary | null | undefined)?._bsontype === 'string' && !isPlainObject(value);
}

/** The name that `$type` has for what the driver writes for a value. */
export function typeOf(value: unknown): string {
  if (typeof value === 'number') return Object.is(value | 0, value) ? 'int' : 'double';
  if (typeof value !== 'object') return BY_TYPEOF[typeof value] ?? 'missing';
  if (value === null) return 'null';
  if (isBsonValue(value)) return BY_CLASS[(value as Dictionary)._bsontype as string] ?? 'object';
  if (Array.isArray(value)) return 'array';
  if (types.isDate(value)) return 'date';
  if (types.isRegExp(value)) return 'regex';
  return types.isUint8Array(value) ? 'binData' : 'object';
}

export const isNumeric = (value: unknown): boolean => NUMBER_TYPES.includes(typeOf(value));

/** Whether a value has a type that `$type` or `bsonType` names. */
export function hasType(value: unknown, name: string): boolean {
  return name === 'number' ? isNumeric(value) : typeOf(value) === name;
}

export function isObjectId(value: unknown): value is { toHexString(): string } {
  return typeOf(value) === 'objectId';
}

/** The content of a buffer, a `Binary` or a `UUID`. */
export function binaryOf(value: unknown): { bytes: Buffer; subtype: number } {
  if (types.isUint8Array(value)) return { bytes: Buffer.from(value), subtype: 0 };
  const { buffer, position, sub_type } = value as { buffer: Uint8Array; position: number; sub_type: number };
  return { bytes: Buffer.from(buffer.subarray(0, position)), subtype: sub_type };
}

export function uuidText(hex: string): string {
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
