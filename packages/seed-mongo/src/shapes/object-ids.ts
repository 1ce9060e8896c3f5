// The shape that the option `objectIds` asks for.

import { mapAt } from '@joinery/core/adapter/seeding';
import type { Bson } from '../bson/classes.ts';
import { Unstorable } from '../bson/storable.ts';
import { HEX_ID, isObjectId } from '../bson/types.ts';
import { inside, type Shape } from './shape.ts';

export function objectIdsShape(paths: readonly string[], bson: Bson): Shape {
  const ids: Shape = {
    cast: (given, { path }) =>
      mapAt(given, [], (value) => {
        if (typeof value === 'string' && HEX_ID.test(value)) return bson.objectId(value);
        if (isObjectId(value)) return value;
        throw new Unstorable(path, 'is to be an ObjectId, but its value is not 24 hexadecimal digits');
      }),
    limits: { hexId: true },
    makeId: ({ hex }) => hex,
  };
  return {
    cast: (document, place) =>
      paths.reduce(
        (cast, path) => mapAt(cast, path.split('.'), (value) => ids.cast(value, inside(place, path))),
        document,
      ),
    fields: () => paths.map((path) => ({ key: path, path, shape: ids })),
  };
}
