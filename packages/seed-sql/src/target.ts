import {
  type Dictionary,
  type Job,
  type Narrowing,
  type Reference,
  Stop,
  type Target,
  type Tuple,
  type UniqueRule,
  type Written,
} from '@joinery/core/adapter';
import { type Dialect, toParameter } from './dialects/dialect.ts';
import { type Misfit, misfitOf, narrowingOf } from './fit.ts';
import type { SqlOptions } from './options.ts';
import type { Queries } from './queries.ts';
import { type Column, type ForeignKey, type Index, idOf, type Table } from './table.ts';
import { writeRows } from './writer.ts';

/** The queries change for a cleanup, which runs after the transaction. */
export interface Session {
  readonly dialect: Dialect;
  queries: Queries;
}

interface Binding {
  readonly key: string;
  readonly column: Column;
  readonly misfit: Misfit | undefined;
}

/** Compares as a case-insensitive collation would, or exactly. */
function printOf(tuple: Tuple, fold: boolean): string {
  const one = (value: unknown): unknown =>
    typeof value === 'boolean' || value instanceof Date ? Number(value) : value;
  const text = JSON.stringify(
    tuple.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : String(one(value)))),
  );
  return fold ? text.toLowerCase() : text;
}

export class SqlTarget implements Target {
  readonly id: string;
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  readonly unique: readonly UniqueRule[];
  readonly references: readonly Reference[];
  private readonly job: Job<SqlOptions>;
  private readonly table: Table;
  private readonly session: Session;
  private readonly mapping: ReadonlyMap<string, Column>;
  /** The keys that are written. */
  private readonly bindings: readonly Binding[];
  /** The key of a serial column that takes the record's number, so that shards agree on it. */
  private readonly numbered: string | undefined;
  /** The keys of `timestamp('unix')` dates that go to a number column, which then holds seconds. */
  private readonly inSeconds: readonly string[];
  private identity: readonly string[] = [];
  private tracked: Set<string> | undefined;
  /** Whether rows may collide with stored ones, so that it pays to look first. */
  private crowded: boolean | undefined;

