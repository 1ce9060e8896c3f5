// Draws the items of an array that is picky: each has to be neither forbidden nor a duplicate.
import { fork, hashText } from '../../random/hash.ts';
import type { ArraySpec } from '../../spec/types.ts';
import { attemptAt } from '../draw/attempt.ts';
import { ordering } from '../draw/domain.ts';
import type { Domain, Draw, Node, Pin } from '../draw/node.ts';
import { drawPinned, pinAt } from '../draw/pin.ts';
import { ask } from '../draw/verify.ts';
import { type Drawn, type Failure, fail, failed, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { flipsFor } from '../state/variation.ts';
import { Seen } from './unique.ts';

const SWEEP = hashText('sweep');
const EVERYDAY_TRIES = 3;
/** After this many duplicates in a row, the everyday values are taken to be used up. */
const CROWDED = 30;
/** Telling apart the last few values of a small domain takes this many more tries for each item so far. */
const TRIES_PER_ITEM = 20;

/** One item that is being drawn. `conversions` is where the proof stood before it. */
interface Item {
  readonly node: Node;
  readonly stream: number;
  readonly pin: Pin | undefined;
  readonly conversions: number;
}

/** What ends the tries for an item, if anything does. */
type LastTry = { readonly result: Drawn } | undefined;

/** A way through all the values that an item, or its unique part, can have. */
class Sweep {
  private readonly domain: Domain;
  private readonly order: (position: number) => number;
  private readonly path: readonly string[];
  private position = 0;
  private misses = 0;

  constructor(domain: Domain, path: readonly string[], shuffle: number) {
    this.domain = domain;
    this.order = ordering(domain, shuffle);
    this.path = path;
  }

  /** Whether it has shown that the items themselves have no other values. */
  get provesNoneLeft(): boolean {
    return this.domain.complete && this.position >= this.domain.size && this.path.length === 0;
  }

  /** Whether an attempt should take the next value from here, and not draw an everyday one. */
  isDue(attempt: number): boolean {
    return (attempt >= EVERYDAY_TRIES || this.misses > CROWDED) && this.position < this.domain.size;
  }

  /** Whether its steps still count as progress, and not as retries. */
  isFree(items: number): boolean {
    return this.position <= items * 4 + 1000;
  }

  noteEveryday(wasNew: boolean): void {
    this.misses = wasNew ? Math.max(0, this.misses - 1) : this.misses + 1;
  }

  next(): Pin {
    const index = this.order(this.position++);
    return pinAt(this.path, { kind: 'draw', draw: (run, stream) => this.domain.at(index, run, stream) });
  }
}

export class PickyItems {
  private readonly run: Run;
  private readonly spec: ArraySpec;
  private readonly arrayStream: number;
  private readonly seen: Seen | undefined;
  private readonly sweeps = new Map<Node, Sweep | undefined>();
  private count = 0;

  constructor(run: Run, spec: ArraySpec, arrayStream: number) {
    this.run = run;
    this.spec = spec;
    this.arrayStream = arrayStream;
    this.seen = spec.unique.length > 0 ? new Seen(spec.unique) : undefined;
  }

  draw(node: Node, stream: number, pin: Pin | undefined): Drawn {
    const { run } = this;
    const extra = this.count * TRIES_PER_ITEM;
    const loop = run.budget.startLoop(extra);
    const item = { node, stream, pin, conversions: run.proof.conversions };
    for (let attempt = 0; attempt < run.budget.effort.tries + extra; attempt++) {
      const sweep = this.sweepFor(node, attempt, pin);
      if (sweep?.provesNoneLeft) return this.tooFewValues();
      const due = !pin && sweep?.isDue(attempt) ? sweep : undefined;
      const found = due ? this.fromSweep(item, due) : this.everyday(item, attempt, sweep);
      if (found) return found.result;
      if (pin && pin.kind !== 'parts') break;
      if (due?.isFree(this.count)) attempt = Math.min(attempt, EVERYDAY_TRIES);
      else if (!run.budget.mayRetry(loop)) break;
    }
    return this.nothingNew(pin ? 'override' : 'search');
  }

  private fromSweep(item: Item, sweep: Sweep): LastTry {
    const value = drawPinned(this.run, item.node, item.stream, sweep.next());
    return !failed(value) && this.admit(item, value) ? { result: value } : undefined;
  }

  private everyday(item: Item, attempt: number, sweep: Sweep | undefined): LastTry {
    const draw: Draw = (run, stream, pin) => drawPinned(run, item.node, stream, pin);
    const value = attemptAt(this.run, draw, item.stream, attempt, item.pin, flipsFor(attempt));
    if (failed(value) && (attempt === 0 || !value.isAvoidable)) return { result: value };
    const isAdmitted = !failed(value) && this.admit(item, value);
    sweep?.noteEveryday(isAdmitted);
    return isAdmitted ? { result: value } : undefined;
  }

  /** Takes a value into the array, unless it is forbidden or, in the form that Joi compares, a duplicate. */
  private admit({ node: { spec }, conversions }: Item, value: Value): boolean {
    const { run, seen } = this;
    const converts = run.proof.conversions !== conversions;
    if (this.spec.forbidden.some((other) => !ask(run, other, value, true).error)) return false;
    if (seen && !spec.stripped && !seen.add(converts ? (ask(run, spec, value).value ?? value) : value)) return false;
    this.count++;
    return true;
  }

  /** A node's sweep is set up only once its everyday values have come up as duplicates. */
  private sweepFor(node: Node, attempt: number, pin: Pin | undefined): Sweep | undefined {
    if (attempt === EVERYDAY_TRIES && this.seen && !pin && !this.sweeps.has(node)) {
      const path = this.spec.unique.map((rule) => rule.path ?? []).find((one) => one.length > 0) ?? [];
      const domain = path.reduce<Node | undefined>((outer, name) => outer?.child?.(name), node)?.domain?.();
      const shuffle = this.run.random.seek(fork(this.arrayStream, SWEEP)).bits();
      this.sweeps.set(node, domain && new Sweep(domain, path, shuffle));
    }
    return this.sweeps.get(node);
  }

  private tooFewValues(): Failure {
    const kind = this.spec.unique.some((rule) => rule.comparator) ? 'search' : 'contradiction';
    return fail(kind, 'array.unique', `its items must be unique, but there are only ${this.count} different ones`);
  }

  private nothingNew(kind: 'override' | 'search'): Failure {
    const [rule, what] = this.seen ? ['array.unique', 'a duplicate'] : ['array.excludes', 'forbidden'];
    return fail(kind, rule, `after ${this.count} items, every further one was ${what}`);
  }
}
