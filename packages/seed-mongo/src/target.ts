import {
  type Change,
  type Destination,
  type Dictionary,
  hashText,
  ITSELF,
  type Job,
  mapAt,
  mayBeEmpty,
  messageOf,
  type Narrowing,
  type Relation,
  reach,
  type UniqueRule,
  Verbatim,
  type Written,
} from '@joinery/core/adapter';
import { type Collection, type IndexInfo, isObjectId, objectIdMaker } from './driver.ts';
import { findTaken, rulesOf } from './indexes.ts';
import type { MongoOptions } from './options.ts';
import { bsonSize, MOST_BYTES } from './size.ts';

const DUPLICATE_KEY = 11000;
const HEX_ID = /^[\da-f]{24}$/i;
const IDS_AT_ONCE = 10_000;
/** The start of 2025, in seconds. An id's first four bytes are a time. */
const ID_EPOCH = 1_735_689_600;

interface WriteError {
  readonly index: number;
  readonly code: number;
  readonly errmsg?: string;
}

const rawOf = (value: unknown): unknown => (value instanceof Verbatim ? value.raw : value);

/** A stored key, as a parent to refer to. */
export function keyOf(value: unknown): unknown {
  return isObjectId(value) ? new Verbatim(value, [value.toHexString(), value]) : value;
}

export class MongoTarget implements Destination {
  readonly id: string;
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  readonly unique: readonly UniqueRule[];
  readonly relations: readonly Relation[];
  readonly ignoresRollback = false;
  readonly addedKeys = [];
  /** The paths that must hold an `ObjectId`. */
  readonly objectIds: Set<string>;
  private readonly job: Job<MongoOptions>;
  private readonly collection: Collection;
  private readonly indexes: readonly IndexInfo[];
  private readonly toObjectId: (hex: string) => unknown;
  private readonly idPrefix: string;
  private tracked: Set<string> | undefined;
  private crowded: boolean | undefined;

  constructor(
    job: Job<MongoOptions>,
    collection: Collection,
    indexes: readonly IndexInfo[],
    modelPaths: readonly string[],
  ) {
    this.id = job.name;
    this.job = job;
    this.collection = collection;
    this.indexes = indexes;
    ({ unique: this.unique, narrowings: this.narrowings } = rulesOf(job, indexes));
    this.relations = job.references
      .filter(({ key }) => !job.overridden.has(key))
      .map(({ key, table, column }) => ({
        keys: [key],
        table,
        columns: [column],
        deferrable: table === job.name || mayBeEmpty(job, key),
        nullableKeys: [key],
        waitsAsNull: false,
        verbatim: true,
      }));
    this.objectIds = new Set([...(job.options.objectIds ?? []), ...modelPaths]);
    this.narrowings = new Map([
      ...this.narrowings,
      ...[...this.objectIds].map(
        (path) =>
          [
            path,
            {
              fits: (value: unknown) => value === null || HEX_ID.test(String(value)),
              ...this.narrowings.get(path),
              hexId: true,
            },
          ] as const,
      ),
    ]);
    this.toObjectId = objectIdMaker(collection);
    const hash = (part: string): number => hashText(`${job.options.seed}/${job.name}/${part}`) >>> 0;
    this.idPrefix =
      (ID_EPOCH - (hash('time') % 3e7)).toString(16) + (hash('origin') >>> 8).toString(16).padStart(6, '0');
  }

  private get options(): Dictionary {
    const { session } = this.job.options;
    // A cleanup may come after the session has ended.
    return session && !(session as { hasEnded?: boolean }).hasEnded ? { session } : {};
  }

  keyOf(column: string): string {
    return column;
  }

  track(columns: readonly string[]): void {
    this.tracked = new Set([...(this.tracked ?? []), '_id', ...columns]);
  }

  identify(): void {
    this.track([]);
  }

  private unwrapKeys(record: Dictionary): void {
    for (const { keys, columns } of this.relations) {
      const [key = '', ...rest] = (keys[0] as string).split('.');
      if (record[key] === undefined) continue;
      record[key] = mapAt(record[key], rest, (value) => {
        if (value === ITSELF) return reach(record, (columns[0] as string).split('.'));
        return rawOf(value);
      });
    }
  }

  /** Stores the hex strings at the paths of ids as ids. Returns a path that held something else. */
  private convertIds(record: Dictionary): string | undefined {
    let wrong: string | undefined;
    this.unwrapKeys(record);
    for (const path of this.objectIds) {
      const [key = '', ...rest] = path.split('.');
      if (record[key] === undefined) continue;
      record[key] = mapAt(record[key], rest, (value) => {
        if (typeof value === 'string' && HEX_ID.test(value)) return this.toObjectId(value);
        if (!isObjectId(value) && !this.relations.some(({ keys }) => keys[0] === path)) wrong = path;
        return value;
      });
    }
    return wrong;
  }

  prepare(record: Dictionary, index: number): { key: string; reason: string } | undefined {
    record._id ??= this.idPrefix + index.toString(16).padStart(10, '0');
    if (typeof record._id === 'string' && HEX_ID.test(record._id)) record._id = this.toObjectId(record._id);
    const wrong = this.convertIds(record);
    return wrong === undefined
      ? undefined
      : { key: wrong, reason: `"${wrong}" is to be an ObjectId, but its value is not 24 hexadecimal digits` };
  }

