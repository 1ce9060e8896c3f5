// Names for the keys that an object does not declare.
import { fork } from '../../random/hash.ts';
import { isPrimitive } from '../../util/values.ts';
import { attemptAt } from '../draw/attempt.ts';
import { ordering } from '../draw/domain.ts';
import type { Domain, Node } from '../draw/node.ts';
import { failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';

const MISSES = 40;
/** After this many names that were taken, the rest come from counting through all that there are. */
const CROWDED = 5;

export function asName(value: unknown): string {
  return value instanceof Date ? value.toISOString() : isPrimitive(value) ? String(value) : 'key';
}

/** Gives names from one node, each new, until it has no more. */
export class NameSupply {
  private readonly run: Run;
  private readonly node: Node;
  private readonly stream: number;
  private readonly isTaken: (name: string) => boolean;
  private attempts = 0;
  private taken = 0;
  /** How far the counting has come, and in which order it goes. */
  private position = 0;
  private order: ((position: number) => number) | undefined;

  constructor(run: Run, node: Node, stream: number, isTaken: (name: string) => boolean) {
    this.run = run;
    this.node = node;
    this.stream = stream;
    this.isTaken = isTaken;
  }

  next(): string | undefined {
    const { run, node } = this;
    for (let misses = 0; misses < MISSES + this.position && misses <= MISSES * 50 + 1; misses++) {
      const domain = this.taken > CROWDED ? node.domain?.() : undefined;
      const counted = domain && this.nextNumber(domain);
      if (domain?.complete && counted === undefined) return undefined;
      const stream = fork(this.stream, this.attempts++);
      const value =
        counted === undefined ? attemptAt(run, node.draw, stream, misses) : (domain as Domain).at(counted, run, stream);
      if (failed(value) && counted === undefined) return undefined;
      if (!failed(value) && !this.isTaken(asName(value))) return asName(value);
      this.taken++;
    }
    return undefined;
  }

  private nextNumber(domain: Domain): number | undefined {
    this.order ??= ordering(domain, this.run.random.seek(this.stream).bits());
    return this.position < domain.size ? this.order(this.position++) : undefined;
  }
}
