// A spec with one thing taken out, so that a value can be made that breaks just that.
import type Joi from 'joi';
import type { Dictionary } from '../util/values.ts';
import { type JoiRef, live, type Rule, type Schema, type Terms } from './internals.ts';
import { read } from './read/index.ts';
import type { ObjectSpec, Spec } from './types.ts';

/** One rule of a schema, such as `min(3)` or `email()`. */
export interface OwnRule {
  readonly name: string;
  readonly args: Dictionary;
  /** The spec with no other rule, and with every other. */
  readonly alone: Spec;
  readonly without: Spec;
}

interface Editable {
  _rules: Rule[];
  _singleRules: Map<string, Rule>;
  _valids: null;
  _flags: Dictionary;
  $_terms: Dictionary;
}

function variant(spec: Spec, edit: (clone: Editable) => void): Spec {
  const clone = spec.schema.clone();
  edit(clone as unknown as Editable);
  return read(clone, spec.inherited);
}

function keeping(spec: Spec, keeps: (rule: Rule) => boolean): Spec {
  return variant(spec, (clone) => {
    clone._rules = clone._rules.filter((rule) => rule.name === 'items' || keeps(rule));
    clone._singleRules = new Map([...clone._singleRules].filter(([, rule]) => clone._rules.includes(rule)));
  });
}

/** The rules that can make Joi reject a value. */
export function rulesOf(spec: Spec): OwnRule[] {
  const { convert } = spec.preferences.joi;
  const { _rules: rules, _flags: flags } = spec.schema;
  const converts = ({ name, args }: Rule): boolean =>
    ['case', 'trim', 'normalize', 'precision', 'sort'].includes(name) ||
    (name === 'max' && flags.truncate === true && !args?.encoding);
  return rules
    .filter((rule) => !rule.warn && rule.name !== 'items' && rule.name !== 'warning' && rule.args?.enabled !== false)
    .filter((rule) => !(convert && converts(rule)))
    .map((rule) => ({
      name: rule.name,
      args: rule.args ?? {},
      alone: keeping(spec, (other) => other === rule),
      without: keeping(spec, (other) => other !== rule),
    }));
}

/** Whether an extension has its own say on every value of its type. */
export function isExtended(spec: Spec): boolean {
  return spec.opaque.length > 0 && keeping(spec, () => false).opaque.length > 0;
}

export function withoutDependency(spec: ObjectSpec, position: number): Spec {
  return variant(spec, ({ $_terms: terms }) => {
    terms.dependencies = (terms.dependencies as unknown[]).toSpliced(position, 1);
  });
}

export function withoutCustomRules(spec: Spec): Spec {
  return keeping(spec, ({ name }) => name !== 'custom');
}

/** Without the rules that may look at the parts of a value, and the dependencies on some keys. A list keeps its length. */
export function withoutRulesOnParts(spec: Spec, isLeftOut: (key: JoiRef) => boolean): Spec {
  const isOnLength = ({ name }: Rule): boolean => spec.schema.type === 'array' && /^(min|max|length)$/.test(name);
  return variant(keeping(spec, isOnLength), ({ $_terms: terms, _flags: flags }) => {
    // One schema may be changed in two ways at two keys, and Joi lets no two share an id.
    delete flags.id;
    const { dependencies } = terms as Terms;
    if (dependencies)
      terms.dependencies = dependencies.filter(({ key, peers }) => ![key ?? [], peers].flat().some(isLeftOut));
  });
}

/** The spec as it would be if it were optional, and open to more than its `valid()` list. */
export function unrestricted(spec: Spec): Spec {
  return variant(spec, (clone) => {
    clone._flags = { ...clone._flags, presence: 'optional', only: false };
    clone._valids = null;
  });
}

/** An object's spec in which one key may be anything, or missing. */
export function withOpenKey(spec: ObjectSpec, name: string): Spec {
  const anything = spec.schema.$_root.any().optional();
  const opened = (spec.schema as unknown as Joi.ObjectSchema).keys({ [name]: anything });
  return read(live(spec.open ? opened.unknown() : opened), spec.inherited);
}

/** What a step into a schema leads to: a key, an item, the value of a key pattern, or another schema for the same value. */
export type PathStep = { readonly key: string } | 'item' | 'pattern' | 'option' | 'outcome';

const STEPS: Record<string, PathStep | undefined> = {
  items: 'item',
  ordered: 'item',
  patterns: 'pattern',
  matches: 'option',
  whens: 'outcome',
};

/** A schema with those inside it replaced, as far as they describe a part of its value. The tests of conditions stay. */
export function mapParts(schema: Schema, replace: (part: Schema, step: PathStep) => Schema): Schema {
  const each = (part: Schema, { source, name, path, key }: Dictionary & { name: string; path: unknown[] }): Schema => {
    const step = name === 'keys' ? { key: key as string } : STEPS[name];
    const describes = name === 'patterns' ? path[0] === 'rule' : path[0] !== 'is';
    return source === 'terms' && step && describes ? replace(part, step) : part;
  };
  const changed = (schema as unknown as Joi.Schema).$_modify({ each, ref: false } as never);
  return (changed as unknown) === schema ? schema : live(changed.$_mutateRebuild() as unknown as Joi.Schema);
}
