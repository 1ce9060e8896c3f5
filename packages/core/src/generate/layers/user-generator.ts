// Runs the user's own draw functions.
import type { DrawContext, DrawFunction, RandomSource } from '../../options/types.ts';
import { retryKey } from '../../random/hash.ts';
import { Random } from '../../random/random.ts';
import type { Hint } from '../../realistic/hint.ts';
import type { Verdict } from '../../spec/judge.ts';
import { BASE_TYPES } from '../../spec/toolkit.ts';
import type { Spec } from '../../spec/types.ts';
import { brief, copy } from '../../util/values.ts';
import type { Node } from '../draw/node.ts';
import type { Policy } from '../draw/policy.ts';
import { examine, rejected } from '../draw/verify.ts';
import type { Run } from '../state/run.ts';

const TRIES = 100;
const TRIES_FOR_A_TYPE = 3;

/** What a generator or an override function is called with. */
export function contextFor(run: Run, key: number): DrawContext {
  const own = new Random(run.bits, run.index).seek(key);
  const random: RandomSource = Object.assign(() => own.float(), {
    int: (min: number, max: number) => own.int(min, max),
    pick: <T>(list: readonly T[]) => own.pick(list),
  });
  return { index: run.index, parent: run.parent ?? {}, random };
}

export interface Generator {
  readonly make: DrawFunction;
  /** Registered for a whole Joi type, so it is expected not to suit every schema. */
  readonly broad: boolean;
  /** Registered for this schema or key, so it goes before the default and the allowed values. */
  readonly first: boolean;
}

/** The user's generator for a spec: its own, else one for its key, a rule or its type. */
export function generatorFor(spec: Spec, hint: Hint, { generators }: Policy): Generator | undefined {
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

export function withGenerator(inner: Node, { make, broad }: Generator): Node {
  const { spec } = inner;
  return {
    ...inner,
    domain: undefined,
    draw(run, key, pin) {
      if (pin) return inner.draw(run, key, pin);
      let value: unknown;
      let verdict: Verdict | undefined;
      for (let attempt = 0; attempt < (broad ? TRIES_FOR_A_TYPE : TRIES); attempt++) {
        value = copy(make(contextFor(run, retryKey(key, attempt))));
        if (value === undefined || value instanceof Promise) {
          return run.fail('generator', undefined, `it returned ${value ? 'a promise' : brief(value)}`);
        }
        verdict = examine(run, spec, value);
        if (!verdict.error) return value;
        run.work++;
      }
      return broad ? inner.draw(run, key) : rejected(run, 'generator', spec, value, verdict as Verdict);
    },
  };
}
