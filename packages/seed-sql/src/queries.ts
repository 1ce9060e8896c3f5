// The queries that are the same everywhere, through knex's builder but on real names.
import type { Dictionary, Tuple } from '@joinery/core/adapter';
import type { Knex } from 'knex';
import { chunks } from './dialects/dialect.ts';
import type { TableName } from './table.ts';

/** Rows in one statement: under SQLite's limit on expression depth, and everyone's on parameters. */
const ROWS = 300;

export class Queries {
  private readonly knex: Knex;
  private readonly names: string[] = [];

  constructor(knex: Knex) {
    this.knex = knex;
  }

  /** A client like the user's, without `postProcessResponse` and with another `wrapIdentifier`. */
  private builder(wrapIdentifier?: Knex.Config['wrapIdentifier']): Knex.QueryBuilder {
    const client: Knex.Client = Object.create(this.knex.client);
    client.config = { ...client.config, wrapIdentifier, postProcessResponse: undefined } as unknown as Knex.Config;
    return client.queryBuilder();
  }

  /** Stands for a real name in a query. Knex would split the name itself at a dot or an "as". */
  name(real: string): string {
    if (!this.names.includes(real)) this.names.push(real);
    return `name${this.names.indexOf(real)}`;
  }

  from({ schema, name }: TableName): Knex.QueryBuilder {
    const numbered = this.knex.client.dialect === 'postgresql';
    const builder = this.builder((token, wrap) => {
      const real = this.names[Number(/^name(\d+)$/.exec(token)?.[1])] ?? token;
      return numbered ? wrap(real).replaceAll('?', '\\?') : wrap(real);
    });
    return (schema === undefined ? builder : builder.withSchema(this.name(schema))).table(this.name(name));
  }

  /** The name that the user's `wrapIdentifier` turns a name into. */
  wrapped(name: string): string {
    const { wrapIdentifier } = this.knex.client.config as Knex.Config;
    const result = wrapIdentifier?.(name, (real) => `\0${real}\0`, undefined) ?? name;
    return /\0(.*)\0/s.exec(result)?.[1] ?? result.replace(/^["`[](.*)["`\]]$/s, '$1');
  }

  columnInfo({ schema, name }: TableName): Promise<Record<string, Knex.ColumnInfo>> {
    const builder = this.builder().table(name);
    return (schema === undefined ? builder : builder.withSchema(schema)).columnInfo();
  }

  private matching(table: TableName, columns: readonly string[], tuples: readonly Tuple[]): Knex.QueryBuilder {
    const names = columns.map((column) => this.name(column));
    if (names.length === 1) return this.from(table).whereIn(names[0] as string, tuples.flat() as Knex.Value[]);
    return tuples.reduce(
      (query, tuple) => query.orWhere(Object.fromEntries(names.map((name, i) => [name, tuple[i]]))),
      this.from(table),
    );
  }

  /** The values of some columns in every row that has them all, in order. */
  async tuples(table: TableName, columns: readonly string[]): Promise<Tuple[]> {
    const names = columns.map((column) => this.name(column));
    const rows: Dictionary[] = await names.reduce(
      (query, name) => query.whereNotNull(name).orderBy(name),
      this.from(table).select(names),
    );
    return rows.map((row) => columns.map((column) => row[column]));
  }

  /** The stored values that the database takes to equal one of `tuples`. */
  async found(table: TableName, columns: readonly string[], tuples: readonly Tuple[]): Promise<Tuple[]> {
    const found: Tuple[] = [];
    for (const part of chunks(tuples, ROWS)) {
      const rows: Dictionary[] = await this.matching(table, columns, part).select(
        columns.map((column) => this.name(column)),
      );
      found.push(...rows.map((row) => columns.map((column) => row[column])));
    }
    return found;
  }

  async hasValues(table: TableName, column: string): Promise<boolean> {
    return (await this.from(table).select(this.name(column)).whereNotNull(this.name(column)).limit(1)).length > 0;
  }

  async count(table: TableName): Promise<number> {
    const [row] = await this.from(table).count({ total: '*' });
    return Number(row.total);
  }

  /** Runs a statement on the rows with some keys, or on all. */
  private async each(
    table: TableName,
    key: readonly string[],
    rows: readonly Dictionary[] | undefined,
    run: (query: Knex.QueryBuilder) => PromiseLike<unknown>,
  ): Promise<void> {
    if (!rows) await run(this.from(table));
    for (const part of chunks(rows ?? [], ROWS))
      await run(
        this.matching(
          table,
          key,
          part.map((row) => key.map((column) => row[column])),
        ),
      );
  }

  remove(table: TableName, key: readonly string[], rows: readonly Dictionary[] | undefined): Promise<void> {
    return this.each(table, key, rows, (query) => query.del());
  }

  /** Sets the same values in some rows, or in all. */
  set(
    table: TableName,
    key: readonly string[],
    rows: readonly Dictionary[] | undefined,
    values: Dictionary,
  ): Promise<void> {
    const named = Object.fromEntries(Object.entries(values).map(([column, value]) => [this.name(column), value]));
    return this.each(table, key, rows, (query) => query.update(named));
  }

  /** Sets other values in each row. */
  async update(
    table: TableName,
    key: readonly string[],
    changes: readonly { row: Dictionary; values: Dictionary }[],
  ): Promise<void> {
    const test = key.map(() => '?? = ?').join(' and ');
    for (const part of chunks(changes, ROWS / 3)) {
      const query = this.matching(
        table,
        key,
        part.map(({ row }) => key.map((column) => row[column])),
      );
      const cases = Object.keys(part[0]?.values ?? {}).map((column) => {
        const bindings = part.flatMap(({ row, values }) => [
          ...key.flatMap((name) => [this.name(name), row[name]]),
          values[column] ?? null,
        ]);
        // The `else` also tells PostgreSQL the parameters' type.
        const sql = `case ${`when ${test} then ? `.repeat(part.length)}else ?? end`;
        return [this.name(column), query.client.raw(sql, [...bindings, this.name(column)])];
      });
      await query.update(Object.fromEntries(cases));
    }
  }
}
