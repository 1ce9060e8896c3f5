import type { JoiRef, JoiValues, Resolvable } from './internals.ts';
import type { Reference, Target, ValueSet } from './types.ts';

export const NO_VALUES: ValueSet = { literals: [], references: [] };

export function isResolvable(value: unknown): value is Resolvable {
  return typeof (value as Resolvable | null | undefined)?.resolve === 'function';
}

export function readReference(source: Resolvable): Reference {
  const refs = source.refs ? (source.refs() ?? []) : [source as JoiRef];
  const targets = refs.filter((ref) => ref.type === 'value').map((ref) => ({ up: ref.ancestor ?? 0, path: ref.path }));
  const plain = source.type === 'value' && !source.adjust && !source.map && !source.iterables;
  return { source, targets, plain, list: source.in === true, mapped: [...(source.map?.keys() ?? [])], shift: 0 };
}

export function readValues(values: JoiValues | null): ValueSet {
  return values ? { literals: [...values._values], references: [...values._refs].map(readReference) } : NO_VALUES;
}

/** Whether a reference reads the very value that is being made. */
export function isSelf(reference: Reference): boolean {
  return reference.targets.some((target) => target.up === 0);
}

/** The same place, as seen from `levels` further down (or up, if negative). */
export function moveTarget(target: Target, levels: number): Target {
  return target.up === 'root' ? target : { up: target.up + levels, path: target.path };
}

export function shiftReference(reference: Reference, levels: number): Reference {
  const targets = reference.targets.map((target) => moveTarget(target, levels));
  return { ...reference, targets, shift: reference.shift + levels };
}
