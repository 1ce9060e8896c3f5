// A database, seen through one transaction.

import { GenerationError } from '@joinery/core';
import {
  type Call,
  type Destination,
  type Dictionary,
  type Fault,
  type Job,
  type Outline,
  type Relation,
  SeedProblem,
  StartAgain,
  type Store,
  type Stored,
  type Tuple,
  type Writer,
  type WriterNeeds,
} from '@joinery/core/adapter/seeding';
import type { Catalog } from './catalog/index.ts';
import { type Column, columnsOf, identityOf, idOf, type Table } from './catalog/table.ts';
import { type Amendment, OwnRows } from './database/amendment.ts';
import type { Guesser } from './derive/guess.ts';
import { type Dialect, isFromServer, TableFault } from './dialects/dialect.ts';
import type { SqlOptions } from './options.ts';
import { steadyColumns } from './parents/key-order.ts';
import { Outlines } from './parents/outlines.ts';
import { SqlDestination } from './plan/destination.ts';
import { layoutOf, type Surroundings } from './plan/layout.ts';
import { knownByNumber } from './write/numbering.ts';
import { readable } from './write/returned.ts';
import { emptyTables } from './write/truncate.ts';
import { type Session, SqlWriter } from './write/writer.ts';

/** What is known beyond the call, where the whole database is filled. */
export interface WholeDatabase {
  readonly guesser: Guesser;
  readonly eager: Set<string>;
  readonly amendments: readonly Amendment[];
  readonly undisturbed: string | undefined;
}

export class SqlStore implements Store<SqlOptions> {
  readonly session: Session;
  /** The ids of the tables that `truncate` has emptied. */
  emptied: readonly string[] = [];
  private readonly catalog: Catalog;
  private readonly call: Call<SqlOptions>;
  /** The plan's tables, with the names that it has for them. */
  private readonly names = new Map<Table, string>();

  private readonly destinations = new Map<string, Destination>();
  private readonly outlines: Outlines;
  private readonly whole: WholeDatabase | undefined;
  private around: Surroundings | undefined;

  constructor(catalog: Catalog, call: Call<SqlOptions>, whole?: WholeDatabase) {
    this.whole = whole;
    this.catalog = catalog;
    this.outlines = new Outlines(catalog, this.destinations, this.whole?.guesser);
    this.call = call;
    const amended = new Set(whole?.amendments.flatMap(({ tables }) => tables.map(idOf)));
    this.session = { dialect: catalog.dialect, amended, tables: [], secrets: [], eager: whole?.eager };
  }

  get batchSize(): number {
    return this.catalog.dialect.batchSize;
  }

  get tables(): Table[] {
    return [...this.names.keys()];
  }

  async idOf(name: string): Promise<string> {
    return idOf(await this.catalog.get(name));
  }

  private async surroundings(): Promise<Surroundings> {
    const [emptied, planned] = [new Set<string>(), [] as string[]];
    for (const { name, options } of this.call.jobs) {
      planned.push(await this.idOf(name));
      if (options.truncate) emptied.add(await this.idOf(name));
    }
    const tables = planned.map((id) => this.catalog.withId(id));
    const isFresh = this.whole !== undefined || emptied.size > 0;
    return {
      emptied,
      planned,
      guesser: this.whole?.guesser,
      undisturbed: this.whole?.undisturbed,
      knownByNumber: knownByNumber(isFresh ? tables : []),
    };
  }

  async open(job: Job<SqlOptions>): Promise<Destination> {
    this.around ??= await this.surroundings();
    const destination = new SqlDestination(job, await layoutOf(this.catalog, job, this.around));
    this.names.set(destination.layout.table, job.name);
    this.destinations.set(destination.id, destination);
    return destination;
  }

  writerFor(job: Job<SqlOptions>, destination: SqlDestination, needs: WriterNeeds): Writer {
    this.session.tables.push(destination.layout.table);
    return new SqlWriter(job, destination, needs, this.session);
  }

  async amend(storedIn: (table: string) => readonly Stored[]): Promise<void> {
    const keysIn = (table: Table): Tuple[] =>
      storedIn(idOf(table)).map(({ row }) => (identityOf(table) ?? []).map(({ name }) => row[name]));
    for (const amendment of this.whole?.amendments ?? [])
      await amendment.apply(new OwnRows(this.catalog.dialect, keysIn));
  }

