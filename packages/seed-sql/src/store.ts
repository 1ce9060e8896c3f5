import { didYouMean, type Job, type Reference, Stop, type Store, type Target, type Tuple } from '@joinery/core/adapter';
import type { Knex } from 'knex';
import { dialectOf } from './dialects/index.ts';
import { findColumn, isInside, mapColumns } from './mapping.ts';
import type { SqlOptions } from './options.ts';
import { Queries } from './queries.ts';
import { type ForeignKey, idOf, type Table, type TableName } from './table.ts';
import { type Session, SqlTarget } from './target.ts';

/** A database, seen through one transaction. */
export class SqlStore implements Store<SqlOptions> {
  readonly session: Session;
  /** A plan names a table many times over, and reading one takes several queries. */
  private readonly tables = new Map<string, Table>();
  private readonly names = new Map<string, TableName>();

  private constructor(session: Session) {
    this.session = session;
  }

  static async of(transaction: Knex): Promise<SqlStore> {
    const queries = new Queries(transaction);
    return new SqlStore({ queries, dialect: await dialectOf(transaction, queries) });
  }

  get batchSize(): number {
    return this.session.dialect.batchSize;
  }

  /** A dot separates a schema from a table, unless there is only a table with the dot in its name. */
  async find(given: string): Promise<Table | undefined> {
    const { dialect, queries } = this.session;
    const dot = given.indexOf('.');
    const whole = () => dialect.read({ schema: undefined, name: queries.wrapped(given) });
    if (dot < 0) return whole();
    return (
      (await dialect.read({
        schema: queries.wrapped(given.slice(0, dot)),
        name: queries.wrapped(given.slice(dot + 1)),
      })) ?? whole()
    );
  }

  private async get(name: string, forJob = name): Promise<Table> {
    const table = this.tables.get(name) ?? (await this.find(name));
    if (table) {
      this.tables.set(name, table);
      return table;
    }
    const cure =
      name === forJob
        ? 'Run your migrations first, or pass { createTable: true }'
        : 'Check the name in references or per';
    throw new Stop({ table: forJob, problem: `there is no table "${name}". ${cure}` });
  }

  async idOf(name: string): Promise<string> {
    return idOf(await this.get(name));
  }

  /** A foreign key that cascades, or sets null, would change the rows of a table that nobody asked to empty. */
  async checkTruncation(jobs: readonly Job<SqlOptions>[]): Promise<void> {
    const { dialect, queries } = this.session;
    const emptied = new Map<string, [string, Table]>();
    for (const { name } of jobs.filter(({ options }) => options.truncate)) {
      const table = await this.get(name);
      emptied.set(idOf(table), [name, table]);
    }
    for (const [name, table] of emptied.values()) {
      for (const other of (await dialect.referrers?.(table)) ?? []) {
        if (emptied.has(idOf(other)) || !(await queries.hasValues(other, other.column))) continue;
        const problem = `it cannot be emptied, as rows of "${other.name}" refer to it through a foreign key. Empty that table too: put it in the plan, with count: 0 if need be`;
        throw new Stop({ table: name, problem });
      }
    }
  }

  async open(job: Job<SqlOptions>): Promise<Target> {
    const wrapped = (name: string): string => this.session.queries.wrapped(name);
    const table = await this.get(job.name);
    const mapping = mapColumns(job, table, wrapped);
    const given: ForeignKey[] = [];
    const inner: Reference[] = [];
    for (const { key, table: name, column } of job.references) {
      const parent = await this.get(name, job.name);
      const target = findColumn(parent, column, wrapped);
      const own = mapping.get(key);
      if (!target)
        throw new Stop({
          table: job.name,
          problem: `"${name}" has no column "${column}"${didYouMean(
            column,
            parent.columns.map((one) => one.name),
          )}`,
        });
      if (own) given.push({ columns: [own.name], table: parent, references: [target.name] });
      if (!isInside(job, key)) continue;
      this.names.set(idOf(parent), parent);
      inner.push({ keys: [key], table: idOf(parent), columns: [target.name], deferrable: false, nullable: false });
    }
    const covered = ({ columns }: ForeignKey): boolean =>
      given.some((one) => columns.includes(one.columns[0] as string));
    const isOverridden = ({ columns }: ForeignKey): boolean =>
      [...mapping].some(([key, column]) => job.overridden.has(key) && columns.includes(column.name));
    const foreignKeys = [...given, ...table.foreignKeys.filter((one) => !covered(one))].filter(
      (one) => !isOverridden(one),
    );
    for (const { table: parent } of foreignKeys) this.names.set(idOf(parent), parent);
    return new SqlTarget(job, table, mapping, foreignKeys, inner, this.session);
  }

  parents({ table, columns }: Reference): Promise<Tuple[]> {
    return this.session.queries.tuples(this.names.get(table) as TableName, columns);
  }
}
