import { isPrimitive } from '../util/values.ts';
import type { Maker } from './maker.ts';

/** A factory's series of values and its position in that, which the factories from its `with()` share. */
export class Line {
  readonly maker: Maker;
  next = 0;
  /** The lines that its values have taken associations from. */
  readonly used = new Set<Line>();
  /** What it has handed out. That is kept only once it is an association, as it costs time. */
  private made: WeakSet<object> | undefined = undefined;

  constructor(maker: Maker) {
    this.maker = maker;
  }

  remember(): void {
    this.made ??= new WeakSet();
  }

  note<T>(value: T): T {
    if (this.made && !isPrimitive(value)) this.made.add(value as object);
    return value;
  }

  hasMade(value: object): boolean {
    return this.made?.has(value) === true;
  }
}
