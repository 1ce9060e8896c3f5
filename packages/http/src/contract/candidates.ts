// The schemas that may apply at each place in a value, whichever way conditions and alternatives go.
import type Joi from 'joi';
import { type Branching, type Link, opened, type Schema } from './internals.ts';

export interface Candidate {
  readonly schema: Schema;
  /** The schema that it lies in, and under which key. Links are resolved through these. */
  readonly outer?: Candidate | undefined;
  readonly key?: string | undefined;
  /** For the branch of a `when`, the schema that it is merged into. */
  readonly base?: Candidate | undefined;
  /** Those that decide what is valid and what is stripped, with what it inherits. */
  readonly preferences: Joi.ValidationOptions;
}

function preferencesOf({ _preferences: own }: Schema, inherited: Joi.ValidationOptions): Joi.ValidationOptions {
  const decisive = Object.entries(own ?? {}).filter(([name]) =>
    /^(allowUnknown|stripUnknown|presence|convert)$/.test(name),
  );
  return decisive.length > 0 ? { ...inherited, ...Object.fromEntries(decisive) } : inherited;
}

export function candidateFor(schema: Schema, outer?: Candidate, key?: string): Candidate {
  return { schema, outer, key, preferences: preferencesOf(schema, outer?.preferences ?? {}) };
}

const outcomesOf = (one: Branching): Schema[] =>
  [one.schema, one.concat, one.then, one.otherwise, ...(one.switch ?? []).flatMap(outcomesOf)].filter(
    (schema) => schema !== undefined,
  );

function targetOf(link: Candidate, { type, ancestor = 0, path }: Link): Schema | undefined {
  const around: Candidate[] = [];
  for (let at: Candidate | undefined = link; at; at = at.outer) around.push(at);
  const named = around.flatMap(({ schema, key, base }) =>
    [schema, base?.schema ?? [], schema.$_terms.shared ?? []]
      .flat()
      .filter((one) => (one.$_getFlag('id') ?? (one === schema ? key : undefined)) === path[0]),
  );
  const start = type === 'local' ? named[0] : around.at(ancestor === 'root' ? -1 : ancestor)?.schema;
  const rest = path.slice(type === 'local' ? 1 : 0);
  return start && rest.length > 0 ? opened(start.$_reach(rest)) : start;
}

/** A schema, and all that it may turn into at the same place. */
export function unfolded(one: Candidate, seen: readonly Schema[] = []): Candidate[] {
  if (seen.includes(one.schema)) return [];
  const { whens, matches, link } = one.schema.$_terms;
  if (!whens && !matches && !link) return [one];
  const branches = (whens ?? []).flatMap(outcomesOf).flatMap((schema) => {
    const preferences = preferencesOf(schema, one.preferences);
    // A branch's preferences hold for the keys of its schema too.
    const changed = preferences === one.preferences ? [] : [{ ...one, preferences }];
    return [...changed, ...unfolded({ ...one, schema, base: one, preferences }, [...seen, one.schema])];
  });
  const inner = [
    ...(matches ?? []).flatMap(outcomesOf),
    ...(link ?? []).flatMap(({ ref }) => targetOf(one, ref) ?? []),
  ];
  return [one, ...branches, ...inner.flatMap((schema) => unfolded(candidateFor(schema, one), [...seen, one.schema]))];
}

/** The schemas that one object schema has for a key, also under the names that it is renamed to. */
export function schemasForKey({ schema }: Candidate, name: string): Schema[] {
  const { keys, patterns, renames } = schema.$_terms;
  const renamed = renames?.filter(({ from }) => (typeof from === 'string' ? from === name : from.test(name))) ?? [];
  const declared = keys?.filter(({ key }) => key === name || renamed.some(({ to }) => to === key)) ?? [];
  if (declared.length > 0) return declared.map((one) => one.schema);
  const matching = patterns?.filter((one) => one.regex?.test(name) ?? !one.schema?.validate(name).error) ?? [];
  return matching.map(({ rule }) => rule);
}

export const atKey = (all: readonly Candidate[], name: string): Candidate[] =>
  all.flatMap((one) => schemasForKey(one, name).flatMap((schema) => unfolded(candidateFor(schema, one, name))));

export function schemasForItem({ schema }: Candidate, index: number): readonly Schema[] {
  const { ordered, items = [] } = schema.$_terms;
  return ordered?.[index] ? [ordered[index]] : items;
}

export const atItem = (all: readonly Candidate[], index: number): Candidate[] =>
  all.flatMap((one) => schemasForItem(one, index).flatMap((schema) => unfolded(candidateFor(schema, one))));
