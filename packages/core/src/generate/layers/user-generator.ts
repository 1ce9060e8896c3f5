// Runs the user's own generators.

import type { DrawFunction } from '../../options/types.ts';
import { retryStream } from '../../random/hash.ts';
import type { Hint } from '../../realistic/types.ts';
import type { Verdict } from '../../spec/judge.ts';
import { BASE_TYPES } from '../../spec/toolkit.ts';
import { branchesOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { callUser, isStrayPromise } from '../draw/context.ts';
import type { Node } from '../draw/node.ts';
import type { Policy } from '../draw/policy.ts';
import { examine, rejected } from '../draw/verify.ts';
import { copyOf, fail, type Value } from '../state/failure.ts';

const TRIES = 100;
const TRIES_FOR_A_TYPE = 3;

export interface UserGenerator {
  readonly make: DrawFunction;
  /** Registered for a whole Joi type, so it is expected not to suit every schema. */
  readonly broad: boolean;
  /** Registered for this schema or key, so it goes before the default and the allowed values. */
  readonly first: boolean;
}

/** The user's generator for a spec: its own, else one for its key, a rule or its type. */
export function generatorFor(spec: Spec, hint: Hint, { generators }: Policy): UserGenerator | undefined {
  if (typeof spec.generate === 'function') return { make: spec.generate as DrawFunction, broad: false, first: true };
  if (!generators) return undefined;
  const has = (name: string | undefined): name is string => name !== undefined && Object.hasOwn(generators, name);
  const name = has(hint.key) ? hint.key : [...spec.names, spec.type].find(has);
  if (name === undefined) return undefined;
  const first = name === hint.key;
  return {
    make: generators[name] as DrawFunction,
    first,
    broad: !first && (BASE_TYPES as readonly string[]).includes(name),
  };
}

export function withGenerator(inner: Node, { make, broad }: UserGenerator): Node {
  const { spec } = inner;
  return {
    ...inner,
    domain: undefined,
    draw(run, stream, pin) {
      if (pin) return inner.draw(run, stream, pin);
      let value: Value;
      let verdict: Verdict | undefined;
      for (let attempt = 0; attempt < (broad ? TRIES_FOR_A_TYPE : TRIES); attempt++) {
        value = copyOf(callUser(run, retryStream(stream, attempt), make));
        if (value === undefined || isStrayPromise(value, spec))
          return fail('generator', undefined, `it returned ${value ? 'a promise' : 'undefined'}`);
        verdict = examine(run, spec, value);
        if (!verdict.error) return value;
        run.budget.spend(1);
      }
      return broad ? inner.draw(run, stream) : rejected(run, 'generator', spec, value, verdict as Verdict);
    },
  };
}

/** Whether a generator may be called for a key, or for the items or branches that share its `parent`. */
export function mayGenerate(spec: Spec, hint: Hint, policy: Policy): boolean {
  const inner = spec.type === 'array' ? [...spec.ordered, ...spec.items] : branchesOf(spec);
  return generatorFor(spec, hint, policy) !== undefined || inner.some((one) => mayGenerate(one, hint, policy));
}
