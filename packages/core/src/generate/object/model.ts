// What is worked out once for an object's spec, and used by every attempt at it.
import type { Hint } from '../../realistic/hint.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ObjectSpec } from '../../spec/types.ts';
import type { Compiler } from '../draw/node.ts';
import { weightOf } from '../draw/size-limits.ts';
import { ExtraKeys } from './extras.ts';
import { type KnownKey, knownKeysOf } from './known-keys.ts';
import { type KeyOrder, orderOf } from './order.ts';
import { countsKeys, PresencePlanner } from './presence.ts';

export interface ObjectModel {
  readonly spec: ObjectSpec;
  readonly compiler: Compiler;
  /** In the order that Joi validates them. */
  readonly keys: readonly KnownKey[];
  readonly byName: ReadonlyMap<string, KnownKey>;
  readonly order: KeyOrder;
  /** Only where dependencies or a count tie the keys' presence together. */
  readonly planner: PresencePlanner | undefined;
  readonly extras: ExtraKeys;
  /** Whether anything inside it can look around. */
  readonly contextual: boolean;
  /** The fewest nodes that it needs. */
  readonly weight: number;
}

export function modelOf(spec: ObjectSpec, hint: Hint, compiler: Compiler): ObjectModel {
  const keys = knownKeysOf(spec, hint, compiler);
  const byName = new Map(keys.map((key) => [key.name, key]));
  return {
    spec,
    compiler,
    keys,
    byName,
    order: orderOf(keys),
    planner:
      countsKeys(spec) || spec.dependencies.length > 0 ? new PresencePlanner(spec, keys, compiler.policy) : undefined,
    extras: new ExtraKeys(spec, new Set(byName.keys()), hint, compiler),
    contextual: traitsOf(spec).contextual,
    weight: weightOf(spec, compiler.policy),
  };
}
