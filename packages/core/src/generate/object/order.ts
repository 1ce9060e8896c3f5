import { traitsOf } from '../../spec/traits.ts';
import { gather } from '../../util/lists.ts';
import { type Dictionary, setKey } from '../../util/values.ts';
import type { KnownKey } from './known-keys.ts';

export interface KeyOrder {
  /** Each key after those that it reads. */
  readonly keys: readonly KnownKey[];
  /** Whether some key reads one that is drawn later, or reads into itself. */
  readonly cyclic: boolean;
  /** Whether it differs from the order of the keys. */
  readonly moved: boolean;
}

/** The names of the siblings that a key reads. With `loose`, also those that a path from higher up may come back down to. */
export function reads(key: KnownKey, loose: boolean): string[] {
  const targets = gather([key.spec, ...key.steers], (spec) => traitsOf(spec).targets);
  const named = gather(targets, ({ up, path }) => (up === 1 ? path.slice(0, 1) : loose ? path : []));
  return loose ? [...named, ...key.hint.follows] : named;
}

/** The order to draw keys in. Joi's own is not enough: it misses references in branches and to the root. */
export function orderOf(keys: readonly KnownKey[], isLate: (key: KnownKey) => boolean = (key) => key.late): KeyOrder {
  const byName = new Map(keys.map((key) => [key.name, key]));
  const arrange = (loose: boolean): KeyOrder => {
    const started = new Set<KnownKey>();
    const done = new Set<KnownKey>();
    const visit = (key: KnownKey | undefined): void => {
      if (!key || started.has(key)) return;
      started.add(key);
      for (const name of reads(key, loose)) visit(byName.get(name));
      done.add(key);
    };
    for (const key of keys) if (!isLate(key)) visit(key);
    for (const key of keys) visit(key);
    const drawn = new Set<string>();
    let cyclic = false;
    for (const key of done) {
      // A reference with no path is to the whole object.
      cyclic ||=
        reads(key, false).some((name) => !drawn.has(name)) ||
        traitsOf(key.spec).targets.some(({ up, path }) => up === 1 && path.length === 0);
      drawn.add(key.name);
    }
    return { keys: [...done], cyclic, moved: [...done].some((key, i) => key.rank !== i) };
  };
  const loose = arrange(true);
  return loose.cyclic ? arrange(false) : loose;
}

export function inDeclaredOrder(keys: readonly KnownKey[], drawn: Dictionary): Dictionary {
  const value: Dictionary = {};
  for (const { name } of keys)
    if (Object.hasOwn(drawn, name) && drawn[name] !== undefined) setKey(value, name, drawn[name]);
  for (const name in drawn)
    if (!Object.hasOwn(value, name) && drawn[name] !== undefined) setKey(value, name, drawn[name]);
  return value;
}
