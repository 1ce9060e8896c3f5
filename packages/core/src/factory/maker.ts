import { Engine } from '../generate/engine.ts';
import { mergePins, type Pin, toPin } from '../generate/pin.ts';
import { didYouMean } from '../options/suggest.ts';
import type { Options } from '../options/types.ts';
import { chooseSeed, type Seed, type SeedBits, seedBits } from '../random/seed.ts';
import type { Schema } from '../spec/internals.ts';
import type { Spec } from '../spec/types.ts';
import { copy } from '../values.ts';
import { drawOverridden } from './overrides.ts';
import { Uniqueness, uniquePaths } from './unique.ts';

/** Makes the value for any index of one schema, options and seed. It has no position. */
export class Maker {
  readonly schema: Schema;
  readonly options: Options;
  readonly seed: Seed;
  readonly engine: Engine;
  readonly uniqueness: Uniqueness | undefined;
  private readonly bits: SeedBits;
  private readonly overrides: Pin | undefined;
  private readonly traits: ReadonlyMap<string, Pin>;

  constructor(schema: Schema, options: Options, adjust?: (spec: Spec) => Spec) {
    this.schema = schema;
    this.seed = chooseSeed(options.seed);
    this.options = { ...options, seed: this.seed };
    this.bits = seedBits(this.seed);
    this.engine = new Engine(schema, 'factory', this.options, adjust);
    this.overrides = options.overrides && toPin(copy(options.overrides));
    this.traits = new Map(Object.entries(options.traits ?? {}).map(([name, trait]) => [name, toPin(copy(trait))]));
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

  /** `extra` goes over the factory's own overrides. */
  at(index: number, extra?: Pin): unknown {
    const unique = this.uniqueness?.pinFor(index, this.drawPlain);
    return drawOverridden(
      this.engine,
      this.bits,
      index,
      unique,
      mergePins(this.overrides, extra),
      this.options.allowInvalid,
    );
  }

  private readonly drawPlain = (index: number, unique: Pin | undefined): unknown =>
    drawOverridden(this.engine, this.bits, index, unique, this.overrides, this.options.allowInvalid);
}
