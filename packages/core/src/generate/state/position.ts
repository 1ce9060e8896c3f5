// Where in the value a draw is. Every change of place is a call that takes the work to do there, and ends with it.
import type { Lineage } from '../../realistic/types.ts';
import type { Schema } from '../../spec/internals.ts';
import type { Scope, Surroundings } from '../../spec/judge.ts';
import type { Dictionary, Path } from '../../util/values.ts';
import { Container, type Surround, type Upcoming } from './container.ts';
import { Frame } from './frame.ts';
import type { Proof } from './proof.ts';

/** Recursion is wound up at this depth, or once a value has recursed this often. */
const USUAL_DEPTH = 2;
const USUAL_TOTAL = 12;

/** An object or array of a finished value, on the way to a place that is to be drawn again. */
export interface Holder {
  readonly value: object;
  readonly isObject: boolean;
  /** The key or item that leads on. */
  readonly key: string | number;
  readonly stream: number;
  readonly scope: Scope;
}

/** Where a run begins: at the root, or inside the holders of a finished value, the outermost first. */
export interface Start {
  readonly context?: object | undefined;
  readonly scope?: Scope | undefined;
  readonly lineage?: Lineage | undefined;
  readonly holders?: readonly Holder[];
  /** The owner and the enclosing object, where there are no holders to tell. */
  readonly owner?: number;
  readonly parent?: Dictionary | undefined;
}

export class Position implements Surroundings {
  readonly context: object | undefined;
  private readonly proof: Proof;
  private container: Container;
  private recursions = 0;
  private closing = false;

  constructor(proof: Proof, { context, scope, holders, owner = 0, parent }: Start) {
    this.context = context;
    this.proof = proof;
    const start = holders ? this.inside(holders, scope) : { depth: -1, frame: undefined, parent, scope, owner };
    this.container = new Container(proof, start, undefined, start.parent);
  }

  private inside(holders: readonly Holder[], scope: Scope | undefined): Surround {
    let frame: Frame | undefined;
    for (const holder of holders) {
      frame = new Frame(this.context, this.proof, frame, holder.scope, holder.value);
      frame.enter(holder.key, 0);
    }
    const parent = holders.findLast(({ isObject }) => isObject)?.value as Dictionary | undefined;
    return { depth: holders.length - 1, frame, parent, scope, owner: holders.at(-1)?.stream ?? 0 };
  }

  /** How many objects and arrays enclose the place. */
  get depth(): number {
    return this.container.depth;
  }

  get frame(): Frame | undefined {
    return this.container.frame;
  }

  get scope(): Scope | undefined {
    return this.container.scope;
  }

  get parent(): Dictionary | undefined {
    return this.container.parent;
  }

  get record(): Dictionary | undefined {
    return this.container.record;
  }

  /** Another key of the nearest object, if it has been drawn or an override gives its value. */
  sibling(key: string): unknown {
    const { parent, given } = this.container;
    return parent?.[key] ?? given?.(key);
  }

  get upcoming(): Upcoming | undefined {
    return this.container.upcoming;
  }

  get owner(): number {
    return this.container.owner;
  }

  /** Whether recursion has gone far enough, so that parts which would recurse again are left out. */
  get isClosing(): boolean {
    return this.closing;
  }

  get itemPosition(): number | undefined {
    return this.container.itemPosition;
  }

  path(): Path {
    return this.frame?.path() ?? [];
  }

  ancestors(): unknown[] {
    return this.frame?.ancestors() ?? [];
  }

  /** Fills an object or an array. It is `framed` if anything inside it can refer to it. */
  fill<T>(value: Dictionary | unknown[], framed: boolean, work: (container: Container) => T): T {
    const { container: outer, proof } = this;
    const frame = framed ? new Frame(this.context, proof, outer.frame, outer.scope, value) : undefined;
    this.container = new Container(proof, outer, value, Array.isArray(value) ? outer.parent : value, frame);
    const result = work(this.container);
    this.container = outer;
    return result;
  }

  /** Goes back out to an enclosing container for some work, and returns. */
  backIn<T>(container: Container, work: () => T): T {
    const inner = this.container;
    this.container = container;
    const result = container.interrupt(work);
    this.container = inner;
    return result;
  }

  /** Draws one of some alternatives. */
  underSchema<T>(schema: Schema, work: () => T): T {
    return this.container.underSchema(schema, work);
  }

  /** How many of the schemas that enclose the place are this one. */
  timesInside(schema: Schema): number {
    let count = 0;
    for (let at = this.scope; at; at = at.outer) if (at.schema === schema) count++;
    return count;
  }

  /** Draws what a link leads to. */
  throughLink<T>(target: Schema, work: () => T): T {
    const { closing } = this;
    const depth = this.timesInside(target);
    if (depth > 0) this.closing ||= depth >= USUAL_DEPTH || ++this.recursions > USUAL_TOTAL;
    const result = this.container.underSchema(target, work);
    this.closing = closing;
    return result;
  }
}
