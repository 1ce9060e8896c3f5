// Reads what core asks about the collections that a plan fills or refers to.

import {
  cached,
  chunksOf,
  type Destination,
  type Dictionary,
  type Job,
  type Outline,
  printOf,
  reach,
  type Tuple,
} from '@joinery/core/adapter/seeding';
import { type Access, EXACT_TYPES } from './access.ts';
import { bsonOf } from './bson/classes.ts';
import { asKey, rawOf } from './bson/keys.ts';
import { filterOf, type Source } from './connection.ts';
import { valuesAt } from './lists.ts';

interface Readable {
  readonly source: Source;
  readonly access: Access;
}

const KEYS_AT_ONCE = 5000;
/** So many stored documents are asked for their keys. */
const SAMPLE = 20;

export class Lookups {
  private readonly collections = new Map<string, Readable>();
  private readonly planned = new Map<string, { job: Job; destination: Destination }>();
  private readonly outlines = new Map<string, Promise<Outline>>();

  /** `collections` are the collection itself, and those that it refers to. */
  add(job: Job, destination: Destination, collections: readonly Readable[]): void {
    this.planned.set(destination.id, { job, destination });
    for (const one of collections) this.collections.set(one.source.id, one);
  }

  outline(id: string): Promise<Outline> {
    return cached(this.outlines, id, async () => {
      const { job, destination } = this.planned.get(id) ?? {};
      if (!job || !destination) return { columns: await this.storedKeys(id), links: [] };
      const pathOf = (key: string): string[] => [destination.columnOf(key) ?? []].flat();
      return {
        columns: [...job.fields.map(({ name }) => name), ...destination.addedKeys].flatMap(pathOf),
        links: [...destination.relations, ...destination.overriddenRelations].map(({ keys, table, columns }) => ({
          columns: keys.flatMap(pathOf),
          table,
          references: columns,
        })),
      };
    });
  }

  private async storedKeys(id: string): Promise<string[]> {
    const { source, access } = this.collections.get(id) as Readable;
    const documents = await access.find(filterOf(source), { limit: SAMPLE, sort: { _id: 1 } });
    return [...new Set(documents.flatMap(Object.keys))];
  }

  /** Each document once for each of `tuples` that it has at a path. An override may give an ObjectId as text. */
  private async matches(
    id: string,
    path: string,
    tuples: readonly Tuple[],
    options: Dictionary,
  ): Promise<[key: unknown, document: Dictionary][]> {
    const { source, access } = this.collections.get(id) as Readable;
    const bson = bsonOf(source.collection, source.classes);
    const formsOf = ([value]: Tuple): unknown[] =>
      typeof value === 'string' && /^[\da-f]{24}$/.test(value) ? [value, bson.objectId(value)] : [rawOf(value)];
    const found: [unknown, Dictionary][] = [];
    for (const chunk of chunksOf(tuples, KEYS_AT_ONCE)) {
      const wanted = new Set(chunk.map(([value]) => printOf(value)));
      for (const document of await access.find(
        { ...filterOf(source), [path]: { $in: chunk.flatMap(formsOf) } },
        options,
      )) {
        const keys = new Map(
          valuesAt(document, path.split('.'))
            .map(asKey)
            .map((key) => [printOf(key), key]),
        );
        for (const [print, key] of keys) if (wanted.has(print)) found.push([key, document]);
      }
    }
    return found;
  }

  async find(
    id: string,
    [path = '_id']: readonly string[],
    tuples: readonly Tuple[],
    paths: readonly string[],
  ): Promise<Tuple[]> {
    const projection = Object.fromEntries([path, ...paths].map((one) => [one.split('.', 1)[0], 1]));
    const found = await this.matches(id, path, tuples, { ...EXACT_TYPES, projection });
    return found.map(([key, document]) => [key, ...paths.map((one) => asKey(reach(document, one.split('.'))))]);
  }

  async wholeRows(
    id: string,
    [path = '_id']: readonly string[],
    tuples: readonly Tuple[],
  ): Promise<(Dictionary | undefined)[]> {
    const found = new Map(
      (await this.matches(id, path, tuples, {})).map(([key, document]) => [printOf(key), document]),
    );
    return tuples.map(([key]) => found.get(printOf(key)));
  }
}
