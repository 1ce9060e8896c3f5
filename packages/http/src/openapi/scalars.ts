// Strings, numbers and dates: which of their rules Joi's conversion is given, and what is mended in its result.
import {
  type DateSpec,
  flaglessSource,
  outlineOf,
  type Spec,
  type StatedRule,
  type StringSpec,
} from '@joinery/core/adapter';
import Joi from 'joi18';
import { andAlso, anyOf, convertedByJoi, described, type Json } from './json.ts';
import { sentenceFor } from './words.ts';

/** A rule for the twin that Joi converts, keywords that say it better, or `undefined` if only words can. */
export type Treatment = 'convert' | Json | undefined;

const ISO_START = '^[+-]?\\d{4}';
/** Joi calls these formats, but JSON Schema has none of their names, or means less by them. */
const PATTERNS: Record<string, string | undefined> = {
  alphanum: '^[a-zA-Z0-9]+$',
  token: '^\\w+$',
  hex: '^(0[xX])?[0-9a-fA-F]+$',
  base64: '^[\\w+/=-]*$',
  dataUri: '^data:',
  creditCard: '^\\d+$',
  isoDuration: '^P',
  domain: '^[^\\s@/:]+$',
  hostname: '^[^\\s@/]+$',
  ip: '^[\\da-fA-FvV][^\\s]*[.:]|^::',
};
const TIMESTAMP_OR_DAY = { anyOf: [{ format: 'date-time' }, { format: 'date' }, { pattern: ISO_START }] };

/** The twin with some rules, converted, and then what could not be given to it. A custom rule may change the value, so those after it are only described. */
export function withRules(spec: Spec, first: Joi.Schema, treat: (rule: StatedRule) => Treatment): Json {
  let [twin, isChanged] = [first, false];
  const [keywords, sentences]: [Json[], string[]] = [[], []];
  for (const rule of outlineOf(spec).rules) {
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

function formatTreatment({ name, args }: StatedRule): Treatment {
  const options = Object(args.options);
  if (name === 'isoDate') return TIMESTAMP_OR_DAY;
  if (name === 'email') return options.multiple || options.minDomainSegments < 2 ? { pattern: '@' } : 'convert';
  if (name === 'uri')
    return options.allowRelative || options.relativeOnly
      ? { format: 'uri-reference' }
      : options.allowQuerySquareBrackets
        ? { pattern: ':' }
        : 'convert';
  if (name === 'guid')
    return (options.separator ?? '-') === '-' && !options.wrapper ? 'convert' : { pattern: '[\\da-fA-F]{8}' };
  return PATTERNS[name] === undefined ? undefined : { pattern: PATTERNS[name] };
}

function lengthTreatment({ name, args }: StatedRule, truncates: boolean): Treatment {
  // A text has no more characters than bytes.
  if (args.encoding)
    return name !== 'min' && /^utf-?8$/.test(String(args.encoding)) ? { maxLength: args.limit } : undefined;
  return truncates && name === 'max' ? {} : 'convert';
}

export function stringSchema(spec: StringSpec): Json {
  const converts = spec.preferences.joi.convert !== false;
  const isRewritten = converts && (spec.replaced.length > 0 || spec.normalize !== undefined);
  return withRules(spec, Joi.string(), (rule) => {
    if (['case', 'trim', 'normalize'].includes(rule.name)) return converts ? {} : casePattern(rule);
    if (isRewritten) return undefined;
    if (rule.name === 'pattern') return patternTreatment(rule, converts && spec.casing !== undefined);
    return ['min', 'max', 'length'].includes(rule.name)
      ? lengthTreatment(rule, converts && outlineOf(spec).truncates)
      : formatTreatment(rule);
  });
}

function casePattern({ name, args }: StatedRule): Treatment {
  if (name === 'normalize') return undefined;
  return { not: { pattern: name === 'trim' ? '^\\s|\\s$' : args.direction === 'lower' ? '[A-Z]' : '[a-z]' } };
}

export function numberSchema(spec: Spec): Json {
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
