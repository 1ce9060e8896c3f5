// The values that references draw from.
import { judge, NOWHERE } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { type Dictionary, isPrimitive } from '../../values.ts';
import { Stop } from './error.ts';
import { specAt } from './fields.ts';
import type { Job } from './job.ts';
import type { Reference } from './types.ts';

/** One parent's values for the columns of a reference. */
export type Tuple = readonly unknown[];

/** A stored value in a form that a key's schema takes: drivers give big integers as text, and ids as objects. */
function formFor(spec: Spec | undefined, stored: unknown): unknown {
  const own = spec?.type === 'conditional' ? spec.base : spec;
  if (!own || traitsOf(own).targets.length > 0) return stored;
  const text = isPrimitive(stored) || 'toHexString' in (stored as object) ? String(stored) : stored;
  const forms =
    own.type === 'number'
      ? [Number(stored)]
      : own.type === 'any' && own.opaque.length === 0
        ? [stored]
        : isPrimitive(stored)
          ? [stored, text]
          : [text, stored];
  return forms.find((form) => !judge(own, form, NOWHERE, true).error);
}

/** The parents that the schema accepts for a reference, in the schema's forms. The rest are `undefined`. */
export function accepted(job: Job, reference: Reference, parents: readonly Tuple[]): (Tuple | undefined)[] {
  const specs = reference.keys.map((key) => specAt(job.spec, pathOf(job, key)));
  return parents.map((tuple) => {
    const forms = tuple.map((value, i) =>
      value === null || value === undefined ? undefined : formFor(specs[i], value),
    );
    return forms.includes(undefined) ? undefined : forms;
  });
}

/** A key as a path. A top-level key may have a dot in its name. */
export function pathOf(job: Job, key: string): string[] {
  return job.fields.some(({ name }) => name === key) ? [key] : key.split('.');
}

export function noParents(job: Job, reference: Reference, found: number): Stop {
  const [key, to] = [reference.keys.join(', '), `${reference.table}.${reference.columns.join(', ')}`];
  const why =
    found > 0
      ? `the schema accepts none of the ${found} values there. Make the key's schema fit them`
      : 'there are no records there. Seed those first, or put both in one plan';
  return new Stop({ table: job.name, problem: `${key} refers to ${to}, but ${why}`, rule: key });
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
