import type Joi from 'joi';
import { cached } from '../../util/memo.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Rule, Schema } from '../internals.ts';
import { type Preferences, rootPreferences } from '../preferences.ts';
import { NO_VALUES } from '../reference.ts';
import { type BaseType, baseTypeOf, toolkitOf } from '../toolkit.ts';
import type { ConditionalSpec, Spec } from '../types.ts';
import { arrayReader } from './array.ts';
import { COMMON_FLAGS, COMMON_TERMS, type Draft, type Reader, readCommon } from './common.ts';
import { alternativesReader, readOption } from './conditions.ts';
import { functionReader, objectReader } from './object.ts';
import {
  anyReader,
  binaryReader,
  booleanReader,
  dateReader,
  linkReader,
  numberReader,
  symbolReader,
} from './scalars.ts';
import { stringReader } from './string.ts';

const READERS = {
  alternatives: alternativesReader,
  any: anyReader,
  array: arrayReader,
  binary: binaryReader,
  boolean: booleanReader,
  date: dateReader,
  function: functionReader,
  link: linkReader,
  number: numberReader,
  object: objectReader,
  string: stringReader,
  symbol: symbolReader,
} as unknown as Record<BaseType, Reader<Spec>>;

/** Reads a whole schema, under the preferences that it would be validated with. */
export function readRoot(schema: Schema, given?: Joi.ValidationOptions): Spec {
  return read(schema, rootPreferences(toolkitOf(schema), given));
}

/** Reads a schema, as Joi would see it under the given preferences. Each schema is read once. */
export function read(schema: Schema, inherited: Preferences): Spec {
  return cached(inherited.specs, schema, () =>
    schema.$_terms.whens ? readConditional(schema, inherited) : readRules(schema, inherited, schema._rules),
  );
}

function readRules(schema: Schema, inherited: Preferences, rules: readonly Rule[]): Spec {
  const base = baseTypeOf(schema, inherited.toolkit);
  const reader = READERS[base];
  const common = readCommon(schema, inherited, base);
  const child = (nested: Schema): Spec => read(nested, common.preferences);
  const spec = Object.assign(common, reader.start(common, child)) as Draft<Spec>;
  const builtIn = inherited.toolkit.definitions[base].rules;
  for (const rule of rules) {
    const { validate } = schema._definition.rules[rule.method] ?? {};
    const known = rule.method in builtIn && builtIn[rule.method]?.validate === validate;
    const readRule = known ? reader.rules?.[rule.name] : undefined;
    if (readRule) {
      readRule(spec, rule.args ?? {}, rule, child);
    } else if (rule.name !== 'warning') {
      spec.opaque = [...spec.opaque, known ? (rule.args?.method ?? validate) : validate];
      spec.checked = true;
    }
  }
  reader.finish?.(spec);
  spec.checked ||= hasUnknownParts(schema, reader);
  const strict = rules.filter((rule) => !rule.warn || rule.name === 'warning');
  if (strict.length < rules.length) spec.lenient = { ...readRules(schema, inherited, strict), checked: true };
  return spec;
}

function hasUnknownParts({ _flags, $_terms }: Schema, { flags, terms }: Reader<Spec>): boolean {
  for (const flag in _flags) if (!COMMON_FLAGS.includes(flag) && !flags?.includes(flag)) return true;
  for (const term in $_terms) {
    if (($_terms as Dictionary)[term] && !COMMON_TERMS.includes(term) && !terms?.includes(term)) return true;
  }
  return false;
}

function readConditional(schema: Schema, inherited: Preferences): ConditionalSpec {
  const base = read(withoutConditions(schema), inherited);
  // Joi tests conditions before it applies the schema's own preferences.
  const whens = (schema.$_terms.whens ?? []).map((when) =>
    readOption(
      when,
      (test) => read(test, inherited),
      (outcome) => read(outcome, base.preferences),
    ),
  );
  const common = readCommon(schema, inherited, 'any');
  // The rest belongs to the branch that is taken.
  const neutral = { only: false, allowed: NO_VALUES, excluded: NO_VALUES, examples: [], opaque: [], checked: false };
  return { ...common, ...neutral, type: 'conditional', default: undefined, generate: undefined, base, whens };
}

/** The spec that a schema becomes when these outcomes of its conditions apply. Throws where Joi cannot merge them. */
export function readBranch(base: Spec, outcomes: readonly Spec[]): Spec {
  if (base.type === 'link') {
    const presence = outcomes.findLast(({ schema }) => schema._flags.presence)?.presence ?? base.presence;
    // Joi merges them into the target even for a missing value, and may throw or require one then.
    return { ...base, presence, merged: outcomes, absenceChecked: base.absenceChecked || outcomes.length > 0 };
  }
  const merged = outcomes.reduce((schema, outcome) => schema.concat(withoutConditions(outcome.schema)), base.schema);
  return read(merged, base.inherited);
}

/** The same, with Joi's error in place of a throw. Joi would throw it for any value there, so none is valid. */
export function tryBranch(base: Spec, outcomes: readonly Spec[]): Spec | Error {
  try {
    return readBranch(base, outcomes);
  } catch (error) {
    return error as Error;
  }
}

function withoutConditions(schema: Schema): Schema {
  if (!schema.$_terms.whens) return schema;
  const clone = schema.clone();
  clone.$_terms.whens = null;
  return clone;
}
