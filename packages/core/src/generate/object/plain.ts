// The quick way to draw an object whose keys have nothing to do with each other, under no pin or a soft one. It gives
// the same values as the general way, which a test holds it to.
import { fork } from '../../random/hash.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Draw, Pin } from '../draw/node.ts';
import { drawPinned, partOf, replacesDefault } from '../draw/pin.ts';
import { reserveParts } from '../draw/size-limits.ts';
import { type Drawn, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { ObjectModel } from './model.ts';
import { inDeclaredOrder } from './order.ts';
import { type KeyLoop, unrolled } from './unrolled.ts';
import { isKeyWanted } from './wanted.ts';

/** After so many values, code of its own is worth the writing. */
const MANY_USES = 1000;

export function plainDraw({ keys: declared, order, weight, compiler: { policy } }: ObjectModel): Draw {
  const keys = order.keys.map(({ name, label, spec, node, odds }) => ({
    name,
    odds,
    label,
    spec,
    presence: spec.presence,
    node: node(),
    draw: node().draw,
  }));
  // Copying a whole object is quicker than adding to an empty one, and it keeps the keys in their order.
  const isFull = keys.every(({ presence }) => presence === 'required' || presence === 'unset');
  const template: Dictionary = isFull ? Object.fromEntries(declared.map(({ name }) => [name, undefined])) : {};

  /** `undefined` leaves the key out. */
  function drawKey(run: Run, key: (typeof keys)[number], stream: number, pin: Pin | undefined): Drawn {
    const { presence } = key;
    const part = pin && partOf(pin, key.name);
    const isNeeded = presence === 'required' || (part !== undefined && replacesDefault(part, key.spec));
    if (!isNeeded && (presence === 'forbidden' || !isKeyWanted(run, policy, presence, key.spec, stream, key.odds)))
      return undefined;
    const drawn = part ? drawPinned(run, key.node, stream, part) : key.draw(run, stream);
    return !isNeeded && failed(drawn) && drawn.isAvoidable ? undefined : drawn;
  }

  let loop: KeyLoop = {
    blank: () => ({ ...template }),
    fill(run, container, value, stream, pin) {
      let hasGaps = false;
      for (const key of keys) {
        const drawn = drawKey(run, key, fork(stream, key.label), pin);
        if (failed(drawn)) return drawn.within(key.name);
        if (drawn !== undefined) {
          value[key.name] = drawn;
        } else {
          container.leaveOut(key.spec);
          hasGaps = true;
        }
      }
      return hasGaps;
    },
  };
  let uses = 0;

  return (run, stream, pin) => {
    const refused = reserveParts(run, keys.length, weight, policy);
    if (refused) return refused;
    if (uses < MANY_USES && ++uses === MANY_USES) loop = unrolled(loop, keys, drawKey);
    const value = loop.blank();
    const outcome = run.position.fill(value, false, (container) => {
      container.setOwner(stream);
      return loop.fill(run, container, value, stream, pin);
    });
    if (failed(outcome)) return outcome;
    const hasGaps = outcome;
    // A full template has the keys in order, but keeps those that were left out.
    const isTidy = isFull ? !hasGaps : !order.moved;
    return isTidy ? value : inDeclaredOrder(declared, value);
  };
}
