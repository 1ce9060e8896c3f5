// One collection, or one discriminator's part of it, as core's seeding needs it.

import {
  type Change,
  type Destination,
  type Dictionary,
  type Job,
  type Misfit,
  type Narrowing,
  reach,
  type Stored,
  type UniqueRule,
  type Written,
} from '@joinery/core/adapter';
import type { Access } from './access.ts';
import type { Bson } from './bson/classes.ts';
import { asKey, rawOf } from './bson/keys.ts';
import { Unstorable } from './bson/storable.ts';
import { Claims } from './claims.ts';
import { filterOf, type Source } from './connection.ts';
import { Documents } from './documents.ts';
import { ID_INDEX, type IndexInfo } from './driver.ts';
import { type Expiry, expiriesOf, findExpired, narrowByExpiry } from './indexes/expiry.ts';
import { uniqueRules } from './indexes/rules.ts';
import { findTaken } from './indexes/screen.ts';
import type { Layout } from './layout.ts';
import { chunksOf, replaceContent } from './lists.ts';
import type { Model } from './mongoose.ts';
import type { MongoOptions } from './options.ts';
import type { Reference } from './references.ts';
import { revisionOf } from './revision.ts';
import { modelToSaveBy, saveAll } from './through-model.ts';
import { deleteOwn, insertAll, updateAll } from './writer.ts';

const IDS_AT_ONCE = 2000;

/** All that was read about a job's collection. */
export interface Opened {
  readonly job: Job<MongoOptions>;
  readonly source: Source;
  readonly access: Access;
  readonly layout: Layout;
  readonly bson: Bson;
  readonly indexes: readonly IndexInfo[];
  readonly references: readonly Reference[];
  readonly overriddenReferences: readonly Reference[];
}

/** A record, and the document that it is stored as. */
interface Prepared {
  readonly record: Dictionary;
  readonly index: number;
  readonly document: Dictionary;
  /** The same before `beforeInsert`. A later change comes in those terms. */
  readonly draft?: Prepared | undefined;
}

const idOf = (row: Dictionary): unknown => rawOf(row._id);

export class MongoDestination implements Destination {
  readonly id: string;
  readonly overlaps: readonly string[];
  readonly ignoresRollback = false;
  readonly addedKeys: readonly string[];
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  readonly unique: readonly UniqueRule[];
  readonly relations: readonly Reference[];
  readonly overriddenRelations: readonly Reference[];
  readonly access: Access;
  private readonly job: Job<MongoOptions>;
  private readonly source: Source;
  private readonly layout: Layout;
  private readonly documents: Documents;
  private readonly claims: Claims;
  private readonly model: Model | undefined;
  private readonly uniqueIndexes: readonly IndexInfo[];
  private readonly expiries: readonly Expiry[];
  /** By record until it is written, and then by row if it may be given a parent later. */
  private readonly prepared = new WeakMap<Dictionary, Prepared>();
  private tracked: string[] = [];
  private mayChange = false;
  private isCrowded: boolean | undefined;

  constructor({ job, source, access, layout, bson, indexes, references, overriddenReferences }: Opened) {
    this.overriddenRelations = overriddenReferences;
    this.id = source.id;
    this.overlaps = source.overlaps;
    this.addedKeys = layout.addedKeys;
    this.relations = references;
    this.access = access;
    this.job = job;
    this.source = source;
    this.layout = layout;
    this.documents = new Documents(job, layout, references, bson);
    this.claims = new Claims(source, job.options.session);
    this.model = modelToSaveBy(job, source);
    this.uniqueIndexes = indexes.filter(({ unique }) => unique);
    this.expiries = expiriesOf(job, layout, indexes);
    const narrowings = layout.narrowings();
    for (const expiry of this.expiries)
      narrowings.set(expiry.key, narrowByExpiry(expiry, layout, narrowings.get(expiry.key)));
    this.unique = uniqueRules(job, layout, this.uniqueIndexes, narrowings);
    this.narrowings = narrowings;
    if (job.options.rollback) this.track([]);
  }

  keyOf(path: string): string {
    return this.layout.keyOf(path) ?? path;
  }

  columnOf(key: string): string | undefined {
    const isMade = this.layout.specOf(key) !== undefined || this.addedKeys.includes(key);
    return isMade ? this.layout.pathOf(key) : undefined;
  }

  track(paths: readonly string[]): void {
    this.tracked = [...new Set(['_id', ...this.tracked, ...paths])];
  }

  identify(): void {
    this.track([]);
    this.mayChange = Object.keys(this.job.totals).length > 0 || this.relations.some(({ deferrable }) => deferrable);
  }

  prepare(record: Dictionary, index: number, isDraft = false): Misfit | undefined {
    try {
      const document = this.documents.from(record, index);
      const draft = isDraft ? { record: { ...record }, index, document } : this.prepared.get(record)?.draft;
      this.prepared.set(record, { record, index, document, draft });
      return findExpired(this.job, this.expiries, document);
    } catch (error) {
      if (!(error instanceof Unstorable)) throw error;
      const [top = ''] = error.path.split('.');
      return { key: (this.layout.keyOf(error.path) ?? this.keyOf(top)).split('.')[0] as string, reason: error.message };
    }
  }

