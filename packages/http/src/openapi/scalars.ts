// Strings, numbers and dates: which of their rules Joi's conversion is given, and what is mended in its result.
import {
  type DateSpec,
  flaglessSource,
  outlineOf,
  type Spec,
  type StatedRule,
  type StringSpec,
} from '@joinery/core/adapter/schemas';
import Joi from 'joi18';
import { spellsOut } from '../secrets.ts';
import { formatTreatment, TIMESTAMP_OR_DAY } from './formats.ts';
import { andAlso, anyOf, convertedByJoi, described, type Json, type Treatment } from './json.ts';
import { sentenceFor } from './words.ts';

/** The twin with some rules, converted, and then what could not be given to it. A custom rule may change the value, so those after it are only described. */
export function withRules(
  spec: Spec,
  first: Joi.Schema,
  treat: (rule: StatedRule) => Treatment,
  isHidden?: (rule: StatedRule) => boolean,
): Json {
  let [twin, isChanged] = [first, false];
  const [keywords, sentences]: [Json[], string[]] = [[], []];
  for (const rule of outlineOf(spec).rules.filter((one) => !isHidden?.(one))) {
    isChanged ||= !rule.isBuiltIn;
    const treatment = (isChanged && rule.name !== 'items') || rule.refers ? undefined : treat(rule);
    const { limit, base, sign } = rule.args;
    const method = (twin as unknown as Record<string, (argument?: unknown) => Joi.Schema>)[rule.name];
    if (treatment === 'convert') twin = method?.call(twin, limit ?? base ?? sign) ?? twin;
    else if (treatment) keywords.push(treatment);
    else sentences.push(sentenceFor(rule, spec.type));
  }
  return described(andAlso(convertedByJoi(twin), keywords), sentences);
}

function patternTreatment({ args }: StatedRule, anyCase: boolean): Treatment {
  const isInverted = Object(args.options).invert === true;
  const pattern = flaglessSource(args.regex as RegExp, anyCase);
  if (pattern === undefined || (isInverted && anyCase)) return undefined;
  return isInverted ? { not: { pattern } } : { pattern };
}

function lengthTreatment({ name, args }: StatedRule, truncates: boolean): Treatment {
  // A text has no more characters than bytes.
  if (args.encoding)
    return name !== 'min' && /^utf-?8$/.test(String(args.encoding)) ? { maxLength: args.limit } : undefined;
  return truncates && name === 'max' ? {} : 'convert';
}

export function stringSchema(spec: StringSpec, isSecret: boolean): Json {
  const converts = spec.preferences.joi.convert !== false;
  const isRewritten = converts && (spec.replaced.length > 0 || spec.normalize !== undefined);
  const isHidden = ({ name, args }: StatedRule): boolean =>
    isSecret && name === 'pattern' && spellsOut(args.regex as RegExp);
  const treat = (rule: StatedRule): Treatment => {
    if (['case', 'trim', 'normalize'].includes(rule.name)) return converts ? {} : casePattern(rule);
    if (isRewritten) return undefined;
    if (rule.name === 'pattern') return patternTreatment(rule, converts && spec.casing !== undefined);
    return ['min', 'max', 'length'].includes(rule.name)
      ? lengthTreatment(rule, converts && outlineOf(spec).truncates)
      : formatTreatment(rule);
  };
  return withRules(spec, Joi.string(), treat, isHidden);
}

function casePattern({ name, args }: StatedRule): Treatment {
  if (name === 'normalize') return undefined;
  return { not: { pattern: name === 'trim' ? '^\\s|\\s$' : args.direction === 'lower' ? '[A-Z]' : '[a-z]' } };
}

export function numberSchema(spec: Spec & { type: 'number' }): Json {
  const json = numberRules(spec);
  if (json.type !== 'integer' || spec.unsafe) return json;
  const isOpen = (side: string): boolean => !Object.keys(json).some((keyword) => keyword.endsWith(side));
  // Joi turns down a number that JavaScript cannot hold exactly, such as an id of 64 bits.
  return {
    ...json,
    ...(isOpen('inimum') && { minimum: Number.MIN_SAFE_INTEGER }),
    ...(isOpen('aximum') && { maximum: Number.MAX_SAFE_INTEGER }),
  };
}

function numberRules(spec: Spec): Json {
  return withRules(spec, Joi.number(), ({ name, args }) => {
    // A fraction is no exact multiple in binary, so validators turn down what Joi takes.
    if (name === 'multiple') return Number.isInteger(args.base) ? 'convert' : undefined;
    if (name === 'sign') return { [args.sign === 'positive' ? 'exclusiveMinimum' : 'exclusiveMaximum']: 0 };
    return name === 'precision' ? undefined : 'convert';
  });
}

/** Joi's conversion knows only timestamps in ISO form, while a date may be a day, any text that JavaScript reads, or a number. */
export function dateSchema(spec: DateSpec): Json {
  const { type, format, description } = withRules(spec, Joi.date(), () => undefined);
  const [own] = spec.formats;
  const number = { type: 'number', description: `${own === 'unix' ? 'Seconds' : 'Milliseconds'} since 1970.` };
  const forms: Record<string, Json | undefined> = {
    iso: { type, ...TIMESTAMP_OR_DAY },
    unix: anyOf([number, { type, pattern: '^[+-]?\\d' }]),
    javascript: anyOf([number, { type, pattern: '^[+-]?\\d' }]),
  };
  const any = anyOf([{ type, format }, { type, pattern: '\\d' }, number]);
  const json =
    own === undefined ? any : (forms[own] ?? { type, description: `A date in the form ${spec.formats.join(' or ')}.` });
  return described(json, [description as string | undefined]);
}
