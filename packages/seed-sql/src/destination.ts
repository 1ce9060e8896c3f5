// One table, as core's seeding needs it.

import { types } from 'node:util';
import {
  type Change,
  type Destination,
  type Dictionary,
  hasField,
  isEmpty,
  type Job,
  type Misfit,
  type Narrowing,
  type Relation,
  type RowRule,
  SeedProblem,
  StartAgain,
  type Stored,
  type TriggerWatch,
  type Tuple,
  type UniqueRule,
  type Written,
} from '@joinery/core/adapter';
import type Joi from 'joi';
import { type Binding, bind, isInSeconds, misfitOf, rowOf, uniqueRules } from './bindings.ts';
import { applyChanges } from './changes.ts';
import { ruleOnKeys } from './checks/index.ts';
import { narrowingOf, referringNarrowing } from './columns/index.ts';
import { schemaFor } from './derive/schema.ts';
import type { Dialect, Inserter, RowChange } from './dialects/dialect.ts';
import { Gate } from './gate.ts';
import { mayBeRandom } from './key-order.ts';
import type { Layout } from './layout.ts';
import { Lift, placeholderFor } from './lift.ts';
import { keyFor, type Mapping } from './mapping.ts';
import { findColumn } from './names.ts';
import { Numbering } from './numbering.ts';
import type { SqlOptions } from './options.ts';
import { refresh } from './returned.ts';
import { linkRootsToThemselves } from './roots.ts';
import { Screen } from './screen.ts';
import { type Column, columnsOf, identityOf, idOf, isRequired, type Table } from './table.ts';
import { watchTriggers } from './trigger-rows.ts';

/** What the tables of one call share. The dialect changes for a cleanup, which runs in a transaction of its own. */
export interface Session {
  dialect: Dialect;
  /** Whether any table of the plan has a trigger, which might change the rows of any other. */
  hasTriggers: boolean;
  /**
   * Set where a table that fails is skipped. It has the ids of those whose deferred triggers have refused rows in an
   * earlier pass, and now judge each write.
   */
  readonly eager: Set<string> | undefined;
}

/** The kinds of column that hold just what a record has, so that it need not be read back. */
const PLAIN_KINDS = ['text', 'integer'];

export class SqlDestination implements Destination {
  readonly id: string;
  readonly table: Table;
  readonly ignoresRollback: boolean;
  readonly addedKeys: readonly string[];
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  readonly unique: readonly UniqueRule[];
  readonly relations: readonly Relation[];
  readonly overriddenRelations: readonly Relation[];
  readonly rule: RowRule;
  readonly mayRefuse: boolean;
  readonly feeds: readonly string[];
  readonly reads: readonly string[];
  readonly triggers: readonly string[];
  readonly capacity: number;
  private readonly layout: Layout;
  private readonly gate: Gate;
  private readonly lifting: Lift;
  private readonly job: Job<SqlOptions>;
  private readonly session: Session;
  private readonly mapping: Mapping;
  private readonly bindings: readonly Binding[];
  /** The key of a serial column that takes the record's number, so that shards agree on it. */
  private readonly numbered: string | undefined;
  private readonly numbering: Numbering | undefined;
  private readonly inSeconds: readonly string[];
  private readonly screener: Screen;
  private readonly inserters = new Map<string, Inserter>();
  /** Every column that a row was given a value for. */
  private readonly given = new Set<Column>();
  private identity: readonly Column[] = [];
  private tracked: readonly Column[] = [];

