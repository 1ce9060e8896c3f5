// Narrows a record's spec to the tests of its table's checks.

import { basic } from '../../spec/demands.ts';
import { settingsOf } from '../../spec/internals.ts';
import { meet } from '../../spec/meet.ts';
import type { Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { KeyTest, Test } from '../row-rules.ts';
import { narrow } from './limit.ts';
import { passesTest } from './passes.ts';
import { changeAt, fromList } from './paths.ts';
import { withTie } from './ties.ts';

function absent(spec: Spec): Spec {
  const isDecidedElsewhere = spec.type === 'conditional' || spec.presence === 'required';
  return isDecidedElsewhere
    ? meet({ ...spec, generate: undefined }, basic(spec, 'absent'))
    : { ...spec, presence: 'forbidden' };
}

function withTest(given: Spec, test: Test, mayBeNull: boolean): Spec {
  if (test.is === 'null' && mayBeNull) return { ...fromList(given, [null]), generate: undefined, presence: 'required' };
  if (test.is === 'null' || test.is === 'absent') return absent(given);
  if (settingsOf(given.schema).cast) return given;
  const spec = narrow(given, { tests: [test], accepts: (value) => passesTest(test, value) });
  if (test.is !== 'present') return spec;
  return spec.type === 'conditional' ? meet(spec, basic(spec, 'something')) : { ...spec, presence: 'required' };
}

/** A key's narrowed spec is kept, so that it is compiled once for all the branches that have it. */
const narrowed = new WeakMap<Spec, WeakMap<Test, Spec>>();

export interface Freedoms {
  /** The keys that may be drawn later than their schema has them. */
  readonly movable: ReadonlySet<string>;
  /** The keys that may be null, though a list of unique parents leaves that out. */
  readonly nullable: ReadonlySet<string>;
}

export function narrowToTests(root: Spec, tests: readonly KeyTest[], { movable, nullable }: Freedoms): Spec {
  return tests.reduce((spec, test) => {
    if (test.is === 'tied' || test.is === 'same') return withTie(spec, test, movable.has(test.key));
    const change = (own: Spec): Spec => {
      const mayBeNull = test.ofItems ? own.allowed.literals.includes(null) : nullable.has(test.key);
      return cached(
        cached(narrowed, own, () => new WeakMap()),
        test,
        () => withTest(own, test, mayBeNull),
      );
    };
    return changeAt(spec, [test.key], change, test.ofItems);
  }, root);
}
