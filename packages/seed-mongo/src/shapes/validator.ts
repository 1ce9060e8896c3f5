// The shape of a collection's `$jsonSchema`. Only its types are read: the server judges the rest.

import { type Dictionary, isPlainObject, once } from '@joinery/core/adapter/seeding';
import type { Bson } from '../bson/classes.ts';
import { keyText } from '../bson/keys.ts';
import { shown, Unstorable } from '../bson/storable.ts';
import { hasType, isNumeric, NUMBER_TYPES } from '../bson/types.ts';
import type { CollectionOptions } from '../driver.ts';
import { allOf, castBy, inside, type Location, type Shape, tryCast } from './shape.ts';
import { convert, traitsOfTypes } from './validator-value.ts';

interface JsonSchema {
  readonly bsonType?: string | readonly string[];
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly patternProperties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | boolean;
  readonly items?: JsonSchema | readonly JsonSchema[];
  readonly additionalItems?: JsonSchema | boolean;
  readonly allOf?: readonly JsonSchema[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
}

interface Reading {
  readonly bson: Bson;
  /** In a branch, a value that is meant for another branch has to be turned down. */
  readonly isBranch: boolean;
}

function typeShape(schema: JsonSchema, { bson, isBranch }: Reading): Shape {
  const names = [schema.bsonType ?? schema.type ?? []].flat().map((name) => (name === 'boolean' ? 'bool' : name));
  const wantsNumber = names.some((name) => NUMBER_TYPES.includes(name));
  return {
    ...traitsOfTypes(names),
    cast(value, { path }) {
      if (names.length === 0 || names.some((name) => hasType(value, name))) return value;
      const cast = convert(value, names, bson);
      if (cast !== undefined || !(isBranch || (wantsNumber && isNumeric(value)))) return cast ?? value;
      throw new Unstorable(
        path,
        `is of type ${names.join(' or ')} in the collection's validator, which cannot hold ${shown(value, path)}. Make the schema and the validator agree`,
      );
    },
  };
}

/** What usually tells branches apart, beside their types. */
function branchShape({ enum: values, required = [] }: JsonSchema): Shape {
  return {
    cast(value, { path }) {
      const isListed = values?.some((one) => keyText(one) === keyText(value)) ?? true;
      if (isListed && (!isPlainObject(value) || required.every((key) => key in value))) return value;
      throw new Unstorable(path, 'is meant for another branch');
    },
  };
}

/** The server's patterns are PCRE. One that JavaScript cannot read matches nothing here. */
function patternOf(source: string): RegExp {
  try {
    return new RegExp(source);
  } catch {
    return /(?!)/;
  }
}

function objectShape(
  { properties = {}, patternProperties = {}, additionalProperties }: JsonSchema,
  reading: Reading,
): Shape {
  const named = new Map(Object.entries(properties).map(([key, schema]) => [key, shapeOf(schema, reading)]));
  const patterns = Object.entries(patternProperties).map(([source, schema]) => ({
    pattern: patternOf(source),
    shape: shapeOf(schema, reading),
  }));
  const others = typeof additionalProperties === 'object' ? [shapeOf(additionalProperties, reading)] : [];
  const castEntry = ([key, value]: [string, unknown], place: Location): [string, unknown] => {
    const own = [
      named.get(key) ?? [],
      ...patterns.map(({ pattern, shape }) => (pattern.test(key) ? shape : [])),
    ].flat();
    return [
      key,
      (own.length > 0 ? own : others).reduce((cast, shape) => castBy(shape, cast, inside(place, key)), value),
    ];
  };
  return {
    cast: (value, place) =>
      isPlainObject(value) ? Object.fromEntries(Object.entries(value).map((entry) => castEntry(entry, place))) : value,
    fields: once(() => [...named].map(([key, shape]) => ({ key, path: key, shape }))),
  };
}

function listShape({ items, additionalItems }: JsonSchema, reading: Reading): Shape {
  const isTuple = Array.isArray(items);
  const leading = isTuple ? items.map((item) => shapeOf(item, reading)) : [];
  const rest = isTuple ? additionalItems : items;
  const each = typeof rest === 'object' ? shapeOf(rest as JsonSchema, reading) : undefined;
  return {
    ...(!isTuple && each),
    cast: (value, place) =>
      Array.isArray(value) ? value.map((item, i) => castBy(leading[i] ?? each, item, inside(place, i))) : value,
  };
}

/** A branch that takes a single value as it is goes first. With no branch for a value, the server says why. */
function choiceShape(branches: readonly JsonSchema[], { bson }: Reading): Shape {
  const shapes = branches.map((branch) => shapeOf(branch, { bson, isBranch: true }));
  const typeLists = branches.map(({ bsonType, type }) => bsonType ?? type);
  return {
    ...(!typeLists.includes(undefined) && traitsOfTypes(typeLists.flat() as string[])),
    cast(value, place) {
      const casts = shapes.flatMap((shape) => tryCast(shape, value, place) ?? []);
      return (casts.find((cast) => cast.value === value) ?? casts[0] ?? { value }).value;
    },
  };
}

function shapeOf(schema: JsonSchema, reading: Reading): Shape {
  const hasKeys = schema.properties ?? schema.patternProperties ?? schema.additionalProperties;
  return allOf([
    typeShape(schema, reading),
    ...(reading.isBranch ? [branchShape(schema)] : []),
    ...(hasKeys ? [objectShape(schema, reading)] : []),
    ...(schema.items ? [listShape(schema, reading)] : []),
    ...(schema.allOf ?? []).map((part) => shapeOf(part, reading)),
    ...[schema.anyOf, schema.oneOf].flatMap((branches) => (branches ? [choiceShape(branches, reading)] : [])),
  ]);
}

/** A validator is a query, in which `$jsonSchema` may lie under `$and` and `$or`. */
function schemaIn({ $jsonSchema, $and = [], $or }: Dictionary): JsonSchema {
  const parts = [...($jsonSchema ? [$jsonSchema as JsonSchema] : []), ...($and as Dictionary[]).map(schemaIn)];
  return { allOf: parts, ...(Array.isArray($or) && { anyOf: $or.map(schemaIn) }) };
}

/** Nothing, for a validator that refuses no document. */
export function validatorShapes(
  { validator, validationLevel, validationAction }: CollectionOptions,
  bson: Bson,
): Shape[] {
  if (!validator || validationLevel === 'off' || validationAction === 'warn') return [];
  return [shapeOf(schemaIn(validator), { bson, isBranch: false })];
}
