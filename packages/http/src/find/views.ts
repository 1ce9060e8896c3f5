// Objects that stand in for the service's own.
import { types } from 'node:util';
import { privateMembersOf } from './closures.ts';

type Call = (self: unknown, args: unknown[], newTarget?: unknown) => unknown;

/** Something to put behind a proxy that can be called. It has no property that the proxy would have to show. */
function emptyFunction(): object {
  const bound = class {}.bind(undefined);
  for (const name of ['name', 'length']) Reflect.deleteProperty(bound, name);
  return bound;
}

const partOf = (real: object, key: PropertyKey): unknown =>
  typeof key === 'string' && key.startsWith('#') && !(key in real)
    ? privateMembersOf(real)[key]
    : Reflect.get(real, key);

/** Shows an object, with `shown` in place of each of its parts. What is written to it stays in the view. */
export function viewOf(real: object, shown: (part: unknown) => unknown, call?: Call): object {
  const [written, deleted] = [call ? emptyFunction() : {}, new Set<PropertyKey>()];
  const read = (key: PropertyKey): unknown =>
    Object.hasOwn(written, key) ? Reflect.get(written, key) : deleted.has(key) ? undefined : shown(partOf(real, key));
  const write = (holder: object, key: PropertyKey, value: unknown): boolean =>
    Reflect.defineProperty(holder, key, { value, writable: true, enumerable: true, configurable: true });
  const view: object = new Proxy(written, {
    get: (_, key) => read(key),
    set: (_, key, value, receiver) => write(receiver === view ? written : receiver, key, value),
    has: (_, key) => Object.hasOwn(written, key) || (!deleted.has(key) && key in real),
    deleteProperty: (_, key) => Reflect.deleteProperty(written, key) && Boolean(deleted.add(key)),
    ownKeys: () => [
      ...new Set([...Reflect.ownKeys(real).filter((key) => !deleted.has(key)), ...Reflect.ownKeys(written)]),
    ],
    getOwnPropertyDescriptor(_, key) {
      if (Object.hasOwn(written, key) || deleted.has(key)) return Reflect.getOwnPropertyDescriptor(written, key);
      const own = Reflect.getOwnPropertyDescriptor(real, key);
      const part = own && 'value' in own ? { value: shown(own.value), writable: true } : { get: () => read(key) };
      return own && { ...part, enumerable: own.enumerable === true, configurable: true };
    },
    getPrototypeOf: () => shown(Object.getPrototypeOf(real)) as object | null,
    apply: (_, self, args) => call?.(self, args),
    construct: (_, args, newTarget) => Object(call?.(undefined, args, newTarget)),
  });
  return view;
}

/** A weak collection cannot be listed, so each entry is copied when its key is first used. */
export function weakViewOf(
  real: WeakMap<object, unknown> | WeakSet<object>,
  shown: (part: unknown) => unknown,
  realOf: (key: unknown) => unknown,
): object {
  const [entries, used] = [new Map<unknown, unknown>(), new Set<unknown>()];
  const withEntry = (key: unknown): Map<unknown, unknown> => {
    const [isMap, realKey] = [types.isWeakMap(real), realOf(key) as object];
    // A class that extends one of these may have methods that write.
    const isThere = !used.has(key) && (isMap ? WeakMap : WeakSet).prototype.has.call(real, realKey);
    used.add(key);
    return isThere ? entries.set(key, isMap && shown(WeakMap.prototype.get.call(real, realKey))) : entries;
  };
  const set = (key: unknown, value: unknown): object => withEntry(key).set(key, value) && view;
  const view: object = Object.assign(viewOf(real, shown), {
    get: (key: unknown) => withEntry(key).get(key),
    has: (key: unknown) => withEntry(key).has(key),
    delete: (key: unknown) => withEntry(key).delete(key),
    set,
    add: set,
  });
  return view;
}

/** Stands for what is not known. Any part of it is itself, and `call` says what it returns. */
export function blankFor(call: (args: unknown[]) => unknown, touch: () => void): object {
  const blank: object = new Proxy(emptyFunction(), {
    get(_, key) {
      touch();
      if (key === Symbol.toPrimitive) return () => '';
      if (key === Symbol.iterator) return () => [].values();
      return key === 'then' || typeof key === 'symbol' ? undefined : blank;
    },
    set: () => true,
    apply: (_, __, args) => call(args),
    construct: () => blank,
  });
  return blank;
}
