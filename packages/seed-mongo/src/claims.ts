// Which documents are a call's own. One seed gives the same ids to every call, and MongoDB does not say who wrote a
// document. So the calls of a process tell each other what they write and delete.

import { cached } from '@joinery/core/adapter/seeding';
import { keyText } from './bson/keys.ts';
import type { Source } from './connection.ts';
import type { SessionLike, Transaction } from './driver.ts';

/** By collection, the calls that still run or can still be cleaned up. */
const calls = new Map<string, Set<WeakRef<Claims>>>();

function addressOf({ db, collection }: Source): string {
  const { srvHost, hosts = [] } = db.client?.options ?? {};
  return `${srvHost ?? hosts.map(String).sort()}/${db.databaseName}/${collection.collectionName}`;
}

const isAborted = (transaction: Transaction | undefined): boolean => transaction?.state === 'TRANSACTION_ABORTED';

export class Claims {
  private readonly source: Source;
  private readonly transaction: Transaction | undefined;
  private readonly all: Set<WeakRef<Claims>>;
  /** The ids that were free when the batch was checked for duplicates, and that no other call has written since. */
  private free = new Set<string>();
  /** The written ids, each with the transaction of another call that has deleted its document, if one has. */
  private readonly held = new Map<string, Transaction | undefined>();
  private isContested = false;

  constructor(source: Source, session: SessionLike | undefined) {
    this.source = source;
    this.transaction = session?.inTransaction() ? (session as { transaction?: Transaction }).transaction : undefined;
    this.all = cached(calls, addressOf(source), () => new Set());
    this.all.add(new WeakRef(this));
  }

  private others(): Claims[] {
    for (const call of this.all) if (!call.deref()) this.all.delete(call);
    return [...this.all].flatMap((call) => call.deref() ?? []).filter((other) => other !== this);
  }

  /** Called before a batch is checked for duplicates. */
  intend(ids: readonly unknown[]): void {
    this.free = new Set(ids.map((id) => keyText(id)));
  }

  /** Called when another writer has taken an id between that check and the write. */
  noteRival(): void {
    this.isContested = true;
  }

  /** Whether a document that looks like the call's own may well be that of another process with the same seed. */
  get hasRival(): boolean {
    return this.isContested;
  }

  isFree(id: unknown): boolean {
    return this.free.has(keyText(id));
  }

  /** These ids were free, so no other call has a document with one of them. They are kept if they may be deleted. */
  noteWritten(ids: readonly unknown[], areKept: boolean): void {
    const keys = ids.map((id) => keyText(id));
    for (const key of areKept ? keys : []) this.held.set(key, undefined);
    for (const other of this.others()) {
      if (other.free.size + other.held.size === 0) continue;
      for (const key of keys) other.free.delete(key);
      other.lose(keys, this.transaction);
    }
  }

  noteEmptied(): void {
    const { id, kind } = this.source;
    for (const other of this.others())
      if (!kind || other.source.id === id) other.lose([...other.held.keys()], this.transaction);
  }

  private lose(keys: readonly string[], transaction: Transaction | undefined): void {
    for (const key of keys.filter((one) => this.holds(one))) {
      if (transaction) this.held.set(key, transaction);
      else this.held.delete(key);
    }
  }

  private holds(key: string): boolean {
    const taker = this.held.get(key);
    return this.held.has(key) && (!taker || isAborted(taker)) && !isAborted(this.transaction);
  }

  isOwn(id: unknown): boolean {
    return this.holds(keyText(id));
  }

  /** Called once the documents are deleted, as their ids may be another's from then on. */
  release(ids: readonly unknown[]): void {
    for (const id of ids) this.held.delete(keyText(id));
  }
}
