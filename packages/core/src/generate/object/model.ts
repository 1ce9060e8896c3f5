// What is worked out once for an object's spec, and used by every attempt at it.

import type { Hint } from '../../realistic/types.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ObjectSpec } from '../../spec/types.ts';
import { BoundedMap, cached } from '../../util/memo.ts';
import type { Compiler, Pin } from '../draw/node.ts';
import { hasFunctions } from '../draw/pin.ts';
import { weightOf } from '../draw/size-limits.ts';
import { mayGenerate } from '../layers/user-generator.ts';
import { ExtraKeys, specForExtra } from './extras.ts';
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
  /** Whether a generator may be called for any key, and for one that is not the last. */
  readonly generates: boolean;
  readonly generatesEarly: boolean;
  readonly hint: Hint;
  /** The fewest nodes that it needs. */
  readonly weight: number;
}

export function modelOf(spec: ObjectSpec, hint: Hint, compiler: Compiler, more: readonly string[] = []): ObjectModel {
  const keys = knownKeysOf(spec, hint, compiler, more);
  const order = orderOf(keys);
  const firstGenerated = order.keys.findIndex((key) => mayGenerate(key.spec, key.hint, compiler.policy));
  const byName = new Map(keys.map((key) => [key.name, key]));
  return {
    spec,
    compiler,
    keys,
    byName,
    order,
    hint,
    generates: firstGenerated >= 0,
    generatesEarly: firstGenerated >= 0 && firstGenerated < keys.length - 1,
    planner:
      countsKeys(spec) || spec.dependencies.length > 0 ? new PresencePlanner(spec, keys, compiler.policy) : undefined,
    extras: new ExtraKeys(spec, new Set(byName.keys()), hint, compiler),
    contextual: traitsOf(spec).contextual,
    weight: weightOf(spec, compiler.policy),
  };
}

const widened = new WeakMap<ObjectModel, Map<string, ObjectModel>>();

/** Overrides may add keys that the schema allows without declaring them. The user's functions can read those too. */
export function withOverriddenKeys(model: ObjectModel, pin: Pin | undefined): ObjectModel {
  const { spec, byName } = model;
  if (pin?.kind !== 'parts' || pin.soft || spec.renames.length > 0) return model;
  const isAdded = (name: string): boolean => !byName.has(name) && specForExtra(spec, name) !== undefined;
  const names = model.generates || hasFunctions(pin) ? [...pin.parts.keys()].filter(isAdded) : [];
  if (names.length === 0) return model;
  const known = cached(widened, model, () => new BoundedMap(50));
  return cached(known, JSON.stringify(names), () => modelOf(spec, model.hint, model.compiler, names));
}
