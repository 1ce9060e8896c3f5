// The shape of a Mongoose path that holds a single value.

import { isLossless } from '../bson/loss.ts';
import { shown, Unstorable } from '../bson/storable.ts';
import { hasMethod } from '../driver.ts';
import type { MongooseType } from '../mongoose.ts';
import { bytesId, dateId, hexId, numberId, uuidId } from './ids.ts';
import { INT_LIMITS, LONG_LIMITS, type Shape } from './shape.ts';

const NUMBER = { limits: { type: 'number' }, makeId: numberId } as const;
const OBJECT_ID = { limits: { hexId: true }, makeId: hexId } as const;

const BY_INSTANCE: Readonly<Record<string, Pick<Shape, 'limits' | 'makeId'>>> = {
  String: { limits: { type: 'string' }, makeId: hexId },
  Boolean: { limits: { type: 'boolean' } },
  Date: { limits: { type: 'date' }, makeId: dateId },
  Number: NUMBER,
  Double: NUMBER,
  Decimal128: NUMBER,
  Int32: { limits: INT_LIMITS, makeId: numberId },
  BigInt: { limits: LONG_LIMITS, makeId: numberId },
  ObjectId: OBJECT_ID,
  ObjectID: OBJECT_ID,
  UUID: { limits: { type: 'string', uuid: true }, makeId: uuidId },
  Buffer: { makeId: bytesId },
};

/** Mongoose does this to the text in a query too, so other text would never be found. */
function normalText(text: string, { options = {} }: MongooseType): string {
  const trimmed = options.trim ? text.trim() : text;
  if (options.lowercase) return trimmed.toLowerCase();
  return options.uppercase ? trimmed.toUpperCase() : trimmed;
}

/** A path's `cast` runs none of its setters. */
function castOrNothing(type: MongooseType, value: unknown): unknown {
  try {
    const cast = type.cast(value);
    return hasMethod(cast, 'toBSON') ? (cast as { toBSON(): unknown }).toBSON() : cast;
  } catch {
    return undefined;
  }
}

export function valueShape(type: MongooseType): Shape {
  return {
    ...BY_INSTANCE[type.instance ?? ''],
    cast(value, { path }) {
      const cast = castOrNothing(type, value);
      if (isLossless(value, cast)) return typeof cast === 'string' ? normalText(cast, type) : cast;
      const outcome = cast === undefined ? 'cannot hold' : 'would change';
      throw new Unstorable(
        path,
        `is of type ${type.instance} in the model, which ${outcome} ${shown(value, path)}. Make the schema and the model agree`,
      );
    },
  };
}
