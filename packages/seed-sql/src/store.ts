// A database, seen through one transaction.
import {
  type Call,
  type Destination,
  type Job,
  type Relation,
  SeedProblem,
  type Store,
  type Tuple,
} from '@joinery/core/adapter';
import type { Catalog } from './catalog.ts';
import { type Session, SqlDestination } from './destination.ts';
import { TableFault } from './dialects/dialect.ts';
import { layoutOf } from './layout.ts';
import type { SqlOptions } from './options.ts';
import { columnsOf, idOf, type Table } from './table.ts';
import { emptyTables } from './truncate.ts';

export class SqlStore implements Store<SqlOptions> {
  readonly session: Session;
  private readonly catalog: Catalog;
  private readonly call: Call<SqlOptions>;
  /** The plan's tables, with the names that it has for them. */
  private readonly names = new Map<Table, string>();

  constructor(catalog: Catalog, call: Call<SqlOptions>) {
    this.catalog = catalog;
    this.call = call;
    this.session = { dialect: catalog.dialect, hasTriggers: false };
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

  async open(job: Job<SqlOptions>): Promise<Destination> {
    const emptied = new Set<string>();
    for (const { name, options } of this.call.jobs) if (options.truncate) emptied.add(await this.idOf(name));
    const layout = await layoutOf(this.catalog, job, emptied);
    this.names.set(layout.table, job.name);
    this.session.hasTriggers ||= layout.table.triggers.length > 0;
    return new SqlDestination(job, layout, this.session);
  }

  /** A foreign key sees only the table's own rows. A mere reference may be to those of its heirs. */
  parents({ table: id, columns }: Relation, wanted: number): Promise<Tuple[]> {
    const isEnforced = this.tables.some(({ foreignKeys }) => foreignKeys.some((key) => idOf(key.table) === id));
    const table = { ...this.catalog.withId(id), withHeirs: !isEnforced };
    return this.catalog.dialect.rows.keys(table, columnsOf(table, columns), wanted);
  }

  async empty(
    destinations: readonly Destination[],
    emptied: (destination: Destination, count: number) => void,
  ): Promise<void> {
    const tables = destinations.map((destination) => (destination as SqlDestination).table);
    const counts = await emptyTables(this.catalog.dialect, tables);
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
