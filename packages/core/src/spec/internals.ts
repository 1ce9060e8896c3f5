// The parts of a live Joi schema that are read. They have had this shape since Joi 16.
import type Joi from 'joi';
import type { Dictionary, Path } from '../util/values.ts';

export const SCHEMA = Symbol.for('@hapi/joi/schema');

export type Presence = 'required' | 'optional' | 'forbidden';
export type JoiPreferences = Joi.ValidationOptions & { readonly _externals?: boolean };

export interface JoiRef {
  readonly type: 'value' | 'global' | 'local';
  readonly ancestor?: number | 'root';
  readonly path: string[];
  readonly adjust?: unknown;
  readonly map?: Map<unknown, unknown> | null;
  readonly iterables?: unknown;
  readonly in?: boolean;
}

/** A reference or an expression. */
export interface Resolvable extends Partial<JoiRef> {
  resolve(value: unknown, state: State, prefs: JoiPreferences, local?: null, options?: object): unknown;
  refs?(): JoiRef[] | undefined;
}

export interface JoiValues {
  readonly _values: Set<unknown>;
  readonly _refs: Set<Resolvable>;
}

export interface Rule {
  readonly name: string;
  readonly method: string;
  readonly args?: Dictionary;
  readonly warn?: boolean;
  readonly regex?: RegExp;
  readonly path?: string[];
  readonly comparator?: (a: unknown, b: unknown) => boolean;
  readonly address?: Dictionary;
  readonly domain?: Dictionary | null;
}

export interface JoiCase {
  readonly is: Schema;
  readonly then?: Schema;
  readonly otherwise?: Schema;
}

export interface JoiWhen extends Partial<JoiCase> {
  readonly ref?: Resolvable;
  readonly switch?: JoiCase[];
  readonly break?: boolean;
  readonly concat?: Schema;
  readonly schema?: Schema;
}

export interface Terms {
  whens?: JoiWhen[] | null;
  matches?: JoiWhen[];
  readonly examples?: unknown[] | null;
  readonly externals?: unknown[] | null;
  readonly metas?: unknown[];
  readonly shared?: Schema[] | null;
  readonly link?: { ref: JoiRef }[] | null;
  readonly replacements?: { pattern: RegExp }[] | null;
  readonly truthy?: JoiValues | null;
  readonly falsy?: JoiValues | null;
  readonly map?: Map<unknown, symbol>;
  readonly items?: Schema[];
  readonly ordered?: Schema[];
  readonly keys?: { key: string; schema: Schema }[] | null;
  readonly patterns?:
    | { regex?: RegExp; schema?: Schema; rule: Schema; matches?: Schema; fallthrough?: boolean }[]
    | null;
  readonly renames?: { from: string | RegExp; to: unknown; options: { alias: boolean; override: boolean } }[] | null;
  readonly dependencies?:
    | { rel: string; key: JoiRef | null; peers: JoiRef[]; options?: { isPresent?: unknown } }[]
    | null;
}

export interface Definition {
  readonly prepare?: unknown;
  readonly coerce?: { readonly method: unknown };
  readonly validate?: unknown;
  readonly rules: Record<string, { readonly validate?: unknown } | undefined>;
}

/** A failed rule. With `error()`, it is the user's `Error` instead. */
export interface Report {
  readonly code?: string;
  readonly path?: Path;
  readonly local?: Dictionary;
  toString(): string;
}

export interface Schema {
  readonly [SCHEMA]: { readonly version: string; readonly compile: object };
  readonly type: string;
  readonly $_root: Joi.Root;
  readonly $_terms: Terms;
  readonly _definition: Definition;
  readonly _flags: Dictionary;
  readonly _rules: Rule[];
  readonly _preferences: JoiPreferences | null;
  readonly _valids: JoiValues | null;
  readonly _invalids: JoiValues | null;
  clone(): Schema;
  concat(other: Schema): Schema;
  $_reach(path: string[]): Schema;
  $_validate(
    value: unknown,
    state: State,
    prefs: JoiPreferences,
    overrides?: object,
  ): { value: unknown; errors: Report[] | null };
}

/** Where Joi keeps the converted values of stripped and raw keys, which references still see. */
export interface Shadow {
  get(path: Path): unknown;
  readonly _values: Map<unknown, unknown> | null;
}

export interface Mainstay {
  readonly shadow?: Shadow | null;
}

export interface State {
  path: Path;
  ancestors: unknown[];
  mainstay: Mainstay;
  schemas: { schema: Schema; key?: string }[] | null;
}

export function isLiveSchema(value: unknown): value is Schema {
  return typeof value === 'object' && value !== null && SCHEMA in value;
}

/** Sees a schema of Joi's public types through its internals. */
export function live(schema: Joi.Schema): Schema {
  return schema as unknown as Schema;
}

/** What a schema says itself, whatever the preferences, that a `Spec` has no field for. */
export function settingsOf({ _flags: flags, $_terms: terms }: Schema) {
  return {
    presence: flags.presence as Presence | undefined,
    cast: flags.cast as string | undefined,
    truncates: flags.truncate === true,
    hasId: flags.id !== undefined,
    hasExamples: Boolean(terms.examples?.length),
  };
}

/** A schema of objects with further keys, or other schemas for some. Every branch of alternatives gets them. */
export function withKeys(schema: Schema, keys: Joi.SchemaMap): Schema {
  if (schema.type !== 'alternatives') {
    const object = schema as unknown as Partial<Joi.ObjectSchema>;
    return object.keys ? live(object.keys(keys)) : schema;
  }
  const inBranches = <T extends JoiWhen>(match: T): T => ({
    ...match,
    ...(match.schema && { schema: withKeys(match.schema, keys) }),
    ...(match.then && { then: withKeys(match.then, keys) }),
    ...(match.otherwise && { otherwise: withKeys(match.otherwise, keys) }),
    ...(match.switch && { switch: match.switch.map(inBranches) }),
  });
  const clone = schema.clone();
  clone.$_terms.matches = (clone.$_terms.matches ?? []).map(inBranches);
  return clone;
}

/** What a schema calls itself: its label, its id and the `className` that code generators read. */
export function namesOfSchema({ _flags: flags, $_terms: terms }: Schema): string[] {
  const classes = (terms.metas ?? []).map((meta) => (meta as Dictionary | undefined)?.className);
  return [flags.label, flags.id, ...classes].filter((name) => typeof name === 'string');
}
