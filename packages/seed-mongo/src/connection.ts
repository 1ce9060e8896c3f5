// From what the caller passed to a database, and from a name to a collection or a model.

import type { Dictionary } from '@joinery/core/adapter/seeding';
import type { BsonClasses } from './bson/classes.ts';
import { type Collection, type Database, hasMethod } from './driver.ts';
import { type Kind, kindOf, type Model, type MongooseConnection } from './mongoose.ts';

export interface Connection {
  readonly db: Database;
  readonly models: readonly Model[];
  readonly classes?: BsonClasses | undefined;
  /** What `seedMongo` was given. A collection may have options of its own, and a model may share its collection. */
  readonly collection?: Collection;
  readonly model?: Model;
  /** Whether it was given a collection, whose name then stands for no model. */
  readonly isOfCollection?: boolean;
}

/** What a name in a plan or a reference stands for: a collection, or a discriminator's part of one. */
export interface Source {
  readonly id: string;
  /** The `id` of the whole for a discriminator, and those of the discriminators for the whole. */
  readonly overlaps: readonly string[];
  readonly db: Database;
  readonly collection: Collection;
  readonly classes: BsonClasses | undefined;
  /** The models that describe its documents. */
  readonly models: readonly Model[];
  readonly kind: Kind | undefined;
}

async function throughMongoose(connection: MongooseConnection): Promise<Connection> {
  if (!hasMethod(connection, 'asPromise')) throw new Error('this Mongoose is too old. Use version 6 or later');
  await connection.asPromise();
  const { db, models, base } = connection;
  if (!db) throw new Error('Mongoose is not connected. Call mongoose.connect() first.');
  return { db, models: Object.values(models), classes: base?.mongo };
}

/** The name of a collection or model, and a way to reach its database. */
export function locateCollection(given: unknown): { name: string; connect(): Promise<Connection> } {
  if (typeof given === 'function' && 'modelName' in given) {
    const model = given as unknown as Model;
    const connect = async (): Promise<Connection> => ({ ...(await throughMongoose(model.db)), model });
    return { name: model.collection.collectionName, connect };
  }
  if (!hasMethod(given, 'insertMany') || !hasMethod(given, 'listIndexes')) {
    throw new TypeError(
      "The first argument must be a collection, as from db.collection('users'), or a Mongoose model.",
    );
  }
  const collection = given as Collection & { db?: Database; s?: { db?: Database }; conn?: MongooseConnection };
  const { collectionName: name, conn } = collection;
  if (conn) return { name, connect: async () => ({ ...(await throughMongoose(conn)), isOfCollection: true }) };
  const db = (collection.db ?? collection.s?.db) as Database;
  return { name, connect: async () => ({ db, models: [], collection }) };
}

export function locateDatabase(given: unknown): () => Promise<Connection> {
  if (hasMethod(given, 'modelNames') && hasMethod(given, 'collection'))
    return () => throughMongoose(given as MongooseConnection);
  if (!hasMethod(given, 'collection'))
    throw new TypeError('The first argument must be a database, as from client.db(), or a Mongoose connection.');
  return async () => ({ db: given as Database, models: [] });
}

export function modelsOn({ models }: Connection, collection: string): Model[] {
  return models.filter((model) => model.collection.collectionName === collection);
}

/** No collection has a `$` in its name. */
const idOfKind = (model: Model): string => `${model.collection.collectionName}$${model.modelName}`;

function sourceAt(connection: Connection, name: string, model: Model | undefined): Source {
  const { db, collection, classes } = connection;
  const all = modelsOn(connection, name);
  const kind = model && kindOf(model.schema);
  return {
    id: kind ? idOfKind(model) : name,
    overlaps: kind ? [name] : all.filter(({ schema }) => kindOf(schema)).map(idOfKind),
    db,
    collection: collection?.collectionName === name ? collection : db.collection(name),
    classes,
    models: model ? [model] : all.filter(({ schema }) => !kindOf(schema)),
    kind,
  };
}

function sourceOfModel(connection: Connection, model: Model): Source {
  return sourceAt(connection, model.collection.collectionName, model);
}

/** Where one model's name is that of another's collection, the collection is meant. */
export function sourceNamed(connection: Connection, name: string): Source {
  const model = connection.models.find(({ modelName }) => modelName === name);
  const isModel = model && modelsOn(connection, name).length === 0;
  return isModel ? sourceOfModel(connection, model) : sourceAt(connection, name, undefined);
}

/** What an entry of the call fills. */
export function sourceOfEntry(connection: Connection, name: string): Source {
  if (connection.model) return sourceOfModel(connection, connection.model);
  return connection.isOfCollection ? sourceAt(connection, name, undefined) : sourceNamed(connection, name);
}

/** Selects a source's documents in its collection. */
export function filterOf({ kind }: Source): Dictionary {
  return kind ? { [kind.key]: kind.value } : {};
}
