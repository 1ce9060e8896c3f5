import type { Dictionary } from '../util/values.ts';
import type { Presence, Resolvable, Schema } from './internals.ts';
import type { Preferences } from './preferences.ts';
import type { BoundRule, Range } from './range.ts';

/** A place that a reference reads: `up` levels above the value (0 is the value itself), then down `path`. */
export interface Target {
  readonly up: number | 'root';
  readonly path: readonly string[];
}

/** A `Joi.ref()`, `Joi.in()` or expression. */
export interface Reference {
  readonly source: Resolvable;
  /** Empty for `$context`. */
  readonly targets: readonly Target[];
  /** Whether it yields its one target unchanged. */
  readonly plain: boolean;
  readonly list: boolean;
  /** The values that its `map` replaces. */
  readonly mapped: readonly unknown[];
  /** How many levels below its home it is used, as the schema of an `assert` is. */
  readonly shift: number;
}

export interface ValueSet {
  readonly literals: readonly unknown[];
  readonly references: readonly Reference[];
}

/** A bound whose limit is a reference. */
export interface Bound {
  readonly rule: BoundRule | 'multiple';
  readonly reference: Reference;
}

export type Default =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'reference'; readonly reference: Reference }
  /** Known only when Joi works it out: from a function, or the defaults of an object's keys. */
  | { readonly kind: 'function' | 'deep' };

export interface Common {
  /** What Joi judges a value by, under the `inherited` preferences. */
  readonly schema: Schema;
  readonly inherited: Preferences;
  readonly preferences: Preferences;
  /** Further specs that this one was narrowed by. */
  readonly also: readonly Spec[];
  /** Made for another place, so it can narrow a spec but cannot judge a value. */
  readonly foreign: boolean;
  readonly presence: Presence | 'unset';
  readonly only: boolean;
  readonly allowed: ValueSet;
  readonly excluded: ValueSet;
  readonly default: Default | undefined;
  readonly examples: readonly unknown[];
  readonly stripped: boolean;
  /** Joi's output is the input, so a default is dropped again. */
  readonly raw: boolean;
  readonly failover: boolean;
  /** The value's bounds, or those of its length or key count. */
  readonly range: Range;
  readonly bounds: readonly Bound[];
  /** Names that a generator can be registered under: those of the rules, then that of the type. */
  readonly names: readonly string[];
  readonly generate: unknown;
  readonly weights: unknown;
  /** The user's functions that judge or change the value. */
  readonly opaque: readonly unknown[];
  /** Construction does not prove this node valid, so Joi is asked. */
  readonly checked: boolean;
  /** Joi may refuse the value's absence, though it is not required. */
  readonly absenceChecked: boolean;
  /** Joi's output may differ from a constructed value. */
  readonly converts: boolean;
  /** Joi may turn a value that is there into `undefined`. */
  readonly empties: boolean;
  /** The same without the rules that only warn. */
  readonly lenient: Spec | undefined;
}

export interface AnySpec extends Common {
  readonly type: 'any';
}

/** What is left when two specs have nothing in common. */
export interface NeverSpec extends Common {
  readonly type: 'never';
  readonly reason: string;
}

export interface Pattern {
  readonly regex: RegExp;
  readonly invert: boolean;
}

export interface Format {
  readonly name: string;
  readonly options: Dictionary;
  /** Joi's own expression for the format, where it has one. */
  readonly regex: RegExp | undefined;
}

export interface StringSpec extends Common {
  readonly type: 'string';
  readonly patterns: readonly Pattern[];
  readonly formats: readonly Format[];
  /** What `replace()` would rewrite. */
  readonly replaced: readonly RegExp[];
  readonly casing: 'lower' | 'upper' | undefined;
  readonly normalize: string | undefined;
  readonly trim: boolean;
  readonly insensitive: boolean;
  /** Whether `range` counts UTF-8 bytes. */
  readonly utf8: boolean;
  /** Whether any limit counts bytes, and the limits in UTF-8 where `range` counts characters. */
  readonly countsBytes: boolean;
  readonly bytes: Range;
  readonly emptyAllowed: boolean;
}

export interface NumberSpec extends Common {
  readonly type: 'number';
  /** The value is a multiple of each: `integer()` adds 1, and `precision(2)` adds 0.01. */
  readonly steps: readonly number[];
  readonly unsafe: boolean;
}

