import type Joi from 'joi';
import type { Seed } from '../random/seed.ts';
import type { Locale } from '../realistic/lexicon.ts';

/** Seeded random numbers. Calling it gives one from 0 up to 1, as `Math.random` does. */
export interface RandomSource {
  (): number;
  /** An integer from `min` to `max`, both included. */
  int(min: number, max: number): number;
  /** An item of a list. With `weights`, one for each item, the heavier ones come up more often. */
  pick<T>(list: readonly T[], weights?: readonly number[]): T;
}

/** What generators and override functions are called with. */
export interface DrawContext<Parent = Record<string, unknown>> {
  /** The number of the value being built, from 0. */
  readonly index: number;
  /** The enclosing object, with all its other keys. */
  readonly parent: Parent;
  /** In a seeder, by key, the row that the record refers to: `related.productId.price`. */
  readonly related: Readonly<Record<string, Readonly<Record<string, unknown>> | undefined>>;
  /** The position of the nearest array item that the value is in, from 0. */
  readonly position: number | undefined;
  /** What the call was given as `transient`, or else an empty object. */
  readonly transient: Transient;
  readonly random: RandomSource;
}

/** Values for the functions of one call, which are no part of the result. */
export type Transient = Readonly<Record<string, unknown>>;

/** What `afterBuild` and `onCreate` are called with. */
export type HookContext = Pick<DrawContext, 'index' | 'transient' | 'random'>;

/** A factory, or one key of its values, as an override. `T` is what it stands for. */
export interface Associated<T> {
  /** For the types only. It is never there. */
  readonly '~value'?: { readonly is: T };
  readonly '~associated': true;
}

export type DrawFunction = (context: DrawContext) => unknown;

/** Your own draw functions, by key name, rule name or Joi type. Their results are checked. */
export type Generators = Readonly<Record<string, DrawFunction>>;

type Whole = Date | Uint8Array | RegExp | ((...args: never[]) => unknown);
type Override<T, Parent> =
  | Part<T, Parent>
  | Associated<Partial<T> | undefined>
  | undefined
  | ((context: DrawContext<Parent>) => Part<T, Parent> | undefined);
type Part<T, Parent> = T extends Whole
  ? T
  : T extends readonly (infer Item)[]
    ? readonly Override<Item, Parent>[] | { readonly [position: number]: Override<Item, Parent> }
    : T extends object
      ? { readonly [K in keyof T]?: Override<T[K], T> }
      : T;
type Loose =
  | DrawFunction
  | string
  | number
  | bigint
  | boolean
  | symbol
  | null
  | undefined
  | { readonly [key: string]: Loose }
  | object;

/** A deep partial of values, or of functions that make them. Arrays replace, and `undefined` removes. */
export type Overrides<T> = unknown extends T ? { readonly [key: string]: Loose } | readonly Loose[] : Part<T, unknown>;

/** How often something happens, each from 0 to 1. */
export interface Chance {
  /** An `.optional()` key is present. */
  readonly optional?: number;
  /** A key that is neither `.required()` nor `.optional()` is present. The default is 1, and less gives bodies for PATCH. */
  readonly unflagged?: number;
  /** An `allow()`ed value is used. */
  readonly allowed?: number;
  /** The default is used. */
  readonly default?: number;
  /** An `example()` is used. */
  readonly example?: number;
}

/** The most that one value, or one list of cases, may take. */
export interface SizeLimits {
  /** Characters in a string, or bytes in a binary. */
  readonly length?: number;
  /** Items in an array, or keys in an object. */
  readonly items?: number;
  /** Values in all. */
  readonly nodes?: number;
  /** Levels of nesting. */
  readonly depth?: number;
  /** Values that are made, copied or checked for one list of cases, or for shrinking one value. */
  readonly cases?: number;
}

/** Felicity's flags. All default to false. */
export interface Config {
  /** Optional keys are present. */
  readonly includeOptional?: boolean;
  /** Defaults are not used. */
  readonly ignoreDefaults?: boolean;
  /** Allowed values are not preferred to generated ones. */
  readonly ignoreValids?: boolean;
  /** Joi validates each example once more. */
  readonly strictExample?: boolean;
  /** An entity drops the keys of its input that the schema does not have, and the values that it rejects. */
  readonly strictInput?: boolean;
  /** An entity's constructor throws for invalid input. */
  readonly validateInput?: boolean;
  /** The name of the entity class. */
  readonly constructorName?: string;
}

/** The options of everything that generates values. */
export interface Options<T = unknown> {
  /** Defaults to `JOINERY_SEED`, and then to a random one. */
  readonly seed?: Seed | undefined;
  /** Values, or functions that make them, to build the rest around: `{ role: 'admin', number: ({ index }) => index }`. */
  readonly overrides?: Overrides<T> | undefined;
  /** Keeps overrides that break the schema, where they would be an error. */
  readonly allowInvalid?: boolean | undefined;
  /** Named overrides, for `with()`. */
  readonly traits?: Readonly<Record<string, Overrides<T>>> | undefined;
  /** Paths, or lists of paths, whose values never repeat across indexes. */
  readonly unique?: string | readonly (string | readonly string[])[] | undefined;
  /** What the record is, such as `'product'`. It decides what a `name` or a `price` is. */
  readonly subject?: string | undefined;
  /** By path, how often each listed value or boolean comes up: `{ role: { user: 9, admin: 1 } }`. */
  readonly weights?: Readonly<Record<string, Readonly<Record<string, number>>>> | undefined;
  /** Your own draw functions, by key name, rule name or Joi type: `{ iban: ({ random }) => … }`. */
  readonly generators?: Generators | undefined;
  /** Joi's validation preferences, `context` among them. */
  readonly preferences?: Joi.ValidationOptions | undefined;
  /** How often optional keys, allowed values, defaults and examples come up. */
  readonly chance?: Chance | undefined;
  /** `'input'` is what a client sends, and `'output'` what Joi returns for that. */
  readonly form?: 'input' | 'output' | undefined;
  /** The time that dates are placed around. */
  readonly now?: Date | number | string | undefined;
  /** A locale definition of Faker, such as `de`, or a list to fall back through. */
  readonly locale?: Locale | undefined;
  /** The most that one value may take, where the defaults are too low. */
  readonly limits?: SizeLimits | undefined;
  /** Felicity's flags. */
  readonly config?: Config | undefined;
}

/** The option that works on a finished value. */
export interface AfterBuild<T = unknown> {
  /** Gives the value to hand out. It runs after Joi, so the result may be anything. If it returns nothing, the value is kept. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a function that changes the value in place returns nothing
  readonly afterBuild?: ((value: T, context: HookContext) => T | void) | undefined;
}

/** The options of one call of a factory. */
export interface BuildOptions {
  /** Values that overrides, generators and hooks can read from their context. They are no part of the result. */
  readonly transient?: Transient | undefined;
  /** Keeps this call's overrides that break the schema, where they would be an error. */
  readonly allowInvalid?: boolean | undefined;
}
