// Copies of a sibling's value, as a custom rule may compare the two.
import { fork, hashText } from '../../random/hash.ts';
import type { Spec } from '../../spec/types.ts';
import { copyOf, fail, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { Draw } from './node.ts';
import { accepts } from './verify.ts';

const ECHO = hashText('echo');

/** The values of the keys drawn so far. A list stands for its first items. */
function siblingValues({ parent = {} }: Run, mostItems: number): unknown[] {
  return Object.values(parent).flatMap((value) => (Array.isArray(value) ? value.slice(0, mostItems) : value));
}

/** A guess for a key that has a custom rule itself. */
export const anySibling: Draw = (run, stream) => {
  const values = siblingValues(run, Infinity);
  return values.length > 0
    ? copyOf(run.random.seek(stream).pick(values))
    : fail('search', undefined, 'it has no sibling');
};

/** Now and then, a sibling that suits a plain key, for a rule on the object around both. */
export function suitableSibling(run: Run, spec: Spec, stream: number): Value {
  const random = run.random.seek(fork(stream, ECHO));
  if ((spec.type !== 'string' && spec.type !== 'number') || !random.chance(0.15)) return undefined;
  const values = siblingValues(run, 3).filter((value) => typeof value === spec.type) as (string | number)[];
  if (values.length === 0) return undefined;
  const value = random.chance(0.5) ? values.at(-1) : random.pick(values);
  return accepts(run, spec, value) ? value : undefined;
}
