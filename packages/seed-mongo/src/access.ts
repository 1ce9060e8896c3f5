// Reads and writes one collection, in the caller's session and whatever its client's defaults are.
import type { Dictionary } from '@joinery/core/adapter';
import type { Collation, Collection, SessionLike } from './driver.ts';

/** Reads each number in the BSON type that it is stored in. */
export const EXACT_TYPES: Dictionary = { promoteValues: false, promoteLongs: false, useBigInt64: false };

export class Access {
  readonly collection: Collection;
  private readonly session: SessionLike | undefined;
  private readonly hasCollation: boolean;

  constructor(collection: Collection, session: SessionLike | undefined, collation: Collation | undefined) {
    this.collection = collection;
    this.session = session;
    this.hasCollation = collation !== undefined;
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
    return this.hasCollation ? { collation: { locale: 'simple' } } : {};
  }

  /** Under `w: 0` there is no reply, so neither a duplicate nor a count would be known. */
  private get forWriting(): Dictionary {
    const isSilent = this.collection.writeConcern?.w === 0 && !this.inTransaction;
    return { ...this.inSession, ...(isSilent && { writeConcern: { w: 1 } }) };
  }

  /** A secondary may not have what was just written. */
  private get forReading(): Dictionary {
    return { ...this.inSession, ...this.exactText, readPreference: 'primary', raw: false };
  }

  find(filter: Dictionary, options: Dictionary = {}): Promise<Dictionary[]> {
    return this.collection.find(filter, { ...this.forReading, ...options }).toArray();
  }

  async has(filter: Dictionary): Promise<boolean> {
    return (await this.find(filter, { limit: 1, projection: { _id: 1 } })).length > 0;
  }

  async count(): Promise<number> {
    return Number(await this.collection.countDocuments({}, this.forReading));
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
