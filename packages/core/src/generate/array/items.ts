// Fills one array, position by position.
import { fork } from '../../random/hash.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ArraySpec, Spec } from '../../spec/types.ts';
import type { Node, Pin } from '../draw/node.ts';
import { drawPinned, partOf } from '../draw/pin.ts';
import type { Container } from '../state/container.ts';
import { type Failure, fail, failed, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { ArrayLayout } from './layout.ts';
import { PickyItems } from './picky.ts';

export interface ArrayOrder {
  readonly spec: ArraySpec;
  readonly layout: ArrayLayout;
  readonly stream: number;
  readonly pin: Pin | undefined;
  /** Whether a text that is there already is drawn again, as nobody lists a tag twice. */
  readonly avoidsRepeats: boolean;
  nodeOf(item: Spec): Node;
}

const REDRAWS = 6;
/** In a longer list, repeats are natural. */
const REMEMBERED = 4;

export class ItemFiller {
  private readonly run: Run;
  private readonly container: Container;
  private readonly order: ArrayOrder;
  private readonly picky: PickyItems | undefined;
  /** Item schemas that have run out of values, or have none, and why the last one did. */
  private spent: Set<Spec> | undefined = undefined;
  private failure: Failure | undefined = undefined;
  private readonly texts: Value[] = [];

  constructor(run: Run, container: Container, order: ArrayOrder) {
    const { spec, stream } = order;
    this.run = run;
    this.container = container;
    this.order = order;
    this.picky = spec.unique.length > 0 || spec.forbidden.length > 0 ? new PickyItems(run, spec, stream) : undefined;
  }

  /** Gives the failure, if a position that is needed cannot be filled. The array ends early at any other. */
  fill(): Failure | undefined {
    const { layout, stream, pin } = this.order;
    for (let i = 0; i < layout.length; i++) {
      const part = partOf(pin, i);
      this.container.moveTo(i, i, fork(stream, i));
      const failure = this.fillPosition(i, part);
      if (!failure) continue;
      if (i >= layout.needed && failure.isAvoidable) return undefined;
      if (part || !this.mayBeHole(i, failure)) return this.explained(failure, i);
      this.container.store(undefined, this.order.spec, false);
    }
    return undefined;
  }

  /** Whether a position has to come from its own schema, and not from any other of the array's. */
  private isBound(i: number, part: Pin | undefined): boolean {
    return i < this.order.spec.ordered.length || (this.order.layout.first[i]?.presence === 'required' && !part);
  }

  /** Tries the position's own schema, and then each of the others. */
  private fillPosition(i: number, part: Pin | undefined): Failure | undefined {
    const { first, rest, extra } = this.order.layout;
    const isBound = this.isBound(i, part);
    let item = first[i] ?? rest[(i - first.length) % rest.length];
    for (let other = 0; item; item = isBound ? undefined : rest[other++]) {
      if (!isBound && this.spent?.has(item)) continue;
      const failure = this.tryItem(item, i, part);
      if (!failure?.isAvoidable) return failure;
      // One schema whose search ran out keeps the position from being impossible.
      this.failure = this.failure && !this.failure.provesNone ? failure.asUnproven() : failure;
      if (!part && !extra.has(i)) this.spent = (this.spent ?? new Set<Spec>()).add(item);
    }
    return this.failure ?? fail('search', 'array.includes', 'it has no schema for an item');
  }

  private tryItem(item: Spec, i: number, part: Pin | undefined): Failure | undefined {
    const { container, order, picky } = this;
    container.useSpec(item);
    const node = order.nodeOf(order.layout.extra.get(i)?.reduce(meet, item) ?? item);
    const stream = fork(order.stream, i);
    const value = picky ? picky.draw(node, stream, part) : drawPinned(this.run, node, stream, part);
    if (failed(value)) return value;
    container.store(order.avoidsRepeats && !picky && !part ? this.unrepeated(value, node, stream) : value, item);
    return undefined;
  }

  private unrepeated(first: Value, node: Node, stream: number): Value {
    const { texts } = this;
    let value = first;
    for (let again = 1; again <= REDRAWS && texts.includes(value); again++) {
      const other = node.draw(this.run, fork(stream, again));
      if (!failed(other)) value = other;
    }
    if (typeof value === 'string' && texts.length < REMEMBERED) texts.push(value);
    return value;
  }

  private mayBeHole(i: number, failure: Failure): boolean {
    const { spec, layout } = this.order;
    const isRequired = layout.first[i]?.presence === 'required';
    if (!spec.sparse || !failure.isAvoidable || isRequired) return false;
    // Preferences may still refuse a hole, and so may `unique`.
    this.run.proof.doubt();
    return true;
  }

  private explained(failure: Failure, i: number): Failure {
    const { spec, layout } = this.order;
    const isAboutTheArray = this.picky && failure.depth === 0 && failure.rule?.startsWith('array.');
    if (!isAboutTheArray) failure.within(i);
    if (!layout.extra.has(i)) return failure;
    // Another position may be able to meet the `has()`.
    const hasOtherWays = this.picky || spec.ordered.length + spec.items.length > 1 || traitsOf(spec).opaque;
    if (failure.kind === 'contradiction' && hasOtherWays) failure.asKind('search');
    return failure.kind === 'search' ? failure.asFinal(false) : failure;
  }
}
