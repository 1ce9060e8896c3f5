// Objects and arrays. Joi converts each with open parts, which are then filled in.
import {
  type ArraySpec,
  flaglessSource,
  type ObjectSpec,
  outlineOf,
  type Spec,
  shapesOf,
} from '@joinery/core/adapter/schemas';
import Joi from 'joi18';
import { isSecretInRequest, isSecretName } from '../secrets.ts';
import { branchesOf, conditionOf, isAsSent, type MayShow } from './conditions.ts';
import { andAlso, anyOf, described, type Json } from './json.ts';
import { withRules } from './scalars.ts';

/** Converts a schema inside another. */
export type Inner = (spec: Spec, key?: string) => Json;

export const isRequired = (spec: Spec): boolean =>
  branchesOf(spec)?.every((one) => one.presence === 'required' && !one.failover) === true;

const having = (...keys: string[]): Json => ({
  properties: Object.fromEntries(keys.map((key) => [key, {}])),
  required: keys,
});

/** What each of Joi's rules between keys asks. */
const DEPENDENCIES: Record<string, ((peers: string[], key: string) => Json) | undefined> = {
  and: (peers) => ({
    dependentRequired: Object.fromEntries(peers.map((one) => [one, peers.filter((other) => other !== one)])),
  }),
  nand: (peers) => ({ not: having(...peers) }),
  or: (peers) => ({ anyOf: peers.map((one) => having(one)) }),
  xor: (peers) => ({ oneOf: peers.map((one) => having(one)) }),
  oxor: (peers) => ({
    oneOf: [...peers.map((one) => having(one)), { not: { anyOf: peers.map((one) => having(one)) } }],
  }),
  with: (peers, key) => ({ dependentRequired: { [key]: peers } }),
  without: (peers, key) => ({ dependentSchemas: { [key]: { not: { anyOf: peers.map((one) => having(one)) } } } }),
};

function withDependencies(json: Json, spec: ObjectSpec): Json {
  const isPlain = ([name, ...deeper]: readonly string[]): boolean =>
    deeper.length === 0 &&
    spec.keys.every(
      (key) =>
        key.name !== name ||
        (branchesOf(key.spec)?.every((one) => !one.default && !one.empties && !one.stripped) ?? false),
    );
  return spec.dependencies.reduce((all, { rule, key, peers, hasOwnTest }) => {
    const names = peers.map((path) => path.join('.'));
    const said =
      !hasOwnTest &&
      spec.renames.length === 0 &&
      [...peers, key ?? []].every(isPlain) &&
      DEPENDENCIES[rule]?.(names, key?.[0] ?? '');
    return said
      ? andAlso(all, [said])
      : described(all, [`It has to pass ${rule}(${[key?.join('.') ?? [], ...names].flat().join(', ')}).`]);
  }, json);
}

/** The names that a schema for keys lists, and the texts of its patterns. */
const namesIn = (key: Spec): string[] =>
  shapesOf(key).flatMap((one) => [
    ...one.allowed.literals.map(String),
    ...(one.type === 'string' ? one.patterns.map(({ regex }) => regex.source) : []),
  ]);

/** The keys of a pattern such as `/token/` are secret too. A vague name such as `code` may be. */
const secretNameIn = (key: Spec): string | undefined =>
  namesIn(key).find(isSecretName) ?? namesIn(key).find((name) => isSecretInRequest([name]));

/** JSON Schema would hold a declared key to a pattern too, and a key to every pattern that it matches. */
function otherKeys(spec: ObjectSpec, inner: Inner): Json {
  const { stripUnknown } = spec.preferences.joi;
  const isOpen = spec.open || spec.renames.length > 0 || stripUnknown === true || Object(stripUnknown).objects === true;
  const [first, ...more] = spec.patterns;
  if (!first) return isOpen ? {} : { additionalProperties: false };
  if (!isOpen) {
    const declared = spec.keys.length > 0 ? [{ enum: spec.keys.map(({ name }) => name) }] : [];
    const names = anyOf([
      ...declared,
      ...spec.patterns.map(({ key }) => (key.type === 'string' ? namesFor(key, inner) : {})),
    ]);
    return {
      additionalProperties: anyOf(spec.patterns.map(({ key, value }) => inner(value, secretNameIn(key)))),
      ...(Object.keys(names).length > 0 && { propertyNames: names }),
    };
  }
  const regex =
    first.key.type === 'string' && outlineOf(first.key).rules.length === 1 ? first.key.patterns[0] : undefined;
  const source =
    regex && !regex.invert && more.length + spec.keys.length === 0 ? flaglessSource(regex.regex) : undefined;
  return source === undefined
    ? { description: 'Some other keys have rules of their own.' }
    : { patternProperties: { [source]: inner(first.value, secretNameIn(first.key)) } };
}

