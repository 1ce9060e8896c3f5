// Writes to one collection, for one call.
import {
  type BadValue,
  type Change,
  chunksOf,
  type Dictionary,
  type Job,
  reach,
  type Stored,
  type WriteResult,
  type Writer,
  type WriterNeeds,
} from '@joinery/core/adapter/seeding';
import type { Access } from './access.ts';
import { asKey, rawOf } from './bson/keys.ts';
import { Unstorable } from './bson/storable.ts';
import { Claims } from './claims.ts';
import { deleteOwn, insertAll, updateAll } from './commands.ts';
import type { MongoDestination } from './destination.ts';
import { Documents } from './documents.ts';
import { ID_INDEX } from './driver.ts';
import { findTaken } from './indexes/duplicates.ts';
import { findExpired } from './indexes/expiry.ts';
import { replaceContent } from './lists.ts';
import type { Model } from './mongoose.ts';
import type { MongoOptions } from './options.ts';
import { revisionOf } from './revision.ts';
import { modelToSaveBy, saveAll } from './through-model.ts';

const IDS_AT_ONCE = 2000;

/** A record, and the document that it is stored as. */
interface Prepared {
  readonly record: Dictionary;
  readonly index: number;
  readonly document: Dictionary;
  /** The same before `beforeInsert`. A later change comes in those terms. */
  readonly draft?: Prepared | undefined;
}

const idOf = (row: Dictionary): unknown => rawOf(row._id);

export class MongoWriter implements Writer {
  private readonly job: Job<MongoOptions>;
  private readonly destination: MongoDestination;
  private readonly access: Access;
  private readonly documents: Documents;
  private readonly claims: Claims;
  private readonly model: Model | undefined;
  /** By record until it is written, and then by row if it may be changed later. */
  private readonly prepared = new WeakMap<Dictionary, Prepared>();
  /** The paths that are kept of a written document. */
  private readonly tracked: readonly string[];
  private readonly mayChange: boolean;
  private isCrowded: boolean | undefined;

  constructor(job: Job<MongoOptions>, destination: MongoDestination, { columns, identifies }: WriterNeeds) {
    const { source, access, layout, relations, bson } = destination;
    this.job = job;
    this.destination = destination;
    this.access = access;
    this.documents = new Documents(job, layout, relations, bson);
    this.claims = new Claims(source, job.options.session);
    this.model = modelToSaveBy(job, source);
    this.tracked = identifies || job.options.rollback || columns.length > 0 ? [...new Set(['_id', ...columns])] : [];
    this.mayChange =
      identifies && (Object.keys(job.totals).length > 0 || relations.some(({ deferrable }) => deferrable));
  }

  prepare(record: Dictionary, index: number, isDraft = false): BadValue | undefined {
    try {
      const document = this.documents.from(record, index);
      const draft = isDraft ? { record: { ...record }, index, document } : this.prepared.get(record)?.draft;
      this.prepared.set(record, { record, index, document, draft });
      return findExpired(this.job, this.destination.expiries, document);
    } catch (error) {
      if (!(error instanceof Unstorable)) throw error;
      const [top = ''] = error.path.split('.');
      return {
        key: (this.destination.layout.keyOf(error.path) ?? this.destination.layout.keyOf(top) ?? top).split(
          '.',
        )[0] as string,
        reason: error.message,
      };
    }
  }

  private preparedFor(recordOrRow: Dictionary): Prepared {
    return this.prepared.get(recordOrRow) as Prepared;
  }

  /** A duplicate would abort a transaction. Outside one, looking first is what lets a lost reply be accounted for. */
  async findDuplicates(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    const { access } = this;
    const documents = records.map((record) => this.preparedFor(record).document);
    this.claims.intend(documents.map(({ _id }) => _id));
    const isFirst = this.isCrowded === undefined;
    this.isCrowded ??= access.inTransaction || (await access.has({}));
    if (this.isCrowded) return findTaken(access, this.destination.uniqueIndexes, documents);
    // The collection was empty, but another writer may have come since.
    const indexes = this.destination.uniqueIndexes.filter(({ name }) => name === ID_INDEX);
    return isFirst ? [] : findTaken(access, indexes, documents);
  }

  async write(records: readonly Dictionary[]): Promise<WriteResult> {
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
    for (const key of Object.keys(values))
      if (key in this.job.totals) delete before[this.destination.layout.pathOf(key)];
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
    const taken = access.inTransaction ? await findTaken(access, this.destination.uniqueIndexes, documents, true) : [];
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

  async remove(rows: readonly Dictionary[]): Promise<void> {
    for (const chunk of chunksOf(rows, IDS_AT_ONCE)) await deleteOwn(this.access, this.claims, chunk.map(idOf));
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
