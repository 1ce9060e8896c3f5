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
import { asKey, keyText, rawOf } from './bson/keys.ts';
import { Unstorable } from './bson/storable.ts';
import { filterOf, type Source } from './connection.ts';
import { Documents } from './documents.ts';
import type { IndexInfo } from './driver.ts';
import { type Expiry, expiriesOf, findExpired, narrowByExpiry } from './indexes/expiry.ts';
import { uniqueRules } from './indexes/rules.ts';
import { findTaken } from './indexes/screen.ts';
import type { Layout } from './layout.ts';
import { chunksOf, replaceContent } from './lists.ts';
import type { Model } from './mongoose.ts';
import type { MongoOptions } from './options.ts';
import type { Reference } from './references.ts';
import { modelToSaveBy, saveAll } from './through-model.ts';
import { insertAll, updateAll } from './writer.ts';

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

  prepare(record: Dictionary, index: number): Misfit | undefined {
    try {
      const document = this.documents.from(record, index);
      this.prepared.set(record, { record, index, document });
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
    this.isCrowded ??= access.inTransaction || (await access.has({}));
    if (!this.isCrowded) return [];
    return findTaken(
      access,
      this.uniqueIndexes,
      records.map((record) => this.preparedFor(record).document),
    );
  }

  async write(records: readonly Dictionary[]): Promise<Written> {
    const batch = records.map((record) => this.preparedFor(record));
    const documents = batch.map(({ document }) => document);
    const { written, collisions, failure, saved } = this.model
      ? await saveAll(this.model, this.access, documents)
      : { ...(await insertAll(this.access, documents)), saved: undefined };
    this.isCrowded ||= collisions.some(Boolean);
    const stored =
      this.tracked.length > 0 ? batch.map((one, i) => (written[i] ? this.storedOf(one, saved?.[i]) : undefined)) : [];
    return { collisions, count: written.filter(Boolean).length, stored, failure };
  }

  private storedOf(prepared: Prepared, document = prepared.document): Stored {
    const row = Object.fromEntries(this.tracked.map((path) => [path, asKey(reach(document, path.split('.')))]));
    if (this.mayChange) this.prepared.set(row, prepared);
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

  private async revise(changes: readonly Change[]): Promise<(string | undefined)[]> {
    const { access } = this;
    const revisions = changes.map(({ stored, values }) => {
      const { record: made, index, document: before } = this.preparedFor(stored.row);
      const record = { ...made, ...values };
      return { stored, record, index, before, after: this.documents.from(record, index) };
    });
    const documents = revisions.map(({ after }) => after);
    const taken = access.inTransaction ? await findTaken(access, this.uniqueIndexes, documents, true) : [];
    const refused = await updateAll(
      access,
      revisions.filter((_, i) => !taken[i]),
    );
    const rules = revisions.map((revision, i) => taken[i] ?? refused.get(revision));
    for (const { stored, record, index, after } of revisions.filter((_, i) => !rules[i])) {
      this.prepared.set(stored.row, { record, index, document: after });
      replaceContent(stored.record, after);
    }
    return rules;
  }

  /** MongoDB has no foreign keys to stand in the way of a delete. */
  async unlink(): Promise<void> {}

  async remove(rows: readonly Dictionary[]): Promise<void> {
    for (const chunk of chunksOf(rows, IDS_AT_ONCE)) await this.access.delete({ _id: { $in: chunk.map(idOf) } });
  }

  empty(): Promise<number> {
    return this.access.delete(filterOf(this.source));
  }

  /** Gives the records as the caller's own `find` would. One that is gone already, as from a capped collection, stays as written. */
  async finish(returned: readonly Stored[]): Promise<void> {
    for (const chunk of chunksOf(returned, IDS_AT_ONCE)) {
      const found = await this.access.find({ _id: { $in: chunk.map(({ row }) => idOf(row)) } });
      const byId = new Map(found.map((document) => [keyText(document._id), document]));
      for (const { record, row } of chunk) {
        const document = byId.get(keyText(idOf(row)));
        if (document) replaceContent(record, document);
      }
    }
  }
}
