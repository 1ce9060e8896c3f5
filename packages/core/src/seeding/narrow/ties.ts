// Tests between keys become references, which the engine resolves as it does Joi's own.

import type { Resolvable } from '../../spec/internals.ts';
import { readReference } from '../../spec/reference.ts';
import type { Key, Reference, Spec } from '../../spec/types.ts';
import type { KeyTest } from '../row-rules.ts';
import { isEmpty } from '../values.ts';

type Tie = Extract<KeyTest, { readonly is: 'tied' | 'same' }>;

/** The furthest time that a `Date` holds. */
const NO_LIMIT = 8.64e15;

function referenceTo(spec: Spec, key: string): Reference {
  return readReference(spec.inherited.toolkit.root.ref(key, { separator: false }) as unknown as Resolvable);
}

/** While one of the other keys is empty, there is no limit. */
function limitReference(spec: Spec, test: Extract<Tie, { readonly is: 'tied' }>): Reference {
  const parts = test.others.map((key) => referenceTo(spec, key));
  const none = test.rule === 'min' || test.rule === 'greater' ? -NO_LIMIT : NO_LIMIT;
  const source: Resolvable = {
    resolve(...place) {
      const values = parts.map((part) => part.source.resolve(...place));
      const found = values.some(isEmpty) ? Number.NaN : test.limit(values.map(Number));
      const limit = Number.isFinite(found) ? found : none;
      return test.type === 'date' ? new Date(limit) : limit;
    },
  };
  return { source, targets: parts.flatMap(({ targets }) => targets), plain: false, list: false, mapped: [], shift: 0 };
}

function tied(spec: Spec, test: Tie): Spec {
  if (spec.only) return spec;
  if (test.is === 'same')
    return {
      ...spec,
      only: true,
      examples: [],
      allowed: { literals: [], references: [referenceTo(spec, test.other)] },
    };
  if (spec.type !== test.type) return spec;
  return { ...spec, bounds: [...spec.bounds, { rule: test.rule, reference: limitReference(spec, test) }] };
}

/** A key can follow only those that are drawn before it. A comparison of two keys comes as a test on each. */
export function withTie(root: Spec, test: Tie, mayMove: boolean): Spec {
  if (root.type !== 'object') return root;
  const placeOf = (key: string): number => root.keys.findIndex(({ name }) => name === key);
  const own = root.keys[placeOf(test.key)];
  const others = (test.is === 'same' ? [test.other] : test.others).map(placeOf);
  if (!own || others.includes(-1)) return root;
  const changed: Key = { name: own.name, spec: tied(own.spec, test) };
  if (Math.max(...others) < placeOf(test.key)) return { ...root, keys: root.keys.with(placeOf(test.key), changed) };
  if (!mayMove || others.length === 1) return root;
  return { ...root, keys: [...root.keys.filter((key) => key !== own), changed] };
}