  constructor(job: Job<SqlOptions>, layout: Layout, session: Session) {
    const { table, mapping, relations, derived } = layout;
    this.layout = layout;
    this.feeds = layout.feeds;
    this.reads = layout.reads;
    this.triggers = table.triggers;
    this.id = idOf(table);
    this.table = table;
    this.ignoresRollback = table.ignoresRollback === true;
    this.relations = relations;
    this.overriddenRelations = layout.overriddenRelations;
    this.job = job;
    this.session = session;
    this.mapping = mapping;
    const all = [...mapping].map(([key, name]) => bind(key, columnsOf(table, [name])[0] as Column));
    const drawn = all.filter(
      ({ key, column }) => !column.generated && (!column.serial || job.overridden.has(key) || derived.has(key)),
    );
    const automatic = table.columns.find((column) => column.serial && !drawn.some((one) => one.column === column));
    const numbered =
      automatic && (job.options.shard?.of ?? 1) > 1 ? bind(this.nameOf(automatic), automatic) : undefined;
    this.numbered = numbered?.key;
    if (automatic && !numbered)
      this.numbering = new Numbering(table, bind(this.nameOf(automatic), automatic), layout.startsAtOne);
    // `beforeInsert` may fill any other column.
    const others = job.options.beforeInsert
      ? table.columns.filter(
          (column) => !column.generated && !column.serial && !all.some((one) => one.column === column),
        )
      : [];
    this.bindings = [
      ...drawn,
      ...others.map((column) => bind(this.nameOf(column), column)),
      ...(numbered ? [numbered] : []),
    ];
    this.inSeconds = drawn.filter((binding) => isInSeconds(job, binding)).map(({ key }) => key);
    this.addedKeys = [...mapping.keys()].filter((key) => !hasField(job, key));
    this.narrowings = new Map(
      drawn.map(({ key, column }) => {
        const own = { ...narrowingOf(column, column.nullable), required: isRequired(column) };
        return [key, relations.some(({ keys }) => keys.includes(key)) ? referringNarrowing(own) : own];
      }),
    );
    this.unique = uniqueRules(table, drawn);
    this.screener = new Screen(session.dialect, table, this.bindings);
    this.rule = ruleOnKeys(table, (name) => drawn.find(({ column }) => column.name === name)?.key);
    const linked = relations.flatMap(({ keys }) => keys.flatMap((key) => mapping.get(key) ?? []));
    this.gate = new Gate(job, table, this.bindings, linked);
    this.lifting = new Lift(table);
    this.mayRefuse = this.gate.mayRefuse;
    this.capacity = automatic?.max ?? Infinity;
  }

  schemaOf(key: string, joi: Joi.Root): Joi.Schema | undefined {
    if (!this.layout.derived.has(key)) return undefined;
    const isLinked = this.relations.some(({ keys }) => keys.includes(key));
    return schemaFor(joi, this.table, this.columnsFor([key])[0] as Column, isLinked);
  }

  lift(relation: Relation): (key: string, index: number) => unknown {
    const constraint = this.layout.constraints.get(relation);
    if (constraint) this.lifting.keys.push(constraint);
    return (key, index) => constraint && placeholderFor(this.columnsFor([key])[0] as Column, index);
  }

  verifyLifted(): Promise<void> {
    return this.lifting.verify();
  }

  /** The key that has a column's value in a returned record. */
  private nameOf(column: Column): string {
    return keyFor(this.mapping, column.name);
  }

  keyOf(name: string): string | undefined {
    return this.bindings.find(({ column }) => column.name === name)?.key;
  }

  columnOf(key: string): string | undefined {
    return this.mapping.get(key) ?? findColumn(this.table, key, String)?.name;
  }

  track(columns: readonly string[]): void {
    this.tracked = [...new Set([...this.tracked, ...columnsOf(this.table, columns)])];
  }

  identify(purpose: string): void {
    const identity = identityOf(this.table);
    if (!identity)
      throw new SeedProblem({ table: this.job.name, problem: `it needs a primary key for ${purpose}, and has none` });
    this.identity = identity;
    this.track(identity.map(({ name }) => name));
  }

  storedKey(name: string): string {
    const column = this.mapping.has(name) ? undefined : findColumn(this.table, name, String);
    return column ? this.nameOf(column) : name;
  }

  prepare(record: Dictionary, index: number, isDraft = false): Misfit | undefined {
    const { numbered, numbering } = this;
    const hasHook = this.job.options.beforeInsert !== undefined;
    if (numbered !== undefined && (isDraft || !hasHook || isEmpty(record[numbered]))) record[numbered] = index + 1;
    const badNumber = hasHook && numbering?.inspect(record, isDraft);
    if (badNumber) return badNumber;
    for (const key of this.inSeconds) if (types.isDate(record[key])) record[key] = Number(record[key]) / 1000;
    let known = 0;
    for (const binding of this.bindings) {
      const value = record[binding.key];
      if (value !== undefined) known++;
      const misfit = isDraft && value === undefined ? undefined : misfitOf(binding, value);
      if (misfit) return misfit;
    }
    const keys = Object.keys(record);
    const isStray = (key: string): boolean =>
      !this.mapping.has(key) &&
      !(hasHook && key === numbering?.binding.key) &&
      !this.bindings.some((binding) => binding.key === key) &&
      this.job.options.columns?.[key] !== null;
    const stray = keys.length > known && !isDraft ? keys.find(isStray) : undefined;
    return stray === undefined ? undefined : { key: stray, reason: `the key "${stray}" has no column` };
  }

