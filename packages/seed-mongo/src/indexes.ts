// What a collection's unique indexes ask of its documents.
import {
  type Dictionary,
  isPlainObject,
  type Job,
  type Narrowing,
  reach,
  SeedProblem,
  specAt,
  type UniqueRule,
} from '@joinery/core/adapter';
import { type Collection, type IndexInfo, isObjectId } from './driver.ts';

const NAMESPACE_NOT_FOUND = 26;
const ID_INDEX: IndexInfo = { name: '_id_', key: { _id: 1 }, unique: true };

/** The unique indexes, `_id` among them. A missing collection will get just that one. */
export async function readIndexes(collection: Collection): Promise<IndexInfo[]> {
  try {
    return [
      ID_INDEX,
      ...(await collection.listIndexes().toArray()).filter(({ unique, name }) => unique && name !== ID_INDEX.name),
    ];
  } catch (error) {
    if ((error as { code?: number }).code === NAMESPACE_NOT_FOUND) return [ID_INDEX];
    throw error;
  }
}

export function rulesOf(
  job: Job,
  indexes: readonly IndexInfo[],
): { unique: UniqueRule[]; narrowings: Map<string, Narrowing> } {
  const unique: UniqueRule[] = [];
  const narrowings = new Map<string, Narrowing>();
  for (const { name, key, sparse, partialFilterExpression: filter } of indexes) {
    const all = Object.keys(key);
    const keys = all.filter((path) => specAt(job.spec, path.split('.'), false));
    const inArrays = all.some((path) => !keys.includes(path) && specAt(job.spec, path.split('.')));
    if (keys.length > 0 && !inArrays) unique.push({ name, keys, partial: filter !== undefined });
    if (filter || inArrays || all.includes('_id')) continue;
    if (
      keys.length === 0 &&
      !sparse &&
      !all.some((path) => job.references.some((one) => one.key === path)) &&
      job.count !== 0 &&
      job.count !== 1
    ) {
      throw new SeedProblem({
        table: job.name,
        rule: name,
        problem: `the unique index "${name}" is on ${all.join(', ')}, which the schema lacks, so it would take only one document. Add the key, or make the index sparse`,
      });
    }
    // To an index a missing field is null, and null is a value like any other. Only a sparse one skips a missing field.
    for (const path of keys)
      narrowings.set(path, {
        required: !sparse || Boolean(narrowings.get(path)?.required),
        fits: (value) => value !== null,
      });
  }
  if (specAt(job.spec, ['_id'])) narrowings.set('_id', { required: true, fits: (value) => value !== null });
  return { unique, narrowings };
}

/** The values at a path, with those of every item of the arrays on the way. */
export function valuesAt(value: unknown, path: readonly string[]): unknown[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path));
  return path.length === 0 ? [value] : valuesAt(reach(value, path.slice(0, 1)), path.slice(1));
}

/** The entries that a document makes in an index. */
function entriesOf({ key, sparse }: IndexInfo, document: Dictionary): unknown[][] {
  const columns = Object.keys(key).map((path) => valuesAt(document, path.split('.')));
  if (sparse && columns.flat().every((value) => value === undefined)) return [];
  return columns.reduce<unknown[][]>(
    (entries, values) => entries.flatMap((entry) => values.map((value) => [...entry, value ?? null])),
    [[]],
  );
}

/** Whether a partial index surely leaves a document out. Only the server can tell for every filter. */
function isOutside(filter: Dictionary, document: Dictionary): boolean {
  return Object.entries(filter).some(([path, condition]) => {
    if (path === '$and') return (condition as Dictionary[]).some((part) => isOutside(part, document));
    if (path === '$or') return (condition as Dictionary[]).every((part) => isOutside(part, document));
    const { $eq = condition, $in = [$eq] } = (isPlainObject(condition) ? condition : {}) as {
      $eq?: unknown;
      $in?: unknown[];
    };
    const held: unknown[] = valuesAt(document, path.split('.')).map((value) => value ?? null);
    return $in.every((wanted) => (wanted === null || typeof wanted !== 'object') && !held.includes(wanted));
  });
}

/**
 * For each document, the index in which a stored document, or an earlier one of the list, has its place. Under a
 * partial index, a few may be redrawn that would have been let in.
 */
export async function findTaken(
  collection: Collection,
  indexes: readonly IndexInfo[],
  documents: readonly Dictionary[],
  options: Dictionary,
): Promise<(string | undefined)[]> {
  const taken: (string | undefined)[] = [];
  for (const index of indexes) {
    const paths = Object.keys(index.key);
    const { collation, partialFilterExpression: filter } = index;
    const printOf = (entry: unknown[]): string => {
      const text = JSON.stringify(entry.map((value) => (isObjectId(value) ? { id: value.toHexString() } : value)));
      return collation ? text.toLowerCase() : text;
    };
    const entries = documents.map((document, i) =>
      taken[i] || (filter && isOutside(filter, document))
        ? []
        : entriesOf(index, document).filter((entry) => !filter || !entry.includes(null)),
    );
    const wanted = Object.fromEntries(paths.map((path, i) => [path, { $in: entries.flat().map((entry) => entry[i]) }]));
    const projection = Object.fromEntries(paths.map((path) => [path, 1]));
    const found = await collection
      .find(filter ? { $and: [wanted, filter] } : wanted, { ...options, projection, ...(collation && { collation }) })
      .toArray();
    const prints = new Set(found.flatMap((document) => entriesOf(index, document).map(printOf)));
    for (const [i, own] of entries.entries()) {
      if (own.some((entry) => prints.has(printOf(entry)))) taken[i] = index.name;
      else if (!filter) for (const entry of own) prints.add(printOf(entry));
    }
  }
  return taken;
}
