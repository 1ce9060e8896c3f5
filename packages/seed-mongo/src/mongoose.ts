// The parts of Mongoose that are used. Mongoose itself is never imported.
import type { Dictionary } from '@joinery/core/adapter';
import type { BsonClasses } from './bson/classes.ts';
import type { Database } from './driver.ts';

export interface MongooseConnection {
  readonly db?: Database;
  readonly models: Readonly<Record<string, Model>>;
  readonly base?: { readonly mongo?: BsonClasses };
  asPromise(): Promise<unknown>;
}

export interface Model {
  new (document: object): { save(options: object): Promise<unknown>; toBSON(): Record<string, unknown> };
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
