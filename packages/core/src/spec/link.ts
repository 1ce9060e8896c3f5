import type { Schema } from './internals.ts';
import type { Scope } from './judge.ts';

/** The schema that a link points to from its place, or `undefined` if there is none. */
export function linkTarget(link: Schema, scope: Scope | undefined): Schema | undefined {
  const ref = link.$_terms.link?.[0]?.ref;
  if (!ref) return undefined;
  const scopes: Scope[] = [];
  for (let at = scope; at; at = at.outer) scopes.push(at);
  const local = ref.type === 'local';
  const start = local
    ? named(scopes, ref.path[0])
    : scopes.at(ref.ancestor === 'root' ? -1 : (ref.ancestor ?? 0))?.schema;
  const path = local ? ref.path.slice(1) : ref.path;
  try {
    const target = path.length > 0 ? start?.$_reach(path) : start;
    return target?.type === 'link' ? undefined : target;
  } catch {
    return undefined;
  }
}

function named(scopes: readonly Scope[], id: string | undefined): Schema | undefined {
  for (const { schema, key } of scopes) {
    if ((schema._flags.id ?? key) === id) return schema;
    const shared = schema.$_terms.shared?.find((candidate) => candidate._flags.id === id);
    if (shared) return shared;
  }
  return undefined;
}

/** A link as it was written. */
export function linkName(link: Schema): string {
  return String(link.$_terms.link?.[0]?.ref ?? 'link()')
    .replace(/^ref:local:/, '#')
    .replace(/^ref:/, '');
}
