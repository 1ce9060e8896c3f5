// The parents' whole rows, which the user's functions see as `related`. They are read only once a function asks for them.

import { cached } from '../../util/memo.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Relation } from '../destination.ts';
import type { Store } from '../store.ts';
import { printOfAll, type Tuple } from '../values.ts';

/** A draw cannot wait for the database, so this stops it. */
export class RelatedNeeded extends Error {
  constructor() {
    super('related has yet to be read. Let this error pass: the function will be called again');
  }
}

interface Answer {
  readonly index: number;
  readonly stream: number;
  readonly value: unknown;
}

export class RelatedRows {
  private readonly store: Store;
  /** For each relation, how to get the keys of the parents that a record may have. */
  private readonly choices = new Map<Relation, () => Promise<readonly Tuple[]>>();
  /** For each relation, by the print of a parent's key. */
  private readonly rows = new Map<Relation, Map<string, Dictionary | undefined>>();
  /** A table that may not be read is an error only for the function that asks for it. */
  private readonly failures = new Map<Relation, unknown>();
  private state: 'unread' | 'needed' | 'read' = 'unread';
  /** What the user's functions have given for the current record. They may count their calls. */
  private answers: Answer[] = [];

  constructor(store: Store) {
    this.store = store;
  }

  offer(relation: Relation, keys: () => Promise<readonly Tuple[]>): void {
    this.choices.set(relation, keys);
  }

  need(): void {
    if (this.state === 'read' || this.choices.size === 0) return;
    this.state = 'needed';
    throw new RelatedNeeded();
  }

  startRecord(): void {
    if (this.state === 'unread') this.answers.length = 0;
  }

  callOnce(index: number, stream: number, call: () => unknown): unknown {
    if (this.state === 'read') {
      const place = this.answers.findIndex((one) => one.index === index && one.stream === stream);
      return place < 0 ? call() : this.answers.splice(place, 1)[0]?.value;
    }
    let value: unknown;
    try {
      if (this.state === 'unread') value = call();
    } catch (error) {
      if (this.state === 'unread') throw error;
    }
    // The function may have caught the error, or thrown another in its place.
    if (this.state === 'needed') throw new RelatedNeeded();
    this.answers.push({ index, stream, value });
    return value;
  }

  /** Reads every parent that a record may have. */
  async readAll(): Promise<void> {
    for (const [relation, keys] of this.choices) await this.read(relation, await keys());
    this.state = 'read';
  }

  /** Reads just the parents that some records have. */
  async readSome(keysFor: (relation: Relation) => readonly Tuple[]): Promise<void> {
    if (this.state !== 'read') for (const relation of this.choices.keys()) await this.read(relation, keysFor(relation));
  }

  private async read(relation: Relation, keys: readonly Tuple[]): Promise<void> {
    const rows = cached(this.rows, relation, () => new Map());
    const unread = [...new Map(keys.map((key) => [printOfAll(key), key]))].filter(([print]) => !rows.has(print));
    if (unread.length === 0 || this.failures.has(relation)) return;
    try {
      const wanted = unread.map(([, key]) => key);
      const found = await this.store.wholeRows(relation.table, relation.columns, wanted);
      for (const [i, [print]] of unread.entries()) rows.set(print, found[i]);
    } catch (error) {
      this.failures.set(relation, error);
    }
  }

  rowOf(relation: Relation, key: Tuple): Dictionary | undefined {
    if (this.failures.has(relation)) throw this.failures.get(relation);
    return this.rows.get(relation)?.get(printOfAll(key));
  }
}