export interface BooleanSpec extends Common {
  readonly type: 'boolean';
  readonly spellings: readonly unknown[];
}

export interface DateSpec extends Common {
  readonly type: 'date';
  /** `iso`, `javascript`, `unix`, or the patterns of `@joi/date`. */
  readonly formats: readonly string[];
  /** The time is a multiple of this many milliseconds. */
  readonly unit: number;
  readonly future: boolean;
  readonly past: boolean;
}

export interface BinarySpec extends Common {
  readonly type: 'binary';
  readonly encoding: BufferEncoding | undefined;
}

export interface SymbolSpec extends Common {
  readonly type: 'symbol';
}

export interface UniqueItems {
  readonly path: readonly string[] | undefined;
  readonly comparator: ((a: unknown, b: unknown) => boolean) | undefined;
  readonly ignoreUndefined: boolean;
}

export interface ArraySpec extends Common {
  readonly type: 'array';
  readonly ordered: readonly Spec[];
  /** Required and optional items, in the order given. */
  readonly items: readonly Spec[];
  readonly forbidden: readonly Spec[];
  readonly has: readonly Spec[];
  readonly unique: readonly UniqueItems[];
  readonly sort: { readonly by: readonly string[]; readonly descending: boolean } | undefined;
  readonly single: boolean;
  readonly sparse: boolean;
}

export interface Key {
  readonly name: string;
  readonly spec: Spec;
}

export interface KeyPattern {
  readonly key: Spec;
  readonly value: Spec;
  readonly matches: Spec | undefined;
  readonly fallthrough: boolean;
}

export interface Dependency {
  readonly rule: string;
  readonly key: readonly string[] | undefined;
  readonly peers: readonly (readonly string[])[];
  /** Whether the user's `isPresent` decides which keys count. */
  readonly hasOwnTest: boolean;
}

export interface Rename {
  readonly from: string | RegExp;
  readonly to: string | undefined;
  readonly alias: boolean;
  readonly override: boolean;
}

/** What holds an object's keys, when that is not a plain object. */
export type Shell =
  | { readonly kind: 'instance'; readonly of: abstract new (...args: never[]) => object }
  | { readonly kind: 'function'; readonly arity: Range; readonly isClass: boolean }
  | { readonly kind: 'given'; readonly make: () => object };

export interface ObjectSpec extends Common {
  readonly type: 'object';
  /** In the order that Joi validates them. */
  readonly keys: readonly Key[];
  readonly patterns: readonly KeyPattern[];
  /** Whether keys that nothing describes are accepted. */
  readonly open: boolean;
  readonly dependencies: readonly Dependency[];
  readonly renames: readonly Rename[];
  readonly asserts: readonly { readonly subject: Reference; readonly spec: Spec }[];
  readonly shell: Shell | undefined;
}

export interface Case {
  readonly is: Spec;
  readonly then: Spec | undefined;
  readonly otherwise: Spec | undefined;
}

/** A `when` or `conditional`: the first case with an outcome decides. */
export interface Condition {
  /** Absent where the value itself is tested. */
  readonly subject: Reference | undefined;
  readonly cases: readonly Case[];
  readonly stops: boolean;
}

export interface AlternativesSpec extends Common {
  readonly type: 'alternatives';
  readonly match: 'any' | 'one' | 'all';
  readonly options: readonly (Spec | Condition)[];
}

export interface ConditionalSpec extends Common {
  readonly type: 'conditional';
  /** The schema without its conditions. */
  readonly base: Spec;
  /** A bare spec is one that was concatenated to a link. */
  readonly whens: readonly (Spec | Condition)[];
}

export interface LinkSpec extends Common {
  readonly type: 'link';
  readonly maxRecursion: number;
  /** The outcomes of the link's own conditions, which Joi merges into its target. */
  readonly merged: readonly Spec[];
}

/** A Joi schema as normalised constraints. */
export type Spec =
  | AnySpec
  | NeverSpec
  | StringSpec
  | NumberSpec
  | BooleanSpec
  | DateSpec
  | BinarySpec
  | SymbolSpec
  | ArraySpec
  | ObjectSpec
  | AlternativesSpec
  | ConditionalSpec
  | LinkSpec;

export function isCondition(option: Spec | Condition): option is Condition {
  return 'cases' in option;
}
