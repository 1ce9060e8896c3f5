// Decides how long an array is and which schema each position is drawn from.
import type { Random } from '../../random/random.ts';
import { basic } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ArraySpec, Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { Policy } from '../draw/policy.ts';
import type { Run } from '../state/run.ts';

export interface ArrayLayout {
  /** The specs of the first positions. Those after them come from `rest`, in turn. */
  readonly first: readonly Spec[];
  readonly rest: readonly Spec[];
  /** The array cannot be shorter, and should be `length` long. */
  readonly needed: number;
  readonly length: number;
  /** The `has()` schemas that some position should meet as well. */
  readonly extra: ReadonlyMap<number, readonly Spec[]>;
}

const NO_EXTRA = new Map<number, Spec[]>();

const canBe = (item: Spec, wanted: Spec): boolean => meet(item, wanted).type !== 'never';

function itemSpecsOf(spec: ArraySpec): readonly Spec[] {
  if (spec.items.length > 0) return spec.items.filter((item) => item.presence !== 'forbidden');
  return spec.ordered.length > 0 ? [] : [basic(spec, 'any')];
}

export class LayoutPlanner {
  /** The fewest and the most items that the item schemas allow, and the fewest nodes that one takes. */
  readonly fewest: number;
  readonly most: number;
  readonly lightest: number;
  private readonly spec: ArraySpec;
  private readonly policy: Policy;
  private readonly items: readonly Spec[];
  private readonly required: readonly Spec[];
  /** The items that need not recurse. */
  private readonly leaves: readonly Spec[];
  /** For each `has()`, the items that can also be what it asks for. */
  private readonly hosts = new Map<Spec, Spec[]>();

  constructor(spec: ArraySpec, policy: Policy) {
    const { ordered } = spec;
    const isRequired = (item: Spec): boolean => item.presence === 'required';
    this.spec = spec;
    this.policy = policy;
    this.items = itemSpecsOf(spec);
    this.required = spec.items.filter(isRequired);
    this.leaves = this.items.filter((item) => !traitsOf(item).mustLink);
    const neededOrdered = this.required.length > 0 ? ordered.length : ordered.findLastIndex(isRequired) + 1;
    this.fewest = Math.max(neededOrdered + this.required.length, Math.min(spec.has.length, 1));
    this.most = this.items.length > 0 ? Infinity : ordered.length;
    const lightest = Math.min(...this.items.map((item) => traitsOf(item).weight));
    this.lightest = lightest <= policy.limits.nodes ? lightest : 1;
  }

  plan(run: Run, stream: number, random: Random, min: number, max: number): ArrayLayout {
    const { spec, policy, items, required } = this;
    const needed = Math.max(min, this.fewest);
    const rest = this.restFor(run, random);
    const whole = spec.ordered.length + (policy.felicity ? rest.length : required.length);
    const usual = this.usualLength(run, stream, random, min, whole);
    const length = Math.max(needed, Math.min(usual, max, this.most));
    // Each item in the order given if there is room, else the required ones. Joi matches those first, one each.
    const listsAll = policy.felicity && rest === items && length >= whole;
    const first = required.length === 0 ? spec.ordered : [...spec.ordered, ...(listsAll ? items : required)];
    const layout = { first, rest, needed, length, extra: NO_EXTRA };
    // A `has()` may take an item only by converting it, which narrowing cannot foresee.
    const ignoresHas = spec.has.length === 0 || (run.variation.isWild && random.chance(0.2));
    return ignoresHas ? layout : this.withHas(run, random, layout);
  }

  /** The item schemas that the free positions take in turn. */
  private restFor({ position, variation }: Run, random: Random): readonly Spec[] {
    const rest = position.isClosing && this.leaves.length > 0 ? this.leaves : this.items;
    if (rest.length < 2) return rest;
    // Joi cannot sort items of different types.
    if (variation.isRetry && (this.spec.sort || random.chance(0.3))) return [random.pick(rest)];
    return variation.isWild || !this.policy.felicity ? random.shuffle(rest) : rest;
  }

  /** `whole` is the length that shows each item schema that should be shown. */
  private usualLength(
    { position, variation }: Run,
    stream: number,
    random: Random,
    min: number,
    whole: number,
  ): number {
    const { isWild } = variation;
    let length = Math.max(whole, this.spec.has.length, random.int(1, isWild ? 6 : 3));
    if (!this.policy.felicity && min > 1) length = Math.max(length, min + random.below(3));
    if (isWild && random.chance(0.3)) length = Math.max(min, this.fewest) + random.below(2);
    return (position.isClosing && this.leaves.length === 0) || variation.flipsPlace(stream, true) ? 0 : length;
  }

  /** Gives each `has()` a position. Each gets an item of its own at first, but one item may have to meet several. */
  private withHas(run: Run, random: Random, { first, rest, needed, length }: ArrayLayout): ArrayLayout {
    const { has } = this.spec;
    const placed = Array.from(
      { length: Math.min(length, first.length + has.length) },
      (_, i) => first[i] ?? (rest[i % rest.length] as Spec),
    );
    const extra = new Map<number, Spec[]>();
    for (const wanted of has) {
      const shares = run.isRetry && random.chance(0.5);
      const hosts = cached(this.hosts, wanted, () => this.items.filter((item) => canBe(item, wanted)));
      const fitting = [...placed.keys()].filter((i) =>
        i < first.length ? canBe(placed[i] as Spec, wanted) : hosts.length > 0,
      );
      const preferred = fitting.filter((i) => extra.has(i) === shares);
      const position = random.pick([preferred, fitting].find((list) => list.length > 0) ?? [0]);
      if (position >= first.length && !extra.has(position) && hosts.length > 0) placed[position] = random.pick(hosts);
      extra.set(position, [...(extra.get(position) ?? []), wanted]);
    }
    return { first: placed, rest, needed: Math.max(needed, ...[...extra.keys()].map((i) => i + 1)), length, extra };
  }
}
