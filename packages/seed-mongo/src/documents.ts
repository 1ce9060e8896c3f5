// Turns a job's records into the documents that are stored.

import {
  changeIn,
  type Dictionary,
  ITSELF,
  isEmpty,
  type Job,
  once,
  pathOf,
  type Relation,
  reach,
  Verbatim,
} from '@joinery/core/adapter/seeding';
import type { Bson } from './bson/classes.ts';
import { keyText, rawOf } from './bson/keys.ts';
import { joinPath, shown, storable, Unstorable } from './bson/storable.ts';
import { HEX_ID } from './bson/types.ts';
import type { Layout } from './layout.ts';
import { documentIds, subdocumentId } from './shapes/ids.ts';
import { castBy, type IdSource, type Location, type Shape, tryCast } from './shapes/shape.ts';

/** A relation's key, and the parent's key if that is in the same record. */
interface Link {
  readonly key: string;
  readonly shape: Shape;
  readonly own: { readonly key: string; readonly shape: Shape };
}

/** A path that is `lowercase` would turn a parent's key into one that no parent has. */
function unchanged(key: Verbatim, { shape, own }: Link, place: Location): Verbatim {
  if (typeof key.raw !== 'string') return key;
  const [cast] = [shape.cast(key.raw, place)].flat();
  if (typeof cast !== 'string' || cast === key.raw) return key;
  throw new Unstorable(
    place.path,
    `would not keep its parent's key ${shown(key.raw, joinPath(place.path, own.key))}. Give both paths the same options`,
  );
}

export class Documents {
  private readonly job: Job;
  private readonly layout: Layout;
  private readonly bson: Bson;
  private readonly links: readonly Link[];
  private readonly idAt: (index: number) => IdSource;
  private readonly idKey: string;
  private readonly idShape: Shape;
  /** Whether `_id` has to be an object, which cannot be made up. */
  private readonly hasCompoundId: boolean;

  constructor(job: Job, layout: Layout, relations: readonly Relation[], bson: Bson) {
    this.job = job;
    this.layout = layout;
    this.bson = bson;
    this.links = relations.map(({ keys: [key = ''], columns: [column = ''] }) => ({
      key,
      shape: layout.shapeAt(layout.pathOf(key)),
      own: { key: layout.keyOf(column) ?? column, shape: layout.shapeAt(column) },
    }));
    this.idAt = documentIds(`${job.options.seed}/${job.name}`);
    this.idKey = layout.keyOf('_id') ?? '_id';
    this.idShape = layout.shapeAt('_id');
    const parts = [
      ...(layout.shape.fields?.() ?? []).filter(({ path }) => path.startsWith('_id.')),
      ...(this.idShape.fields?.() ?? []),
    ];
    this.hasCompoundId = parts.length > 0;
  }

  /** Throws `Unstorable` if the document would not say what the record does. */
  from(given: Dictionary, index: number): Dictionary {
    const record = { ...given, [this.idKey]: this.idFor(given[this.idKey], index) };
    const origin = once(() => `${this.job.options.seed}/${this.job.name}/${keyText(rawOf(record[this.idKey]))}`);
    for (const link of this.links) {
      const place = { path: link.key, origin };
      changeIn(record, pathOf(this.job, link.key), (value) => this.linked(value, link, record, place));
    }
    return this.layout.shape.cast(storable(record), { path: '', origin }) as Dictionary;
  }

  /** An `_id` whose type nothing declares is an ObjectId, if it can be. */
  private idFor(given: unknown, index: number): unknown {
    const { makeId } = this.idShape;
    if (isEmpty(given) && this.hasCompoundId)
      throw new Unstorable('_id', 'is an object in the model or the validator. Add it to the schema');
    if (makeId) return given ?? makeId(this.idAt(index));
    const id = given ?? this.idAt(index).hex;
    return typeof id === 'string' && HEX_ID.test(id) ? this.bson.objectId(id) : id;
  }

  private linked(value: unknown, link: Link, record: Dictionary, place: Location): unknown {
    const { shape, own } = link;
    if (value instanceof Verbatim) return unchanged(value, link, place);
    // In a cycle, a drawn value holds the parent's place for a while. Only its type matters.
    if (value !== ITSELF) return tryCast(shape, value, place) ? value : (shape.makeId?.(subdocumentId(place)) ?? value);
    const key = reach(record, own.key.split('.'));
    if (isEmpty(key))
      throw new Unstorable(own.key, `is empty in a document that has to be its own parent. Make it required`);
    return castBy(own.shape, storable(key, own.key), place);
  }
}
