// The specs that a path of keys leads to, through branches and the items of arrays.
import { specsForExtra } from './keys.ts';
import { branchesOf } from './traits.ts';
import type { Spec } from './types.ts';

export const isPosition = (name: string | undefined): boolean => /^\d+$/.test(name ?? '');

/** The specs that a value may follow, with an array standing for its items unless a position is named. */
export function shapesOf(spec: Spec, name?: string): Spec[] {
  const items = spec.type === 'array' && !isPosition(name) ? [...spec.ordered, ...spec.items] : [];
  return [spec, ...[...branchesOf(spec), ...items].flatMap((inner) => shapesOf(inner, name))];
}

export function specsAt(spec: Spec, name: string): readonly Spec[] {
  if (spec.type === 'array') return isPosition(name) ? [...spec.ordered, ...spec.items] : [];
  if (spec.type !== 'object') return [];
  const declared = spec.keys.find((key) => key.name === name);
  return declared ? [declared.spec] : specsForExtra(spec, name);
}

export function keysIn(specs: readonly Spec[]): string[] {
  return specs.flatMap((spec) => (spec.type === 'object' ? spec.keys.map((key) => key.name) : []));
}
