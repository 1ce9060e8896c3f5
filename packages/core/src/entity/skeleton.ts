import type { Config } from '../options/types.ts';
import { judge, type Scope } from '../spec/judge.ts';
import { linkTarget } from '../spec/link.ts';
import { read } from '../spec/read/index.ts';
import { branchesOf } from '../spec/traits.ts';
import { type AlternativesSpec, isCondition, type LinkSpec, type ObjectSpec, type Spec } from '../spec/types.ts';
import { copy, type Dictionary, setKey } from '../util/values.ts';

interface SkeletonPlace {
  readonly config: Config;
  readonly context: object | undefined;
  readonly scope: Scope;
  readonly ancestors: readonly unknown[];
}

/** A schema's conditions are not applied to a skeleton: there are no values yet to test. */
export function unconditional(spec: Spec): Spec {
  return spec.type === 'conditional' ? spec.base : spec;
}

/** An object with a blank value, or the default, for each key. */
export function skeletonOf(spec: ObjectSpec, root: Spec, config: Config, context: object | undefined): Dictionary {
  return keysOf(spec, {
    config,
    context,
    scope: { schema: root.schema, key: undefined, outer: undefined },
    ancestors: [],
  });
}

function keysOf(spec: ObjectSpec, place: SkeletonPlace): Dictionary {
  const skeleton: Dictionary = {};
  const ancestors = [skeleton, ...place.ancestors];
  for (const { name, spec: given } of spec.keys) {
    const { presence, stripped } = unconditional(given);
    if (stripped || presence === 'forbidden' || (presence === 'optional' && !place.config.includeOptional)) continue;
    setKey(skeleton, name, blank(given, { ...place, ancestors }, name));
  }
  return skeleton;
}

function blank(given: Spec, outer: SkeletonPlace, key?: string): unknown {
  const spec = unconditional(given);
  const place = { ...outer, scope: { schema: given.schema, key, outer: outer.scope } };
  const fallback = place.config.ignoreDefaults ? undefined : defaultOf(spec, place);
  if (fallback !== undefined) return fallback;
  switch (spec.type) {
    case 'number':
      return 0;
    case 'boolean':
      return false;
    case 'array':
      return [];
    case 'object':
      return spec.shell?.kind === 'function' ? null : keysOf(spec, place);
    case 'alternatives':
      return blankOfFirst(spec, place);
    case 'link':
      return blankOfLinked(spec, place);
    default:
      return null;
  }
}

function blankOfFirst(spec: AlternativesSpec, place: SkeletonPlace): unknown {
  const [first] = spec.options;
  const branch = first && isCondition(first) ? (first.cases[0]?.then ?? branchesOf(spec)[0]) : first;
  return branch ? blank(branch, place) : null;
}

/** A link back into an enclosing schema would never end, so it is left `null`. */
function blankOfLinked(spec: LinkSpec, place: SkeletonPlace): unknown {
  const target = linkTarget(spec.schema, place.scope);
  for (let at: Scope | undefined = place.scope; at; at = at.outer) if (at.schema === target) return null;
  return target ? blank(read(target, spec.preferences), place) : null;
}

function defaultOf(spec: Spec, { context, scope, ancestors }: SkeletonPlace): unknown {
  if (!spec.default || spec.default.kind === 'deep') return undefined;
  if (spec.default.kind === 'value') return copy(spec.default.value);
  return copy(judge(spec, undefined, { context, scope, path: () => [], ancestors: () => [...ancestors] }, true).value);
}
