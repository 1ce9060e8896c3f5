// A job's keys: where they lie in a record, and whether they may be empty.
import { partOf } from '../generate/draw/pin.ts';
import type { Spec } from '../spec/types.ts';
import type { Dictionary } from '../util/values.ts';
import type { Destination } from './destination.ts';
import { isAlwaysThere, leavesOf, specAt } from './fields.ts';
import type { Job } from './job.ts';

/** A key as a path. A top-level key may have a dot in its name. */
export function pathOf(job: Job, key: string): string[] {
  const [first] = key.split('.');
  const isNested = first !== key && !hasField(job, key) && hasField(job, first as string);
  return isNested ? key.split('.') : [key];
}

export function hasField({ fields }: Job, key: string): boolean {
  return fields.some(({ name }) => name === key);
}

/** The schema's spec for a key, or for the items of a list. A key that Joi's output never has, has none. */
export function specOfKey(job: Job, key: string): Spec | undefined {
  const path = pathOf(job, key);
  return hasField(job, path[0] as string) ? specAt(job.spec, path) : undefined;
}

/** Whether the schema lets a key be absent or null. */
export function mayBeEmpty(job: Job, key: string): boolean {
  const spec = specOfKey(job, key);
  return spec !== undefined && (pathOf(job, key).length > 1 || !isAlwaysThere(spec));
}

/** Values that leave some keys without a parent: `null` where the schema has it, else no key. Other keys are left out. */
export function emptyValues(job: Job, keys: readonly string[]): Dictionary {
  const values: Dictionary = {};
  for (const key of keys) {
    const spec = specOfKey(job, key);
    const allowsNull = !spec || [spec, ...leavesOf(spec)].some(({ allowed }) => allowed.literals.includes(null));
    if (allowsNull || mayBeEmpty(job, key)) values[key] = allowsNull ? null : undefined;
  }
  return values;
}

/** Replaces what lies at a path, in every item of the arrays on the way. `undefined` and `null` stay. */
export function mapAt(value: unknown, path: readonly string[], change: (value: unknown) => unknown): unknown {
  if (value === null || value === undefined) return value;
  if (Array.isArray(value)) return value.map((item) => mapAt(item, path, change));
  const [key, ...rest] = path;
  if (key === undefined) return change(value);
  if (typeof value !== 'object' || !Object.hasOwn(value, key)) return value;
  return { ...value, [key]: mapAt((value as Dictionary)[key], rest, change) };
}

/** The same, in a record itself. */
export function changeIn(record: Dictionary, path: readonly string[], change: (value: unknown) => unknown): void {
  const [key = '', ...rest] = path;
  if (record[key] !== undefined) record[key] = mapAt(record[key], rest, change);
}

export function isEmpty(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

/** The top-level keys that a table's records have. */
export function topKeys(job: Job, { addedKeys }: Destination): string[] {
  return [...job.fields.map(({ name }) => name), ...addedKeys.filter((key) => pathOf(job, key).length === 1)];
}

/** The value that overrides give a top-level key in every record. */
export function constantOf({ overrides }: Job, key: string): { readonly value: unknown } | undefined {
  const pin = partOf(overrides, key);
  return pin?.kind === 'value' ? pin : undefined;
}
