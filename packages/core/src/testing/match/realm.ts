import { isDate, isRegExp } from '../../util/kinds.ts';
import { type Dictionary, defineKey } from '../../util/values.ts';

/**
 * A value with its dates and regular expressions made in this realm. Joi tests them with `instanceof`, and under Jest
 * those from Node's own modules are of another. Only what leads to one is copied.
 */
export function inThisRealm(value: unknown, open = new Set<unknown>(), done = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || open.has(value) || open.size > 1000)
    return value;
  if (isDate(value)) return (value as unknown) instanceof Date ? value : new Date(value.getTime());
  if (isRegExp(value)) return (value as unknown) instanceof RegExp ? value : new RegExp(value.source, value.flags);
  if (done.has(value)) return done.get(value);
  open.add(value);
  let result: object = value;
  for (const [key, item] of Object.entries(value as Dictionary)) {
    const local = inThisRealm(item, open, done);
    if (Object.is(local, item)) continue;
    if (result === value)
      result = Array.isArray(value)
        ? [...value]
        : Object.create(Object.getPrototypeOf(value), Object.getOwnPropertyDescriptors({ ...value }));
    defineKey(result, key, local);
  }
  open.delete(value);
  done.set(value, result);
  return result;
}
