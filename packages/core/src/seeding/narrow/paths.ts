// Changes to one part of a spec.

import { basic, within } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import type { Spec } from '../../spec/types.ts';

/** Changes the spec at a path. With `items`, an array at the end stands for its items. */
export function changeAt(spec: Spec, path: readonly string[], change: (spec: Spec) => Spec, items = false): Spec {
  const [name, ...rest] = path;
  if (spec.type === 'array' && (name !== undefined || items))
    return { ...spec, examples: [], items: spec.items.map((item) => changeAt(item, path, change, items)) };
  if (name === undefined) return change(spec);
  if (spec.type === 'object' && !spec.keys.some((key) => key.name === name)) return spec;
  if (spec.type !== 'object') return meet(spec, within(path, { ...change(basic(spec, 'any')), foreign: true }));
  const keys = spec.keys.map((key) =>
    key.name === name ? { name, spec: changeAt(key.spec, rest, change, items) } : key,
  );
  const needed = keys.some((key, i) => key.spec.presence === 'required' && spec.keys[i]?.spec.presence !== 'required');
  return {
    ...spec,
    keys,
    examples: [],
    ...(needed && { presence: 'required', allowed: { literals: [], references: [] } }),
  };
}

/** Takes a key's values from a list, which the schema is known to accept. */
export function fromList(spec: Spec, values: readonly unknown[]): Spec {
  const list = { only: true, allowed: { literals: values, references: [] }, examples: [] };
  if (spec.type === 'conditional' || spec.type === 'link')
    return meet(spec, { ...basic(spec, 'any'), ...list, foreign: true });
  // A default would be filled in, and be on no list, if the key were left out.
  const defaulted = spec.default !== undefined && !(spec.default.kind === 'value' && spec.default.value === null);
  return { ...spec, ...list, ...(defaulted && { default: undefined, presence: 'required' }) };
}

/** The nulls for a list of so many values: about one in ten stays null, or one in all of a short list. */
export function nullsBeside(spec: Spec, count: number): null[] {
  return Array(spec.allowed.literals.includes(null) ? Math.ceil(count / 9) || 1 : 0).fill(null);
}
