// The parts of the driver that are used. They are the same in versions 6 and 7, and in the copy inside Mongoose.
import { createRequire } from 'node:module';
import type { Dictionary } from '@joinery/core/adapter';

export interface SessionLike {
  inTransaction(): boolean;
}

export interface IndexInfo {
  readonly name: string;
  readonly key: Dictionary;
  readonly unique?: boolean;
  readonly sparse?: boolean;
  readonly partialFilterExpression?: Dictionary;
  readonly collation?: Dictionary;
}

export interface Collection {
  readonly collectionName: string;
  listIndexes(): { toArray(): Promise<IndexInfo[]> };
  find(filter: Dictionary, options: Dictionary): { toArray(): Promise<Dictionary[]> };
  countDocuments(filter: Dictionary, options: Dictionary): Promise<number>;
  insertMany(documents: readonly Dictionary[], options: Dictionary): Promise<unknown>;
  bulkWrite(operations: readonly Dictionary[], options: Dictionary): Promise<unknown>;
  deleteMany(filter: Dictionary, options: Dictionary): Promise<{ deletedCount: number }>;
}

export interface Database {
  collection(name: string): Collection;
}

interface Internals {
  readonly db?: Database;
  readonly s?: { readonly db?: Database; readonly pkFactory?: { createPk(): unknown } };
}

interface MongooseConnection {
  readonly db?: Database;
  readonly models: Record<string, Model>;
  asPromise(): Promise<unknown>;
}

interface Model {
  readonly modelName: string;
  readonly db: MongooseConnection;
  readonly collection: { readonly collectionName: string };
  readonly schema: MongooseSchema;
  init(): Promise<unknown>;
}

interface MongooseSchema {
  eachPath(visit: (path: string, type: MongooseType) => void): void;
}

interface MongooseType {
  readonly instance?: string;
  readonly schema?: MongooseSchema;
  readonly caster?: MongooseType;
  readonly embeddedSchemaType?: MongooseType;
}

/** A database, with the paths that its Mongoose models store as `ObjectId`. */
export interface Connection {
  collection(name: string): Collection;
  objectIdPaths(collection: string): Promise<string[]>;
}

function objectIdsIn(schema: MongooseSchema): string[] {
  const paths: string[] = [];
  schema.eachPath((path, type) => {
    if ([type, type.embeddedSchemaType ?? type.caster].some((one) => /^objectid$/i.test(one?.instance ?? '')))
      paths.push(path);
    if (type.schema) paths.push(...objectIdsIn(type.schema).map((inner) => `${path}.${inner}`));
  });
  return paths;
}

async function throughMongoose(connection: MongooseConnection): Promise<Connection> {
  await connection.asPromise();
  const { db } = connection;
  if (!db) throw new Error('Mongoose is not connected. Call mongoose.connect() first.');
  return {
    collection: (name) => db.collection(name),
    async objectIdPaths(name) {
      const models = Object.values(connection.models).filter((model) => model.collection.collectionName === name);
      // A model builds its indexes in the background, and they have to be there to be read.
      await Promise.all(models.map((model) => model.init()));
      return models.flatMap((model) => objectIdsIn(model.schema));
    },
  };
}

const has = (value: unknown, method: string): boolean =>
  typeof (value as Dictionary | null | undefined)?.[method] === 'function';

/** The name of a collection or model, and a way to reach its database. */
export function locateCollection(given: unknown): { name: string; connect(): Promise<Connection> } {
  if (typeof given === 'function' && 'modelName' in given) {
    const model = given as unknown as Model;
    return { name: model.collection.collectionName, connect: () => throughMongoose(model.db) };
  }
  if (!has(given, 'insertMany') || !has(given, 'listIndexes')) {
    throw new TypeError(
      "The first argument must be a collection, as from db.collection('users'), or a Mongoose model.",
    );
  }
  const collection = given as Collection & Internals & { readonly conn?: MongooseConnection };
  const { collectionName: name, conn } = collection;
  if (conn) return { name, connect: () => throughMongoose(conn) };
  const db = (collection.db ?? collection.s?.db) as Database;
  const connection = {
    collection: (other: string) => (other === name ? collection : db.collection(other)),
    objectIdPaths: async () => [],
  };
  return { name, connect: async () => connection };
}

export function locateDatabase(given: unknown): () => Promise<Connection> {
  if (has(given, 'asPromise')) return () => throughMongoose(given as MongooseConnection);
  if (!has(given, 'collection'))
    throw new TypeError('The first argument must be a database, as from client.db(), or a Mongoose connection.');
  const db = given as Database;
  return async () => ({ collection: (name) => db.collection(name), objectIdPaths: async () => [] });
}

export function isObjectId(value: unknown): value is { toHexString(): string } {
  return has(value, 'toHexString') && (value as Dictionary)._bsontype === 'ObjectId';
}

/** Makes ids of the collection's own driver, which refuses those of another major version. */
export function objectIdMaker(collection: Collection): (hex: string) => unknown {
  const sample = (collection as Internals).s?.pkFactory?.createPk();
  const ObjectId = isObjectId(sample) ? sample.constructor : createRequire(import.meta.url)('mongodb').ObjectId;
  return (hex) => new ObjectId(hex);
}