  /** A duplicate would abort a transaction. Outside one, looking first is what lets a lost reply be accounted for. */
  async screen(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    const { collection, options } = this;
    this.crowded ??=
      this.job.options.session?.inTransaction() ||
      (await collection.find({}, { ...options, limit: 1, projection: { _id: 1 } }).toArray()).length > 0;
    return this.crowded ? findTaken(collection, this.indexes, records, options) : [];
  }

  async write(records: readonly Dictionary[]): Promise<Written> {
    const written: boolean[] = [];
    const collisions: (string | undefined)[] = [];
    let failure: Written['failure'];
    const sizes = records.map(bsonSize);
    for (let start = 0, end = 0; start < records.length && !failure; start = end) {
      for (let bytes = 0; end < records.length && bytes + (sizes[end] as number) <= MOST_BYTES; end++)
        bytes += sizes[end] as number;
      if (end === start) {
        const cause = new RangeError(
          `the document has ${sizes[end]?.toLocaleString('en-US')} bytes, and MongoDB takes at most 16 MB. Make the schema smaller`,
        );
        failure = { cause, position: start, rule: 'maxBsonObjectSize' };
      } else {
        failure = await this.insert(records.slice(start, end), start, written, collisions);
      }
    }
    this.crowded ||= collisions.length > 0;
    const rowOf = (record: Dictionary): Dictionary =>
      Object.fromEntries([...(this.tracked ?? [])].map((path) => [path, keyOf(reach(record, path.split('.')))]));
    const stored = this.tracked
      ? records.map((record, i) => (written[i] ? { record, row: rowOf(record) } : undefined))
      : [];
    return { collisions, count: written.filter(Boolean).length, stored, failure };
  }

  private async insert(
    part: readonly Dictionary[],
    start: number,
    written: boolean[],
    collisions: (string | undefined)[],
  ): Promise<Written['failure']> {
    try {
      await this.collection.insertMany(part, { ...this.options, ordered: false });
      for (const i of part.keys()) written[start + i] = true;
      return undefined;
    } catch (cause) {
      const errors = [(cause as { writeErrors?: WriteError | WriteError[] }).writeErrors ?? []].flat();
      const aborted = this.job.options.session?.inTransaction() === true;
      if (errors.length === 0) return aborted ? { cause } : this.account(part, start, written, cause);
      for (const i of part.keys()) written[start + i] = !aborted;
      for (const { index, code, errmsg } of errors) {
        written[start + index] = false;
        if (code === DUPLICATE_KEY && !aborted)
          collisions[start + index] = /index: (\S+)/.exec(errmsg ?? '')?.[1] ?? 'unique';
      }
      const fatal = errors.find(({ index }) => collisions[start + index] === undefined);
      return (
        fatal && {
          cause,
          problem: fatal.errmsg,
          position: start + fatal.index,
          rule: fatal.code === 121 ? 'validator' : undefined,
        }
      );
    }
  }

  /** With no reply to an insert, only the collection can say which documents arrived. */
  private async account(
    part: readonly Dictionary[],
    start: number,
    written: boolean[],
    cause: unknown,
  ): Promise<Written['failure']> {
    try {
      const found = await this.collection
        .find({ _id: { $in: part.map(({ _id }) => _id) } }, { projection: { _id: 1 } })
        .toArray();
      const arrived = new Set(found.map(({ _id }) => JSON.stringify(_id)));
      for (const [i, { _id }] of part.entries()) written[start + i] = arrived.has(JSON.stringify(_id));
      return { cause };
    } catch {
      return {
        cause,
        problem: `${messageOf(cause)}. The server could not be asked about the last ${part.length} documents, which may have been written as well`,
      };
    }
  }

  count(): Promise<number> {
    return this.collection.countDocuments({}, this.options);
  }

  async update(changes: readonly Change[]): Promise<undefined[]> {
    const operations = changes.map(({ stored: { row, record }, values }) => {
      const [key] = Object.keys(values) as [string];
      this.convertIds(values);
      if (values[key] !== undefined) record[key] = values[key];
      return {
        updateOne: {
          filter: { _id: rawOf(row._id) },
          update: values[key] === undefined ? { $unset: { [key]: '' } } : { $set: values },
        },
      };
    });
    if (operations.length > 0) await this.collection.bulkWrite(operations, this.options);
    return [];
  }

  /** MongoDB has no foreign keys to stand in the way of a delete. */
  async unlink(): Promise<void> {}

  async empty(): Promise<number> {
    return (await this.collection.deleteMany({}, this.options)).deletedCount;
  }

  async remove(rows: readonly Dictionary[]): Promise<void> {
    for (let start = 0; start < rows.length; start += IDS_AT_ONCE) {
      await this.collection.deleteMany(
        { _id: { $in: rows.slice(start, start + IDS_AT_ONCE).map(({ _id }) => rawOf(_id)) } },
        this.options,
      );
    }
  }

  async finish(): Promise<void> {}
}
