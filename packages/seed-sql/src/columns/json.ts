import { types } from 'node:util';
import type { Codec } from './type.ts';

/** What JSON would drop or empty, with a word for it. */
function unwritable(value: unknown): string | undefined {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : String(value);
  if (typeof value !== 'object') return value === undefined ? 'undefined' : `a ${typeof value}`;
  if (types.isDate(value)) return Number.isNaN(value.getTime()) ? 'an invalid date' : undefined;
  if (typeof (value as PromiseLike<unknown>).then === 'function') return 'a promise';
  if (Array.isArray(value) || 'toJSON' in value) return undefined;
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  return tag === 'Object' ? undefined : `a ${tag}`;
}

/** The first part of a value that JSON cannot say. A key that is `undefined` is simply not there. */
function firstUnwritable(value: unknown, outer: readonly unknown[]): string | undefined {
  const own = unwritable(value);
  if (own || typeof value !== 'object' || value === null || 'toJSON' in value) return own;
  if (outer.includes(value)) return 'itself';
  const within = [...outer, value];
  for (const part of Array.isArray(value) ? value : Object.values(value).filter((one) => one !== undefined)) {
    const found = firstUnwritable(part, within);
    if (found) return found;
  }
  return undefined;
}

export function jsonProblem(value: unknown): string | undefined {
  const found = firstUnwritable(value, []);
  if (found === undefined) return undefined;
  const cure = found === 'a promise' ? '. Await it first: overrides and generators cannot be asynchronous' : '';
  return `${unwritable(value) ? 'is' : 'holds'} ${found}, which cannot be stored${cure}`;
}

export const jsonCodec: Codec = {
  problemWith: jsonProblem,
  parameter: (value) => JSON.stringify(value),
  forms(text) {
    try {
      return [JSON.parse(text)];
    } catch {
      // SQLite lets any text into a JSON column.
      return [text];
    }
  },
};
