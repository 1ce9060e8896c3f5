// The parts of Mongoose that are used. Mongoose itself is never imported.

import type { Dictionary } from '@joinery/core/adapter/seeding';
import type { BsonClasses } from './bson/classes.ts';
import type { Database } from './driver.ts';

export interface MongooseConnection {
  readonly db?: Database;
  readonly models: Readonly<Record<string, Model>>;
  readonly base?: { readonly mongo?: BsonClasses };
  asPromise(): Promise<unknown>;
}

export interface ModelDocument {
  save(options: object): Promise<unknown>;
}

export interface Model {
  new (document: object): ModelDocument;
  readonly modelName: string;
  readonly db: MongooseConnection;
  readonly collection: { readonly collectionName: string };
  readonly schema: MongooseSchema;
  init(): Promise<unknown>;
}

export interface MongooseSchema {
  readonly paths: Readonly<Record<string, MongooseType>>;
  /** The path that each alias stands for. */
  readonly aliases?: Readonly<Record<string, string>>;
  readonly discriminators?: Readonly<Record<string, MongooseSchema>>;
  readonly discriminatorMapping?: { readonly key: string; readonly value: unknown; readonly isRoot: boolean };
}

export interface MongooseType {
  readonly instance?: string;
  readonly options?: Dictionary;
  readonly defaultValue?: unknown;
  /** Of a subdocument, or a list of them. */
  readonly schema?: MongooseSchema;
  /** The items of a list: `caster` until Mongoose 8. */
  readonly embeddedSchemaType?: MongooseType;
  readonly caster?: MongooseType;
  /** The values of a map. */
  readonly $__schemaType?: MongooseType;
  /** The members of a union. */
  readonly schemaTypes?: readonly MongooseType[];
  cast(value: unknown): unknown;
}

/** The key and value that mark the documents of a discriminator. */
export interface Kind {
  readonly key: string;
  readonly value: unknown;
}

export function kindOf({ discriminatorMapping: mapping }: MongooseSchema): Kind | undefined {
  return mapping && !mapping.isRoot ? mapping : undefined;
}

type InsertOne = (document: Dictionary, options: Dictionary) => Promise<unknown>;
type Send = (
  document: Dictionary,
  options: Dictionary,
  insertOne: (options: Dictionary) => Promise<unknown>,
) => Promise<unknown>;

/** The key under which `save` finds a document's collection. */
function collectionKeyOf(object: object | null): symbol | undefined {
  if (!object) return undefined;
  const key = Object.getOwnPropertySymbols(object).find((one) => one.description === 'mongoose#Model#collection');
  return key ?? collectionKeyOf(Object.getPrototypeOf(object));
}

/** Has one document's insert go through `send`. Nothing that `save` gives or throws says whether it was written. */
export function onInsert(instance: ModelDocument, send: Send): void {
  const key = collectionKeyOf(instance);
  if (!key) return;
  const collection: { insertOne: InsertOne } = Reflect.get(instance, key);
  // Mongoose 6 passes a callback.
  const insertOne = (document: Dictionary, options: Dictionary, done?: (error: unknown, reply?: unknown) => void) => {
    const sent = send(document, options, (final) => collection.insertOne(document, final));
    return done ? sent.then((reply) => done(null, reply), done) : sent;
  };
  Object.defineProperty(instance, key, { value: Object.create(collection, { insertOne: { value: insertOne } }) });
}
