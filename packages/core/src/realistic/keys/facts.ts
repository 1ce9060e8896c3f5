// All that the hint for a key depends on in the key's schema.
import { branchesOf } from '../../spec/traits.ts';
import type { Key, Spec } from '../../spec/types.ts';
import type { ValueType } from './reading.ts';

export interface KeyFacts {
  readonly name: string;
  /** Of a list, that of its items. */
  readonly type: ValueType;
  readonly isList: boolean;
  /** Whether its values are listed, and whether it has an example or a default. */
  readonly isListed: boolean;
  readonly isSuggested: boolean;
  readonly isBounded: boolean;
  readonly isShort: boolean;
  readonly isTooSmallForTime: boolean;
  readonly mayBeEmpty: boolean;
}

function leafOf(spec: Spec): Spec {
  const inner =
    spec.type === 'array' ? (spec.items[0] ?? spec.ordered[0]) : branchesOf(spec).find(({ type }) => type !== 'any');
  return inner ? leafOf(inner) : spec;
}

function typeOf({ type, only, allowed }: Spec): ValueType {
  const own = type === 'any' && only ? typeof allowed.literals.find((value) => value !== null) : type;
  if (own === 'link') return 'object';
  return own === 'string' || own === 'number' || own === 'date' || own === 'boolean' || own === 'object' ? own : 'any';
}

export function factsOf({ name, spec }: Key): KeyFacts {
  const { only, examples, default: fallback, presence, allowed, range } = spec;
  const leaf = leafOf(spec);
  return {
    name,
    type: typeOf(leaf),
    isList: spec.type === 'array' || branchesOf(spec).some(({ type }) => type === 'array'),
    isListed: only,
    isSuggested: examples.length > 0 || fallback?.kind === 'value',
    isBounded: range.min > -Infinity || range.max < Infinity,
    isShort: range.max <= 12,
    isTooSmallForTime: leaf.range.max < 1e9,
    mayBeEmpty: presence === 'optional' || allowed.literals.includes(null) || allowed.literals.includes(''),
  };
}
