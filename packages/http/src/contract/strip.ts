// Leaves out of a response that broke its schema what the schema strips. Joi does that only for what is valid.
import type Joi from 'joi';
import { isObject } from './as-sent.ts';
import { atItem, atKey, type Candidate, candidateFor, schemasForItem, schemasForKey, unfolded } from './candidates.ts';
import type { Schema } from './internals.ts';

const isStripped = ({ schema }: Candidate): boolean => schema.$_getFlag('result') === 'strip';

const standsAlone = new WeakMap<Schema, boolean>();

/** Joi's output for a part that is valid, where it can be judged without what lies around it. */
function outputOf({ schema, preferences }: Candidate, value: unknown): Joi.ValidationResult | undefined {
  if (!standsAlone.has(schema)) {
    const description = JSON.stringify(schema.describe(), (_, part) => (typeof part === 'bigint' ? 0 : part));
    standsAlone.set(schema, !/"(ref|link|template)":/.test(description));
  }
  const options = { convert: false, ...preferences, externals: false, noDefaults: true, errors: { render: false } };
  const result = standsAlone.get(schema) ? schema.validate(value, options) : undefined;
  return result?.error ? undefined : result;
}

function dropsAsUnknown(one: Candidate, key: string): boolean {
  const merged = one.base ? [one, one.base] : [one];
  const isOn = one.preferences.stripUnknown === true || Object(one.preferences.stripUnknown).objects === true;
  return (
    isOn &&
    Boolean(one.schema.$_terms.keys ?? one.schema.$_terms.patterns) &&
    merged.every((own) => own.schema.$_getFlag('unknown') === undefined && schemasForKey(own, key).length === 0)
  );
}

function strippedObject(value: object, candidates: readonly Candidate[]): object {
  // An object may stand where a list of them was meant.
  const all = [...candidates, ...atItem(candidates, 0)];
  const kept = Object.entries(value).filter(([key]) => !all.some((one) => dropsAsUnknown(one, key)));
  return Object.fromEntries(kept.map(([key, part]) => [key, stripped(part, atKey(all, key))]));
}

function strippedItem(item: unknown, index: number, candidates: readonly Candidate[]): unknown {
  const lists = candidates.filter((one) => schemasForItem(one, index).length > 0);
  // A list may stand where one object was meant.
  if (lists.length === 0) return stripped(item, candidates);
  const [only] = lists.length === 1 ? lists : [];
  for (const schema of only ? schemasForItem(only, index) : []) {
    const valid = outputOf(candidateFor(schema, only), item);
    if (valid) return valid.value;
    if (!standsAlone.get(schema)) break;
  }
  return lists.some((one) => Object(one.preferences.stripUnknown).arrays)
    ? undefined
    : stripped(item, atItem(lists, index));
}

/** Where it is open which of several schemas applies, all that any of them strips is left out. */
export function stripped(value: unknown, candidates: readonly Candidate[]): unknown {
  const [first] = candidates;
  if (!first) return value;
  const isOneSchema = candidates.length > 1 && unfolded(first).length === candidates.length;
  const valid = isOneSchema && first.outer && outputOf(first, value);
  if (valid) return valid.value;
  if (candidates.some(isStripped)) return undefined;
  if (Array.isArray(value))
    return value.map((item, i) => strippedItem(item, i, candidates)).filter((item) => item !== undefined);
  // What has a `toJSON` here is a date, an id or a buffer that was put back.
  return isObject(value) && typeof value.toJSON !== 'function' ? strippedObject(value, candidates) : value;
}