  count({ layout }: SqlDestination): Promise<number> {
    return this.catalog.dialect.rows.count(layout.table);
  }

  /** A foreign key sees only the table's own rows. A mere reference may be to those of its heirs. */
  private parentTable(id: string): Table {
    const isEnforced = this.tables.some(({ foreignKeys }) => foreignKeys.some((key) => idOf(key.table) === id));
    return { ...this.catalog.withId(id), withHeirs: !isEnforced };
  }

  parents({ table: id, columns }: Relation, wanted: number): Promise<Tuple[]> {
    const table = this.parentTable(id);
    const before = this.destinations.get(id)?.keys?.isRandom(columns) === false ? [] : steadyColumns(table, columns);
    const { rows, atomically } = this.catalog.dialect;
    const keys = (first?: readonly Column[]) => rows.keys(table, columnsOf(table, columns), wanted, first);
    // The role may have the right to read only the key.
    return before.length === 0
      ? keys()
      : atomically(() => keys(before)).catch((error: unknown) =>
          this.isTablesFault(error) ? keys() : Promise.reject(error),
        );
  }

  now(): Promise<number> {
    return this.catalog.dialect.now?.() ?? Promise.resolve(Date.now());
  }

  outline(id: string): Promise<Outline> {
    return this.outlines.of(id);
  }

  find(id: string, key: readonly string[], tuples: readonly Tuple[], columns: readonly string[]): Promise<Tuple[]> {
    const table = this.parentTable(id);
    const { rows, atomically } = this.catalog.dialect;
    return atomically(() => rows.having(table, columnsOf(table, key), tuples, columnsOf(table, columns)));
  }

  async wholeRows(id: string, key: readonly string[], tuples: readonly Tuple[]): Promise<(Dictionary | undefined)[]> {
    const table = this.parentTable(id);
    const { dialect } = this.catalog;
    const rows = await dialect.atomically(() => dialect.rows.read(table, columnsOf(table, key), tuples));
    const keyOf = (column: string): string | undefined => this.destinations.get(id)?.keyOf(column);
    return rows.map((row) => row && readable(row, table.columns, keyOf));
  }

  /** A lost connection, a deadlock and what the user's own code throws are no table's fault. */
  private isTablesFault(error: unknown): boolean {
    const cause = error instanceof SeedProblem ? error.failure.cause : error;
    const { dialect } = this.catalog;
    if (dialect.diagnose(cause)?.kind === 'transient') return false;
    const isAnswer = isFromServer(cause) || /^SQLITE_(ERROR|CONSTRAINT)/.test(String(Object(cause).code));
    return (
      isAnswer ||
      error instanceof TableFault ||
      (error instanceof SeedProblem && (!cause || cause instanceof GenerationError))
    );
  }

  async orUndo(work: () => Promise<void>): Promise<Fault | undefined> {
    const { execute, isShared } = this.catalog.dialect as Required<Dialect>;
    await execute('savepoint joinery_table');
    let fault: Fault | undefined;
    try {
      await work();
    } catch (error) {
      if (isShared() || (!(error instanceof StartAgain) && !this.isTablesFault(error))) throw error;
      const isTotal = await execute('rollback to savepoint joinery_table').then(
        () => false,
        () => true,
      );
      fault = { error, isTotal };
    }
    if (!fault?.isTotal) await execute('release savepoint joinery_table');
    return fault;
  }

  async empty(
    destinations: readonly SqlDestination[],
    emptied: (destination: Destination, count: number) => void,
  ): Promise<void> {
    const tables = destinations.map(({ layout }) => layout.table);
    const counts = await emptyTables(this.catalog.dialect, tables);
    this.emptied = tables.map(idOf);
    for (const [i, destination] of destinations.entries()) emptied(destination, counts[i] as number);
  }

  /** Gives a table's fault the name that the plan has for the table. */
  named(error: unknown): unknown {
    if (!(error instanceof TableFault)) return error;
    const table = [...this.names].find(([one]) => idOf(one) === idOf(error.table))?.[1] ?? error.table.name;
    const { cause } = error;
    return new SeedProblem({ table, problem: error.message, cause, rule: this.catalog.dialect.diagnose(cause)?.rule });
  }
}
