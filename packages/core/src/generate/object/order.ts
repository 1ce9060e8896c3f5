import { traitsOf } from '../../spec/traits.ts';
import { type Dictionary, setKey } from '../../util/values.ts';
import type { Slot } from './known-keys.ts';

export interface Order {
  /** Each key after those that it reads. */
  readonly slots: readonly Slot[];
  /** Whether some key reads one that is drawn later, or reads into itself. */
  readonly cyclic: boolean;
  /** Whether it differs from the order of the keys. */
  readonly moved: boolean;
}

/** The names of the siblings that a key reads. With `loose`, also those that a path from higher up may come back down to. */
function reads(slot: Slot, loose: boolean): string[] {
  const targets = [slot.spec, ...slot.steers].flatMap((spec) => traitsOf(spec).targets);
  const named = targets.flatMap(({ up, path }) => (up === 1 ? path.slice(0, 1) : loose ? path : []));
  return loose ? [...named, ...slot.hint.follows] : named;
}

/** The order to draw keys in. Joi's own is not enough: it misses references in branches and to the root. */
export function orderOf(slots: readonly Slot[], isLate: (slot: Slot) => boolean = (slot) => slot.late): Order {
  const byName = new Map(slots.map((slot) => [slot.name, slot]));
  const arrange = (loose: boolean): Order => {
    const started = new Set<Slot>();
    const done = new Set<Slot>();
    const visit = (slot: Slot | undefined): void => {
      if (!slot || started.has(slot)) return;
      started.add(slot);
      for (const name of reads(slot, loose)) visit(byName.get(name));
      done.add(slot);
    };
    for (const slot of slots) if (!isLate(slot)) visit(slot);
    for (const slot of slots) visit(slot);
    const drawn = new Set<string>();
    let cyclic = false;
    for (const slot of done) {
      // A reference with no path is to the whole object.
      cyclic ||=
        reads(slot, false).some((name) => !drawn.has(name)) ||
        traitsOf(slot.spec).targets.some(({ up, path }) => up === 1 && path.length === 0);
      drawn.add(slot.name);
    }
    return { slots: [...done], cyclic, moved: [...done].some((slot, i) => slot.rank !== i) };
  };
  const loose = arrange(true);
  return loose.cyclic ? arrange(false) : loose;
}

export function inDeclaredOrder(slots: readonly Slot[], drawn: Dictionary): Dictionary {
  const value: Dictionary = {};
  for (const { name } of slots)
    if (Object.hasOwn(drawn, name) && drawn[name] !== undefined) setKey(value, name, drawn[name]);
  for (const name in drawn)
    if (!Object.hasOwn(value, name) && drawn[name] !== undefined) setKey(value, name, drawn[name]);
  return value;
}
