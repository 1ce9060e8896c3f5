// What holds an object's keys when a plain object will not do.
import type { Random } from '../../random/random.ts';
import { ANCHOR, timeIn, YEAR } from '../../realistic/time.ts';
import { wholeEnds } from '../../spec/range.ts';
import type { Shell } from '../../spec/types.ts';
import { HEX, LOWER } from '../../text/alphabet.ts';
import { type Dictionary, defineKey } from '../../util/values.ts';

type Constructor = new (...args: unknown[]) => object;

/** Arguments for classes that need some, or that would read the clock without. They go by name to suit any realm or version. */
const ARGUMENTS: Record<string, (random: Random) => unknown[]> = {
  Date: (random) => [timeIn(random, ANCHOR - YEAR, ANCHOR)],
  RegExp: (random) => [random.text(LOWER, 5)],
  Error: (random) => [random.text(LOWER, 8)],
  URL: (random) => [`https://example.com/${random.text(LOWER, 8)}`],
  Promise: () => [(resolve: () => void) => resolve()],
  ObjectId: (random) => [random.text(HEX, 24)],
  ObjectID: (random) => [random.text(HEX, 24)],
};
const BUILT_IN = /\[native code\]/;

function instanceOf(type: Constructor, hasKeys: boolean, random: Random): object {
  if (type === (globalThis.Buffer as unknown)) return Buffer.from(random.text(LOWER, 8));
  const args = Object.hasOwn(ARGUMENTS, type.name) ? ARGUMENTS[type.name]?.(random) : undefined;
  // Where the schema lists the keys, the constructor could only add some that are not allowed.
  if (args || !hasKeys || BUILT_IN.test(String(type))) {
    try {
      return new type(...(args ?? []));
    } catch {
      // It wants arguments that cannot be guessed. Its prototype is enough for Joi.
    }
  }
  return Object.create(type.prototype ?? null);
}

function functionFor({ arity, isClass }: Extract<Shell, { kind: 'function' }>): object {
  const made = isClass ? class Example {} : function example(): void {};
  return Object.defineProperty(made, 'length', { value: wholeEnds(arity, 0)[0] });
}

export function inShell(shell: Shell, keys: Dictionary, random: Random): object {
  const names = Object.keys(keys);
  let holder: object;
  if (shell.kind === 'instance') holder = instanceOf(shell.of as Constructor, names.length > 0, random);
  else holder = shell.kind === 'function' ? functionFor(shell) : shell.make();
  if (shell.kind === 'given') return holder;
  for (const name of names) {
    const existing = Object.getOwnPropertyDescriptor(holder, name);
    if (Object.isExtensible(holder) && existing?.configurable !== false) defineKey(holder, name, keys[name]);
  }
  return holder;
}