  private preparedFor(recordOrRow: Dictionary): Prepared {
    return this.prepared.get(recordOrRow) as Prepared;
  }

  /** A duplicate would abort a transaction. Outside one, looking first is what lets a lost reply be accounted for. */
  async screen(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    const { access } = this;
    const documents = records.map((record) => this.preparedFor(record).document);
    this.claims.intend(documents.map(({ _id }) => _id));
    const isFirst = this.isCrowded === undefined;
    this.isCrowded ??= access.inTransaction || (await access.has({}));
    if (this.isCrowded) return findTaken(access, this.uniqueIndexes, documents);
    // The collection was empty, but another writer may have come since.
    const indexes = this.uniqueIndexes.filter(({ name }) => name === ID_INDEX);
    return isFirst ? [] : findTaken(access, indexes, documents);
  }

  async write(records: readonly Dictionary[]): Promise<Written> {
    const { access, claims, model } = this;
    const batch = records.map((record) => this.preparedFor(record));
    const documents = batch.map(({ document }) => document);
    const { written, collisions, failure } = model
      ? await saveAll(model, access, claims, documents)
      : await insertAll(access, claims, documents);
    this.isCrowded ||= collisions.some(Boolean);
    const ids = written.flatMap((document) => (document ? [document._id] : []));
    claims.noteWritten(ids, this.tracked.length > 0);
    const kept = this.tracked.length > 0 ? written : [];
    const latest = model && !failure && this.tracked.length > 1 ? await this.afterHooks(kept) : [];
    const stored = kept.map((document, i) => document && this.storedOf(batch[i] as Prepared, document, latest[i]));
    return { collisions, count: ids.length, stored, failure };
  }

  /** A hook that runs after the save may write again, to a key that others refer to. It must not cost the count. */
  private afterHooks(written: readonly (Dictionary | undefined)[]): Promise<(Dictionary | undefined)[]> {
    return this.access.byIds(written.map((document) => document?._id ?? null)).catch(() => []);
  }

  private storedOf(prepared: Prepared, document: Dictionary, latest = document): Stored {
    const row = Object.fromEntries(this.tracked.map((path) => [path, asKey(reach(latest, path.split('.')))]));
    if (this.mayChange) this.prepared.set(row, prepared.draft ?? prepared);
    return { record: { ...document }, row };
  }

  count(): Promise<number> {
    return this.access.count();
  }

  async update(changes: readonly Change[]): Promise<(string | undefined)[]> {
    const rules: (string | undefined)[] = [];
    for (const chunk of chunksOf(changes, IDS_AT_ONCE)) rules.push(...(await this.revise(chunk)));
    return rules;
  }

  /** A record's document before a change, and the record and its document after it. */
  private changed({ stored, values }: Change): { before: Dictionary; next: Prepared } {
    const { record: made, index, document } = this.preparedFor(stored.row);
    const record = { ...made, ...values };
    const before = { ...document };
    // A total may come to the value that was drawn, while a hook has stored another.
    for (const key of Object.keys(values)) if (key in this.job.totals) delete before[this.layout.pathOf(key)];
    return { before, next: { record, index, document: this.documents.from(record, index) } };
  }

  private async revise(changes: readonly Change[]): Promise<(string | undefined)[]> {
    const { access, claims } = this;
    const found = await access.byIds(changes.map(({ stored }) => idOf(stored.row)));
    const revisions = changes.flatMap((change, i) => {
      const stored = found[i];
      if (!stored || !claims.isOwn(stored._id)) return [];
      const { before, next } = this.changed(change);
      return [{ change, before, next, ...revisionOf({ before, after: next.document, stored }) }];
    });
    const documents = revisions.map(({ document }) => document);
    const taken = access.inTransaction ? await findTaken(access, this.uniqueIndexes, documents, true) : [];
    const refused = await updateAll(
      access,
      revisions.filter((_, i) => !taken[i]),
    );
    const rules = new Map(revisions.map((revision, i) => [revision.change, taken[i] ?? refused.get(revision)]));
    for (const { change, before, next } of revisions.filter((revision) => !rules.get(revision.change))) {
      const { row, record } = change.stored;
      this.prepared.set(row, next);
      replaceContent(record, revisionOf({ before, after: next.document, stored: record }).document);
    }
    return changes.map((change) => rules.get(change));
  }

  /** MongoDB has no foreign keys to stand in the way of a delete. */
  async unlink(): Promise<void> {}

  async remove(rows: readonly Dictionary[]): Promise<void> {
    for (const chunk of chunksOf(rows, IDS_AT_ONCE)) await deleteOwn(this.access, this.claims, chunk.map(idOf));
  }

  countToEmpty(): Promise<number> {
    return this.access.count(filterOf(this.source));
  }

  async empty(): Promise<number> {
    const count = await this.access.delete(filterOf(this.source));
    this.claims.noteEmptied();
    return count;
  }

  /** Gives the records as the caller's own `find` would. One that is gone already, as from a capped collection, stays as written. */
  async finish(returned: readonly Stored[]): Promise<void> {
    for (const chunk of chunksOf(returned, IDS_AT_ONCE)) {
      const ids = chunk.map(({ row }) => idOf(row));
      for (const [i, document] of (await this.access.byIds(ids, {})).entries())
        if (document) replaceContent((chunk[i] as Stored).record, document);
    }
  }
}
