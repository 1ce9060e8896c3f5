import { isBuffer, isDate, isMap, isRegExp, isSet } from './kinds.ts';
import { type Dictionary, isPlainObject } from './values.ts';

/** A text that is the same for any two values that are deeply equal. It may also be for a few that are not. */
export function fingerprint(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? 'function' : String(value);
  if (isDate(value)) return `@${value.getTime()}`;
  if (isBuffer(value)) return `#${value.toString('hex')}`;
  if (depth > 100) return '…';
  const inner = (item: unknown): string => fingerprint(item, depth + 1);
  if (Array.isArray(value)) return `[${value.map(inner)}]`;
  if (isSet(value) || isMap(value)) return `<${[...value].map(inner).sort()}>`;
  const entries = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${inner((value as Dictionary)[key])}`);
  return `${isPlainObject(value) || !isRegExp(value) ? '' : value}{${entries}}`;
}
