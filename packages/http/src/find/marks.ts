// A request whose parts are marked shows which of them a schema is for, wherever the schema is kept.
import {
  type Dictionary,
  isPrimitive,
  joiOf,
  keySchemas,
  type Route,
  type Validation,
} from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import { PARTS, type Part, paramsIn, takesBody } from '../route.ts';

/** A schema for one part of a request. */
export interface Sighting {
  readonly part: Part;
  readonly schema: Joi.Schema;
  readonly preferences?: Joi.ValidationOptions | undefined;
}

/** Where in a request a value came from. */
interface Origin {
  readonly part: Part;
  readonly key: string;
}

/** The key that marks a whole part, and the text that marks one of its keys. */
export const markOf = (part: Part): string => `joinery-${part}`;
export const markOfKey = (part: Part, key: string): string => `${markOf(part)}-${key}`;

/** Whatever key is read of it gives that key's mark. */
export function markedPart(part: Exclude<Part, 'params'>, own: Dictionary = {}): Dictionary {
  const isAsked = (key: string | symbol): key is string =>
    typeof key === 'string' && !/^(then|toJSON|length)$/.test(key);
  return new Proxy(
    { ...own, [markOf(part)]: '1' },
    {
      get: (target, key) => (key in target || !isAsked(key) ? Reflect.get(target, key) : markOfKey(part, key)),
      has: (target, key) => key in target || isAsked(key),
    },
  );
}

export class MarkReader {
  private readonly route: Pick<Route, 'method' | 'path'>;
  /** The request's own parameters, which may be real ids. */
  private readonly params: Dictionary;

  constructor(route: Pick<Route, 'method' | 'path'>, params: Dictionary) {
    this.route = route;
    this.params = params;
  }

  private originOf(value: unknown): Origin | undefined {
    if (!isPrimitive(value) || value === undefined) return undefined;
    const [, part, key = ''] = /^joinery-(query|headers|body)-(.+)/.exec(String(value)) ?? [];
    if (part) return { part: part as Part, key };
    const name = paramsIn(this.route.path).find((one) => String(this.params[one]) === String(value));
    return name === undefined ? undefined : { part: 'params', key: name };
  }

  /** The parts that an object is, or was merged from. */
  private partsIn(value: unknown): Part[] {
    if (isPrimitive(value)) return [];
    const names = paramsIn(this.route.path);
    const hasParams =
      names.length > 0 &&
      names.some(
        (name) => Object.hasOwn(value as object, name) && this.originOf((value as Dictionary)[name])?.part === 'params',
      );
    return PARTS.filter((part) => (part === 'params' ? hasParams : Object.hasOwn(value as object, markOf(part))));
  }

  /** What one validation tells of the request's parts. */
  read({ schema, value, preferences }: Validation): Sighting[] {
    const origin = this.originOf(value);
    if (origin) return [{ part: origin.part, schema: objectOf(schema, [[origin.key, schema]]), preferences }];
    if (isPrimitive(value)) return [];
    const whole = this.partsIn(value);
    const isJustParams = Object.keys(value as object).every((key) => key in this.params);
    const [only] = whole.length === 1 && (whole[0] !== 'params' || isJustParams) ? whole : [];
    const found = only
      ? [{ part: only, schema: withoutSupplied(schema, value as Dictionary, only) }]
      : this.byKey(schema, value as Dictionary, whole);
    return found.map((one) => ({ ...one, preferences }));
  }

  /** The value was put together: `{ body, query }`, `{ ...params, ...body }` or `{ name: body.name }`. */
  private byKey(schema: Joi.Schema, value: Dictionary, merged: readonly Part[]): Sighting[] {
    const rest = [...(takesBody(this.route) ? (['body'] as const) : []), 'query' as const].find((part) =>
      merged.includes(part),
    );
    const keys = keySchemas(schema, true);
    const found: Sighting[] = [];
    const loose = new Map<Part, [string, Joi.Schema][]>();
    for (const [key, own] of keys) {
      const [part] = this.partsIn(value[key]);
      const origin = this.originOf(value[key]) ?? (rest && { part: rest, key });
      if (part) found.push({ part, schema: own });
      else if (origin) loose.set(origin.part, [...(loose.get(origin.part) ?? []), [origin.key, own]]);
    }
    // Where all keys are of one part, the rules between them hold too.
    const isAll = (entries: readonly [string, Joi.Schema][]): boolean =>
      entries.length === keys.size && entries.every(([key]) => keys.has(key));
    return [
      ...found,
      ...[...loose].map(([part, entries]) => ({ part, schema: isAll(entries) ? schema : objectOf(schema, entries) })),
    ];
  }
}

/** In `{ ...stored, ...body }`, the service supplies keys that a request need not have. */
function withoutSupplied(schema: Joi.Schema, value: Dictionary, part: Part): Joi.Schema {
  const isSupplied = (key: string): boolean =>
    Object.hasOwn(value, key) && value[key] !== undefined && value[key] !== markOfKey(part, key);
  const keys = part === 'body' || part === 'query' ? [...keySchemas(schema).keys()].filter(isSupplied) : [];
  return keys.length === 0
    ? schema
    : schema.fork(
        keys.map((key) => [key]),
        (own) => own.optional(),
      );
}

function objectOf(like: Joi.Schema, entries: readonly [string, Joi.Schema][]): Joi.Schema {
  return joiOf(like).object(Object.fromEntries(entries)).unknown();
}

/** The preferences that decide what is valid. A context is one request's, so it is left out. */
const USUAL = {
  allowUnknown: false,
  convert: true,
  noDefaults: false,
  presence: 'optional',
  stripUnknown: false,
} as const;

function plainPreferences(given: Joi.ValidationOptions = {}): Joi.ValidationOptions {
  return Object.fromEntries(
    Object.entries(given).filter(([name, value]) => (name in USUAL || name === 'abortEarly') && value !== undefined),
  );
}

/** A route has one set of preferences. A part that has others carries them itself. */
function under(route: Route, { schema, preferences = {} }: Sighting): Joi.Schema {
  const [own, shared] = [
    { ...USUAL, ...plainPreferences(preferences) },
    { ...USUAL, ...route.preferences },
  ];
  const differing = (Object.keys(USUAL) as (keyof typeof USUAL)[]).filter(
    (name) => JSON.stringify(own[name]) !== JSON.stringify(shared[name]),
  );
  return differing.length > 0 ? schema.prefs(Object.fromEntries(differing.map((name) => [name, own[name]]))) : schema;
}

/** Two schemas for one part both have to hold. Where they cannot be joined, the first stands for both. */
function both(first: Joi.Schema | undefined, second: Joi.Schema): Joi.Schema {
  try {
    return first && first !== second ? (first as Joi.AnySchema).concat(second as Joi.AnySchema) : second;
  } catch {
    return first as Joi.Schema;
  }
}

/** Gives a route the schemas that were seen for it. */
export function addSightings(route: Route, all: readonly Sighting[]): void {
  const sightings = all.filter(({ part }) => part !== 'body' || !['GET', 'HEAD'].includes(route.method));
  const preferences = plainPreferences((sightings.find(({ part }) => part === 'body') ?? sightings[0])?.preferences);
  if (PARTS.every((part) => !route[part]) && Object.keys(preferences).length > 0) route.preferences ??= preferences;
  for (const sighting of sightings) route[sighting.part] = both(route[sighting.part], under(route, sighting));
  if (PARTS.some((part) => route[part])) delete route.noSchema;
  else route.noSchema = true;
}
