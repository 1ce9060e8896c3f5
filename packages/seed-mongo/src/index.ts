import type { SchemaLike } from '@joinery/core';
import {
  type Amount,
  type CallOptions,
  onlyResult,
  type PlanEntry,
  type PlanOptions,
  type PlanResult,
  planCall,
  type RecordOf,
  type RecordOptions,
  type Returned,
  type Seedable,
  type SeedResult,
  singleCall,
  type TypedEntry,
  type UntypedPlan,
} from '@joinery/core/adapter/seeding';
import { locateCollection, locateDatabase } from './connection.ts';
import { type MongoOptions, OWN, SHARED } from './options.ts';
import { run } from './run.ts';

export { SeedError } from '@joinery/core/adapter/seeding';

type OwnOptions = Pick<MongoOptions, 'objectIds' | 'through'>;

/** The options of `seedMongo`. */
export type SeedMongoOptions<T = unknown> = RecordOptions<T> & CallOptions & MongoOptions;
/** The options of `seedCollections`. Those for generating are the defaults of each collection. */
export type SeedCollectionsOptions = PlanOptions & Pick<MongoOptions, 'session' | 'rollback'>;
/** For each collection, its schema, how many documents it gets, and its own options. */
export type CollectionPlan<Name extends string = string> = Readonly<Record<Name, PlanEntry<OwnOptions>>>;

/** A collection of the official driver, version 6 or 7, or a Mongoose model. */
type CollectionLike = { readonly collectionName: string } | { readonly modelName: string };
/** A `Db` of the official driver, or a Mongoose connection. */
type DatabaseLike = { collection(name: string): unknown };

/**
 * Writes `count` valid documents to a collection, in batches. `schema` may also be a factory or an entity class.
 * The collection's indexes are read first, and honoured. Values get the types that its validator or model has for them.
 *
 * @example
 * await seedMongo(db.collection('users'), userSchema, 500, { seed: 1 });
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

type TypedPlan<Schemas> = {
  readonly [Name in keyof Schemas]: TypedEntry<Schemas[Name]> & { readonly schema: object } & OwnOptions & Amount;
};

/**
 * Fills several collections, parents before their children. With Mongoose, a name may be that of a model.
 *
 * @example
 * await seedCollections(db, {
 *   users: { schema: user, count: 100 },
 *   posts: { schema: post, count: 500, references: { author: 'users._id' } },
 * });
 */
export function seedCollections<Schemas extends object>(
  db: DatabaseLike,
  plan: TypedPlan<Schemas>,
  options: SeedCollectionsOptions & { readonly returning: true },
): Promise<
  PlanResult<keyof Schemas & string> & Returned<{ -readonly [Name in keyof Schemas]: RecordOf<Schemas[Name]>[] }>
>;
export function seedCollections<Schemas extends object>(
  db: DatabaseLike,
  plan: TypedPlan<Schemas>,
  options?: SeedCollectionsOptions,
): Promise<PlanResult<keyof Schemas & string>>;
/** The same for collections whose names are given as a type. */
export function seedCollections<Name extends string = never>(
  db: DatabaseLike,
  plan: UntypedPlan<CollectionPlan<NoInfer<Name>>, Name>,
  options: SeedCollectionsOptions & { readonly returning: true },
): Promise<PlanResult<Name> & Returned<Record<Name, Record<string, unknown>[]>>>;
export function seedCollections<Name extends string = never>(
  db: DatabaseLike,
  plan: UntypedPlan<CollectionPlan<NoInfer<Name>>, Name>,
  options?: SeedCollectionsOptions,
): Promise<PlanResult<Name>>;
export async function seedCollections(
  db: DatabaseLike,
  plan: unknown,
  options?: SeedCollectionsOptions,
): Promise<PlanResult> {
  return run(locateDatabase(db), planCall(plan, options, SHARED, OWN));
}
