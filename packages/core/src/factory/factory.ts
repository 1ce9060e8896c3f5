import type { Pin } from '../generate/draw/node.ts';
import { mergePins, toPin } from '../generate/draw/pin.ts';
import { aCount, checkOptions, someOverrides } from '../options/check.ts';
import type { Options, Overrides } from '../options/types.ts';
import type { Seed } from '../random/seed.ts';
import type { SchemaLike } from '../spec/schema.ts';
import { Maker } from './maker.ts';
import { RECIPE, type Recipe, recipeFor } from './recipe.ts';

/** An endless, numbered series of values for one schema. */
export interface Factory<T> {
  readonly seed: Seed;
  /** The value with the next index. */
  build(overrides?: Overrides<T>): T;
  /** The next `count` values. */
  buildList(count: number, overrides?: Overrides<T>): T[];
  /** The value with any index, from 0. The position stays. */
  at(index: number, overrides?: Overrides<T>): T;
  /** The next `count` values, each made as it is taken. `count` may be `Infinity`. */
  stream(count: number): Iterable<T>;
  /** A factory that applies these traits. It shares this one's position, so unique values stay unique between the two. */
  with(...traits: string[]): Factory<T>;
}

/**
 * A factory of valid, believable values. Each is a function of the schema, the options, the seed and its index.
 * `.optional()` keys, allowed values and every branch come up in due course.
 */
export function factory<T = unknown>(schema: SchemaLike<T>, options?: Options<NoInfer<T>>): Factory<T> {
  const compiled = recipeFor(schema).schema;
  checkOptions(options);
  return factoryOf(new Maker(compiled, (options ?? {}) as Options), [], { next: 0 });
}

function factoryOf<T>(maker: Maker, applied: readonly string[], position: { next: number }): Factory<T> {
  const traits = maker.pinOfTraits(applied);
  const pinOf = (overrides: unknown): Pin | undefined => {
    if (overrides === undefined) return traits;
    someOverrides(overrides, 'overrides');
    return mergePins(traits, toPin(overrides));
  };
  const next = (pin: Pin | undefined): T => {
    const value = maker.at(position.next, pin);
    position.next++;
    return value as T;
  };
  const reserve = (count: number): void => {
    aCount(count, 'count');
    maker.uniqueness?.ensure(position.next + count);
  };
  function* take(count: number): Generator<T> {
    for (let i = 0; i < count; i++) yield next(traits);
  }

  const made: Factory<T> = {
    seed: maker.seed,
    build: (overrides) => next(pinOf(overrides)),
    buildList(count, overrides) {
      reserve(count);
      const pin = pinOf(overrides);
      return Array.from({ length: count }, () => next(pin));
    },
    at(index, overrides) {
      aCount(index, 'index');
      return maker.at(index, pinOf(overrides)) as T;
    },
    stream(count) {
      if (count !== Infinity) reserve(count);
      return take(count);
    },
    with: (...names) => factoryOf(maker, [...applied, ...names], position),
  };
  const recipe: Recipe = { schema: maker.schema, options: maker.options, applied };
  return Object.defineProperty(made, RECIPE, { value: recipe });
}
