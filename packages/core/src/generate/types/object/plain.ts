import { fork } from '../../../random/hash.ts';
import type { ObjectSpec } from '../../../spec/types.ts';
import type { Dictionary } from '../../../values.ts';
import { type Draw, FAIL } from '../../node.ts';
import type { Policy } from '../../policy.ts';
import { reserveParts, weightOf } from '../length.ts';
import { inDeclaredOrder, type Order } from './order.ts';
import { wishFor } from './presence.ts';
import type { Slot } from './slots.ts';

/** The quick way to draw an object whose keys have nothing to do with each other. It gives the same values as the general one. */
export function plainDraw(spec: ObjectSpec, slots: readonly Slot[], order: Order, policy: Policy): Draw {
  const weight = weightOf(spec, policy);
  const keys = order.slots.map(({ name, label, spec: own, node }) => ({
    name,
    label,
    spec: own,
    presence: own.presence,
    defaults: own.default !== undefined,
    draw: node().draw,
  }));
  return (run, key) => {
    const refused = reserveParts(run, keys.length, weight, policy);
    if (refused) return refused;
    const value: Dictionary = {};
    const { parent, owner } = run;
    let failed: string | undefined;
    run.parent = value;
    run.owner = key;
    run.depth++;
    for (const { name, label, spec: own, presence, defaults, draw } of keys) {
      const ownKey = fork(key, label);
      const present =
        presence === 'required' || (presence !== 'forbidden' && wishFor(run, policy, presence, own, ownKey));
      const made = present ? draw(run, ownKey) : undefined;
      if (made === FAIL && (presence === 'required' || !run.avoidable)) {
        failed = name;
        break;
      }
      if (present && made !== FAIL) value[name] = made;
      else if (defaults) run.conversions++;
    }
    run.depth--;
    run.parent = parent;
    run.owner = owner;
    if (failed !== undefined) return run.failAt(failed);
    return order.moved ? inDeclaredOrder(slots, value) : value;
  };
}
