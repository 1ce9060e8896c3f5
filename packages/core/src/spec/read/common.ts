import { type Dictionary, isPlainObject, isPrimitive } from '../../util/values.ts';
import type { Definition, Presence, Rule, Schema } from '../internals.ts';
import { nestPreferences, type Preferences } from '../preferences.ts';
import { type BoundRule, tighten, UNBOUNDED } from '../range.ts';
import { isResolvable, isSelf, readReference, readValues } from '../reference.ts';
import type { BaseType } from '../toolkit.ts';
import type { Common, Default, Spec, ValueSet } from '../types.ts';

export type Draft<S> = { -readonly [K in keyof S]: S[K] };

/** Reads a nested schema under the preferences of the one that holds it. */
export type ReadChild = (schema: Schema) => Spec;

/** How one Joi type is read. Any rule, flag or term that it does not list makes the node checked. */
export interface Reader<S extends Spec> {
  readonly flags?: readonly string[];
  readonly terms?: readonly string[];
  /** The type's own fields, and any changes to the common ones. */
  start(common: Common, child: ReadChild): Omit<S, keyof Common> & Partial<Common>;
  readonly rules?: Readonly<Record<string, (spec: Draft<S>, args: Dictionary, rule: Rule, child: ReadChild) => void>>;
  /** For what depends on all the rules together. */
  finish?(spec: Draft<S>): void;
}

export const COMMON_FLAGS: readonly string[] = [
  ...['presence', 'only', 'default', 'result', 'cast', 'empty', 'failover', 'error'],
  ...['description', 'label', 'id', 'unit', 'artifact', '_arrayItems'],
];
export const COMMON_TERMS: readonly string[] = [
  'alterations',
  'examples',
  'externals',
  'metas',
  'notes',
  'shared',
  'tags',
];

/** The functions that an extension adds to its base type. */
function extensionHooks({ _definition: own }: Schema, builtIn: Definition): unknown[] {
  return [
    own.prepare,
    own.coerce?.method !== builtIn.coerce?.method && own.coerce?.method,
    own.validate !== builtIn.validate && own.validate,
  ].filter(Boolean);
}

/** Whether construction cannot keep to the allowed and excluded values by itself. */
function listsNeedJoi(allowed: ValueSet, excluded: ValueSet, base: BaseType): boolean {
  const isAvoided = (value: unknown): boolean => value === null || base === 'string' || base === 'number';
  // Joi resolves references for every value, and they may throw.
  return (
    allowed.references.some(({ plain, list }) => list || !plain) ||
    excluded.references.length > 0 ||
    !excluded.literals.every(isAvoided)
  );
}

function metaOf({ $_terms: terms }: Schema, name: string): unknown {
  return (terms.metas?.findLast((meta) => isPlainObject(meta) && name in meta) as Dictionary | undefined)?.[name];
}

/** What every type has. */
export function readCommon(schema: Schema, inherited: Preferences, base: BaseType): Common {
  const preferences = nestPreferences(inherited, schema._preferences);
  const flags = schema._flags;
  const hooks = extensionHooks(schema, preferences.toolkit.definitions[base]);
  const fallback = readDefault(flags.default);
  const allowed = readValues(schema._valids);
  const excluded = readValues(schema._invalids);
  const empty = flags.empty as Schema | undefined;
  return {
    schema,
    inherited,
    preferences,
    also: [],
    foreign: false,
    presence: (flags.presence as Presence | undefined) ?? preferences.presence ?? 'unset',
    only: flags.only === true && schema._valids !== null,
    allowed,
    excluded,
    default: preferences.joi.noDefaults && fallback?.kind !== 'deep' ? undefined : fallback,
    raw: flags.result === 'raw',
    // Up to Joi 15 a list of examples could be given as one array, and schemas still do it.
    examples:
      schema.$_terms.examples?.flat(base === 'array' || base === 'any' || base === 'alternatives' ? 0 : 1) ?? [],
    stripped: flags.result === 'strip',
    failover: flags.failover !== undefined,
    range: UNBOUNDED,
    bounds: [],
    names: namesOf(schema),
    generate: metaOf(schema, 'generate'),
    weights: metaOf(schema, 'weights'),
    opaque: hooks,
    checked: hooks.length > 0 || (empty !== undefined && !isBlankList(empty)) || listsNeedJoi(allowed, excluded, base),
    absenceChecked: Boolean(schema._definition.prepare) || (fallback !== undefined && fallback.kind !== 'value'),
    converts: flags.result !== undefined || flags.cast !== undefined,
    empties: empty !== undefined,
    lenient: undefined,
  };
}

function namesOf({ _rules: rules, type }: Schema): string[] {
  const names: string[] = [];
  for (const { name, args } of rules) {
    const given = name === 'pattern' ? (args?.options as Dictionary | undefined)?.name : args?.description;
    if (typeof given === 'string') names.push(given);
    names.push(name);
    if (name === 'guid') names.push('uuid');
  }
  names.push(type);
  return names;
}

/** `empty('')` and `empty(null)` match nothing that is constructed. */
function isBlankList({ _flags, _valids, _definition, type }: Schema): boolean {
  if (!_flags.only || !_valids || _valids._refs.size > 0 || type !== 'any' || _definition.coerce) return false;
  return [..._valids._values].every((value) => value === '' || value === null);
}

function readDefault(source: unknown): Default | undefined {
  if (source === undefined) return undefined;
  if (typeof source === 'function') return { kind: 'function' };
  if (typeof source === 'symbol' && source.description === 'deepDefault') return { kind: 'deep' };
  if (isPrimitive(source)) return { kind: 'value', value: source };
  if (isResolvable(source)) return { kind: 'reference', reference: readReference(source) };
  const literal = Object.getOwnPropertySymbols(source).some((symbol) => symbol.description === 'literal');
  return { kind: 'value', value: literal ? (source as Dictionary).literal : source };
}

/** Adds a bound whose limit is a number or a reference. */
export function addBound(spec: Draft<Common>, rule: BoundRule | 'multiple', limit: unknown): void {
  if (!isResolvable(limit)) {
    if (rule !== 'multiple') spec.range = tighten(spec.range, rule, Number(limit));
    return;
  }
  const reference = readReference(limit);
  if (isSelf(reference)) spec.checked = true;
  else spec.bounds = [...spec.bounds, { rule, reference }];
}

function readLimit(spec: Draft<Common>, { limit }: Dictionary, { name }: Rule): void {
  addBound(spec, name as BoundRule, limit);
}

export const LENGTH_RULES = { min: readLimit, max: readLimit, length: readLimit };
export const COMPARE_RULES = { min: readLimit, max: readLimit, greater: readLimit, less: readLimit };
