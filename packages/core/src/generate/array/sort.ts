import type { ArraySpec } from '../../spec/types.ts';
import { reach } from '../../util/values.ts';

/** Joi sorts only text and numbers, and takes a date in either form. */
function makeDatesSortable(items: unknown[], by: readonly string[]): void {
  for (const [i, item] of items.entries()) {
    const holder = (by.length > 0 ? reach(item, by.slice(0, -1)) : items) as Record<string, unknown> | undefined;
    const key = by.at(-1) ?? i;
    const value = holder?.[key];
    if (holder && value instanceof Date) holder[key] = value.toISOString();
  }
}

/** Puts items in the order that `sort()` asks for, if the spec has one. */
export function sortItems(items: unknown[], { sort, preferences }: ArraySpec): void {
  if (!sort || items.length < 2) return;
  const { by, descending } = sort;
  if (preferences.joi.convert) makeDatesSortable(items, by);
  const rank = (value: unknown): number => (value === undefined ? 2 : value === null ? (descending ? -1 : 1) : 0);
  items.sort((first, second) => {
    const [a, b] = [first, second].map((item) => (item == null ? item : reach(item, by))) as [number, number];
    const sortable = typeof a === typeof b && (typeof a === 'number' || typeof a === 'string');
    return rank(a) - rank(b) || (a === b || !sortable ? 0 : a < b === descending ? 1 : -1);
  });
}
