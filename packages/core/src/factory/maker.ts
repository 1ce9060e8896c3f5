import type { Pin } from '../generate/draw/node.ts';
import { mergePins, toPin } from '../generate/draw/pin.ts';
import { Engine } from '../generate/engine.ts';
import type { Options } from '../options/types.ts';
import { chooseSeed, type Seed, type SeedBits, seedBits } from '../random/seed.ts';
import type { Hint } from '../realistic/hint.ts';
import type { Schema } from '../spec/internals.ts';
import type { Spec } from '../spec/types.ts';
import { didYouMean } from '../util/suggest.ts';
import { copy } from '../util/values.ts';
import { drawOverridden } from './overrides.ts';
import { Uniqueness, uniquePaths } from './unique.ts';

/** What an adapter adds to a factory's own options. */
interface Additions {
  readonly adjust?: ((spec: Spec) => Spec) | undefined;
  /** What the value as a whole is, as a table's name tells. */
  readonly hint?: Hint | undefined;
  readonly applied?: readonly string[];
  readonly overrides?: Options['overrides'];
}

/** Makes the value for any index of one schema, options and seed. It has no position. */
export class Maker {
  readonly schema: Schema;
  readonly options: Options;
  readonly seed: Seed;
  readonly engine: Engine;
  readonly uniqueness: Uniqueness | undefined;
  readonly overrides: Pin | undefined;
  private readonly bits: SeedBits;
  private readonly traits: ReadonlyMap<string, Pin>;

  constructor(schema: Schema, options: Options, { adjust, hint, applied = [], overrides }: Additions = {}) {
    this.schema = schema;
    this.seed = chooseSeed(options.seed);
    this.options = { ...options, seed: this.seed };
    this.bits = seedBits(this.seed);
    this.engine = new Engine(schema, 'factory', this.options, adjust, hint);
    this.traits = new Map(Object.entries(options.traits ?? {}).map(([name, trait]) => [name, toPin(copy(trait))]));
    const pinOf = (given: Options['overrides']): Pin | undefined => given && toPin(copy(given));
    this.overrides = [pinOf(options.overrides), this.pinOfTraits(applied), pinOf(overrides)].reduce(mergePins);
    const lists = uniquePaths(options.unique);
    this.uniqueness = lists.length > 0 ? new Uniqueness(this.engine, this.bits, lists, this.overrides) : undefined;
  }

  /** The overrides of some traits, the later ones winning. */
  pinOfTraits(names: readonly string[]): Pin | undefined {
    return names.reduce<Pin | undefined>((merged, name) => {
      const trait = this.traits.get(name);
      if (trait) return mergePins(merged, trait);
      const known = [...this.traits.keys()];
      const cure = known.length > 0 ? `The factory has: ${known.join(', ')}.` : 'Define it in the `traits` option.';
      throw new TypeError(`Unknown trait "${String(name)}"${didYouMean(String(name), known)}. ${cure}`);
    }, undefined);
  }

  /** `extra` goes over the factory's own overrides, and `under` beneath them. */
  at(index: number, extra?: Pin, under?: Pin): unknown {
    const unique = mergePins(this.uniquePin(index), under);
    return drawOverridden(
      this.engine,
      this.bits,
      index,
      unique,
      mergePins(this.overrides, extra),
      this.options.allowInvalid,
    );
  }

  /** What makes the value with this index unique. */
  uniquePin(index: number): Pin | undefined {
    return this.uniqueness?.pinFor(index, this.drawPlain);
  }

  private readonly drawPlain = (index: number, unique: Pin | undefined): unknown =>
    drawOverridden(this.engine, this.bits, index, unique, this.overrides, this.options.allowInvalid);
}
