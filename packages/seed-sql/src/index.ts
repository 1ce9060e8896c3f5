import {
  type Amount,
  aName,
  type CallOptions,
  type EntryOptions,
  onlyResult,
  type PlanOptions,
  type PlanResult,
  planCall,
  type RecordOf,
  type RecordOptions,
  type Returned,
  type Seedable,
  type SeedResult,
  type Skipped,
  singleCall,
  type TypedEntry,
  type UntypedPlan,
} from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import { fillDatabase } from './database/index.ts';
import type { Login } from './login/index.ts';
import type { LoginOptions } from './login/password.ts';
import { OWN, SHARED, type SqlOptions } from './options.ts';
import { checkKnex, run } from './run.ts';
import { planWithExpressionsLast, withExpressionsLast } from './write/expressions.ts';

export { SeedError } from '@joinery/core/adapter/seeding';
export type { Login, LoginOptions };

/** The options of `seedSql`. */
export type SeedSqlOptions<T = unknown> = RecordOptions<T> & CallOptions & SqlOptions;
/** The options of `seedTables`. Those for generating are the defaults of each table. */
export type SeedTablesOptions = PlanOptions & Pick<SqlOptions, 'createTable'>;
/** For each table, its schema, how many rows it gets, and its own options. */
export type TablePlan<Name extends string = string> = Readonly<Record<Name, TableEntry & Amount>>;

type Row = Record<string, unknown>;
type ReturnedRows<T> = Returned<T[]> & {
  /** With `parents: true`, the rows of each other table that was written. */
  readonly parents?: Record<string, Row[]>;
};
/** Without a schema, the table's own columns and checks stand for one. */
type TableEntry = EntryOptions & SqlOptions & { readonly schema?: object };

/** The options of `seedDatabase`. */
export type SeedDatabaseOptions = Omit<SeedTablesOptions, 'shard'> & {
  /** The rows for each table. Without it, tables of lookups get 12, children 150 and the rest 50. */
  readonly count?: number | undefined;
  /** Refines a table, which is then filled even if it has rows, or with `false` leaves it out. */
  readonly tables?: Readonly<Record<string, (TableEntry & Partial<Amount>) | false>> | undefined;
  /** Leaves out all other tables. */
  readonly only?: readonly string[] | undefined;
  /** Makes a table that cannot be filled an error, and rolls everything back. */
  readonly strict?: boolean | undefined;
  /** Adds accounts that can log in, also to a table that has some. The result's `login` says how. */
  readonly login?: boolean | LoginOptions | undefined;
};

/** What `seedDatabase` wrote, and what it left. */
export interface DatabaseResult extends PlanResult {
  /** The tables that could not be filled, those that only require another last. */
  readonly skipped: Skipped[];
  /** Why a table was left as it is, or got fewer rows than `count`. It is not enumerable. */
  readonly notes: Readonly<Record<string, string>>;
  /** With `login`, an account that is active and verified. */
  readonly login?: Login;
}

/**
 * Writes `count` valid rows to a table, in one transaction. `schema` may also be a factory or an entity class.
 * The table's columns, unique constraints and foreign keys are read first, and honoured.
 *
 * @example
 * await seedSql(knex, 'users', userSchema, 500, { seed: 1 });
 */
export function seedSql<T = Record<string, unknown>>(
  knex: Knex,
  table: string,
  schema: Seedable<T> | null,
  count: number,
  options: SeedSqlOptions<NoInfer<T>> & { readonly returning: true },
): Promise<SeedResult & ReturnedRows<T>>;
export function seedSql<T = Record<string, unknown>>(
  knex: Knex,
  table: string,
  schema: Seedable<T> | null,
  count: number,
  options?: SeedSqlOptions<NoInfer<T>>,
): Promise<SeedResult>;
/** The same without a schema: the table's columns and checks say what its rows are like. */
export function seedSql(
  knex: Knex,
  table: string,
  count: number,
  options: SeedSqlOptions<Row> & { readonly returning: true },
): Promise<SeedResult & ReturnedRows<Row>>;
export function seedSql(knex: Knex, table: string, count: number, options?: SeedSqlOptions<Row>): Promise<SeedResult>;
export async function seedSql(knex: Knex, table: string, ...rest: unknown[]): Promise<SeedResult> {
  checkKnex(knex);
  aName(table, "The table's name");
  const [schema, count, options] = typeof rest[0] === 'number' && typeof rest[1] !== 'number' ? [null, ...rest] : rest;
  return onlyResult(await run(knex, singleCall(table, schema, count, withExpressionsLast(options), OWN, true)));
}

type TypedPlan<Schemas> = { readonly [Name in keyof Schemas]: TypedEntry<Schemas[Name]> & SqlOptions & Amount };

/**
 * Fills several tables in one transaction, parents before their children.
 *
 * @example
 * await seedTables(knex, {
 *   users: { schema: user, count: 100 },
 *   orders: { schema: order, per: { parent: 'users', min: 0, max: 5 } },
 * });
 */
export function seedTables<Schemas extends object>(
  knex: Knex,
  plan: TypedPlan<Schemas>,
  options: SeedTablesOptions & { readonly returning: true },
): Promise<
  PlanResult<keyof Schemas & string> & Returned<{ -readonly [Name in keyof Schemas]: RecordOf<Schemas[Name]>[] }>
>;
export function seedTables<Schemas extends object>(
  knex: Knex,
  plan: TypedPlan<Schemas>,
  options?: SeedTablesOptions,
): Promise<PlanResult<keyof Schemas & string>>;
/** The same for tables whose names are given as a type. */
export function seedTables<Name extends string = never>(
  knex: Knex,
  plan: UntypedPlan<TablePlan<NoInfer<Name>>, Name>,
  options: SeedTablesOptions & { readonly returning: true },
): Promise<PlanResult<Name> & Returned<Record<Name, Row[]>>>;
export function seedTables<Name extends string = never>(
  knex: Knex,
  plan: UntypedPlan<TablePlan<NoInfer<Name>>, Name>,
  options?: SeedTablesOptions,
): Promise<PlanResult<Name>>;
export async function seedTables(knex: Knex, plan: unknown, options?: SeedTablesOptions): Promise<PlanResult> {
  checkKnex(knex);
  return run(knex, planCall(planWithExpressionsLast(plan), options, SHARED, OWN, true));
}

/** Fills every empty table of a database, in one transaction. A table that cannot be filled is skipped and reported. */
export function seedDatabase(
  knex: Knex,
  options: SeedDatabaseOptions & { readonly returning: true },
): Promise<DatabaseResult & Returned<Record<string, Row[]>>>;
export function seedDatabase(knex: Knex, options?: SeedDatabaseOptions): Promise<DatabaseResult>;
export async function seedDatabase(knex: Knex, options?: SeedDatabaseOptions): Promise<PlanResult> {
  checkKnex(knex);
  return fillDatabase(knex, options);
}