/** A key's name is always a string, and a pattern may take an empty one. */
function namesFor(key: Spec, inner: Inner): Json {
  const { type: _, minLength, ...rest } = inner(key);
  return minLength === 1 || minLength === undefined ? rest : { minLength, ...rest };
}

export function objectSchema(spec: ObjectSpec, inner: Inner, mayShow: MayShow): Json {
  const isRenamed = (name: string): boolean =>
    spec.renames.some(({ from, to }) => to === undefined || to === name || from === name || from instanceof RegExp);
  const keepsCount =
    spec.renames.length === 0 &&
    !spec.preferences.joi.stripUnknown &&
    spec.keys.every((key) => branchesOf(key.spec)?.every((one) => !one.default && !one.empties && !one.stripped));
  const frame = withRules(spec, Joi.object(), ({ name }) =>
    keepsCount && ['min', 'max', 'length'].includes(name) ? 'convert' : undefined,
  );
  const required = spec.keys.filter((key) => isRequired(key.spec) && !isRenamed(key.name)).map(({ name }) => name);
  const properties = spec.keys.map(({ name, spec: own }) => [
    name,
    spec.renames.some(({ from }) => from === name) ? {} : inner(own, name),
  ]);
  const others = otherKeys(spec, inner);
  const json = {
    ...frame,
    ...others,
    ...(properties.length > 0 && { properties: Object.fromEntries(properties) }),
    ...(required.length > 0 && { required }),
  };
  const conditions = spec.keys.flatMap(({ name, spec: own }) =>
    spec.renames.length > 0
      ? []
      : conditionOf(spec, own, mayShow, (branch) => ({
          properties: { [name]: inner(branch, name) },
          ...(isRequired(branch) && { required: [name] }),
        })),
  );
  const renames = spec.renames.map(({ from, to }) => `The key ${String(from)} is read as ${to ?? 'another'}.`);
  return described(withDependencies(andAlso(json, conditions), spec), [frame.description as string, ...renames]);
}

export function arraySchema(spec: ArraySpec, inner: Inner): Json {
  const all = [...spec.ordered, ...spec.items];
  const dropsItems = all.some(({ stripped }) => stripped) || Object(spec.preferences.joi.stripUnknown).arrays === true;
  const gainsItems = spec.ordered.some((item) => item.default);
  const frame = withRules(spec, Joi.array(), ({ name, args }) => {
    if (name === 'items' || (name === 'sort' && spec.preferences.joi.convert !== false)) return {};
    if (dropsItems || gainsItems || name === 'sort' || name === 'has') return undefined;
    return name === 'unique' && args.comparator ? undefined : 'convert';
  });
  if (dropsItems) return frame;
  const items = spec.items.length > 0 ? anyOf(spec.items.map((item) => inner(item))) : undefined;
  const least = spec.ordered.findLastIndex(isRequired) + 1 + spec.items.filter(isRequired).length;
  const contained = [...(all.every(isAsSent) ? spec.has : []), ...spec.items.filter(isRequired)];
  const list = andAlso({ ...frame, ...(least > Number(frame.minItems ?? 0) && { minItems: least }) }, [
    spec.ordered.length > 0
      ? { prefixItems: spec.ordered.map((item) => inner(item)), items: items ?? false }
      : items
        ? { items }
        : {},
    ...(spec.items.length > 1 || spec.has.length > 0 ? contained.map((item) => ({ contains: inner(item) })) : []),
  ]);
  return spec.single ? anyOf([list, all.length > 0 ? anyOf(all.map((item) => inner(item))) : {}]) : list;
}
