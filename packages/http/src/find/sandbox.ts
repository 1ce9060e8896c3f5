// Runs the service's code so that it can change nothing. Each function is a copy, made from its source, and sees only
// stand-ins for what lies outside it. So writes go to the stand-ins, and no call gets as far as a file or a socket.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { types } from 'node:util';
import { type Dictionary, isPlainObject } from '@joinery/core/adapter/schemas';
import { isHarmless } from './builtins.ts';
import { BOUND_ARGUMENTS, BOUND_THIS, closureOf, sourceOf, TARGET } from './closures.ts';
import { BASE, copierOf, IMPORT, isClass, isNative, SUPER, usesOuterThis } from './copies.ts';
import { imported, isRequire, required } from './modules.ts';
import { homeOf, type OwnerOf } from './owners.ts';
import { mayValidate } from './validators.ts';
import { blankFor, viewOf, weakViewOf } from './views.ts';

type Callable = (...args: unknown[]) => unknown;

/** Code that waits for something that never comes here has to end all the same. */
const MOST = { steps: 200_000, stepsOfCall: 5000, turns: 200, depth: 40 };

/** A global that is a function, such as `setTimeout` or `fetch`, only ever leads outside. */
const leadsOutside = (fn: object): boolean =>
  [globalThis, console, process].some(
    (holder) => Object.getOwnPropertyDescriptor(holder, Object(fn).name)?.value === fn,
  );

export class Sandbox {
  private readonly standIns = new Map<unknown, unknown>();
  private readonly reals = new Map<unknown, unknown>();
  private readonly ownerOf: OwnerOf;
  /** What goes on once nothing else can: callbacks, and promises of what would have come from outside. */
  private readonly waiting = new Set<() => unknown>();
  private readonly loading: Promise<unknown>[] = [];
  private readonly blank = blankFor(
    (args) => this.callBackLater(args),
    () => this.step(),
  );
  private readonly noAnswer: unknown;
  private steps = 0;
  /** The steps of each call that is under way, without those of the calls that it makes. */
  private calls = [{ steps: 0 }];
  private isOver = false;

  /** `outside` says what a call that leads outside seems to give: something, or `null`. */
  constructor(outside: 'something' | 'nothing', ownerOf: OwnerOf) {
    this.ownerOf = ownerOf;
    this.noAnswer = outside === 'something' ? this.blank : null;
  }

  private step(): void {
    const call = this.calls.at(-1) as { steps: number };
    const isEndless = ++this.steps > MOST.steps || ++call.steps > MOST.stepsOfCall;
    if (!isEndless || this.isOver) return;
    // Whatever goes on after this is not to blame.
    call.steps = 0;
    throw new Error('The step does not end.');
  }

  private callBackLater(args: readonly unknown[]): unknown {
    const callback = args.findLast((one): one is Callable => typeof one === 'function' && one !== this.blank);
    if (callback) this.waiting.add(() => callback(null, this.noAnswer));
    return this.noAnswer;
  }

