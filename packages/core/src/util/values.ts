import { inspect, types } from 'node:util';

export type Path = (string | number)[];
export type Dictionary = Record<string, unknown>;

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

/** A deep copy of data. Instances of classes are kept as they are: their private state cannot be copied. */
export function copy<T>(value: T, seen?: Map<unknown, unknown>): T {
  if (value === null || typeof value !== 'object') return value;
  if (types.isDate(value)) return new Date(value.getTime()) as T;
  if (Buffer.isBuffer(value) && types.isUint8Array(value)) return Buffer.from(value) as T;
  const known = seen ?? new Map<unknown, unknown>();
  if (known.has(value)) return known.get(value) as T;
  const remember = <C>(clone: C): C => {
    known.set(value, clone);
    return clone;
  };
  if (Array.isArray(value)) {
    const clone = remember<unknown[]>([]);
    for (const item of value) clone.push(copy(item, known));
    return clone as T;
  }
  if (types.isMap(value)) {
    const clone = remember(new Map());
    for (const [key, item] of value) clone.set(key, copy(item, known));
    return clone as T;
  }
  if (types.isSet(value)) {
    const clone = remember(new Set());
    for (const item of value) clone.add(copy(item, known));
    return clone as T;
  }
  if (!isPlainObject(value)) return value;
  const clone = remember<Dictionary>({});
  for (const key of Object.keys(value)) setKey(clone, key, copy(value[key], known));
  return clone as T;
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

/** A value on one short line, for messages. */
export function brief(value: unknown): string {
  const text = inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 5, maxStringLength: 60 });
  return text.length > 100 ? `${text.slice(0, 99)}…` : text;
}
