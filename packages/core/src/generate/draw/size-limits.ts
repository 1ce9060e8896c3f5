// The `limits` option: how large one value may grow.
import { crossing, type Range, wholeEnds } from '../../spec/range.ts';
import { childrenOf, traitsOf, UNITS_PER_NODE } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { type Failure, fail } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { Policy } from './policy.ts';

export function tooLarge(
  rule: string | undefined,
  needed: string,
  limit: keyof Policy['limits'],
  policy: Policy,
): Failure {
  return fail(
    'limit',
    rule,
    `it needs ${needed}, and limits.${limit} is ${policy.limits[limit].toLocaleString('en-US')}`,
  );
}

export function crossedLengths(spec: Spec, range: Range): Failure {
  const [, max] = wholeEnds(range);
  const reason = crossing(range) ?? (max < 1 ? 'it may not be empty, and max is 0' : 'no length is within its bounds');
  return fail('contradiction', `${spec.type}.min`, reason);
}

/** Accounts for a string or buffer of at least `units`, or fails if that is past a limit. */
export function reserveUnits({ budget }: Run, spec: Spec, units: number, policy: Policy): Failure | undefined {
  if (units < UNITS_PER_NODE && units <= policy.limits.length) return undefined;
  if (units > policy.limits.length)
    return tooLarge(`${spec.type}.min`, `a length of ${units.toLocaleString('en-US')}`, 'length', policy);
  budget.addNodes(Math.floor(units / UNITS_PER_NODE));
  return budget.nodes > policy.limits.nodes ? tooLarge(undefined, 'more nodes', 'nodes', policy) : undefined;
}

/** The nodes that a container needs. Where one part alone needs too many, that part is left to say so. */
export function weightOf(spec: Spec, { limits }: Policy): number {
  return childrenOf(spec).some((part) => traitsOf(part).weight > limits.nodes) ? 1 : traitsOf(spec).weight;
}

/** Accounts for an object or array with `count` parts and at least `weight` nodes in all, or fails if that is past a limit. */
export function reserveParts(
  { position, budget }: Run,
  count: number,
  weight: number,
  policy: Policy,
): Failure | undefined {
  if (position.depth >= policy.limits.depth) return tooLarge(undefined, 'more levels', 'depth', policy);
  const needed = budget.nodes + weight;
  if (needed > policy.limits.nodes)
    return tooLarge(undefined, `at least ${needed.toLocaleString('en-US')} nodes`, 'nodes', policy);
  budget.addNodes(count);
  return undefined;
}
