import type { SchemaLike } from '@joinery/core';
import {
  aName,
  type CallOptions,
  onlyResult,
  type PlanEntry,
  type PlanOptions,
  type PlanResult,
  planCall,
  type RecordOptions,
  type Returned,
  type Seedable,
  type SeedResult,
  singleCall,
} from '@joinery/core/adapter';
import type { Knex } from 'knex';
import { OWN, SHARED, type SqlOptions } from './options.ts';
import { checkKnex, run } from './run.ts';

export { SeedError } from '@joinery/core/adapter';

export type SeedSqlOptions<T = unknown> = RecordOptions<T> & CallOptions & SqlOptions;
export type SeedTablesOptions = PlanOptions & Pick<SqlOptions, 'createTable'>;
export type TablePlan<Name extends string = string> = Readonly<Record<Name, PlanEntry<SqlOptions>>>;

/**
 * Writes `count` valid rows to a table, in one transaction. `schema` may also be a factory or an entity class.
 * The table's columns, unique constraints and foreign keys are read first, and honoured.
 */
export function seedSql<T = Record<string, unknown>>(
  knex: Knex,
  table: string,
  schema: Seedable<T>,
  count: number,
  options: SeedSqlOptions<NoInfer<T>> & { readonly returning: true },
): Promise<SeedResult & Returned<T[]>>;
export function seedSql<T = Record<string, unknown>>(
  knex: Knex,
  table: string,
  schema: Seedable<T>,
  count: number,
  options?: SeedSqlOptions<NoInfer<T>>,
): Promise<SeedResult>;
export async function seedSql(
  knex: Knex,
  table: string,
  schema: SchemaLike,
  count: number,
  options?: unknown,
): Promise<SeedResult> {
  checkKnex(knex);
  aName(table, "The table's name");
  return onlyResult(await run(knex, singleCall(table, schema, count, options, OWN)));
}

/** Fills several tables in one transaction, parents before their children. */
export function seedTables<Name extends string>(
  knex: Knex,
  plan: TablePlan<Name>,
  options: SeedTablesOptions & { readonly returning: true },
): Promise<PlanResult<Name> & Returned<Record<Name, Record<string, unknown>[]>>>;
export function seedTables<Name extends string>(
  knex: Knex,
  plan: TablePlan<Name>,
  options?: SeedTablesOptions,
): Promise<PlanResult<Name>>;
export async function seedTables(knex: Knex, plan: TablePlan, options?: SeedTablesOptions): Promise<PlanResult> {
  checkKnex(knex);
  return run(knex, planCall(plan, options, SHARED, OWN));
}
