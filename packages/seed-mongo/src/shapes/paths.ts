// Finds places in a shape. A key is a place as records name it, and a path the same place as it is stored.

import { joinPath } from '../bson/storable.ts';
import type { Field, Shape } from './shape.ts';

/** The fields that a dotted name begins with, each with the rest of the name. */
function leading(shape: Shape, name: string, by: 'key' | 'path'): { field: Field; rest: string }[] {
  return (shape.fields?.() ?? [])
    .filter((field) => name === field[by] || name.startsWith(`${field[by]}.`))
    .map((field) => ({ field, rest: name.slice(field[by].length + 1) }));
}

export function pathOfKey(shape: Shape, key: string): string {
  const [first] = leading(shape, key, 'key');
  if (!first) return key;
  const { field, rest } = first;
  return rest === '' ? field.path : joinPath(field.path, pathOfKey(field.shape, rest));
}

/** Every key that is stored at a path. */
export function keysOfPath(shape: Shape, path: string): string[] {
  const keys = leading(shape, path, 'path').flatMap(({ field, rest }) =>
    rest === '' ? [field.key] : keysOfPath(field.shape, rest).map((key) => joinPath(field.key, key)),
  );
  return [...new Set([path, ...keys])];
}

export function shapesAt(shape: Shape, path: string): Shape[] {
  return leading(shape, path, 'path')
    .filter(({ field }) => field.key === field.path)
    .flatMap(({ field, rest }) => (rest === '' ? [field.shape] : shapesAt(field.shape, rest)));
}

/** Whether a shape has a key, or anything inside it. */
export function knowsKey(shape: Shape, key: string): boolean {
  const isInside = (field: Field): boolean => field.key.startsWith(`${key}.`);
  return shapesAt(shape, pathOfKey(shape, key)).length > 0 || (shape.fields?.() ?? []).some(isInside);
}

/** The paths of a shape that pass a test. Only those are looked into. */
export function pathsIn(shape: Shape, test: (path: string) => boolean, prefix = ''): string[] {
  const paths = (shape.fields?.() ?? []).flatMap((field) => {
    const path = joinPath(prefix, field.path);
    return field.key === field.path && test(path) ? [path, ...pathsIn(field.shape, test, path)] : [];
  });
  return [...new Set(paths)];
}
