import type { UniqueItems } from '../../spec/types.ts';
import { fingerprint } from '../../util/fingerprint.ts';
import { reach } from '../../util/values.ts';

/** Remembers the items of one array, to tell whether another would repeat one of them. */
export class Seen {
  private readonly rules: readonly (UniqueItems & { prints: Set<unknown>; values: unknown[] })[];

  constructor(rules: readonly UniqueItems[]) {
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
