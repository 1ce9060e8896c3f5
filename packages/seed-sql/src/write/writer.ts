// Writes to one table, for one call.

import { types } from 'node:util';
import {
  type BadValue,
  type Change,
  type Dictionary,
  isEmpty,
  isSharded,
  type Job,
  type Relation,
  StartAgain,
  type Stored,
  type TriggerWatch,
  type Tuple,
  type WriteResult,
  type Writer,
  type WriterNeeds,
} from '@joinery/core/adapter/seeding';
import { findColumn } from '../catalog/names.ts';
import { type Column, columnsOf, identityOf, type Table } from '../catalog/table.ts';
import type { Dialect, Inserter, RowChange } from '../dialects/dialect.ts';
import type { SqlOptions } from '../options.ts';
import { type Binding, badValueOf, rowOf } from '../plan/bindings.ts';
import type { SqlDestination } from '../plan/destination.ts';
import { keyFor } from '../plan/mapping.ts';
import { applyChanges } from './changes.ts';
import { CheckedInserts } from './checked-inserts.ts';
import { Duplicates } from './duplicates.ts';
import { evaluateExpressions, isRaw } from './expressions.ts';
import { Lift } from './lift.ts';
import { Numbering } from './numbering.ts';
import { refresh } from './returned.ts';
import { linkRootsToThemselves } from './roots.ts';
import { watchTriggers } from './trigger-rows.ts';

/** What the tables of one call share. The dialect changes for a cleanup, which runs in a transaction of its own. */
export interface Session {
  dialect: Dialect;
  /** The plan's tables. A trigger of any might change the rows of any other. */
  readonly tables: Table[];
  /** The ids of those whose rows are changed once all are filled. */
  readonly amended: ReadonlySet<string>;
  /** Those of the written rows that a trigger sees only at the commit, and may quote then. */
  readonly secrets: string[];
  /**
   * Set where a table that fails is skipped. It has the ids of those whose deferred triggers have refused rows in an
   * earlier pass, and now judge each write.
   */
  readonly eager: Set<string> | undefined;
}

/** The kinds of column that hold just what a record has, so that it need not be read back. */
const PLAIN_KINDS = ['text', 'integer'];

function numberSlug(record: Dictionary, { key, column: { maxLength = Infinity } }: Binding, index: number): void {
  const [slug, ending] = [record[key], `-${index + 1}`];
  if (typeof slug === 'string' && maxLength > ending.length)
    record[key] = slug.slice(0, maxLength - ending.length).replace(/-$/, '') + ending;
}

export class SqlWriter implements Writer {
  readonly foreignKeys: NonNullable<Writer['foreignKeys']>;
  readonly isAmended: boolean;
  private readonly job: Job<SqlOptions>;
  private readonly destination: SqlDestination;
  private readonly table: Table;
  private readonly session: Session;
  /** The columns that tell rows apart, if that is needed, and all that are kept of a written row. */
  private readonly identity: readonly Column[];
  private readonly tracked: readonly Column[];
  private readonly numbering: Numbering | undefined;
  private readonly duplicates: Duplicates;
  private readonly inserts: CheckedInserts;
  private readonly lifting: Lift;
  private readonly inserters = new Map<string, Inserter>();
  private hasExpressions = false;
  /** Every column that a row was given a value for. */
  private readonly given = new Set<Column>();

  constructor(job: Job<SqlOptions>, destination: SqlDestination, needs: WriterNeeds, session: Session) {
    const { layout, bindings, serial } = destination;
    const { table } = layout;
    this.job = job;
    this.destination = destination;
    this.table = table;
    this.session = session;
    this.isAmended = session.amended.has(destination.id);
    this.identity = ((needs.identifies || this.isAmended) && identityOf(table)) || [];
    this.tracked = [...new Set([...columnsOf(table, needs.columns), ...this.identity])];
    this.numbering = serial && !isSharded(job) ? new Numbering(table, serial, layout.startsAtOne) : undefined;
    this.duplicates = new Duplicates(session.dialect, table, bindings);
    this.inserts = new CheckedInserts(job, destination, session.secrets);
    this.lifting = new Lift(
      table,
      needs.lifted.flatMap((relation) => layout.constraints.get(relation) ?? []),
    );
    this.foreignKeys = { verify: () => this.lifting.verify(), unlink: (relation, rows) => this.unlink(relation, rows) };
  }

