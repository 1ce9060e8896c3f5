// The user's functions may read any key of their object. One that is yet to come is drawn when it is read.
import type { Dictionary } from '../../util/values.ts';
import type { Upcoming } from '../state/container.ts';
import type { KnownKey } from './known-keys.ts';
import { reads } from './order.ts';

/** What keys are drawn into. */
export interface Filling {
  readonly value: Dictionary;
  readonly keys: ReadonlyMap<string, KnownKey>;
  /** Lower for a key whose function was written earlier. */
  writtenAt(key: KnownKey): number;
  /** Draws a key, perhaps in the middle of another. False if that failed. */
  draw(key: KnownKey): boolean;
}

interface Started {
  readonly key: KnownKey;
  /** Whether its function is waiting for another key. */
  isReading: boolean;
}

/** Thrown into a function whose result is not going to be used. */
const ABANDONED = new Error('Joinery will call this function again, once the key that it reads has a value.');

export class KeysOnDemand implements Upcoming {
  private readonly filling: Filling;
  private readonly done = new Set<KnownKey>();
  private readonly started: Started[] = [];
  /** In a circle of functions, the one that has to do without. Those that it waits for are given up meanwhile. */
  private yielding: Started | undefined;
  private hasFailed = false;

  constructor(filling: Filling) {
    this.filling = filling;
  }

  get isAbandoning(): boolean {
    return this.hasFailed || this.yielding !== undefined;
  }

  /** Draws a key unless it has been. False if it, or a key that it read, failed. */
  complete(key: KnownKey): boolean {
    if (!this.done.has(key)) this.draw(key);
    return !this.hasFailed;
  }

  view(): Dictionary {
    const { value, keys } = this.filling;
    const own = this.started.at(-1) as Started;
    if (this.done.size + 1 >= keys.size) return value;
    const view = { ...value };
    for (const key of keys.values()) {
      if (this.done.has(key) || key === own.key) continue;
      Object.defineProperty(view, key.name, { enumerable: true, configurable: true, get: () => this.read(own, key) });
    }
    return view;
  }

  private read(reader: Started, key: KnownKey): unknown {
    // The function may have kept its `parent` for later.
    if (reader === this.started.at(-1)) {
      reader.isReading = true;
      this.demand(key);
      reader.isReading = false;
      if (this.yielding === reader) this.yielding = undefined;
      if (this.isAbandoning) throw ABANDONED;
    }
    return Object.hasOwn(this.filling.value, key.name) ? this.filling.value[key.name] : undefined;
  }

  private demand(key: KnownKey | undefined): void {
    if (!key || this.done.has(key) || this.isAbandoning) return;
    const place = this.started.findIndex((one) => one.key === key);
    if (place < 0) this.draw(key);
    else this.yielding = this.earliestOf(this.started.slice(place).filter(({ isReading }) => isReading));
  }

  private earliestOf(readers: readonly Started[]): Started | undefined {
    const { writtenAt } = this.filling;
    return readers.toSorted((a, b) => writtenAt(a.key) - writtenAt(b.key))[0];
  }

  private draw(key: KnownKey): void {
    const { keys } = this.filling;
    const isEarly = this.started.push({ key, isReading: false }) > 1;
    if (isEarly) {
      // A key that it would only like to agree with, as an address does with a name, is not worth a circle.
      const isFree = (name: string): boolean => !this.started.some((one) => one.key.name === name);
      for (const name of [...reads(key, false), ...key.hint.follows.filter(isFree)]) this.demand(keys.get(name));
    }
    const isDrawn = this.isAbandoning || this.filling.draw(key);
    if (!this.isAbandoning) this.done.add(key);
    this.hasFailed ||= !isDrawn && this.yielding === undefined;
    this.started.pop();
  }
}
