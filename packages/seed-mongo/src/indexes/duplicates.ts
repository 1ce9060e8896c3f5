// Finds the documents that a unique index would refuse, before they are sent.
import { type Dictionary, isPlainObject } from '@joinery/core/adapter/seeding';
import { type Access, EXACT_TYPES } from '../access.ts';
import { keyText } from '../bson/keys.ts';
import type { IndexInfo } from '../driver.ts';
import { comparerOf, folderOf } from './collation.ts';
import { matches } from './filter.ts';

/** A value for each path of an index. */
type Entry = readonly unknown[];

/** The entries that a value makes for some paths. Paths that lead through one list take their values from one item. */
function entriesAt(value: unknown, paths: readonly (readonly string[])[]): Entry[] {
  if (Array.isArray(value)) {
    // An empty list is a key of its own.
    if (value.length === 0) return [paths.map((path) => (path.length === 0 ? value : undefined))];
    return value.flatMap((item) => (Array.isArray(item) ? [paths.map(() => item)] : entriesAt(item, paths)));
  }
  let entries: Entry[] = [paths.map((path) => (path.length === 0 ? value : undefined))];
  for (const key of new Set(paths.flatMap((path) => path.slice(0, 1)))) {
    const places = paths.flatMap((path, i) => (path[0] === key ? [i] : []));
    const inner = entriesAt(
      isPlainObject(value) ? value[key] : undefined,
      places.map((i) => paths[i]?.slice(1) ?? []),
    );
    entries = entries.flatMap((entry) =>
      inner.map((part) => entry.map((own, i) => (places.includes(i) ? part[places.indexOf(i)] : own))),
    );
  }
  return entries;
}

function entriesOf({ key, sparse }: IndexInfo, document: Dictionary): Entry[] {
  const entries = entriesAt(
    document,
    Object.keys(key).map((path) => path.split('.')),
  );
  return sparse ? entries.filter((entry) => entry.some((value) => value !== undefined)) : entries;
}

/** The stored documents that may have one of some entries. */
async function findRivals(access: Access, index: IndexInfo, entries: readonly Entry[]): Promise<Dictionary[]> {
  if (entries.length === 0) return [];
  const { collation, partialFilterExpression: filter } = index;
  const paths = Object.keys(index.key);
  const wanted = Object.fromEntries(paths.map((path, i) => [path, { $in: entries.map((entry) => entry[i] ?? null) }]));
  // The server refuses to project both a field and a part of it.
  const projection = Object.fromEntries(paths.map((path) => [path.split('.')[0], 1]));
  return access.find(filter ? { $and: [wanted, filter] } : wanted, {
    ...EXACT_TYPES,
    projection,
    ...(collation && { collation }),
  });
}

/** For one index: each document's entries as text, and the `_id` of the stored document that has an entry. */
async function survey(
  access: Access,
  index: IndexInfo,
  documents: readonly Dictionary[],
): Promise<{ name: string; own: string[][]; holders: Map<string, string> }> {
  const { name, collation, partialFilterExpression: filter } = index;
  const compare = comparerOf(collation);
  // In doubt the server is left to say, unless that would abort a transaction.
  const isHeld = (document: Dictionary): boolean =>
    !filter || (matches(filter, document, compare) ?? access.inTransaction);
  const entries = documents.map((document) => (isHeld(document) ? entriesOf(index, document) : []));
  const rivals = (await findRivals(access, index, entries.flat())).flatMap((rival) =>
    entriesOf(index, rival).map((entry) => ({ entry, id: keyText(rival._id) })),
  );
  const fold = collation && folderOf(collation, textsIn([entries, rivals.map(({ entry }) => entry)]));
  return {
    name,
    own: entries.map((list) => list.map((entry) => keyText(entry, fold))),
    holders: new Map(rivals.map(({ entry, id }) => [keyText(entry, fold), id])),
  };
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return Array.isArray(value) || isPlainObject(value) ? Object.values(value).flatMap(textsIn) : [];
}

/**
 * For each document, the index in which a stored document, or an earlier one of the list, has its place. Documents that
 * `areStored` are new versions of stored ones, and not in their own way.
 */
export async function findTaken(
  access: Access,
  indexes: readonly IndexInfo[],
  documents: readonly Dictionary[],
  areStored = false,
): Promise<(string | undefined)[]> {
  const surveys: Awaited<ReturnType<typeof survey>>[] = [];
  for (const index of indexes) surveys.push(await survey(access, index, documents));
  return documents.map((document, i) => {
    const id = keyText(document._id);
    const isAnother = (holder: string | undefined): boolean => holder !== undefined && !(areStored && holder === id);
    const taken = surveys.find(({ own, holders }) => own[i]?.some((entry) => isAnother(holders.get(entry))));
    if (taken) return taken.name;
    for (const { own, holders } of surveys) for (const entry of own[i] ?? []) holders.set(entry, id);
    return undefined;
  });
}