  screen(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    return this.screener.taken(records);
  }

  async write(records: readonly Dictionary[]): Promise<Written> {
    const { dialect } = this.session;
    const given = [...this.bindings, ...((await this.numbering?.number(dialect, records)) ?? [])];
    const bindings = [...given, ...(await linkRootsToThemselves(dialect, this.layout, given, records))];
    const columns = bindings.map(({ column }) => column);
    const readsBack = this.tracked.length > 0 && !this.tracked.every((column) => this.isKnown(column, records));
    const inserter = await this.inserterFor(columns, readsBack ? this.tracked : undefined);
    const rows = records.map((record) => rowOf(bindings, record));
    const { keys, ...outcome } = await this.lifting.around(dialect, () => this.gate.write(dialect, inserter, rows));
    if (outcome.collisions.length > 0) this.screener.isCrowded = true;
    const stored = (this.tracked.length > 0 ? records : []).map((record, i): Stored | undefined => {
      const isTaken = !outcome.collisions[i] && !outcome.refusals[i] && !outcome.failure;
      const key = readsBack ? keys[i] : isTaken && this.tracked.map(({ name }) => record[this.keyOf(name) as string]);
      return key
        ? { record, row: Object.fromEntries(this.tracked.map(({ name }, place) => [name, key[place]])) }
        : undefined;
    });
    return { ...outcome, stored };
  }

  /** Whether the records themselves say what a column will hold, and that all of them will be stored. */
  private isKnown({ name, kind }: Column, records: readonly Dictionary[]): boolean {
    const key = this.keyOf(name);
    if (key === undefined || this.table.triggers.includes('insert') || this.ignoresRollback) return false;
    const isPlain = (value: unknown): boolean =>
      kind === 'uuid'
        ? /^[\da-f-]{36}$/.test(String(value))
        : PLAIN_KINDS.includes(kind) && typeof value === (kind === 'text' ? 'string' : 'number');
    return records.every((record) => isPlain(record[key]));
  }

  private async inserterFor(columns: readonly Column[], key: readonly Column[] | undefined): Promise<Inserter> {
    const id = JSON.stringify([columns.map(({ name }) => name), key !== undefined]);
    if (this.inserters.size === 0 && this.session.eager?.has(this.id))
      await this.session.dialect.checkDeferred?.(this.table, true);
    const inserter = this.inserters.get(id) ?? (await this.session.dialect.inserter(this.table, columns, key));
    this.inserters.set(id, inserter);
    for (const column of columns) this.given.add(column);
    return inserter;
  }

  watchTriggers(): Promise<TriggerWatch | undefined> {
    return watchTriggers(this.session.dialect, this.table, this.job.options.returning ? () => this.tracked : undefined);
  }

  isRandomKey(names: readonly string[]): boolean {
    const isDrawn = (key: string): boolean =>
      !this.relations.some(({ keys }) => keys.includes(key)) &&
      (this.layout.derived.has(key) ||
        this.job.overridden.has(key) ||
        this.job.fields.some(({ name, always }) => always && name === key));
    return columnsOf(this.table, names).some(
      (column) => mayBeRandom(this.table, column) && !isDrawn(this.nameOf(column)),
    );
  }

  count(): Promise<number> {
    return this.session.dialect.rows.count(this.table);
  }

  private keyIn(row: Dictionary): Tuple {
    return this.identity.map(({ name }) => row[name]);
  }

  private columnsFor(keys: readonly string[]): Column[] {
    return columnsOf(
      this.table,
      keys.map((key) => this.mapping.get(key) as string),
    );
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

  unlink({ nullableKeys }: Relation, rows: readonly Dictionary[]): Promise<void> {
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
      if (eager.has(this.id) || !dialect.diagnose(error)?.isRaised) throw error;
      eager.add(this.id);
      throw new StartAgain();
    });
  }

  async finish(returned: readonly Stored[]): Promise<void> {
    const { dialect, hasTriggers } = this.session;
    const { table, job } = this;
    if (this.session.eager) await this.checkDeferred(this.session.eager);
    await dialect.finish?.(table, [...this.given]);
    if (returned.length === 0) return;
    const columns = table.columns.map((column) => {
      const key = this.nameOf(column);
      return {
        column,
        key,
        field: job.fields.find(({ name }) => name === key),
        isWritten: this.keyOf(column.name) !== undefined,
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
      refresh(record, row, columns, hasTriggers);
    }
  }
}
