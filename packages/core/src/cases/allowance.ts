// Each case is a whole value, so a list would grow with the square of its schema. `limits.cases` puts an end to that.
import { branchesOf, childrenOf } from '../spec/traits.ts';
import type { Spec } from '../spec/types.ts';
import { cached } from '../util/memo.ts';

/** What each step costs, where copying one value is 1. */
export const COST = { check: 3, failedOption: 5.5, listedInError: 0.3, site: 40, draw: 40, item: 25, character: 0.1 };

const WIDE = 1000;

const sizes = new WeakMap<object, number>();

/** How many values there are in one. Parts are shared between cases, so each is counted once. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.length < 100 ? 1 : value.length * COST.character * COST.character;
  if (typeof value !== 'object' || value === null) return 1;
  if (ArrayBuffer.isView(value)) return 1 + value.byteLength * COST.character;
  const known = sizes.get(value);
  if (known !== undefined) return known;
  // A listed value may hold itself.
  sizes.set(value, 1);
  const parts = Object.values(value);
  // The wider an object, the more each key costs to copy.
  const forWidth = Array.isArray(value) ? 0 : parts.length ** 2 / WIDE;
  const size = parts.reduce<number>((sum, part) => sum + sizeOf(part), 1 + forWidth);
  sizes.set(value, size);
  return size;
}

/** Notes that an edited value is about as large as the one that it was made from. */
export function sizedLike<T>(edited: T, original: unknown, part: unknown): T {
  if (typeof edited === 'object' && edited !== null && edited !== part)
    sizes.set(edited, sizeOf(original) + sizeOf(part));
  return edited;
}

const breadths = new WeakMap<Spec, number>();

/** The most that Joi may try for one place of a value, at any depth. */
function breadthOf(spec: Spec): number {
  return cached(breadths, spec, () => {
    // An array has a few items, each of which may be tried against all its kinds.
    const kinds = spec.type === 'array' ? (spec.items.length - 1) * 3 : 0;
    const own = (spec.type === 'alternatives' ? spec.options.length : Math.max(0, kinds)) * COST.failedOption;
    return own + [...branchesOf(spec), ...childrenOf(spec)].reduce((most, part) => Math.max(most, breadthOf(part)), 0);
  });
}

export class Allowance {
  readonly limit: number;
  private readonly spec: Spec;
  private spent = 0;
  /** How often something was left out for being too dear. */
  declined = 0;

  constructor(limit: number, spec: Spec) {
    this.limit = limit;
    this.spec = spec;
  }

  get left(): number {
    return this.limit - this.spent;
  }

  get isSpent(): boolean {
    return this.left <= 0;
  }

  /** Pays for something dear beforehand, unless that would take all that is left. */
  affords(values: number): boolean {
    const isAffordable = values <= this.left;
    if (isAffordable) this.spent += values;
    else this.declined++;
    return isAffordable;
  }

  /** Starts again, with so much left. */
  reset(left = this.limit): void {
    this.spent = this.limit - left;
  }

  spend(values: number): void {
    this.spent += values;
  }

  spendOnCheck(value: unknown): void {
    this.spent += sizeOf(value) * COST.check + breadthOf(this.spec);
  }

  /** Joi's error lists all the values that are valid, or excluded. */
  spendOnRefusal({ allowed, excluded }: Spec): void {
    this.spent += (allowed.literals.length + excluded.literals.length) * COST.listedInError;
  }
}
