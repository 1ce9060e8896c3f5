import type { Pin } from '../generate/draw/node.ts';
import { mergePins, somePin, toPin } from '../generate/draw/pin.ts';
import { Engine, type Made } from '../generate/engine.ts';
import type { Background } from '../generate/guidance.ts';
import { defined } from '../options/check.ts';
import type { AfterBuild, BuildOptions, HookContext, Options } from '../options/types.ts';
import { chooseSeed, type Seed, type SeedBits, seedBits } from '../random/seed.ts';
import type { Schema } from '../spec/internals.ts';
import type { Spec } from '../spec/types.ts';
import { didYouMean } from '../util/suggest.ts';
import { copy } from '../util/values.ts';
import { linkOf } from './associations.ts';
import { drawOverridden, finished } from './overrides.ts';
import type { Recipe } from './source.ts';
import { isOverridden, Uniqueness } from './unique/index.ts';
import { type KeyPath, uniquePaths, whyMissing } from './unique/paths.ts';

/** What an adapter adds to a factory's own options. */
interface Additions {
  readonly adjust?: ((spec: Spec) => Spec) | undefined;
  readonly background?: Background | undefined;
  readonly applied?: readonly string[];
  readonly overrides?: Options['overrides'];
  /** The factories among the keys of a plain object of schemas. */
  readonly implied?: Options['overrides'];
}

export interface MakerOptions extends Options, AfterBuild {
  readonly onCreate?: ((value: unknown, context: HookContext) => unknown) | undefined;
}

/** Makes the value for any index of one schema, options and seed. It has no position. */
export class Maker {
  readonly schema: Schema;
  readonly options: MakerOptions;
  readonly seed: Seed;
  readonly engine: Engine;
  readonly background: Background | undefined;
  readonly uniqueness: Uniqueness | undefined;
  readonly overrides: Pin | undefined;
  readonly implied: Options['overrides'];
  readonly hasAssociations: boolean;
  /** The options of the call that is being answered. */
  private call: BuildOptions | undefined = undefined;
  private readonly bits: SeedBits;
  private readonly traits: ReadonlyMap<string, Pin>;

  constructor(
    schema: Schema,
    options: MakerOptions,
    { adjust, background, applied = [], overrides, implied }: Additions = {},
  ) {
    this.schema = schema;
    this.seed = chooseSeed(options.seed);
    this.options = { ...options, seed: this.seed };
    this.bits = seedBits(this.seed);
    this.engine = new Engine(schema, 'factory', this.options, adjust, background);
    this.background = background;
    this.implied = implied;
    this.traits = new Map(Object.entries(options.traits ?? {}).map(([name, trait]) => [name, toPin(copy(trait))]));
    const pinOf = (given: Options['overrides']): Pin | undefined => given && toPin(copy(given));
    this.overrides = [pinOf(implied), pinOf(options.overrides), this.pinOfTraits(applied), pinOf(overrides)].reduce(
      mergePins,
    );
    this.hasAssociations = somePin(this.overrides, linkOf);
    const lists = uniquePaths(options.unique);
    this.uniqueness = lists.length > 0 ? this.uniquenessOf(lists) : undefined;
  }

  private uniquenessOf(lists: readonly KeyPath[][]): Uniqueness {
    const { engine, bits, overrides, options } = this;
    for (const path of lists.flat()) this.checkUnique(path);
    const draw = (index: number, unique: Pin | undefined, extra?: Pin) => {
      const made = this.draw(index, unique, extra);
      return { value: made.value, input: made.input, work: made.work, output: () => engine.outputOf(made) };
    };
    return new Uniqueness({ root: engine.node, bits, form: options.form ?? 'input', overrides, draw }, lists);
  }

  private checkUnique(path: KeyPath): void {
    const isSupplied =
      [this.overrides, ...this.traits.values()].some((pin) => isOverridden(pin, path)) ||
      path.slice(0, -1).some((name) => Object.hasOwn(this.options.generators ?? {}, name));
    const reason = isSupplied ? undefined : whyMissing(this.engine.spec, path);
    if (reason) throw new TypeError(`unique names "${path.join('.')}", but ${reason}.`);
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
  at(index: number, extra?: Pin, call?: BuildOptions): unknown {
    const outer = this.call;
    this.call = call;
    try {
      const value = this.uniqueness ? this.uniqueness.valueAt(index, extra) : this.draw(index, undefined, extra).value;
      return finished(value, this.options, this.callBits, index);
    } finally {
      this.call = outer;
    }
  }

  private get callBits(): SeedBits {
    return this.call?.transient ? { ...this.bits, transient: this.call.transient } : this.bits;
  }

  /** What makes the value with this index unique. */
  uniquePin(index: number): Pin | undefined {
    return this.uniqueness?.pinFor(index);
  }

  private draw(index: number, base: Pin | undefined, extra: Pin | undefined): Made {
    const overrides = mergePins(this.overrides, extra);
    return drawOverridden(
      this.engine,
      this.callBits,
      index,
      base,
      overrides,
      this.call?.allowInvalid ?? this.options.allowInvalid,
    );
  }
}

/** The values of a recipe under further options, whose overrides go over the recipe's own and its traits. */
export function makerFor(
  { schema, options, applied = [], implied }: Recipe,
  further: Options,
  adjust?: (spec: Spec) => Spec,
  background?: Background,
): Maker {
  const merged = { ...options, ...defined(further), overrides: options.overrides };
  return new Maker(schema, merged, { adjust, background, applied, implied, overrides: further.overrides });
}
