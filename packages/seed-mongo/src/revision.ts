// Carries a change of a record over to its stored document, which hooks, setters and defaults may have made different.

import { type Dictionary, isPlainObject } from '@joinery/core/adapter/seeding';
import { leavesOf } from './bson/compare.ts';
import { keyText } from './bson/keys.ts';
import { joinPath } from './bson/storable.ts';

/** A part of a document as it was made, as it is to be, and as it is stored. */
interface Versions<T = unknown> {
  readonly before: T;
  readonly after: T;
  readonly stored: T;
}

/** New values by path. `undefined` takes a key out. */
type Edits = Map<string, unknown>;

const isSame = (one: unknown, other: unknown): boolean =>
  (one === undefined) === (other === undefined) && keyText(one) === keyText(other);

/** For each item that was made, the place of the stored item that is most like it. A hook may sort, add and drop items. */
function placesOf(made: readonly unknown[], stored: readonly unknown[]): Map<number, number> {
  const isInPlace = made.every((item, i) => isSame(item, stored[i]));
  if (isInPlace) return new Map(made.map((_, i) => [i, i]));
  const storedLeaves = stored.map((item) => new Set(leavesOf(item)));
  const pairs = made.flatMap((item, from) => {
    const leaves = leavesOf(item);
    return storedLeaves
      .map((theirs, to) => ({ from, to, shared: leaves.filter((leaf) => theirs.has(leaf)).length }))
      .filter(({ to, shared }) => shared > 0 || (from === to && made.length === stored.length));
  });
  pairs.sort((a, b) => b.shared - a.shared || Math.abs(a.from - a.to) - Math.abs(b.from - b.to));
  const [places, taken] = [new Map<number, number>(), new Set<number>()];
  for (const { from, to } of pairs) {
    if (places.has(from) || taken.has(to)) continue;
    places.set(from, to);
    taken.add(to);
  }
  return places;
}

function revisedList({ before, after, stored }: Versions<readonly unknown[]>, path: string, edits: Edits): unknown[] {
  // No update takes an item out by its place, so a list that changes its length is written whole.
  const keepsLength = before.length === after.length;
  const items = [...stored];
  for (const [from, to] of placesOf(before, stored)) {
    const versions = { before: before[from], after: after[from], stored: stored[to] };
    items[to] = revised(versions, joinPath(path, to), keepsLength ? edits : new Map());
  }
  const list = [...items.filter((item) => item !== undefined), ...after.slice(before.length)];
  if (!keepsLength) edits.set(path, list);
  return list;
}

function revisedObject({ before, after, stored }: Versions<Dictionary>, path: string, edits: Edits): Dictionary {
  const entries = Object.keys({ ...stored, ...before, ...after }).map((key): [string, unknown] => [
    key,
    revised({ before: before[key], after: after[key], stored: stored[key] }, joinPath(path, key), edits),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A parent's key that is an object only matches with its keys in the parent's order. */
function keepsOrder(before: Dictionary, after: Dictionary): boolean {
  const shared = (one: Dictionary, other: Dictionary): string[] => Object.keys(one).filter((key) => key in other);
  return shared(before, after).join() === shared(after, before).join();
}

/** An object or a list that a hook has taken out, or replaced by something else, stays so. */
function revised({ before, after, stored }: Versions, path: string, edits: Edits): unknown {
  if (isSame(before, after)) return stored;
  if (Array.isArray(before) && Array.isArray(after))
    return Array.isArray(stored) ? revisedList({ before, after, stored }, path, edits) : stored;
  if (isPlainObject(before) && isPlainObject(after) && keepsOrder(before, after))
    return isPlainObject(stored) ? revisedObject({ before, after, stored }, path, edits) : stored;
  if (!isSame(after, stored)) edits.set(path, after);
  return after;
}

/** A stored document with a change in it, and the update that writes only the paths of that change. */
export interface Revision {
  readonly document: Dictionary;
  readonly update: Dictionary;
}

export function revisionOf(versions: Versions<Dictionary>): Revision {
  const edits: Edits = new Map();
  const document = revisedObject(versions, '', edits);
  const set = [...edits].filter(([, value]) => value !== undefined);
  const unset = [...edits].filter(([, value]) => value === undefined).map(([path]) => [path, '']);
  const update = {
    ...(set.length > 0 && { $set: Object.fromEntries(set) }),
    ...(unset.length > 0 && { $unset: Object.fromEntries(unset) }),
  };
  return { document, update };
}
