import type { SchemaLike } from '@joinery/core';
import {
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
import { locateCollection, locateDatabase } from './connection.ts';
import { type MongoOptions, OWN, SHARED } from './options.ts';
import { run } from './run.ts';

export { SeedError } from '@joinery/core/adapter';

export type SeedMongoOptions<T = unknown> = RecordOptions<T> & CallOptions & MongoOptions;
export type SeedCollectionsOptions = PlanOptions & Pick<MongoOptions, 'session' | 'rollback'>;
export type CollectionPlan<Name extends string = string> = Readonly<
  Record<Name, PlanEntry<Pick<MongoOptions, 'objectIds'>>>
>;

/** A collection of the official driver, version 6 or 7, or a Mongoose model. */
type CollectionLike = { readonly collectionName: string } | { readonly modelName: string };
/** A `Db` of the official driver, or a Mongoose connection. */
type DatabaseLike = { collection(name: string): unknown };

/**
 * Writes `count` valid documents to a collection, in batches. `schema` may also be a factory or an entity class.
 * The collection's indexes are read first, and honoured. Values get the types that its validator or model has for them.
 */
export function seedMongo<T = Record<string, unknown>>(
  collection: CollectionLike,
  schema: Seedable<T>,
  count: number,
  options: SeedMongoOptions<NoInfer<T>> & { readonly returning: true },
): Promise<SeedResult & Returned<(T & { _id: unknown })[]>>;
export function seedMongo<T = Record<string, unknown>>(
  collection: CollectionLike,
  schema: Seedable<T>,
  count: number,
  options?: SeedMongoOptions<NoInfer<T>>,
): Promise<SeedResult>;
export async function seedMongo(
  collection: CollectionLike,
  schema: SchemaLike,
  count: number,
  options?: unknown,
): Promise<SeedResult> {
  const { name, connect } = locateCollection(collection);
  return onlyResult(await run(connect, singleCall(name, schema, count, options, { ...SHARED, ...OWN })));
}

/** Fills several collections, parents before their children. With Mongoose, a name may be that of a model. */
export function seedCollections<Name extends string>(
  db: DatabaseLike,
  plan: CollectionPlan<Name>,
  options: SeedCollectionsOptions & { readonly returning: true },
): Promise<PlanResult<Name> & Returned<Record<Name, Record<string, unknown>[]>>>;
export function seedCollections<Name extends string>(
  db: DatabaseLike,
  plan: CollectionPlan<Name>,
  options?: SeedCollectionsOptions,
): Promise<PlanResult<Name>>;
export async function seedCollections(
  db: DatabaseLike,
  plan: CollectionPlan,
  options?: SeedCollectionsOptions,
): Promise<PlanResult> {
  return run(locateDatabase(db), planCall(plan, options, SHARED, OWN));
}
