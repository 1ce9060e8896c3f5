// Writes the loop over an object's keys out as code of its own. The JavaScript engine can then tune each step to its
// key, which it cannot do in one loop that serves every schema. Only key names enter the code, and as JSON.
import { fork } from '../../random/hash.ts';
import type { Spec } from '../../spec/types.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Draw, Pin } from '../draw/node.ts';
import type { Container } from '../state/container.ts';
import { type Drawn, type Failure, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';

export interface PlainKey {
  readonly name: string;
  readonly label: number;
  readonly spec: Spec;
  readonly presence: Spec['presence'];
  readonly draw: Draw;
}

export interface KeyLoop {
  /** A new object to draw into. */
  readonly blank: () => Dictionary;
  /** Draws every key, and gives the failure of one, or else whether any was left out. */
  readonly fill: (
    run: Run,
    container: Container,
    value: Dictionary,
    stream: number,
    pin: Pin | undefined,
  ) => Failure | boolean;
}

/** `undefined` leaves the key out. */
type DrawKey<Key> = (run: Run, key: Key, stream: number, pin: Pin | undefined) => Drawn;

/** The engine does not tune longer functions. */
const MOST_KEYS = 150;

function stepFor({ name, label, presence }: PlainKey, i: number): string {
  const general = `drawKey(run, key${i}, fork(stream, ${label}), pin)`;
  return `
    drawn = ${presence === 'required' ? `pin ? ${general} : draw${i}(run, fork(stream, ${label}))` : general};
    if (failed(drawn)) return drawn.within(key${i}.name);
    if (drawn !== undefined) value[${JSON.stringify(name)}] = drawn;
    else { container.leaveOut(key${i}.spec); hasGaps = true; }`;
}

function sourceFor(keys: readonly PlainKey[], blank: Dictionary): string {
  return `'use strict';
    ${keys.map((_, i) => `const key${i} = keys[${i}], draw${i} = key${i}.draw;`).join('\n')}
    return {
      blank: () => ({ ${Object.keys(blank).map((name) => `${JSON.stringify(name)}: undefined`)} }),
      fill(run, container, value, stream, pin) {
        let drawn, hasGaps = false;
        ${keys.map(stepFor).join('')}
        return hasGaps;
      },
    };`;
}

let mayWriteCode = true;

/** The same as `loop`, but quicker. Where code may not be made from text, as on some web pages, it is `loop` itself. */
export function unrolled<Key extends PlainKey>(loop: KeyLoop, keys: readonly Key[], drawKey: DrawKey<Key>): KeyLoop {
  if (!mayWriteCode || keys.length > MOST_KEYS) return loop;
  try {
    const make = new Function('keys', 'drawKey', 'fork', 'failed', sourceFor(keys, loop.blank()));
    return make(keys, drawKey, fork, failed);
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    mayWriteCode = false;
    return loop;
  }
}
