// A pin fixes a value, or parts of one, before the rest is drawn around it.
import { types } from 'node:util';
import type { DrawFunction } from '../../options/types.ts';
import { build, roomFor } from '../../spec/demands.ts';
import { tighten, UNBOUNDED } from '../../spec/range.ts';
import type { Spec } from '../../spec/types.ts';
import { copy, type Dictionary, isPlainObject, isPrimitive, setKey } from '../../util/values.ts';
import { contextFor } from '../layers/user-generator.ts';
import type { Run } from '../state/run.ts';
import { FAIL, type Node } from './node.ts';
import { blameTargets } from './references.ts';
import { examine, rejected } from './verify.ts';

/** A `soft` pin leaves it to the schema whether its key is there. */
export type Pin = { readonly soft?: boolean } & (
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'function'; readonly make: DrawFunction }
  /** Some keys of an object, or some positions of an array. With `length`, all of an array. */
  | { readonly kind: 'parts'; readonly parts: ReadonlyMap<string, Pin>; readonly length?: number }
  /** Made by the node or its domain, and so known to be valid. */
  | { readonly kind: 'draw'; readonly draw: (run: Run, key: number, node: Node) => unknown }
);

export function toPin(given: unknown, seen: readonly unknown[] = []): Pin {
  if (typeof given === 'function') return { kind: 'function', make: given as DrawFunction };
  if ((!isPlainObject(given) && !Array.isArray(given)) || seen.includes(given)) return { kind: 'value', value: given };
  const entries = Array.isArray(given)
    ? Array.from(given, (item, i) => [String(i), item] as const)
    : Object.entries(given);
  const parts = new Map(entries.map(([key, part]) => [key, toPin(part, [...seen, given])]));
  return Array.isArray(given) ? { kind: 'parts', parts, length: given.length } : { kind: 'parts', parts };
}

export function pinAt(path: readonly string[], pin: Pin): Pin {
  return path.reduceRight<Pin>(
    (inner, key) => ({ kind: 'parts', parts: new Map([[key, inner]]), soft: pin.soft ?? false }),
    pin,
  );
}

/** Both pins, with `over` winning where they differ. Arrays replace. */
export function mergePins(under: Pin | undefined, over: Pin | undefined): Pin | undefined {
  if (under?.kind !== 'parts' || over?.kind !== 'parts' || over.length !== undefined) return over ?? under;
  const parts = new Map(under.parts);
  for (const [key, pin] of over.parts) parts.set(key, mergePins(parts.get(key), pin) as Pin);
  return { ...under, parts, soft: Boolean(under.soft && over.soft) };
}

export function partOf(pin: Pin | undefined, key: string | number): Pin | undefined {
  return pin?.kind === 'parts' ? pin.parts.get(typeof key === 'string' ? key : String(key)) : undefined;
}

/** Calls a function pin. For a key that holds a function, the function is the value. */
export function settle(run: Run, spec: Spec, key: number, pin: Pin): Pin {
  if (pin.kind !== 'function') return pin;
  if (spec.type === 'object' && spec.shell?.kind === 'function') return { kind: 'value', value: pin.make };
  const made = pin.make(contextFor(run, key));
  return typeof made === 'function' ? { kind: 'value', value: made } : toPin(made);
}

export function removes(pin: Pin): boolean {
  return pin.kind === 'value' && pin.value === undefined;
}

/** A pin as a value, with nothing filled in. */
export function pinnedValue(run: Run, key: number, pin: Pin): unknown {
  if (pin.kind === 'value') return copy(pin.value);
  if (pin.kind === 'function') return copy(pin.make(contextFor(run, key)));
  if (pin.kind === 'draw') return undefined;
  const value = (pin.length === undefined ? {} : []) as Dictionary;
  for (const [name, part] of pin.parts) {
    if (!removes(part) || pin.length !== undefined) setKey(value, name, pinnedValue(run, key, part));
  }
  return value;
}

function takesParts(spec: Spec, pin: Pin): boolean {
  if (pin.kind !== 'parts' || spec.only || spec.presence === 'forbidden') return false;
  if (spec.type === 'object') return pin.length === undefined;
  if (spec.type === 'array') return pin.length !== undefined || [...pin.parts.keys()].every((key) => /^\d+$/.test(key));
  return spec.type === 'alternatives' || spec.type === 'conditional' || spec.type === 'link';
}

/** Draws a node under a pin, if there is one. */
export function drawPinned(run: Run, node: Node, key: number, given: Pin | undefined): unknown {
  if (!given) return node.draw(run, key);
  const { spec } = node;
  const pin = settle(run, spec, key, given);
  if (pin.kind === 'draw') return pin.draw(run, key, node);
  if (takesParts(spec, pin)) return node.draw(run, key, pin);
  if (pin.soft) return node.draw(run, key);
  const value = pinnedValue(run, key, pin);
  const verdict = examine(run, spec, value);
  if (!verdict.error) return value;
  rejected(run, 'override', spec, value, verdict);
  askTargetsToFollow(run, spec, value);
  return FAIL;
}

/** A pinned value cannot move, so the keys that it refers to have to. */
function askTargetsToFollow(run: Run, spec: Spec, value: unknown): void {
  if (value === undefined) return;
  for (const reference of spec.only ? spec.allowed.references : []) {
    if (!reference.plain || !(isPrimitive(value) || types.isDate(value))) continue;
    const same = build(spec, (joi) => joi.valid(value).required());
    const demand = reference.list
      ? build(spec, (joi) =>
          joi
            .array()
            .has(same.schema as never)
            .required(),
        )
      : same;
    blameTargets(run, reference.targets, demand);
  }
  const size =
    spec.type === 'date'
      ? new Date(value as string).getTime()
      : spec.type === 'number'
        ? Number(value)
        : (value as string)?.length;
  if (!Number.isFinite(size)) return;
  for (const bound of spec.bounds)
    blameTargets(run, bound.reference.targets, roomFor(spec, bound, tighten(UNBOUNDED, 'length', size)));
}
