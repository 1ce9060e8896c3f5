// Sees every validation that any loaded copy of Joi makes. Each type has its own copy of `validate`, but all of them go
// through `entry` and `entryAsync` of Joi's lib/validator.js.
import { createRequire } from 'node:module';
import type Joi from 'joi';
import { isLiveSchema, type Schema } from './internals.ts';

/** One call of `validate` or `validateAsync`. */
export interface Validation {
  readonly schema: Joi.Schema;
  readonly value: unknown;
  readonly preferences: Joi.ValidationOptions | undefined;
}

export interface Watcher {
  /** Whether the value passes as it is, without Joi's say. */
  passes?(validation: Validation): boolean;
  after?(validation: Validation, error: Error | undefined): void;
}

type Entry<Result> = (value: unknown, schema: Joi.Schema, preferences?: Joi.AsyncValidationOptions) => Result;
interface Validator {
  entry: Entry<Joi.ValidationResult>;
  entryAsync: Entry<Promise<unknown>>;
}

const watchers = new Set<Watcher>();
/** What each patched copy had before. */
const originals = new Map<Validator, Validator>();

function loadedValidators(): Validator[] {
  const { cache } = createRequire(import.meta.url);
  const paths = Object.keys(cache).filter((path) => path.endsWith('validator.js'));
  return paths.map((path) => cache[path]?.exports).filter((one) => typeof one?.entryAsync === 'function' && one.entry);
}

let isAsking = false;

/** A watcher that builds schemas makes Joi validate their options, which it must not be asked about in turn. */
function isLetThrough(validation: Validation): boolean {
  if (isAsking) return false;
  isAsking = true;
  try {
    return [...watchers].some((watcher) => watcher.passes?.(validation));
  } finally {
    isAsking = false;
  }
}

function tell(validation: Validation, error: unknown): void {
  for (const watcher of watchers) watcher.after?.(validation, error as Error | undefined);
}

function patch(validator: Validator): void {
  const { entry, entryAsync } = validator;
  originals.set(validator, { entry, entryAsync });
  validator.entry = (value, schema, preferences) => {
    const validation = { schema, value, preferences };
    if (isLetThrough(validation)) return { value, error: undefined };
    const result = entry(value, schema, preferences);
    tell(validation, result.error);
    return result;
  };
  validator.entryAsync = async (value, schema, preferences) => {
    const validation = { schema, value, preferences };
    if (isLetThrough(validation))
      return preferences?.warnings || preferences?.artifacts || preferences?.debug ? { value } : value;
    try {
      const result = await entryAsync(value, schema, preferences);
      tell(validation, undefined);
      return result;
    } catch (error) {
      tell(validation, error);
      throw error;
    }
  };
}

/** Watches for as long as some work takes. Joi is as it was afterwards, however the work ends. */
export async function whileWatchingJoi<T>(watcher: Watcher, work: () => Promise<T>): Promise<T> {
  watchers.add(watcher);
  try {
    for (const validator of loadedValidators()) if (!originals.has(validator)) patch(validator);
    return await work();
  } finally {
    watchers.delete(watcher);
    for (const [validator, original] of watchers.size === 0 ? originals : []) Object.assign(validator, original);
    if (watchers.size === 0) originals.clear();
  }
}

/** The schemas of an object schema's keys. Each has the preferences that the object has set for what is inside it. */
export function keySchemas(schema: Joi.Schema, withPreferences = false): Map<string, Joi.Schema> {
  if (!isLiveSchema(schema)) return new Map();
  const { $_terms: terms, _preferences: own } = schema as Schema;
  const { messages: _, errors: __, ...decisive } = (withPreferences && own) || {};
  const inside = (child: Joi.Schema): Joi.Schema => (Object.keys(decisive).length > 0 ? child.prefs(decisive) : child);
  return new Map((terms.keys ?? []).map(({ key, schema: child }) => [key, inside(child as unknown as Joi.Schema)]));
}

/** The Joi that made a schema. Two copies cannot be mixed. */
export const joiOf = (schema: Joi.Schema): Joi.Root => (schema as unknown as Schema).$_root;

/** Whether two schemas are one, but for the flags and preferences that a middleware may have added. */
export function isSameSchema(a: Joi.Schema, b: Joi.Schema): boolean {
  const partsOf = (one: Schema): unknown[] => [
    ...one._rules,
    ...Object.values(one.$_terms).flatMap((all) => all ?? []),
  ];
  const [own, other] = [partsOf(a as unknown as Schema), partsOf(b as unknown as Schema)];
  return a === b || (own.length > 0 && own.length === other.length && own.every((part, i) => part === other[i]));
}
