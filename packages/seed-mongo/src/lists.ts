import { type Dictionary, reach } from '@joinery/core/adapter/seeding';

/** The values at a path, with those of every item of the arrays on the way. */
export function valuesAt(value: unknown, path: readonly string[]): unknown[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path));
  return path.length === 0 ? [value] : valuesAt(reach(value, path.slice(0, 1)), path.slice(1));
}

/** Gives an object the keys of another in place of its own, as others hold on to it. */
export function replaceContent(target: Dictionary, content: Dictionary): void {
  for (const key of Object.keys(target)) delete target[key];
  Object.defineProperties(target, Object.getOwnPropertyDescriptors(content));
}
