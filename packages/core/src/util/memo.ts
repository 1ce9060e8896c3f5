interface Cache<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The value stored under `key`, made and stored first if there is none. */
export function cached<K, V>(store: Cache<K, V>, key: K, make: () => V): V {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}

/** A map that forgets its oldest entry when full, for caches whose keys have no end. */
export class BoundedMap<K, V> extends Map<K, V> {
  private readonly capacity: number;

  constructor(capacity: number) {
    super();
    this.capacity = capacity;
  }

  override set(key: K, value: V): this {
    if (this.size >= this.capacity) this.delete(this.keys().next().value as K);
    return super.set(key, value);
  }
}

/** A function that computes its result on the first call. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** Adds an item to a set, and says whether it is new there. */
export function added<T>(set: Set<T>, item: T): boolean {
  return set.size < set.add(item).size;
}

const numbers = new WeakMap<object, number>();
let nextNumber = 0;

/** A number that stands for an object, for use in a key. */
export function numberOf(thing: object | undefined): number {
  return thing ? cached(numbers, thing, () => nextNumber++) : -1;
}
