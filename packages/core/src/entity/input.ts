import type Joi from 'joi';
import type { Config } from '../options/types.ts';
import { madeDiscreet } from '../spec/discreet-details.ts';
import type { Schema } from '../spec/internals.ts';
import { detailsOf, validateAll, withPlainErrors } from '../spec/validate.ts';
import { oneLine } from '../util/print.ts';
import { copy, type Dictionary, isPlainObject, reach, setKey } from '../util/values.ts';

/** Problems with which keys there are. They are not the fault of any one value. */
const ABOUT_KEYS = /^object\.(and|nand|missing|xor|oxor|with|without|min|max|length|assert|rename)|^any\.required/;

/** An entity's input after Joi's conversions, sharing nothing with what was passed. */
export function convertInput(
  schema: Schema,
  input: unknown,
  config: Config,
  preferences?: Joi.ValidationOptions,
): Dictionary {
  if (typeof input !== 'object' || Array.isArray(input)) {
    throw new TypeError(
      `An entity's input must be an object, but got ${typeof input === 'string' ? 'a string' : oneLine(input)}.`,
    );
  }
  const own = copy({ ...input }) as Dictionary;
  dropPrototypeKeys(own, new Set());
  const settings = { ...preferences, abortEarly: false, ...(config.ignoreDefaults && { noDefaults: true }) };
  const lenient = !config.validateInput;
  const { value, error } = validateAll(lenient ? withPlainErrors(schema) : schema, own, settings);
  if (error && !lenient) throw madeDiscreet(error);
  // A rule on the whole object may have returned something else, or nothing.
  const converted = (
    typeof value === 'object' && value !== null && !(value instanceof Map) ? copy({ ...value }) : own
  ) as Dictionary;
  if (error && config.strictInput) dropFailures(converted, detailsOf(error));
  return converted;
}

/** Joi 17 copies objects by assignment, which would make such a key's value the copy's prototype. */
function dropPrototypeKeys(value: unknown, seen: Set<unknown>): void {
  if ((!isPlainObject(value) && !Array.isArray(value)) || seen.has(value)) return;
  seen.add(value);
  Reflect.deleteProperty(value, '__proto__');
  for (const item of Object.values(value)) dropPrototypeKeys(item, seen);
}

function dropFailures(value: Dictionary, details: readonly Joi.ValidationErrorItem[]): void {
  const places = details
    .filter(({ type, path }) => path.length > 0 && !ABOUT_KEYS.test(type))
    .map(({ path }) => ({ holder: reach(value, path.slice(0, -1)), key: path.at(-1) as string | number }));
  for (const { holder, key } of places)
    if (typeof holder === 'object' && holder !== null) delete (holder as Dictionary)[key];
  for (const list of new Set(places.map(({ holder }) => holder).filter(Array.isArray))) {
    const left = list.filter(() => true);
    list.length = 0;
    for (const item of left) list.push(item);
  }
}

/** Writes `over` into `base`, key by key where both hold an object. */
export function mergeInto(base: Dictionary, over: Dictionary): Dictionary {
  for (const key of Object.keys(over)) {
    const [under, value] = [Object.hasOwn(base, key) ? base[key] : undefined, over[key]];
    if (isPlainObject(under) && isPlainObject(value)) mergeInto(under, value);
    else if (value !== undefined) setKey(base, key, value);
  }
  return base;
}
