// A factory as an override, or as a key of a plain object of schemas.
import type { Association, Pin } from '../generate/draw/node.ts';
import { mapPin, mergePins, somePin } from '../generate/draw/pin.ts';
import { live, type Schema } from '../spec/internals.ts';
import { keysIn, shapesOf } from '../spec/paths.ts';
import { cached } from '../util/memo.ts';
import { reach } from '../util/values.ts';
import type { Line } from './line.ts';

const IDS = ['id', '_id'];

/** A factory with its traits, and perhaps one key of its values. */
export class Link implements Association {
  readonly line: Line;
  readonly traits: Pin | undefined;
  readonly key: string | undefined;

  constructor(line: Line, traits: Pin | undefined, key?: string) {
    this.line = line;
    this.traits = traits;
    this.key = key;
  }

  /** Whether its values may be other than its schema says. */
  get isAltered(): boolean {
    const { afterBuild, form } = this.line.maker.options;
    return this.key === undefined && (afterBuild !== undefined || form === 'output');
  }

  /** Whether `create` puts its values in without asking the schema that they are part of. */
  get isTakenAsItIs(): boolean {
    return this.isAltered || (this.key === undefined && this.line.maker.options.onCreate !== undefined);
  }

  /** The schema for a key that has none but this. */
  get schema(): Schema {
    const { schema } = this.line.maker;
    return this.key === undefined ? schema : live(schema.$_root.any());
  }

  partOf(value: unknown): unknown {
    return this.key === undefined ? value : reach(value, this.key.split('.'));
  }

  /** By itself, the pin takes the value that goes with the record's index. It is the `slot`th of `slots` from this factory. */
  pin(name: string, overrides?: Pin, [slot, slots] = [0, 1]): Pin {
    const { line, traits, isAltered } = this;
    line.remember();
    const make = ({ index }: { index: number }): unknown =>
      this.partOf(line.maker.at(index * slots + slot, mergePins(traits, overrides)));
    return { kind: 'function', name, make, association: this, overrides, isTrusted: isAltered };
  }

  /** It came from the factory, or from a database: it has an id that the schema lacks, or an id and all else too. */
  isWhole(value: object): boolean {
    if (this.line.hasMade(value)) return true;
    const keys = keysIn(shapesOf(this.line.maker.engine.spec));
    return IDS.some((id) => id in value && (!keys.includes(id) || keys.every((key) => key in value)));
  }
}

export const linkOf = (pin: Pin): Link | undefined =>
  pin.kind === 'function' ? (pin.association as Link | undefined) : undefined;

/** Gives each association of one factory in a record another value of it. */
export function withSlots(pin: Pin): Pin {
  if (!somePin(pin, linkOf)) return pin;
  const users = new Map<Line | undefined, string[]>();
  mapPin(pin, (one, path) => {
    cached(users, linkOf(one)?.line, () => []).push(path.join());
    return one;
  });
  return mapPin(pin, (one, path) => {
    const link = linkOf(one);
    const all = (users.get(link?.line) as string[]).sort();
    return link && one.kind === 'function'
      ? link.pin(one.name, one.overrides, [all.indexOf(path.join()), all.length])
      : one;
  });
}
