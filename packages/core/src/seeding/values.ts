// The values of keys, as they pass between the database and records.

import { fingerprint } from '../util/fingerprint.ts';
import { isDate, isUint8Array } from '../util/kinds.ts';
import { isPlainObject, isPrimitive } from '../util/values.ts';

/**
 * A stored key that a JavaScript value would not hold exactly, such as a time in microseconds or a 64-bit id. It goes
 * back to the database as `raw`, untouched. `forms` are the values that a schema may know it by, the best first. In a
 * record there is only the one that the schema chose.
 */
export class Verbatim {
  readonly raw: unknown;
  readonly forms: readonly unknown[];

  constructor(raw: unknown, forms: readonly unknown[]) {
    this.raw = raw;
    this.forms = forms;
  }
}

/** In a record, stands for the record's own key: the root of a tree in which every record must have a parent. */
export const ITSELF: unique symbol = Symbol('itself');

/** A value for each column of a key. */
export type Tuple = readonly unknown[];

export const isEmpty = (value: unknown): value is null | undefined => value === null || value === undefined;

/** A value as a record has it, whether or not it is kept verbatim. */
export const formOf = (value: unknown): unknown => (value instanceof Verbatim ? value.forms[0] : value);

/** A copy with each leaf changed. Items and keys that become `undefined` are dropped. */
export function mapLeaves(value: unknown, change: (value: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change)).filter((item) => item !== undefined);
  if (!isPlainObject(value)) return change(value);
  const entries = Object.entries(value).map(([key, item]) => [key, mapLeaves(item, change)]);
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

/** A value as Joi knows it. */
export const plainForms = (value: unknown): unknown => mapLeaves(value, formOf);

/** A text that is the same for two values that name the same parent, such as 5 and '5'. */
export function printOf(value: unknown): string {
  const form = formOf(value);
  if (isPrimitive(form)) return String(form);
  // An ObjectId and its like print as their value.
  const isData = isPlainObject(form) || Array.isArray(form) || isDate(form) || isUint8Array(form);
  return isData ? fingerprint(form) : String(form);
}

export const printOfAll = (tuple: Tuple): string =>
  tuple.length === 1 ? printOf(tuple[0]) : tuple.map(printOf).join('\0');
