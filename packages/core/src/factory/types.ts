import type { AfterBuild, Associated, BuildOptions, HookContext, Options, Overrides } from '../options/types.ts';
import type { Seed } from '../random/seed.ts';

/** The options of a factory. `Given` is the type that overrides are held to. */
export interface FactoryOptions<T = unknown, Saved = T, Trait extends string = string, Given = T>
  extends Omit<Options<Given>, 'traits'>,
    AfterBuild<T> {
  /** Named overrides, for `with()`: `{ admin: { role: 'admin' } }`. */
  readonly traits?: { readonly [Name in Trait]: Overrides<Given> } | undefined;
  /** Saves a value for `create()`, and gives what was saved: `(user) => prisma.user.create({ data: user })`. */
  readonly onCreate?: ((value: T, context: HookContext) => Saved | PromiseLike<Saved>) | undefined;
}

/** With this, a call's overrides may be anything. */
type Invalid = BuildOptions & { readonly allowInvalid: true };

/** What `create` gives: the result of `onCreate`, or the value itself if that returns nothing. */
// biome-ignore lint/suspicious/noConfusingVoidType: this is how a function without a result is inferred
export type Created<T, Saved> = [Saved] extends [void] ? T : Saved;

/** An endless, numbered series of values for one schema. It can stand as an override of another factory. */
export interface Factory<T, Saved = T, Trait extends string = string, Given = T>
  extends Associated<T | Created<T, Saved>> {
  /** The seed, also where it was chosen at random. */
  readonly seed: Seed;
  /**
   * The value with the next index.
   *
   * @example
   * users.build({ role: 'admin' });
   * users.build({ email: 42 }, { allowInvalid: true });
   */
  build(overrides: Overrides<unknown> | undefined, options: Invalid): T;
  build(overrides?: Overrides<Given>, options?: BuildOptions): T;
  /** The next `count` values. */
  buildList(count: number, overrides: Overrides<unknown> | undefined, options: Invalid): T[];
  buildList(count: number, overrides?: Overrides<Given>, options?: BuildOptions): T[];
  /** The value with any index, from 0. The position stays. */
  at(index: number, overrides: Overrides<unknown> | undefined, options: Invalid): T;
  at(index: number, overrides?: Overrides<Given>, options?: BuildOptions): T;
  /**
   * Builds the next value and saves it with `onCreate`, after saving its associations.
   *
   * @example
   * const post = await posts.create({ title: 'Hello' });
   */
  create(overrides: Overrides<unknown> | undefined, options: Invalid): Promise<Created<T, Saved>>;
  create(overrides?: Overrides<Given>, options?: BuildOptions): Promise<Created<T, Saved>>;
  /** Saves the next `count` values, one after another. */
  createList(count: number, overrides: Overrides<unknown> | undefined, options: Invalid): Promise<Created<T, Saved>[]>;
  createList(count: number, overrides?: Overrides<Given>, options?: BuildOptions): Promise<Created<T, Saved>[]>;
  /**
   * An override that stands for one key of a value that this factory builds or saves.
   *
   * @example
   * factory(postSchema, { overrides: { authorId: users.ref('id') } });
   */
  ref<Key extends keyof (T & Created<T, Saved>) & string>(key: Key): Associated<KeyValue<(T & Created<T, Saved>)[Key]>>;
  ref(key: unknown extends T ? string : 'id' | '_id' | `${string}.${string}`): Associated<never>;
  /** The next `count` values, each made as it is taken. `count` may be `Infinity`. */
  stream(count: number): Iterable<T>;
  /** A factory that applies these traits. It shares this one's position, so unique values stay unique between the two. */
  with<const Names extends readonly string[]>(
    ...traits: { [I in keyof Names]: string extends Names[I] ? Names[I] : Names[I] extends Trait ? Names[I] : Trait }
  ): Factory<T, Saved, Trait, Given>;
  /** Goes back to index 0, with the factories that this one uses. */
  reset(): void;
}

/** An ObjectId or a BigInt may be given as text, so only plain values are held to the type of the key that takes them. */
type KeyValue<V> = V extends string | number | boolean | Date | null ? V : never;
