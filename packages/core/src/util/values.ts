import { isBuffer, isDate, isMap, isSet } from './kinds.ts';

export type Path = (string | number)[];
export type Dictionary = Record<string, unknown>;

export const hasMethods = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => typeof Object(value)[name] === 'function');

export function isPrimitive(value: unknown): boolean {
  return value === null || (typeof value !== 'object' && typeof value !== 'function');
}

/** Whether a value is an object literal, of any realm. */
export function isPlainObject(value: unknown): value is Dictionary {
  if (value === null || typeof value !== 'object') return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Makes an own property, whatever setters or read-only properties the target inherits (`__proto__` among them). */
export function defineKey(target: object, key: string, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export function setKey(target: Dictionary, key: string, value: unknown): void {
  if (key === '__proto__') defineKey(target, key, value);
  else target[key] = value;
}

/** An empty container of the same kind, or `undefined` for an instance of a class, whose private state cannot be copied. */
function emptyLike(value: object): unknown[] | Map<unknown, unknown> | Set<unknown> | Dictionary | undefined {
  if (Array.isArray(value)) return [];
  if (isMap(value)) return new Map();
  if (isSet(value)) return new Set();
  return isPlainObject(value) ? {} : undefined;
}

function copyParts(value: object, clone: object, known: Map<unknown, unknown>): void {
  if (Array.isArray(clone)) for (const item of value as unknown[]) clone.push(copy(item, known));
  else if (clone instanceof Map)
    for (const [key, item] of value as Map<unknown, unknown>) clone.set(key, copy(item, known));
  else if (clone instanceof Set) for (const item of value as Set<unknown>) clone.add(copy(item, known));
  else for (const key of Object.keys(value)) setKey(clone as Dictionary, key, copy((value as Dictionary)[key], known));
}

/** A deep copy of data. Instances of classes are kept as they are. */
export function copy<T>(value: T, seen?: Map<unknown, unknown>): T {
  if (value === null || typeof value !== 'object') return value;
  if (isDate(value)) return Object.assign(new Date(value.getTime()), value) as T;
  if (isBuffer(value)) return Buffer.from(value) as T;
  if (seen?.has(value)) return seen.get(value) as T;
  const clone = emptyLike(value);
  if (clone) copyParts(value, clone, (seen ?? new Map()).set(value, clone));
  return (clone ?? value) as T;
}

/** What lies at a path inside a value, or `undefined`. */
export function reach(value: unknown, path: readonly (string | number)[]): unknown {
  let found = value;
  for (const key of path) found = found ? (found as Dictionary)[key] : undefined;
  return found;
}

/** A path as people write it: `items[0].sku`. */
export function formatPath(path: readonly (string | number)[]): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i ? `.${key}` : key)).join('');
}
