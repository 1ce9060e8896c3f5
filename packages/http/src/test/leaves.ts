import { type Dictionary, isPlainObject, isPrimitive } from '@joinery/core/adapter/schemas';

export type Leaf = [holder: Dictionary, key: string, path: string[]];

/** Every key with a plain value or a list of them, with the object that has it. */
export function* leavesIn(value: unknown, path: string[] = []): Generator<Leaf> {
  if (!isPlainObject(value) && !Array.isArray(value)) return;
  for (const [key, part] of Object.entries(value)) {
    if (isPrimitive(part) || (Array.isArray(part) && part.every(isPrimitive)))
      yield [value as Dictionary, key, [...path, key]];
    else yield* leavesIn(part, [...path, key]);
  }
}
