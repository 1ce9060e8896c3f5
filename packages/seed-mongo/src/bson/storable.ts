// A record as plain data that the driver writes unchanged. Left alone, it would drop a function and store a promise as {}.

import { inspect, types } from 'node:util';
import { type Dictionary, isPlainObject, MASK, Verbatim } from '@joinery/core/adapter/seeding';
import { hasMethod } from '../driver.ts';
import { leadsToSecret, withoutSecrets } from '../secrets/values.ts';
import { isBsonValue } from './types.ts';

/** Thrown for a value that cannot be stored as it was made. */
export class Unstorable extends Error {
  readonly path: string;

  constructor(path: string, problem: string) {
    super(`"${path}" ${problem}`);
    this.path = path;
  }
}

/** Beyond what MongoDB nests, so only a value that holds itself gets here. */
const DEEPEST = 200;
const HALF_A_CHARACTER = /\p{Surrogate}/u;

export const joinPath = (path: string, key: string | number): string => (path === '' ? String(key) : `${path}.${key}`);

/** The value at a path, for a message. */
export function shown(value: unknown, path: string): string {
  if (leadsToSecret(path)) return MASK;
  return inspect(withoutSecrets(value), { depth: 0, breakLength: Infinity, maxArrayLength: 3, maxStringLength: 40 });
}

function refuse(path: string, what: string, cure = 'Give it a value that BSON has'): never {
  throw new Unstorable(path, `is ${what}, which MongoDB cannot store. ${cure}`);
}

function storablePrimitive(value: unknown, path: string): unknown {
  if (typeof value === 'function' || typeof value === 'symbol') refuse(path, `a ${typeof value}`);
  if (value === undefined) refuse(path, 'a gap in a list', 'Use null');
  if (typeof value === 'string' && HALF_A_CHARACTER.test(value)) refuse(path, 'text with half a surrogate pair');
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) refuse(path, 'an integer of over 64 bits');
  return value;
}

function storableEntries(entries: Iterable<[unknown, unknown]>, path: string, depth: number): Dictionary {
  const kept: [string, unknown][] = [];
  for (const [key, item] of entries) {
    if (typeof key !== 'string' || key.includes('\0')) refuse(path, `an object with the key ${shown(key, path)}`);
    if (item !== undefined) kept.push([key, storable(item, joinPath(path, key), depth + 1)]);
  }
  return Object.fromEntries(kept);
}

function checkInstance(value: object, path: string): void {
  // Nobody else will wait for it.
  if (types.isPromise(value)) value.catch(() => {});
  if (hasMethod(value, 'then')) refuse(path, 'a promise', 'Overrides are not awaited, so await the value first');
  if (types.isDate(value) && Number.isNaN(value.getTime())) refuse(path, 'an invalid date');
  if (types.isRegExp(value) && !/^[im]*$/.test(value.flags)) refuse(path, `a pattern with flags ${value.flags}`);
}

function storableInstance(value: object, path: string, depth: number): unknown {
  checkInstance(value, path);
  if (isBsonValue(value) || types.isDate(value) || types.isRegExp(value)) return value;
  if (hasMethod(value, 'toBSON')) return storable((value as { toBSON(): unknown }).toBSON(), path, depth + 1);
  if (types.isUint8Array(value)) return value;
  if (types.isMap(value)) return storableEntries(value, path, depth);
  if (types.isSet(value)) return storable([...value], path, depth);
  const entries = Object.entries(value);
  const isOpaque = entries.length === 0 || ArrayBuffer.isView(value) || types.isNativeError(value);
  return isOpaque ? refuse(path, `an instance of ${value.constructor?.name}`) : storableEntries(entries, path, depth);
}

/** A copy of a value, with each key as the database gave it. */
export function storable(value: unknown, path = '', depth = 0): unknown {
  if (typeof value !== 'object' || value === null) return storablePrimitive(value, path);
  if (value instanceof Verbatim) return value.raw;
  if (depth > DEEPEST) refuse(path.split('.')[0] as string, 'nested without end');
  if (Array.isArray(value)) return Array.from(value, (item, i) => storable(item, joinPath(path, i), depth + 1));
  return isPlainObject(value)
    ? storableEntries(Object.entries(value), path, depth)
    : storableInstance(value, path, depth);
}