  storedKey(name: string): string {
    const { mapping } = this.destination.layout;
    const column = mapping.has(name) ? undefined : findColumn(this.table, name, String);
    return column ? keyFor(mapping, column.name) : name;
  }

  prepare(record: Dictionary, index: number, isDraft = false): BadValue | undefined {
    const { bindings, serial, inSeconds } = this.destination;
    const hasHook = this.job.options.beforeInsert !== undefined;
    if (serial && !this.numbering && (isDraft || !hasHook || isEmpty(record[serial.key])))
      record[serial.key] = index + 1;
    if (isDraft || !hasHook) for (const slug of this.destination.slugs) numberSlug(record, slug, index);
    const badNumber = hasHook && this.numbering?.inspect(record, isDraft);
    if (badNumber) return badNumber;
    for (const key of inSeconds) if (types.isDate(record[key])) record[key] = Number(record[key]) / 1000;
    let known = 0;
    for (const binding of bindings) {
      const value = record[binding.key];
      if (value !== undefined) known++;
      const isExpression = isRaw(value);
      this.hasExpressions ||= isExpression;
      const badValue = isExpression || (isDraft && value === undefined) ? undefined : badValueOf(binding, value);
      if (badValue) return badValue;
    }
    const keys = Object.keys(record);
    const stray = keys.length > known && !isDraft ? keys.find((key) => this.isStray(key)) : undefined;
    return stray === undefined ? undefined : { key: stray, reason: `the key "${stray}" has no column` };
  }

  private isStray(key: string): boolean {
    const { layout, bindings, serial } = this.destination;
    const { beforeInsert, columns } = this.job.options;
    const hasColumn = layout.mapping.has(key) || bindings.some((binding) => binding.key === key);
    return !hasColumn && !(beforeInsert && key === serial?.key) && columns?.[key] !== null;
  }

  async findDuplicates(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    if (this.hasExpressions)
      await evaluateExpressions(this.session.dialect, this.table, this.destination.bindings, records);
    return this.duplicates.among(records);
  }

  async write(records: readonly Dictionary[]): Promise<WriteResult> {
    const { dialect } = this.session;
    const given = [...this.destination.bindings, ...((await this.numbering?.number(dialect, records)) ?? [])];
    const bindings = [...given, ...(await linkRootsToThemselves(dialect, this.destination.layout, given, records))];
    const columns = bindings.map(({ column }) => column);
    const readsBack = this.tracked.length > 0 && !this.tracked.every((column) => this.isKnown(column, records));
    const inserter = await this.inserterFor(columns, readsBack ? this.tracked : undefined);
    const rows = records.map((record) => rowOf(bindings, record));
    const { keys, ...outcome } = await this.lifting.around(dialect, () => this.inserts.write(dialect, inserter, rows));
    if (outcome.collisions.length > 0) this.duplicates.isCrowded = true;
    const stored = (this.tracked.length > 0 ? records : []).map((record, i): Stored | undefined => {
      const isTaken = !outcome.collisions[i] && !outcome.refusals[i] && !outcome.failure;
      const key = readsBack
        ? keys[i]
        : isTaken && this.tracked.map(({ name }) => record[this.destination.keyOf(name) as string]);
      return key
        ? { record, row: Object.fromEntries(this.tracked.map(({ name }, place) => [name, key[place]])) }
        : undefined;
    });
    return { ...outcome, stored };
  }

  /** Whether the records themselves say what a column will hold, and that all of them will be stored. */
  private isKnown({ name, kind }: Column, records: readonly Dictionary[]): boolean {
    const key = this.destination.keyOf(name);
    if (key === undefined || this.table.triggers.includes('insert') || this.table.ignoresRollback) return false;
    const isPlain = (value: unknown): boolean =>
      kind === 'uuid'
        ? /^[\da-f-]{36}$/.test(String(value))
        : PLAIN_KINDS.includes(kind) && typeof value === (kind === 'text' ? 'string' : 'number');
    return records.every((record) => isPlain(record[key]));
  }

