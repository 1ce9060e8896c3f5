import { types } from 'node:util';
import type { Uniqueness } from '../../spec/types.ts';
import { type Dictionary, isPlainObject, reach } from '../../util/values.ts';

/** A text that is the same for any two values that are deeply equal. It may also be for a few that are not. */
export function fingerprint(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return typeof value === 'function' ? 'function' : String(value);
  if (types.isDate(value)) return `@${value.getTime()}`;
  if (Buffer.isBuffer(value) && types.isUint8Array(value)) return `#${value.toString('hex')}`;
  if (depth > 100) return '…';
  const inner = (item: unknown): string => fingerprint(item, depth + 1);
  if (Array.isArray(value)) return `[${value.map(inner)}]`;
  if (types.isSet(value) || types.isMap(value)) return `<${[...value].map(inner).sort()}>`;
  const entries = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${inner((value as Dictionary)[key])}`);
  return `${isPlainObject(value) || !types.isRegExp(value) ? '' : value}{${entries}}`;
}

/** Remembers the items of one array, to tell whether another would repeat one of them. */
export class Seen {
  private readonly rules: readonly (Uniqueness & { prints: Set<unknown>; values: unknown[] })[];

  constructor(rules: readonly Uniqueness[]) {
    this.rules = rules.map((rule) => ({ ...rule, prints: new Set(), values: [] }));
  }

  /** Adds an item in its converted form, unless it is a duplicate. */
  add(item: unknown): boolean {
    const parts = this.rules.map(({ path }) => (path ? reach(item, path) : item));
    const prints = parts.map((part, i) =>
      typeof part === 'number' || this.rules[i]?.comparator ? part : fingerprint(part),
    );
    const repeats = this.rules.some(({ comparator, ignoreUndefined, prints: known, values }, i) => {
      if (!comparator) return known.has(prints[i]) && !(ignoreUndefined && parts[i] === undefined);
      try {
        return values.some((other) => comparator(other, parts[i]));
      } catch {
        return true;
      }
    });
    if (repeats) return false;
    for (const [i, rule] of this.rules.entries()) {
      if (rule.comparator) rule.values.push(parts[i]);
      else rule.prints.add(prints[i]);
    }
    return true;
  }
}