  constructor(
    job: Job<SqlOptions>,
    table: Table,
    mapping: Map<string, Column>,
    foreignKeys: readonly ForeignKey[],
    inner: readonly Reference[],
    session: Session,
  ) {
    this.id = idOf(table);
    this.job = job;
    this.table = table;
    this.session = session;
    this.mapping = mapping;
    const refers = (column: Column): boolean => foreignKeys.some(({ columns }) => columns.includes(column.name));
    const serial = table.columns.find((column) => column.serial && !refers(column));
    const serialKey = [...mapping].find(([, column]) => column === serial)?.[0] ?? serial?.name;
    const automatic = serialKey !== undefined && !job.overridden.has(serialKey);
    this.numbered = automatic && (job.options.shard?.of ?? 1) > 1 ? serialKey : undefined;
    const own = [...mapping].filter(([, column]) => !column.generated && !(automatic && column === serial));
    const written = this.numbered === undefined ? own : [...own, [this.numbered, serial as Column] as const];
    this.bindings = written.map(([key, column]) => ({ key, column, misfit: misfitOf(column) }));
    const isUnix = (key: string): boolean => job.fields.some(({ name, unix }) => unix && name === key);
    this.inSeconds = own.filter(([key, { kind }]) => kind === 'integer' && isUnix(key)).map(([key]) => key);
    this.narrowings = new Map(own.map(([key, column]) => [key, narrowingOf(column)]));

    const keysOf = (columns: readonly string[]): string[] =>
      columns.flatMap((name) => own.find(([, column]) => column.name === name)?.[0] ?? []);
    // A column that no key fills is the same in every row if it has a default, and otherwise rules collisions out.
    const constant = (name: string): boolean => /^\(?['\d]|^(true|false)/i.test(this.column(name).default ?? '');
    this.unique = table.unique
      .map(({ name, columns, partial }) => ({
        name,
        keys: keysOf(columns),
        partial: partial || !columns.every((one) => keysOf([one]).length > 0 || constant(one)),
      }))
      .filter(({ keys }) => keys.length > 0);
    const outer = foreignKeys
      .filter(({ columns }) => keysOf(columns).length === columns.length)
      .map(({ columns, table: parent, references }) => {
        const nullable = columns.every((name) => this.column(name).nullable);
        return { keys: keysOf(columns), table: idOf(parent), columns: references, deferrable: nullable, nullable };
      });
    this.references = [...outer, ...inner];
  }

  private column(name: string): Column {
    return this.table.columns.find((column) => column.name === name) as Column;
  }

  keyOf(name: string): string | undefined {
    return this.bindings.find(({ column }) => column.name === name)?.key;
  }

  track(columns: readonly string[], purpose: string): void {
    const { unique } = this.table;
    const key =
      unique.find(({ primary }) => primary) ??
      unique.find((index) => !index.partial && index.columns.every((name) => !this.column(name).nullable));
    const { rowId } = this.session.dialect;
    const guess = rowId ?? (unique.length === 0 && this.column('id') ? this.session.dialect.assumedKey : undefined);
    this.identity = key?.columns ?? (guess ? [guess] : []);
    if (this.identity.length === 0)
      throw new Stop({ table: this.job.name, problem: `it needs a primary key for ${purpose}, and has none` });
    this.tracked = new Set([...(this.tracked ?? []), ...this.identity, ...columns]);
  }

  prepare(record: Dictionary, index: number): { key: string; reason: string } | undefined {
    if (this.numbered !== undefined) record[this.numbered] = index + 1;
    for (const key of this.inSeconds) if (record[key] instanceof Date) record[key] = Number(record[key]) / 1000;
    let known = 0;
    for (const { key, column, misfit } of this.bindings) {
      const value = record[key];
      if (value !== undefined) known++;
      const missing = value === null || (value === undefined && column.default === undefined && !column.serial);
      const reason = missing
        ? column.nullable
          ? undefined
          : 'may not be null'
        : value === undefined
          ? undefined
          : misfit?.(value);
      if (reason)
        return {
          key,
          reason: `the value of "${key}" does not fit the column "${column.name}" (${column.type}): it ${reason}`,
        };
    }
    const keys = Object.keys(record);
    const stray =
      keys.length > known
        ? keys.find(
            (key) => !this.mapping.has(key) && key !== this.numbered && this.job.options.columns?.[key] !== null,
          )
        : undefined;
    return stray === undefined ? undefined : { key: stray, reason: `the key "${stray}" has no column` };
  }

  async screen(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    const taken: (string | undefined)[] = [];
    const indexes = this.table.unique.filter(
      ({ columns, partial }) => !partial && columns.every((name) => this.keyOf(name) !== undefined),
    );
    if (indexes.length === 0) return taken;
    // The first few records tell whether this data has been written before.
    this.crowded ??= (await this.held(indexes, records.slice(0, 20))).length > 0;
    return this.crowded ? this.held(indexes, records) : taken;
  }

  private async held(indexes: readonly Index[], records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    const taken: (string | undefined)[] = [];
    for (const { name, columns } of indexes) {
      const keys = columns.map((column) => this.keyOf(column) as string);
      const tuples = records.map((record) =>
        keys.map((key, i) => toParameter(this.column(columns[i] as string), record[key])),
      );
      const open = (tuple: Tuple, i: number): boolean =>
        taken[i] === undefined && tuple.every((value) => value !== null && value !== undefined);
      // A value of the wrong type fails here as it would when written, and the write reports that better.
      const lookUp = () => this.session.queries.found(this.table, columns, tuples.filter(open));
      const found = await this.session.dialect.atomically(lookUp).catch((): Tuple[] => []);
      const exact = new Set(tuples.map((tuple) => printOf(tuple, false)));
      const prints = new Set(found.map((tuple) => printOf(tuple, false)));
      const folded = new Set(
        found.filter((tuple) => !exact.has(printOf(tuple, false))).map((tuple) => printOf(tuple, true)),
      );
      for (const [i, tuple] of tuples.entries()) {
        if (open(tuple, i) && (prints.has(printOf(tuple, false)) || folded.has(printOf(tuple, true)))) taken[i] = name;
      }
    }
    return taken;
  }

  async write(records: readonly Dictionary[]): Promise<Written> {
    const { bindings, tracked } = this;
    const rows = records.map((record) => bindings.map(({ key }) => record[key]));
    const known = (name: string): boolean =>
      records.every((record) => (record[this.keyOf(name) ?? ''] ?? null) !== null);
    const returning = tracked !== undefined && (this.job.options.returning === true || ![...tracked].every(known));
    const outcome = await writeRows(
      this.session.dialect,
      this.table,
      bindings.map(({ column }) => column),
      rows,
      returning,
    );
    this.crowded ||= outcome.collisions.length > 0;
    const stored = (tracked && !outcome.failure ? records : []).map((record, i) => {
      if (outcome.collisions[i] !== undefined) return undefined;
      const row = outcome.rows[i];
      const kept = [...(tracked ?? [])].map((name) => [
        name,
        row && name in row && this.readsBack(name, record) ? row[name] : record[this.keyOf(name) as string],
      ]);
      return { record: row ? this.completed(record, row) : record, row: Object.fromEntries(kept) };
    });
    return { ...outcome, stored };
  }

  /** Whether a column's value is the database's to tell. */
  private readsBack(name: string, record: Dictionary): boolean {
    const key = this.keyOf(name);
    return key === undefined || record[key] === undefined;
  }

  /** A record with what the database filled in, under the schema's keys where it has them. */
  private completed(record: Dictionary, row: Dictionary): Dictionary {
    const whole = { ...record };
    const keys = new Map([...this.mapping].map(([key, column]) => [column, key]));
    for (const column of this.table.columns) {
      const value = row[column.name];
      if (!this.readsBack(column.name, record) || value === undefined || (value === null && !column.generated))
        continue;
      const key = keys.get(column) ?? column.name;
      const type = this.job.fields.find(({ name }) => name === key)?.type;
      whole[key] =
        type === 'boolean'
          ? Boolean(Number(value))
          : type === 'number' && Number.isSafeInteger(Math.round(Number(value)))
            ? Number(value)
            : value;
    }
    return whole;
  }

  count(): Promise<number> {
    return this.session.queries.count(this.table);
  }

  private byColumn(values: Dictionary): Dictionary {
    return Object.fromEntries(Object.entries(values).map(([key, value]) => [this.mapping.get(key)?.name, value]));
  }

  update(_: Reference, changes: readonly { row: Dictionary; values: Dictionary }[]): Promise<void> {
    return this.session.queries.update(
      this.table,
      this.identity,
      changes.map(({ row, values }) => ({ row, values: this.byColumn(values) })),
    );
  }

  unlink({ keys }: Reference, rows?: readonly Dictionary[]): Promise<void> {
    return this.session.queries.set(
      this.table,
      this.identity,
      rows,
      this.byColumn(Object.fromEntries(keys.map((key) => [key, null]))),
    );
  }

  remove(rows?: readonly Dictionary[]): Promise<void> {
    return this.session.queries.remove(this.table, this.identity, rows);
  }

  async finish(): Promise<void> {
    for (const { column } of this.bindings) if (column.serial) await this.session.dialect.advance?.(this.table, column);
  }
}
