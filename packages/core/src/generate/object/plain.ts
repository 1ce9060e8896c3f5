import { fork } from '../../random/hash.ts';
import type { ObjectSpec } from '../../spec/types.ts';
import type { Dictionary } from '../../util/values.ts';
import { type Draw, FAIL } from '../draw/node.ts';
import { drawPinned, partOf } from '../draw/pin.ts';
import type { Policy } from '../draw/policy.ts';
import { reserveParts, weightOf } from '../draw/size-limits.ts';
import type { Slot } from './known-keys.ts';
import { inDeclaredOrder, type Order } from './order.ts';
import { wishFor } from './presence.ts';

/**
 * The quick way to draw an object whose keys have nothing to do with each other, under no pin or a soft one. It gives
 * the same values as the general way.
 */
export function plainDraw(spec: ObjectSpec, slots: readonly Slot[], order: Order, policy: Policy): Draw {
  const weight = weightOf(spec, policy);
  const keys = order.slots.map(({ name, label, spec: own, node }) => ({
    name,
    label,
    spec: own,
    presence: own.presence,
    defaults: own.default !== undefined,
    node: node(),
    draw: node().draw,
  }));
  // Copying a whole object is quicker than adding to an empty one, and it keeps the keys in their order.
  const full = keys.every(({ presence }) => presence === 'required' || presence === 'unset');
  const template: Dictionary = full ? Object.fromEntries(slots.map(({ name }) => [name, undefined])) : {};

  return (run, key, pin) => {
    const refused = reserveParts(run, keys.length, weight, policy);
    if (refused) return refused;
    const value = { ...template };
    const { parent, owner } = run;
    let failed: string | undefined;
    let tidy = full || !order.moved;
    run.parent = value;
    run.owner = key;
    run.depth++;
    for (const { name, label, spec: own, presence, defaults, node, draw } of keys) {
      const ownKey = fork(key, label);
      const present =
        presence === 'required' || (presence !== 'forbidden' && wishFor(run, policy, presence, own, ownKey));
      const part = pin && partOf(pin, name);
      const made = !present ? undefined : part ? drawPinned(run, node, ownKey, part) : draw(run, ownKey);
      if (present && made !== FAIL) {
        value[name] = made;
      } else if (present && (presence === 'required' || !run.avoidable)) {
        failed = name;
        break;
      } else {
        tidy &&= !full;
        if (defaults) run.conversions++;
      }
    }
    run.depth--;
    run.parent = parent;
    run.owner = owner;
    if (failed !== undefined) return run.failAt(failed);
    return tidy ? value : inDeclaredOrder(slots, value);
  };
}
