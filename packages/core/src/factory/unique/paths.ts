// The paths that `unique` names, in a schema and in a value.

import type { Options } from '../../options/types.ts';
import { isPosition, keysIn, shapesOf, specsAt } from '../../spec/paths.ts';
import type { Spec } from '../../spec/types.ts';
import { isMap, isSet } from '../../util/kinds.ts';
import { didYouMean } from '../../util/suggest.ts';
import { type Dictionary, isPrimitive } from '../../util/values.ts';

export type KeyPath = readonly string[];

/** Where a path led in one value, with the positions of the items on the way. */
export interface Found {
  readonly named: KeyPath;
  readonly path: KeyPath;
  readonly value: unknown;
}

export function namesOf(paths: readonly KeyPath[]): string {
  return paths.map((path) => path.join('.')).join(' with ');
}

export function uniquePaths(unique: Options['unique']): KeyPath[][] {
  return [unique ?? []].flat().map((entry) => [...new Set([entry].flat())].map((path) => path.split('.')));
}

function product(a: readonly Found[][], b: readonly Found[][]): Found[][] {
  return a.flatMap((first) => b.map((second) => [...first, ...second]));
}

/**
 * Every combination of values that some paths have in a value. A path goes through each item of an array, and paths
 * through the same array stay in the same item. As in SQL, one with a missing value or `null` is left out.
 */
export function combinationsIn(value: unknown, paths: readonly KeyPath[], depth = 0, at: KeyPath = []): Found[][] {
  if (value === undefined || value === null) return [];
  const here = [paths.filter(({ length }) => length === depth).map((named) => ({ named, path: at, value }))];
  const deeper = paths.filter(({ length }) => length > depth);
  if (deeper.length === 0) return here;
  const items = Array.isArray(value) || isSet(value) ? [...value] : undefined;
  if (items && !isPosition(deeper[0]?.[depth])) {
    const inItems = items.flatMap((item, i) => combinationsIn(item, deeper, depth, [...at, String(i)]));
    return product(here, inItems);
  }
  if (isPrimitive(value)) return [];
  const inKey = (name: string): Found[][] => {
    const part = isMap(value) ? value.get(name) : ((items ?? value) as Dictionary)[name];
    const through = deeper.filter((path) => path[depth] === name);
    return combinationsIn(part, through, depth + 1, [...at, name]);
  };
  return [...new Set(deeper.map((path) => path[depth] as string))].map(inKey).reduce(product, here);
}

/** Whether a value may have a path that its spec does not declare: from a list, a link or the user's code. */
function mayHold(spec: Spec, path: KeyPath): boolean {
  const given = [...spec.allowed.literals, ...spec.examples, spec.default?.kind === 'value' && spec.default.value];
  const isOpen = spec.type === 'any' || (spec.type === 'object' && spec.open);
  const isBareList = spec.type === 'array' && spec.items.length === 0 && path.length === 1 && isPosition(path[0]);
  return (
    spec.type === 'link' ||
    isBareList ||
    (isOpen && (spec.generate !== undefined || spec.opaque.length + spec.allowed.references.length > 0)) ||
    given.some((value) => combinationsIn(value, [path]).length > 0)
  );
}

/** Why no value of a schema has a path, if none does. */
export function whyMissing(root: Spec, path: KeyPath): string | undefined {
  let specs: readonly Spec[] = [root];
  for (const [i, name] of path.entries()) {
    const shapes = specs.flatMap((spec) => shapesOf(spec, name));
    if (shapes.some((spec) => mayHold(spec, path.slice(i)))) return undefined;
    specs = shapes.flatMap((spec) => specsAt(spec, name));
    if (specs.length > 0) continue;
    return `the schema has no key "${name}" there${didYouMean(name, keysIn(shapes))}`;
  }
  return undefined;
}
