import { crossing, type Range, wholeEnds } from '../../spec/range.ts';
import { childrenOf, traitsOf, UNITS_PER_NODE } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import type { Run } from '../state/run.ts';
import type { Fail } from './node.ts';
import type { Policy } from './policy.ts';

export function tooLarge(
  run: Run,
  rule: string | undefined,
  needed: string,
  limit: keyof Policy['limits'],
  policy: Policy,
): Fail {
  return run.fail(
    'limit',
    rule,
    `it needs ${needed}, and limits.${limit} is ${policy.limits[limit].toLocaleString('en-US')}`,
  );
}

export function crossedLengths(run: Run, spec: Spec, range: Range): Fail {
  const [, max] = wholeEnds(range);
  return run.fail(
    'contradiction',
    `${spec.type}.min`,
    crossing(range) ?? (max < 1 ? 'it may not be empty, and max is 0' : 'no length is within its bounds'),
  );
}

/** Accounts for a string or buffer of at least `units`, or fails if that is past a limit. */
export function reserveUnits(run: Run, spec: Spec, units: number, policy: Policy): Fail | undefined {
  if (units < UNITS_PER_NODE && units <= policy.limits.length) return undefined;
  if (units > policy.limits.length)
    return tooLarge(run, `${spec.type}.min`, `a length of ${units.toLocaleString('en-US')}`, 'length', policy);
  run.nodes += Math.floor(units / UNITS_PER_NODE);
  return run.nodes > policy.limits.nodes ? tooLarge(run, undefined, 'more nodes', 'nodes', policy) : undefined;
}

/** The nodes that a container needs. Where one part alone needs too many, that part is left to say so. */
export function weightOf(spec: Spec, { limits }: Policy): number {
  return childrenOf(spec).some((part) => traitsOf(part).weight > limits.nodes) ? 1 : traitsOf(spec).weight;
}

/** Accounts for an object or array with `count` parts and at least `weight` nodes in all, or fails if that is past a limit. */
export function reserveParts(run: Run, count: number, weight: number, policy: Policy): Fail | undefined {
  if (run.depth >= policy.limits.depth) return tooLarge(run, undefined, 'more levels', 'depth', policy);
  if (run.nodes + weight > policy.limits.nodes) {
    return tooLarge(run, undefined, `at least ${(run.nodes + weight).toLocaleString('en-US')} nodes`, 'nodes', policy);
  }
  run.nodes += count;
  return undefined;
}