  private async inserterFor(columns: readonly Column[], key: readonly Column[] | undefined): Promise<Inserter> {
    const id = JSON.stringify([columns.map(({ name }) => name), key !== undefined]);
    if (this.inserters.size === 0 && this.session.eager?.has(this.destination.id))
      await this.session.dialect.checkDeferred?.(this.table, true);
    const inserter = this.inserters.get(id) ?? (await this.session.dialect.inserter(this.table, columns, key));
    this.inserters.set(id, inserter);
    for (const column of columns) this.given.add(column);
    return inserter;
  }

  watchTriggers(): Promise<TriggerWatch | undefined> {
    const { dialect, tables } = this.session;
    return watchTriggers(dialect, this.table, this.job.options.returning ? this.tracked : undefined, tables);
  }

  private keyIn(row: Dictionary): Tuple {
    return this.identity.map(({ name }) => row[name]);
  }

  private columnsFor(keys: readonly string[]): Column[] {
    return keys.map((key) => this.destination.columnFor(key));
  }

  async update(changes: readonly Change[]): Promise<(string | undefined)[]> {
    const { dialect } = this.session;
    const keys = [...new Set(changes.flatMap(({ values }) => Object.keys(values)))];
    const rowChanges = changes.map(
      ({ stored, values }): RowChange => ({ key: this.keyIn(stored.row), values: keys.map((key) => values[key]) }),
    );
    const update = (some: readonly RowChange[]) =>
      dialect.rows.update(this.table, this.identity, this.columnsFor(keys), some);
    const rules = await this.lifting.around(dialect, () => applyChanges(dialect, rowChanges, update));
    for (const { stored, values } of changes.filter((_, i) => !rules[i])) {
      for (const key of keys) {
        if (values[key] === undefined) delete stored.record[key];
        else stored.record[key] = values[key];
      }
    }
    return rules;
  }

  private unlink({ nullableKeys }: Relation, rows: readonly Dictionary[]): Promise<void> {
    const changes = rows.map((row) => ({ key: this.keyIn(row), values: [] }));
    return this.session.dialect.rows.update(this.table, this.identity, this.columnsFor(nullableKeys), changes);
  }

  async remove(rows: readonly Dictionary[]): Promise<void> {
    const keys = rows.map((row) => this.keyIn(row)).reverse();
    const removed = await this.session.dialect.remove(this.table, this.identity, keys);
    if (removed <= rows.length) return;
    throw new Error(
      `cleanup() would have deleted ${removed} rows of "${this.job.name}", where ${rows.length} were written, so it deleted none. Their key, ${this.identity.map(({ name }) => name).join(', ')}, does not tell them from other rows.`,
    );
  }

  /** At the commit it would be too late to skip the table. */
  private async checkDeferred(eager: Set<string>): Promise<void> {
    const { dialect } = this.session;
    await dialect.checkDeferred?.(this.table, false).catch((error: unknown) => {
      if (eager.has(this.destination.id) || !dialect.diagnose(error)?.isRaised) throw error;
      eager.add(this.destination.id);
      throw new StartAgain();
    });
  }

  async finish(returned: readonly Stored[]): Promise<void> {
    const { dialect, tables } = this.session;
    const mayHaveChanged = this.isAmended || tables.some(({ triggers }) => triggers.length > 0);
    const { table, job } = this;
    if (this.session.eager) await this.checkDeferred(this.session.eager);
    await dialect.finish?.(table, [...this.given]);
    if (returned.length === 0) return;
    const columns = table.columns.map((column) => {
      const key = keyFor(this.destination.layout.mapping, column.name);
      return {
        column,
        key,
        field: job.fields.find(({ name }) => name === key),
        isWritten: this.destination.keyOf(column.name) !== undefined,
      };
    });
    const rows = await dialect.rows.read(
      table,
      this.identity,
      returned.map(({ row }) => this.keyIn(row)),
    );
    for (const [i, { record }] of returned.entries()) {
      const row = rows[i];
      if (!row)
        throw new Error('a trigger deleted a row or changed its key after it was written, so it cannot be returned');
      refresh(record, row, columns, mayHaveChanged);
    }
  }
}
