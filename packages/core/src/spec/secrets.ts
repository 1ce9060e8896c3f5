// The secrets that a schema itself holds, such as the one key that a header may have.
import type Joi from 'joi';
import { isSecretInRequest, isSecretPath } from '../util/secret-names.ts';
import { mapSecrets, spellsOut } from '../util/secret-values.ts';
import type { Resolvable, Schema } from './internals.ts';

interface HeldSecret {
  readonly path: readonly unknown[];
  /** Absent where the schema fixes the value without listing it: by a pattern, or by a reference to the context. */
  readonly value?: unknown;
}

function statedValues({ _valids, _invalids, _flags, $_terms }: Schema): unknown[] {
  const listed = [_valids, _invalids].flatMap((list) => [...(list?._values ?? [])]);
  const given = [_flags.default, _flags.failover].filter((one) => typeof Object(one).resolve !== 'function');
  return [...listed, ...given, ...($_terms.examples ?? [])];
}

const isFixed = ({ _flags, _valids, _rules }: Schema): boolean =>
  (_flags.only === true && [...(_valids?._refs ?? [])].some(({ type }) => type !== 'value')) ||
  _rules.some(({ name, args }) => name === 'pattern' && spellsOut(args?.regex as RegExp));

/** A test is about the key that it refers to, and the keys of a pattern go by its text. */
function placeOf(
  inner: unknown,
  holder: Schema,
  path: readonly unknown[],
  { name, key, path: inTerm }: Found,
): readonly unknown[] {
  if (name === 'keys') return [...path, key];
  const regex = name === 'patterns' && holder.$_terms.patterns?.find(({ rule }) => rule === inner)?.regex;
  if (regex) return [...path, regex.source];
  const subject = name === 'assert' && holder._rules.find(({ args }) => args?.schema === inner)?.args?.subject;
  if (subject) return [...path, ...((subject as Resolvable).path ?? [])];
  const isTest = (name === 'whens' || name === 'matches') && inTerm[0] === 'is';
  return (isTest && holder.$_terms[name]?.[inTerm.at(-1) as number]?.ref?.path) || path;
}

/** Where Joi found a schema inside another. The path runs from the inside out. */
interface Found {
  readonly name: string;
  readonly key?: string;
  readonly path: readonly (string | number)[];
}

/** What a schema lists, falls back on or gives as an example, for the keys whose names say that they are secret. */
export function secretsHeldBy(given: Joi.Schema, path: readonly unknown[] = []): HeldSecret[] {
  const schema = given as unknown as Schema;
  const held: HeldSecret[] = isSecretPath(path) && isFixed(schema) ? [{ path }] : [];
  const note = (value: unknown, at: readonly unknown[]): unknown => held.push({ path: at, value }) && value;
  // A `code` or a `key` with several values is a choice among names.
  const isSecret = schema._valids?._values.size === 1 ? isSecretInRequest : isSecretPath;
  for (const value of statedValues(schema)) mapSecrets(value, path, note, { isSecret });
  const each = (inner: Joi.Schema, found: Found): void =>
    void held.push(...secretsHeldBy(inner, placeOf(inner, schema, path, found)));
  given.$_modify({ each, ref: false } as never);
  return held;
}
