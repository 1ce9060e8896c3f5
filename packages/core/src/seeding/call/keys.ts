// A job's keys: where they lie in a record, and whether they may be empty.

import { partOf } from '../../generate/draw/pin.ts';
import type { Spec } from '../../spec/types.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Destination, Relation } from '../destination.ts';
import { isAlwaysThere, leavesOf, specAt } from './fields.ts';
import type { Job } from './job.ts';

/** A key as a path. A top-level key may have a dot in its name. */
export function pathOf(job: Job, key: string): string[] {
  const [first] = key.split('.');
  const isNested = first !== key && !hasField(job, key) && hasField(job, first as string);
  return isNested ? key.split('.') : [key];
}

/** The top-level key that a key lies in. */
export const topKeyOf = (job: Job, key: string): string => pathOf(job, key)[0] as string;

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

/** The values that leave a record without a parent, if the schema and the database both allow that for any of some keys. */
export function withoutParent(job: Job, { keys: all, nullableKeys }: Relation, keys = all): Dictionary | undefined {
  const entries = keys
    .filter((key) => nullableKeys.includes(key))
    .flatMap((key) => {
      const spec = specOfKey(job, key);
      const allowsNull = !spec || [spec, ...leavesOf(spec)].some(({ allowed }) => allowed.literals.includes(null));
      return allowsNull || mayBeEmpty(job, key) ? [[key, allowsNull ? null : undefined]] : [];
    });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The keys of a relation that it shares with no other, and that no override sets. */
export function ownKeys(job: Job, { relations }: Destination, relation: Relation): string[] {
  const isShared = (key: string): boolean => relations.some((other) => other !== relation && other.keys.includes(key));
  return relation.keys.filter((key) => !job.overridden.has(key) && !isShared(key));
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

/** The top-level keys that a table's records have. */
export function topKeys(job: Job, { addedKeys }: Destination): string[] {
  return [...job.fields.map(({ name }) => name), ...addedKeys.filter((key) => pathOf(job, key).length === 1)];
}

/** The value that overrides give a top-level key in every record. */
export function constantOf({ overrides }: Job, key: string): { readonly value: unknown } | undefined {
  const pin = partOf(overrides, key);
  return pin?.kind === 'value' ? pin : undefined;
}
