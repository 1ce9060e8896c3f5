// Makes pins of overrides, and draws a value around them.

import type { DrawFunction } from '../../options/types.ts';
import { retryStream } from '../../random/hash.ts';
import { build, roomFor } from '../../spec/demands.ts';
import { tighten, UNBOUNDED } from '../../spec/range.ts';
import type { Spec } from '../../spec/types.ts';
import { isDate } from '../../util/kinds.ts';
import { type Dictionary, isPlainObject, isPrimitive, setKey } from '../../util/values.ts';
import { type Blame, copyOf, type Drawn, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { attemptAt } from './attempt.ts';
import { callUser, isStrayPromise } from './context.ts';
import { ASSOCIATION, type Association, type Node, type Pin } from './node.ts';
import { blamesOn } from './references.ts';
import { examine, rejected } from './verify.ts';

export function toPin(given: unknown, name = '', seen: readonly unknown[] = []): Pin {
  if (typeof given === 'function') return { kind: 'function', make: given as DrawFunction, name };
  const association = (given as { [ASSOCIATION]?: Association } | undefined)?.[ASSOCIATION];
  if (association) return association.pin(name);
  if ((!isPlainObject(given) && !Array.isArray(given)) || seen.includes(given)) return { kind: 'value', value: given };
  const entries = Array.isArray(given)
    ? Array.from(given, (item, i) => [String(i), item] as const)
    : Object.entries(given);
  const parts = new Map(
    entries.map(([key, part]) => [key, toPin(part, name ? `${name}.${key}` : key, [...seen, given])]),
  );
  return Array.isArray(given) ? { kind: 'parts', parts, length: given.length } : { kind: 'parts', parts, given };
}

export function pinAt(path: readonly string[], pin: Pin): Pin {
  return path.reduceRight<Pin>(
    (inner, key) => ({ kind: 'parts', parts: new Map([[key, inner]]), soft: pin.soft ?? false, attempt: pin.attempt }),
    pin,
  );
}

/** A part of an association's value goes to its factory. A whole one takes its place. */
function overAssociation(under: Pin & { kind: 'function' }, association: Association, over: Pin): Pin {
  if (over.kind === 'value') return isPrimitive(over.value) ? over : { isTrusted: true, ...over };
  if (over.kind !== 'parts' || over.length !== undefined) return over;
  if (over.given && association.isWhole(over.given)) return { kind: 'value', value: over.given, isTrusted: true };
  return association.pin(under.name, mergePins(under.overrides, over));
}

/** Stands where the schema is to make the value after all. */
export const DRAWN: Pin = { kind: 'draw', draw: (run, stream, node) => node.draw(run, stream) };

/** Both pins, with `over` winning where they differ. Arrays replace. */
export function mergePins(under: Pin | undefined, over: Pin | undefined): Pin | undefined {
  // A function that gave a repeat is called again with other random numbers.
  if (under?.attempt && over?.kind === 'function') return { ...over, attempt: under.attempt };
  if (under?.kind === 'function' && under.association && over) return overAssociation(under, under.association, over);
  if (under?.kind !== 'parts' || over?.kind !== 'parts' || over.length !== undefined) return over ?? under;
  const parts = new Map(under.parts);
  for (const [key, pin] of over.parts) parts.set(key, mergePins(parts.get(key), pin) as Pin);
  return { ...under, parts, soft: Boolean(under.soft && over.soft), attempt: over.attempt ?? under.attempt };
}

export function partOf(pin: Pin | undefined, key: string | number): Pin | undefined {
  return pin?.kind === 'parts' ? pin.parts.get(typeof key === 'string' ? key : String(key)) : undefined;
}

function callOverride(run: Run, stream: number, pin: Pin & { kind: 'function' }, spec?: Spec): unknown {
  const made = callUser(run, retryStream(stream, pin.attempt ?? 0), pin.make);
  if (!isStrayPromise(made, spec)) return made;
  throw new TypeError(
    `The override for "${pin.name}" returned a promise, but values are built without waiting. Await it first, and pass the result as the override.`,
  );
}

/** Calls a function pin. For a key that holds a function, the function is the value. */
export function settle(run: Run, spec: Spec, stream: number, pin: Pin): Pin {
  if (pin.kind !== 'function') return pin;
  if (spec.type === 'object' && spec.shell?.kind === 'function') return { kind: 'value', value: pin.make };
  const made = callOverride(run, stream, pin, spec);
  if (pin.association) return made === undefined ? DRAWN : { kind: 'value', value: made };
  return typeof made === 'function' ? { kind: 'value', value: made } : settle(run, spec, stream, toPin(made, pin.name));
}

export function givenValue(pin: Pin | undefined, key: string): unknown {
  const part = partOf(pin, key);
  return part?.kind === 'value' ? part.value : undefined;
}

export function hasFunctions(pin: Pin | undefined): boolean {
  if (pin?.kind !== 'parts' || pin.soft) return pin?.kind === 'function';
  return [...pin.parts.values()].some(hasFunctions);
}

export function removes(pin: Pin): boolean {
  return pin.kind === 'value' && pin.value === undefined;
}

/** Whether a key has to be there because it is unique, and its default would be the same in every output. */
export function replacesDefault(pin: Pin | undefined, { default: fallback, presence }: Spec): boolean {
  const isNull = fallback?.kind === 'value' && fallback.value === null;
  return pin?.attempt !== undefined && fallback !== undefined && !isNull && presence !== 'forbidden';
}

/** A pin as a value, with nothing filled in. */
export function pinnedValue(run: Run, stream: number, pin: Pin): Value {
  if (pin.kind === 'value') return copyOf(pin.value);
  if (pin.kind === 'function') return copyOf(callOverride(run, stream, pin));
  if (pin.kind === 'draw') return undefined;
  const value = (pin.length === undefined ? {} : []) as Dictionary;
  for (const [name, part] of pin.parts) {
    if (!removes(part) || pin.length !== undefined) setKey(value, name, pinnedValue(run, stream, part));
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
export function drawPinned(run: Run, node: Node, stream: number, given: Pin | undefined): Drawn {
  if (!given) return node.draw(run, stream);
  const { spec } = node;
  const pin = settle(run, spec, stream, given);
  if (pin.kind === 'draw') return pin.draw(run, stream, node);
  if (takesParts(spec, pin)) return node.draw(run, stream, pin);
  // A value from a list has no parts to pin, so a repeat inside it takes another.
  if (pin.soft) return attemptAt(run, node.draw, stream, pin.attempt ?? 0);
  const value = pinnedValue(run, stream, pin);
  const verdict = examine(run, spec, value);
  if (!verdict.error) return value;
  const failure = rejected(run, 'override', spec, value, verdict);
  // A pinned value cannot move, so the keys that it refers to have to.
  return value === undefined
    ? failure
    : failure.blame([...askToEqual(run, spec, value), ...askForRoom(run, spec, value)]);
}

/** Asks the keys in a `valid()` list to be the value, or to hold it. */
function askToEqual(run: Run, spec: Spec, value: Value): Blame[] {
  if (!spec.only || !(isPrimitive(value) || isDate(value))) return [];
  return spec.allowed.references
    .filter(({ plain }) => plain)
    .flatMap(({ list, targets }) => {
      const same = build(spec, (joi) => joi.valid(value).required());
      const demand = list
        ? build(spec, (joi) =>
            joi
              .array()
              .has(same.schema as never)
              .required(),
          )
        : same;
      return blamesOn(run, targets, demand);
    });
}

/** A number or a date itself, and the length of anything else. */
function sizeOf({ type }: Spec, value: Value): number {
  if (type === 'date') return new Date(value as string).getTime();
  return type === 'number' ? Number(value) : (value as string)?.length;
}

/** Asks the keys that are the value's bounds to let it in. */
function askForRoom(run: Run, spec: Spec, value: Value): Blame[] {
  const size = sizeOf(spec, value);
  if (!Number.isFinite(size)) return [];
  const range = tighten(UNBOUNDED, 'length', size);
  return spec.bounds.flatMap((bound) => blamesOn(run, bound.reference.targets, roomFor(spec, bound, range)));
}

/** A pin with each of its innermost pins changed. */
export function mapPin(pin: Pin, change: (pin: Pin, path: string[]) => Pin, path: string[] = []): Pin {
  if (pin.kind !== 'parts') return change(pin, path);
  return { ...pin, parts: new Map([...pin.parts].map(([key, part]) => [key, mapPin(part, change, [...path, key])])) };
}

export function somePin(pin: Pin | undefined, test: (pin: Pin) => unknown): boolean {
  if (pin?.kind !== 'parts') return pin !== undefined && Boolean(test(pin));
  for (const part of pin.parts.values()) if (somePin(part, test)) return true;
  return false;
}
