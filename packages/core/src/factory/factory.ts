import type Joi from 'joi';
import { ASSOCIATION, type Pin } from '../generate/draw/node.ts';
import { mergePins, toPin } from '../generate/draw/pin.ts';
import {
  aBoolean,
  aCount,
  aFunction,
  aName,
  anObject,
  checkOptions,
  OPTIONS,
  someOverrides,
} from '../options/check.ts';
import type { BuildOptions, Options } from '../options/types.ts';
import type { SchemaLike } from '../spec/schema.ts';
import { Link } from './associations.ts';
import { Builder, needOnCreate, reset } from './builder.ts';
import type { AnySchemaLike, CheckedPaths, Infer, Sendable } from './inference.ts';
import { Line } from './line.ts';
import { Maker, type MakerOptions } from './maker.ts';
import { RECIPE, type Recipe, recipeFor } from './source.ts';
import type { Factory, FactoryOptions } from './types.ts';

type Paths = Options['unique'];
type Checked<T, Saved, Trait extends string, Given, Unique> = Omit<
  FactoryOptions<NoInfer<T>, Saved, Trait, NoInfer<Given>>,
  'unique'
> & {
  /** Paths, or lists of paths, whose values never repeat: `['email', ['teamId', 'seat']]`. */
  readonly unique?: (Unique & CheckedPaths<Unique, NoInfer<T>>) | undefined;
};

const FACTORY_OPTIONS = { ...OPTIONS, afterBuild: aFunction, onCreate: aFunction };
const builder = new Builder();

/**
 * A factory of valid, believable values. Each is a function of the schema, the options, the seed and its index.
 * `.optional()` keys, allowed values and every branch come up in due course.
 *
 * @example
 * const users = factory(userSchema, { unique: ['email'], traits: { admin: { role: 'admin' } } });
 * users.build();
 * users.with('admin').buildList(3);
 */
export function factory<T = unknown, Saved = T, Trait extends string = string, const Unique extends Paths = Paths>(
  schema: Joi.AnySchema<T>,
  options?: Checked<T, Saved, Trait, T, Unique>,
): Factory<T, Saved, Trait>;
/** A factory for any kind of schema. */
export function factory<T = unknown, Saved = T, S = never>(
  schema: AnySchemaLike<T, S>,
  options?: FactoryOptions<NoInfer<T>, Saved>,
): Factory<T, Saved>;
/** A factory for a plain object of schemas, whose overrides may break them. */
export function factory<S extends object, T = Infer<S>, Saved = T, Trait extends string = string>(
  schema: S,
  options: FactoryOptions<NoInfer<T>, Saved, Trait, unknown> & { readonly allowInvalid: true },
): Factory<T, Saved, Trait, unknown>;
/** A factory for a plain object of schemas, which may have other factories among its keys. */
export function factory<
  S extends object,
  T = Infer<S>,
  Saved = T,
  Trait extends string = string,
  const Unique extends Paths = Paths,
>(schema: S, options?: Checked<T, Saved, Trait, Sendable<T>, Unique>): Factory<T, Saved, Trait, Sendable<T>>;
/** A factory of the type that you name. */
export function factory<T = never, Saved = T>(
  schema: SchemaLike<NoInfer<T>>,
  options?: FactoryOptions<NoInfer<T>, Saved> & { readonly unique?: [T] extends [never] ? never : Paths },
): Factory<T, Saved>;
export function factory(schema: SchemaLike, options?: unknown): unknown {
  const { schema: compiled, implied } = recipeFor(schema);
  checkOptions(options, FACTORY_OPTIONS);
  const line = new Line(new Maker(compiled, (options ?? {}) as MakerOptions, { implied }));
  return factoryOf({ schema: compiled, options: line.maker.options, implied, line, applied: [] });
}

/** The pin for a call's overrides, over some traits. It checks the call's options too. */
export function pinOfCall(traits: Pin | undefined, overrides: unknown, options: unknown): Pin | undefined {
  if (options !== undefined) checkOptions(options, { transient: anObject, allowInvalid: aBoolean });
  if (overrides === undefined) return traits;
  someOverrides(overrides, 'overrides');
  return mergePins(traits, toPin(overrides));
}

/** It is no object literal, so that Joi refuses it as a key of a schema, where it would take its methods for rules. */
function standingFor<T extends object>(members: T, link: Link): T {
  return Object.assign(Object.create({ [ASSOCIATION]: link, '~associated': true }), members);
}

function factoryOf(recipe: Recipe & Required<Pick<Recipe, 'line' | 'applied'>>): Factory<unknown> {
  const { line, applied } = recipe;
  const { maker } = line;
  const traits = maker.pinOfTraits(applied);
  const reserve = (count: number): void => {
    aCount(count, 'count');
    maker.uniqueness?.ensure(line.next + count);
  };
  function* take(count: number): Generator<unknown> {
    for (let i = 0; i < count; i++) yield builder.build(line, traits);
  }
  async function createList(count: number, overrides?: unknown, options?: BuildOptions): Promise<unknown[]> {
    needOnCreate(line);
    reserve(count);
    const [pin, saved] = [pinOfCall(traits, overrides, options), [] as unknown[]];
    while (saved.length < count) saved.push(await builder.create(line, pin, options));
    return saved;
  }

  const members: Omit<Factory<unknown>, '~associated'> = {
    seed: maker.seed,
    // `list.map(users.build)` passes a position, which is no options.
    build: (overrides?: unknown, options?: BuildOptions) =>
      builder.build(line, pinOfCall(traits, overrides, typeof options === 'number' ? undefined : options), options),
    buildList(count: number, overrides?: unknown, options?: BuildOptions) {
      reserve(count);
      const pin = pinOfCall(traits, overrides, options);
      return Array.from({ length: count }, () => builder.build(line, pin, options));
    },
    at(index: number, overrides?: unknown, options?: BuildOptions) {
      aCount(index, 'index');
      return line.note(maker.at(index, pinOfCall(traits, overrides, options), options));
    },
    create: async (overrides?: unknown, options?: BuildOptions) => (await createList(1, overrides, options))[0],
    createList,
    ref(key: string) {
      aName(key, "ref's key");
      return standingFor({}, new Link(line, traits, key)) as never;
    },
    stream(count) {
      if (count !== Infinity) reserve(count);
      return take(count);
    },
    with: (...names) => factoryOf({ ...recipe, applied: [...applied, ...names] }),
    reset: () => reset(line),
  };
  return Object.defineProperty(standingFor(members, new Link(line, traits)), RECIPE, {
    value: recipe,
  }) as Factory<unknown>;
}
