// The secrets that a schema itself holds, such as the one key that a header may have.
import type Joi from 'joi';
import { added, cached } from '../util/memo.ts';
import { isSecretInRequest, isSecretPath } from '../util/secret-names.ts';
import { mapSecrets, spellsOut } from '../util/secret-values.ts';
import type { Resolvable, Schema } from './internals.ts';
import type { Scope } from './judge.ts';
import { linkTarget } from './link.ts';

type Path = readonly unknown[];

interface HeldSecret {
  readonly path: Path;
  /** Absent where the schema fixes the value without listing it: by a pattern, or by a reference to the context. */
  readonly value?: unknown;
}

/** An expression that refers to nothing is a text like any other. */
function valuesOf(stated: unknown): unknown[] {
  const { resolve, isDynamic, rendered } = Object(stated);
  if (typeof resolve !== 'function') return [stated];
  return isDynamic?.call(stated) === false ? [rendered] : [];
}

function statedValues({ _valids, _invalids, _flags, $_terms }: Schema): unknown[] {
  const listed = [_valids, _invalids].flatMap((list) => [...(list?._values ?? []), ...(list?._refs ?? [])]);
  return [...listed, _flags.default, _flags.failover, ...($_terms.examples ?? [])].flatMap(valuesOf);
}

const isFixed = ({ _flags, _valids, _rules }: Schema): boolean =>
  (_flags.only === true && [...(_valids?._refs ?? [])].some(({ type }) => type !== 'value')) ||
  _rules.some(({ name, args }) => name === 'pattern' && spellsOut(args?.regex as RegExp));

function schemasIn(schema: Schema): [Schema, Found][] {
  const all: [Schema, Found][] = [];
  const each = (inner: Schema, found: Found): void => void all.push([inner, found]);
  (schema as unknown as Joi.Schema).$_modify({ each, ref: false } as never);
  return all;
}

/** The slashes tell it from a key's name. Flags would read as a last word. */
const nameFor = (regex: unknown): string[] => (regex ? [`/${(regex as RegExp).source}/`] : []);

/** The names that a schema for keys lists, and its patterns. */
const namesIn = (keys: Schema): unknown[] => [
  ...(keys._valids?._values ?? []),
  ...keys._rules.flatMap(({ args }) => nameFor(args?.regex)),
  ...schemasIn(keys).flatMap(([inner]) => namesIn(inner)),
];

/** A test is about the key that it refers to, and the keys of a pattern go by the names in it. */
function placesOf(inner: Schema, holder: Schema, path: Path, { name, key, path: inTerm }: Found): Path[] {
  if (name === 'keys') return [[...path, key]];
  const pattern = name === 'patterns' && inTerm[0] === 'rule' && holder.$_terms.patterns?.[inTerm.at(-1) as number];
  const names = pattern ? (pattern.schema ? namesIn(pattern.schema) : nameFor(pattern.regex)) : [];
  if (names.length > 0) return names.map((one) => [...path, one]);
  const subject = name === 'assert' && holder._rules.find(({ args }) => args?.schema === inner)?.args?.subject;
  if (subject) return [[...path, ...((subject as Resolvable).path ?? [])]];
  const isTest = (name === 'whens' || name === 'matches') && inTerm[0] === 'is';
  return [(isTest && holder.$_terms[name]?.[inTerm.at(-1) as number]?.ref?.path) || path];
}

/** Where Joi found a schema inside another. The path runs from the inside out. */
interface Found {
  readonly name: string;
  readonly key?: string;
  readonly path: readonly (string | number)[];
}

function heldAt(schema: Schema, path: Path): HeldSecret[] {
  const held: HeldSecret[] = isSecretPath(path) && isFixed(schema) ? [{ path }] : [];
  const note = (value: unknown, at: Path): unknown => held.push({ path: at, value }) && value;
  // A `code` or a `key` with several values is a choice among names.
  const isSecret = schema._valids?._values.size === 1 ? isSecretInRequest : isSecretPath;
  for (const value of statedValues(schema)) mapSecrets(value, path, note, { isSecret });
  return held;
}

/** What a schema lists, falls back on or gives as an example, for the keys whose names say that they are secret. */
export function secretsHeldBy(root: Joi.Schema): HeldSecret[] {
  const followed = new Map<Schema, Set<string>>();
  function behindLink(scope: Scope, path: Path): HeldSecret[] {
    const target = linkTarget(scope.schema, scope);
    // Links may go round in circles, so each is followed once for each name that it has.
    const name = `${path.at(-1)} ${isSecretPath(path)}`;
    const isNew =
      target &&
      added(
        cached(followed, scope.schema, () => new Set()),
        name,
      );
    return isNew ? heldIn({ schema: target, key: undefined, outer: scope }, path) : [];
  }
  function heldIn(scope: Scope, path: Path): HeldSecret[] {
    const inside = schemasIn(scope.schema).flatMap(([schema, found]) =>
      placesOf(schema, scope.schema, path, found).flatMap((at) =>
        heldIn({ schema, key: found.key || undefined, outer: scope }, at),
      ),
    );
    return [...heldAt(scope.schema, path), ...behindLink(scope, path), ...inside];
  }
  return heldIn({ schema: root as unknown as Schema, key: undefined, outer: undefined }, []);
}
