// The BSON classes of a collection's own driver, which refuses values from another major version.

import { createRequire } from 'node:module';
import { once } from '@joinery/core/adapter/seeding';
import type { Collection } from '../driver.ts';
import { isObjectId } from './types.ts';

export interface BsonClasses {
  readonly ObjectId: new (hex: string) => unknown;
  readonly Double: new (value: number) => unknown;
  readonly Long: { fromString(text: string): unknown };
  readonly Decimal128: { fromString(text: string): unknown };
}

export interface Bson {
  objectId(hex: string): unknown;
  double(value: number): unknown;
  long(text: string): unknown;
  decimal(text: string): unknown;
}

/** A collection does not lead to its driver's exports, and a program may have loaded several drivers. */
function driverOf(collection: Collection): BsonClasses {
  const load = createRequire(import.meta.url);
  const own = Object.entries(load.cache).find(
    ([file, module]) => file.endsWith('index.js') && module?.loaded && isDriverOf(module.exports, collection),
  );
  return own?.[1]?.exports ?? load('mongodb');
}

function isDriverOf(exported: object | undefined, collection: Collection): boolean {
  const names = Object(exported) as { Collection?: unknown };
  return 'Decimal128' in names && 'MongoClient' in names && names.Collection === collection.constructor;
}

export function bsonOf(collection: Collection, known: BsonClasses | undefined): Bson {
  const classes = once(() => known ?? driverOf(collection));
  const sample = (collection as { s?: { pkFactory?: { createPk(): unknown } } }).s?.pkFactory?.createPk();
  const ObjectId = isObjectId(sample) ? (sample.constructor as BsonClasses['ObjectId']) : classes().ObjectId;
  return {
    objectId: (hex) => new ObjectId(hex),
    double: (value) => new (classes().Double)(value),
    long: (text) => classes().Long.fromString(text),
    decimal: (text) => classes().Decimal128.fromString(text),
  };
}
