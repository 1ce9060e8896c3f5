// Compares documents whose keys may be in another order, as the server puts `_id` first.

import { types } from 'node:util';
import { isEmpty, isPlainObject } from '@joinery/core/adapter/seeding';
import { keyText } from './keys.ts';

/** Each value that is not empty, as a text with its path. */
export function leavesOf(value: unknown, path = ''): string[] {
  if (isEmpty(value)) return [];
  if (!isPlainObject(value) && !Array.isArray(value) && !types.isMap(value)) return [`${path}=${keyText(value)}`];
  const entries = types.isMap(value) ? [...value] : Object.entries(value);
  return entries.flatMap(([key, item]) => leavesOf(item, `${path}.${key}`));
}

export function hasSameContent(one: unknown, other: unknown): boolean {
  return leavesOf(one).sort().join('\n') === leavesOf(other).sort().join('\n');
}
