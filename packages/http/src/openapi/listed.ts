// The values that a schema lists, as allowed, as the only ones, or as excluded.
import { escapeRegex, flaglessSource, isPrimitive, type Spec } from '@joinery/core/adapter/schemas';
import Joi from 'joi18';
import { andAlso, anyOf, asJson, convertedByJoi, described, type Json, NAME } from './json.ts';
import { textOf } from './words.ts';

const inJson = (values: readonly unknown[]): unknown[] => values.map(asJson).filter((value) => value !== undefined);

function enumOf(values: readonly unknown[]): Json {
  const types = new Set(values.map((value) => (value === null ? 'null' : typeof value)));
  const isOneType = types.size === 1 && values.every((value) => isPrimitive(value) && value !== null);
  if (isOneType) return convertedByJoi(Joi.valid(...values));
  return { ...(!types.has('object') && { type: types.size === 1 ? [...types][0] : [...types] }), enum: values };
}

/** Where case does not count, or is changed, each text may be in any. */
function inAnyCase(spec: Spec, values: readonly unknown[]): Json[] {
  const texts = values.filter((value) => typeof value === 'string');
  const ignoresCase = spec.type === 'string' && (spec.insensitive || spec.casing) && texts.length > 0;
  const pattern = ignoresCase && flaglessSource(new RegExp(`^(?:${texts.map(escapeRegex).join('|')})$`), true);
  return pattern ? [{ type: 'string', pattern }] : [];
}

function orNull(own: Json): Json {
  const isSimple =
    typeof own.type === 'string' &&
    !own[NAME] &&
    !['enum', 'not', 'allOf', 'anyOf', 'oneOf'].some((keyword) => keyword in own);
  return isSimple ? { ...own, type: [own.type, 'null'] } : anyOf([own, { type: 'null' }]);
}

/** `own` is the schema for the values that are not listed. */
export function withListed(spec: Spec, own: Json): Json {
  const { literals, references } = spec.allowed;
  if (references.length > 0)
    return described({}, [
      `It ${spec.only ? 'has to' : 'may'} be ${[...references.map(({ source }) => source), ...literals].map(textOf).join(' or ')}.`,
    ]);
  const values = inJson([...literals, ...(spec.type === 'boolean' && !spec.only ? spec.spellings : [])]);
  // A date has many spellings, and so has a boolean.
  const isClosed = spec.only && spec.type !== 'date' && !(spec.type === 'boolean' && spec.spellings.length > 0);
  if (isClosed) return values.length > 0 ? anyOf([enumOf(values), ...inAnyCase(spec, values)]) : { not: {} };
  const excluded = inJson(spec.excluded.literals.filter(isPrimitive));
  const rest = excluded.length > 0 ? andAlso(own, [{ not: { enum: excluded } }]) : own;
  const others = values.filter((value) => value !== null);
  const { minLength, ...unbounded } = rest;
  const takesEmpty =
    others.join() === '' &&
    others.length === 1 &&
    minLength === 1 &&
    Object.keys(unbounded).every((keyword) => /^(type|maxLength|description)$/.test(keyword));
  const json = takesEmpty
    ? unbounded
    : others.length > 0
      ? anyOf([rest, enumOf(others), ...inAnyCase(spec, others)])
      : rest;
  return values.includes(null) ? orNull(json) : json;
}
