import type { Hint } from '../realistic/types.ts';
import type { Scope } from '../spec/judge.ts';
import type { Condition, Spec } from '../spec/types.ts';
import { cached } from '../util/memo.ts';
import { formatPath, type Path } from '../util/values.ts';

/** A valid value that cases are made from. */
export interface Scene {
  readonly value: unknown;
  /** The index that it was drawn with, so that a redrawn part stays like the rest. */
  readonly index: number;
}

/** How one condition went. */
export interface Turn {
  readonly condition: Condition;
  readonly outcome: Spec | undefined;
  /** Whether what it tested was a default. */
  readonly defaulted: boolean;
  /** What it found. */
  readonly because: BranchTaken | undefined;
}

/** A branch on the way to a site. */
export interface BranchTaken {
  /** As in "when kind is 'card'" or "alternative 2". */
  readonly words: string;
  /** The name of what a condition tested. */
  readonly subject?: string;
}

/** A place in a valid value, with the spec that applies there. */
export interface Site {
  readonly scene: Scene;
  readonly path: Path;
  /** `undefined` for a key that is left out. */
  readonly value: unknown;
  /** The object or array that holds the value. */
  readonly holder: Site | undefined;
  /** The alternatives that this is an option of. */
  readonly optionOf: Site | undefined;
  /** The spec as it is written, and as its conditions and links make it. */
  readonly declared: Spec;
  readonly spec: Spec;
  readonly turns: readonly Turn[];
  /** The same for this place in the schema, in any scene. */
  readonly id: string;
  /** Sorts sites as the schema has them. */
  readonly order: readonly number[];
  /** Whether the spec is that of an enclosing site again. */
  readonly recursive: boolean;
  /** The tests that other keys' conditions apply to this value. */
  readonly tests: readonly Spec[];
  readonly branches: readonly BranchTaken[];
  readonly hint: Hint;
  /** The stream that it was drawn from. */
  readonly stream: number;
  readonly scope: Scope;
  /** An object or array as references see it. */
  view(): object;
}

const listed = new WeakMap<Spec, ReadonlySet<unknown>>();

/** Whether the value is there to be edited, and is no stand-in such as an allowed `null`. */
export function isMade({ value, spec }: Site): boolean {
  return value !== undefined && (spec.only || !cached(listed, spec, () => new Set(spec.allowed.literals)).has(value));
}

export function isKey({ holder, optionOf }: Site): boolean {
  return holder?.spec.type === 'object' && !optionOf;
}

/** Whether a site is one of the keys that its object lists, and not one that a pattern describes. */
export function isDeclaredKey(site: Site): boolean {
  const { holder, declared } = site;
  return isKey(site) && holder?.spec.type === 'object' && holder.spec.keys.some((key) => key.spec === declared);
}

/** The place of an item in a site's array, whether or not it has one there. */
export function itemAt(site: Site, position: number): Site {
  return { ...site, holder: site, path: [...site.path, position] };
}

/** A sentence about a site, fit for the title of a test. */
export function sentence({ path, branches }: Site, what: string): string {
  return `${formatPath(path) || 'the value'} ${what}${branches.length > 0 ? ` (${[...new Set(branches.map(({ words }) => words))].join(', ')})` : ''}`;
}

export function inSchemaOrder({ order: a }: Site, { order: b }: Site): number {
  const first = a.findIndex((rank, i) => rank !== b[i]);
  return first < 0 ? a.length - b.length : (a[first] as number) - (b[first] ?? -Infinity);
}
