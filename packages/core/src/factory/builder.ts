// Builds or saves the next value of a line, with its associations first.
import { hookContext } from '../generate/draw/context.ts';
import type { Pin } from '../generate/draw/node.ts';
import { DRAWN, drawPinned, mapPin, mergePins, pinAt, somePin } from '../generate/draw/pin.ts';
import { accepts } from '../generate/draw/verify.ts';
import type { BuildOptions } from '../options/types.ts';
import { hashText } from '../random/hash.ts';
import { seedBits } from '../random/seed.ts';
import { isDate } from '../util/kinds.ts';
import { isPrimitive } from '../util/values.ts';
import { type Link, linkOf } from './associations.ts';
import type { Line } from './line.ts';
import { precheck } from './precheck.ts';

/** One association of a value. */
interface AssociatedKey {
  readonly path: string[];
  readonly link: Link;
  /** The traits and overrides for its factory. */
  readonly pin: Pin | undefined;
}

/** A value that is yet to be made. */
interface Planned {
  readonly line: Line;
  readonly index: number;
  readonly pin: Pin | undefined;
}

const ON_CREATE = hashText('onCreate');

function associatedKeys({ maker }: Line, pin: Pin | undefined): AssociatedKey[] {
  const keys: AssociatedKey[] = [];
  if (!maker.hasAssociations && !somePin(pin, linkOf)) return keys;
  mapPin(mergePins(maker.overrides, pin) as Pin, (one, path) => {
    const link = linkOf(one);
    if (link && one.kind === 'function') keys.push({ path, link, pin: mergePins(link.traits, one.overrides) });
    return one;
  });
  return keys;
}

/** An ObjectId or a BigInt is given as text, if the key's schema wants that. */
function pinForKey(value: unknown): Pin {
  if (value === undefined) return DRAWN;
  if (isDate(value) || (isPrimitive(value) && typeof value !== 'bigint')) return { kind: 'value', value };
  return {
    kind: 'draw',
    draw(run, stream, node) {
      const form = [value, String(value)].find((one) => accepts(run, node.spec, one)) ?? value;
      return drawPinned(run, node, stream, { kind: 'value', value: form });
    },
  };
}

function withValue(
  pin: Pin | undefined,
  { path, link }: AssociatedKey,
  value: unknown,
  isSaved: boolean,
): Pin | undefined {
  const part = link.partOf(value);
  if (isSaved && part === undefined)
    throw new TypeError(
      `"${path.join('.')}" takes the key "${link.key}" of a saved value, but what onCreate returned has none. Return the saved record from onCreate.`,
    );
  const own: Pin =
    link.key === undefined ? { kind: 'value', value, isTrusted: isSaved || link.isAltered } : pinForKey(part);
  return mergePins(pin, pinAt(path, { isTrusted: false, ...own }));
}

export class Builder {
  /** The line that stands for a factory's own. A test's fixtures have theirs. */
  private readonly standIn: (line: Line) => Line;

  constructor(standIn: (line: Line) => Line = (line) => line) {
    this.standIn = standIn;
  }

  /** With `index`, the line's position stays. */
  build(line: Line, given: Pin | undefined, call?: BuildOptions, index?: number): unknown {
    let pin = given;
    for (const key of associatedKeys(line, given)) {
      const value = key.link.line.note(this.build(this.lineFor(line, key), key.pin));
      pin = withValue(pin, key, value, false);
    }
    const value = line.maker.at(index ?? line.next, pin, call);
    if (index === undefined) line.next++;
    return line.note(value);
  }

  private lineFor(owner: Line, { link }: AssociatedKey): Line {
    const line = this.standIn(link.line);
    owner.used.add(line);
    return line;
  }

  async create(line: Line, given: Pin | undefined, call?: BuildOptions): Promise<unknown> {
    // Calls that are awaited together must not get one index.
    const index = line.next++;
    const associated = this.associatedWith(line, given, new Map());
    if (associated.some((one) => one.line.maker.options.onCreate)) {
      for (const one of associated) one.line.maker.uniqueness?.ensure(one.index + 1);
      for (const one of associated) precheck(one.line.maker, one.index, one.pin);
      precheck(line.maker, index, given, call?.allowInvalid);
    }
    return this.save(line, index, given, call);
  }

  /** The values that one needs, at any depth. `next` has the positions that their lines will have come to. */
  private associatedWith(owner: Line, given: Pin | undefined, next: Map<Line, number>): Planned[] {
    return associatedKeys(owner, given).flatMap((key) => {
      const line = this.lineFor(owner, key);
      const index = next.get(line) ?? line.next;
      next.set(line, index + 1);
      return [...this.associatedWith(line, key.pin, next), { line, index, pin: key.pin }];
    });
  }

  /** A value whose factory has no `onCreate` is just built, as an embedded address is. */
  private async save(line: Line, index: number, given: Pin | undefined, call?: BuildOptions): Promise<unknown> {
    const { maker } = line;
    let pin = given;
    for (const key of associatedKeys(line, given)) {
      const other = this.lineFor(line, key);
      const value = key.link.line.note(await this.save(other, other.next++, key.pin));
      pin = withValue(pin, key, value, other.maker.options.onCreate !== undefined);
    }
    const value = maker.at(index, pin, call);
    const context = hookContext({ ...seedBits(maker.seed), transient: call?.transient }, index, ON_CREATE);
    line.remember();
    return line.note((await maker.options.onCreate?.(value, context)) ?? value);
  }
}

/** Back to index 0, with the lines that it uses. */
export function reset(first: Line): void {
  const lines = new Set([first]);
  for (const line of lines) {
    line.next = 0;
    for (const other of [...line.used, ...associatedKeys(line, undefined).map(({ link }) => link.line)])
      lines.add(other);
  }
}

export function needOnCreate({ maker }: Line): void {
  if (!maker.options.onCreate)
    throw new TypeError(
      'create() needs to know how to save a value. Give the factory { onCreate: (value) => save(value) }.',
    );
}
