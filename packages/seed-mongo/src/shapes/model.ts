// The shape of a Mongoose schema. It is walked here, as Mongoose's own documents would run setters and defaults.

import { cached, type Dictionary, isEmpty, isPlainObject, once, reach } from '@joinery/core/adapter/seeding';
import { keyText } from '../bson/keys.ts';
import { joinPath, shown, Unstorable } from '../bson/storable.ts';
import { type Kind, kindOf, type MongooseSchema, type MongooseType } from '../mongoose.ts';
import { subdocumentId } from './ids.ts';
import { valueShape } from './model-value.ts';
import { castBy, type Field, inside, type Location, type Shape, tryCast } from './shape.ts';

const ANYTHING: Shape = { cast: (value) => value };

function asObject(value: unknown, { path }: Location): Dictionary {
  if (isPlainObject(value)) return value;
  throw new Unstorable(
    path,
    `is an object in the model, but is ${shown(value, path)}. Make the schema and the model agree`,
  );
}

/** A copy with another value at a path, or with none for `undefined`. Objects that this empties go too. */
function withValue(
  object: Dictionary,
  [key = '', ...rest]: readonly string[],
  value: unknown,
  place: Location,
): Dictionary {
  const within = inside(place, key);
  const next = rest.length > 0 ? withValue(asObject(object[key] ?? {}, within), rest, value, within) : value;
  const copy = { ...object, [key]: next };
  if (next === undefined || (rest.length > 0 && Object.keys(next as Dictionary).length === 0)) delete copy[key];
  return copy;
}

function withoutAliases(given: Dictionary, { aliases = {} }: MongooseSchema, place: Location): Dictionary {
  let document = given;
  for (const [alias, path] of Object.entries(aliases)) {
    const value = reach(document, alias.split('.'));
    if (value === undefined) continue;
    if (reach(document, path.split('.')) !== undefined)
      throw new Unstorable(
        joinPath(place.path, alias),
        `is an alias of "${path}", which has a value too. Keep one of them`,
      );
    document = withValue(withValue(document, alias.split('.'), undefined, place), path.split('.'), value, place);
  }
  return document;
}

function withKind(document: Dictionary, { key, value }: Kind, place: Location): Dictionary {
  if (isEmpty(document[key]) || keyText(document[key]) === keyText(value)) return { ...document, [key]: value };
  const problem = `is ${shown(document[key], key)}, but the discriminator's is ${shown(value, key)}. Seed the model of that kind`;
  throw new Unstorable(joinPath(place.path, key), problem);
}

/** Mongoose would make up a subdocument's missing id each time that it reads it, so no query could find that id. */
function withId(document: Dictionary, { paths: { _id: type } }: MongooseSchema, place: Location): Dictionary {
  if (!isEmpty(document._id) || typeof type?.defaultValue !== 'function') return document;
  const _id = shapeOfType(type).makeId?.(subdocumentId(place));
  return _id === undefined ? document : { ...document, _id };
}

/** The schema of the discriminator that a document says it is of, or else the schema itself. */
function schemaFor(document: Dictionary, schema: MongooseSchema): MongooseSchema {
  const matches = (other: MongooseSchema): boolean => {
    const kind = kindOf(other);
    return kind !== undefined && keyText(document[kind.key]) === keyText(kind.value);
  };
  return (!kindOf(schema) && Object.values(schema.discriminators ?? {}).find(matches)) || schema;
}

function ownFields(schema: MongooseSchema): Field[] {
  const kind = kindOf(schema);
  const fields = Object.entries(schema.paths)
    // A map has a further path for its values.
    .filter(([path]) => !path.includes('$*'))
    .map(([path, type]) => {
      const shape = shapeOfType(type);
      return { key: path, path, shape: path === kind?.key ? { ...shape, limits: { values: [kind.value] } } : shape };
    });
  const aliased = Object.entries(schema.aliases ?? {}).flatMap(([key, path]) =>
    fields.filter((field) => field.path === path).map((field) => ({ ...field, key })),
  );
  return [...fields, ...aliased];
}

/** The fields of a schema's discriminators, where those that have one agree on its type. */
function fieldsOfKinds(schema: MongooseSchema): Field[] {
  const kinds = kindOf(schema) ? [] : Object.values(schema.discriminators ?? {});
  const isAgreed = ({ path }: Field): boolean =>
    !schema.paths[path] && new Set(kinds.flatMap(({ paths }) => paths[path]?.instance ?? [])).size === 1;
  return kinds.flatMap(ownFields).filter(isAgreed);
}

function castDocument(
  given: Dictionary,
  base: MongooseSchema,
  place: Location,
  fieldsOf: (schema: MongooseSchema) => Field[],
): Dictionary {
  const schema = schemaFor(given, base);
  const kind = kindOf(schema);
  let document = withId(withoutAliases(kind ? withKind(given, kind, place) : given, schema, place), schema, place);
  for (const { key, path, shape } of fieldsOf(schema)) {
    const value = key === path ? reach(document, path.split('.')) : undefined;
    const cast = castBy(shape, value, inside(place, path));
    if (!Object.is(cast, value)) document = withValue(document, path.split('.'), cast, place);
  }
  return document;
}

export function schemaShape(schema: MongooseSchema): Shape {
  // Not shared between calls, as a schema can be added to.
  const known = new Map<MongooseSchema, Field[]>();
  const fieldsOf = (one: MongooseSchema): Field[] => cached(known, one, () => ownFields(one));
  return {
    cast: (value, place) => castDocument(asObject(value, place), schema, place, fieldsOf),
    fields: once(() => [...fieldsOf(schema), ...fieldsOfKinds(schema)]),
  };
}

/** As in Mongoose, a single value becomes a list of one. */
function listShape(items: Shape): Shape {
  return {
    ...items,
    cast: (value, place) =>
      (Array.isArray(value) ? value : [value]).map((item, i) => castBy(items, item, inside(place, i))),
  };
}

function mapShape(values: Shape): Shape {
  const castEntry = ([key, value]: [string, unknown], place: Location): [string, unknown] => {
    if (key.startsWith('$') || key.includes('.'))
      throw new Unstorable(
        place.path,
        `is a Map in the model, which cannot have the key ${shown(key, place.path)}. Use keys without . and $`,
      );
    return [key, castBy(values, value, inside(place, key))];
  };
  return {
    cast: (value, place) =>
      Object.fromEntries(Object.entries(asObject(value, place)).map((entry) => castEntry(entry, place))),
  };
}

/** As in Mongoose, a member that takes the value as it is goes before the first that can cast it. */
function unionShape(members: readonly Shape[]): Shape {
  return {
    cast(value, place) {
      const casts = members.flatMap((member) => tryCast(member, value, place) ?? []);
      const chosen = casts.find((cast) => cast.value === value) ?? casts[0];
      return chosen ? chosen.value : castBy(members[0], value, place);
    },
  };
}

function shapeOfType(type: MongooseType | undefined): Shape {
  if (!type || type.instance === 'Mixed') return ANYTHING;
  if (type.instance === 'Array' || type.instance === 'DocumentArray')
    return listShape(type.schema ? schemaShape(type.schema) : shapeOfType(type.embeddedSchemaType ?? type.caster));
  if (type.instance === 'Map') return mapShape(shapeOfType(type.$__schemaType));
  if (type.schemaTypes) return unionShape(type.schemaTypes.map(shapeOfType));
  return type.schema ? schemaShape(type.schema) : valueShape(type);
}
