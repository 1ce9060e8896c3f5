/** `flatMap` for a function that gives lists. The built-in one is many times slower, which shows when a schema is read. */
export function gather<T, U>(list: readonly T[], partsOf: (item: T) => readonly U[]): U[] {
  const all: U[] = [];
  for (const item of list) for (const part of partsOf(item)) all.push(part);
  return all;
}

export function chunksOf<T>(list: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));
}
