// Reads and writes one collection, in the caller's session and whatever its client's defaults are.
import type { Dictionary } from '@joinery/core/adapter/seeding';
import { untilAborted } from './abort.ts';
import { keyText } from './bson/keys.ts';
import type { Collation, Collection, SessionLike } from './driver.ts';

/** Reads each number in the BSON type that it is stored in. */
export const EXACT_TYPES: Dictionary = { promoteValues: false, promoteLongs: false, useBigInt64: false };

/** What the caller's options say about every command. */
interface Manner {
  readonly session?: SessionLike | undefined;
  readonly signal?: AbortSignal | undefined;
}

export class Access {
  readonly collection: Collection;
  /** It ends a read. A write is waited for, as only its reply says what was written. */
  readonly signal: AbortSignal | undefined;
  private readonly session: SessionLike | undefined;
  private readonly collation: Collation | undefined;

  constructor(collection: Collection, { session, signal }: Manner, collation: Collation | undefined) {
    this.collection = collection;
    this.session = session;
    this.signal = signal;
    this.collation = collation;
  }

  /** For the reads that tell what a failure left behind, and those of a cleanup. */
  get unabortable(): Access {
    return new Access(this.collection, { session: this.session }, this.collation);
  }

  get inTransaction(): boolean {
    return this.session?.inTransaction() === true;
  }

  get inSession(): Dictionary {
    const { session } = this;
    // A cleanup may come after the session has ended.
    return session && !(session as { hasEnded?: boolean }).hasEnded ? { session } : {};
  }

  /** Under a collection's own collation, a filter for 'a' may match 'A'. */
  private get exactText(): Dictionary {
    return this.collation ? { collation: { locale: 'simple' } } : {};
  }

  /** Under `w: 0` there is no reply, so neither a duplicate nor a count would be known. */
  acknowledged(options: Dictionary): Dictionary {
    const { w = options.w ?? this.collection.writeConcern?.w } = Object(options.writeConcern) as Dictionary;
    return w === 0 && !this.inTransaction ? { ...options, writeConcern: { w: 1 } } : options;
  }

  private get forWriting(): Dictionary {
    return this.acknowledged(this.inSession);
  }

  /** A secondary may not have what was just written. */
  private get forReading(): Dictionary {
    const { signal } = this;
    return { ...this.inSession, ...this.exactText, ...(signal && { signal }), readPreference: 'primary', raw: false };
  }

  find(filter: Dictionary, options: Dictionary = {}): Promise<Dictionary[]> {
    return untilAborted(this.signal, () => this.collection.find(filter, { ...this.forReading, ...options }).toArray());
  }

  /** By position, the document that has each id. An id that is repeated has it only once. */
  async byIds(ids: readonly unknown[], options = EXACT_TYPES): Promise<(Dictionary | undefined)[]> {
    const found = ids.length > 0 ? await this.find({ _id: { $in: ids } }, options) : [];
    const byId = new Map(found.map((document) => [keyText(document._id), document]));
    return ids.map((id) => {
      const document = byId.get(keyText(id));
      byId.delete(keyText(id));
      return document;
    });
  }

  async has(filter: Dictionary): Promise<boolean> {
    return (await this.find(filter, { limit: 1, projection: { _id: 1 } })).length > 0;
  }

  async count(filter: Dictionary = {}): Promise<number> {
    return Number(await untilAborted(this.signal, () => this.collection.countDocuments(filter, this.forReading)));
  }

  async insert(documents: readonly Dictionary[]): Promise<void> {
    await this.collection.insertMany(documents, { ...this.forWriting, ordered: false });
  }

  async update(updates: readonly { filter: Dictionary; update: Dictionary }[]): Promise<void> {
    const operations = updates.map((updateOne) => ({ updateOne }));
    if (operations.length > 0) await this.collection.bulkWrite(operations, { ...this.forWriting, ordered: false });
  }

  async delete(filter: Dictionary): Promise<number> {
    return Number((await this.collection.deleteMany(filter, { ...this.forWriting, ...this.exactText })).deletedCount);
  }
}