  /** A promise that gives no answer if it fails, or if it is still open when nothing else can go on. */
  private patiently(promise: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve) => {
      const settle = (value: unknown): void => {
        this.waiting.delete(giveUp);
        // Copies must not go on once the run is over, as they would then see the real values.
        if (!this.isOver) resolve(value);
      };
      const giveUp = (): void => settle(this.noAnswer);
      this.waiting.add(giveUp);
      Promise.prototype.then.call(promise, settle, giveUp);
    });
  }

  private importFor(fn: object, id: unknown): Promise<unknown> {
    const loading = imported(fn, String(id));
    this.loading.push(loading);
    return this.standIn(loading) as Promise<unknown>;
  }

  /** What `super` reads from. `self` is the real `this`. */
  private superOf(fn: object, self: unknown): unknown {
    const home = /\bsuper\b/.test(sourceOf(fn)) && homeOf(fn, Object(self));
    return home ? this.standIn(Object.getPrototypeOf(home)) : this.blank;
  }

  private scopeOf(fn: object, self: unknown): object {
    const outer = closureOf(fn);
    const written = new Map<PropertyKey, unknown>([
      [SUPER, this.superOf(fn, self)],
      [IMPORT, Object.assign((id: unknown) => this.importFor(fn, id), { meta: this.blank })],
    ]);
    const real = (name: string): unknown =>
      name === BASE ? Object.getPrototypeOf(fn) : name in outer ? outer[name] : (globalThis as Dictionary)[name];
    const read = (name: string): unknown => {
      this.step();
      return written.has(name) ? written.get(name) : this.standIn(real(name));
    };
    return new Proxy(Object.create(null), {
      has: () => true,
      get: (_, name) => (typeof name === 'string' ? read(name) : undefined),
      set: (_, name, value) => Boolean(written.set(name, value)),
    });
  }

  /** The real `this` of a function that is called on `receiver`. */
  private thisOf(fn: Callable, receiver: unknown): unknown {
    const real = this.realOf(receiver);
    if (!usesOuterThis(fn)) return real;
    const isField = !isPlainObject(real) && Object.getOwnPropertyDescriptor(Object(real), fn.name)?.value === fn;
    return isField ? real : this.ownerOf(fn);
  }

  private copyFromSource(fn: Callable, receiver: unknown): Callable {
    const self = this.thisOf(fn, receiver);
    return copierOf(fn)?.(this.scopeOf(fn, self), self ? this.standIn(self) : this.blank) ?? (this.blank as Callable);
  }

  private copyOf(fn: Callable, receiver: unknown): Callable {
    if (types.isProxy(fn) || (leadsOutside(fn) && !mayValidate(fn))) return this.blank as Callable;
    if (isRequire(fn)) return (id) => this.standIn(required(fn, id));
    if (!isNative(fn)) return this.copyFromSource(fn, receiver);
    const { [TARGET]: target, [BOUND_THIS]: self, [BOUND_ARGUMENTS]: args = [] } = closureOf(fn);
    if (!target) return this.blank as Callable;
    const bound = [self, ...(args as unknown[])].map(this.standIn) as [unknown];
    return Function.prototype.bind.apply(this.standIn(target) as Callable, bound);
  }

  /** What fails here mostly fails for want of the outside, so its caller goes on without an answer. */
  private guarded(work: () => unknown): unknown {
    this.step();
    try {
      const result = this.calls.push({ steps: 0 }) > MOST.depth ? this.noAnswer : work();
      return types.isPromise(result) ? this.patiently(result) : result;
    } catch {
      return this.noAnswer;
    } finally {
      this.calls.pop();
    }
  }

  private functionFor(real: Callable): object {
    let copy: Callable | undefined;
    return viewOf(real, this.standIn, (self, args, newTarget) => {
      const run = (fn: Callable): unknown => {
        if (!newTarget) return Reflect.apply(fn, self, args);
        // Only its own copy of a class has methods that can read the private fields.
        return Reflect.construct(
          fn,
          args,
          isClass(real) && newTarget === this.standIns.get(real) ? fn : (newTarget as Callable),
        );
      };
      if (this.isOver) return run(real);
      return this.guarded(() => {
        copy ??= this.copyOf(real, self);
        return run(copy);
      });
    });
  }

  private copyOfEntries(real: unknown[] | Map<unknown, unknown> | Set<unknown>): object {
    const copy = Array.isArray(real) ? [] : types.isMap(real) ? new Map() : new Set();
    this.standIns.set(real, copy);
    for (const [key, part] of real.entries()) {
      if (copy instanceof Map) copy.set(this.standIn(key), this.standIn(part));
      else if (copy instanceof Set) copy.add(this.standIn(part));
      else (copy as unknown[]).push(this.standIn(part));
    }
    // A class that extends one of these has methods of its own.
    const prototype = Object.getPrototypeOf(real);
    return isNative(prototype.constructor) ? copy : Object.setPrototypeOf(copy, this.standIn(prototype) as object);
  }

  /** The methods of these work only on the thing itself, so a view will not do. */
  private collectionFor(real: object): unknown {
    if (Array.isArray(real) || types.isMap(real) || types.isSet(real)) return this.copyOfEntries(real);
    if (types.isWeakMap(real) || types.isWeakSet(real)) return weakViewOf(real, this.standIn, this.realOf);
    if (types.isDate(real) || types.isRegExp(real)) return types.isDate(real) ? new Date(real) : new RegExp(real);
    if (types.isPromise(real))
      return this.patiently(real).then((value) => (value === this.blank ? value : this.standIn(value)));
    return Buffer.isBuffer(real) ? Buffer.from(real) : undefined;
  }

  /**
   * What the copies get in place of a value. Once the run is over it is the value itself, since a schema that was built
   * in here may have rules that use it.
   */
  readonly standIn = (real: unknown): unknown => {
    if (this.isOver || isHarmless(real)) return real;
    if (!this.standIns.has(real)) {
      const own = typeof real === 'function' ? this.functionFor(real as Callable) : this.collectionFor(real as object);
      this.standIns.set(real, own ?? viewOf(real as object, this.standIn));
      this.reals.set(this.standIns.get(real), real);
    }
    return this.standIns.get(real);
  };

  private readonly realOf = (value: unknown): unknown => this.reals.get(value) ?? value;

  /** Ends when the work can go no further. It has no timers and no input, so none of it is left for later. */
  async run(work: () => unknown): Promise<void> {
    let turns = 0;
    for (const next of this.waiting.add(work)) {
      this.waiting.delete(next);
      this.calls = [{ steps: 0 }];
      (async () => next())().catch(() => {});
      await nextTurn();
      while (this.loading.length > 0) await Promise.allSettled(this.loading.splice(0)).then(() => nextTurn());
      if (++turns === MOST.turns) break;
    }
    this.isOver = true;
  }
}
