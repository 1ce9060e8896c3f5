// Decides how long an array is and which schema each position is drawn from.

import type { Random } from '../../random/random.ts';
import { basic } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ArraySpec, Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import type { Policy } from '../draw/policy.ts';
import { Heat, type Run } from '../state/run.ts';

export interface Layout {
  /** The specs of the first positions. Those after them come from `rest`, in turn. */
  readonly first: readonly Spec[];
  readonly rest: readonly Spec[];
  /** The array cannot be shorter, and should be `length` long. */
  readonly needed: number;
  readonly length: number;
  /** The `has()` schemas that some position should meet as well. */
  readonly extra: ReadonlyMap<number, readonly Spec[]>;
}

const usable = (spec: Spec): boolean => spec.presence !== 'forbidden';

function canBe(item: Spec, wanted: Spec): boolean {
  return meet(item, wanted).type !== 'never';
}

export function layoutPlanner(spec: ArraySpec, policy: Policy) {
  const { ordered, has } = spec;
  const required = spec.items.filter((item) => item.presence === 'required');
  const items = spec.items.length > 0 ? spec.items.filter(usable) : ordered.length > 0 ? [] : [basic(spec, 'any')];
  const leaves = items.filter((item) => !traitsOf(item).mustLink);
  const neededOrdered =
    required.length > 0 ? ordered.length : ordered.findLastIndex((item) => item.presence === 'required') + 1;
  const fewest = neededOrdered + required.length;
  const most = items.length > 0 ? Infinity : ordered.length;
  const hosts = new Map<Spec, Spec[]>();
  /** The items that can also be what a `has()` asks for. */
  const hostsOf = (wanted: Spec): Spec[] => cached(hosts, wanted, () => items.filter((item) => canBe(item, wanted)));
  const noExtra = new Map<number, Spec[]>();

  function plan(run: Run, key: number, random: Random, min: number, max: number): Layout {
    const wild = run.heat === Heat.wild;
    const needed = Math.max(min, fewest, Math.min(has.length, 1));
    let rest = run.closing && leaves.length > 0 ? leaves : items;
    // Joi cannot sort items of different types.
    if (rest.length > 1 && run.heat !== Heat.first && (spec.sort || random.chance(0.3))) rest = [random.pick(rest)];
    else if (rest.length > 1 && (wild || !policy.felicity)) rest = random.shuffle(rest);

    const whole = ordered.length + (policy.felicity ? rest.length : required.length);
    let length = Math.max(whole, has.length, random.int(1, wild ? 6 : 3));
    if (!policy.felicity && min > 1) length = Math.max(length, min + random.below(3));
    if (wild && random.chance(0.3)) length = needed + random.below(2);
    if ((run.closing && leaves.length === 0) || run.flipped(key, true)) length = 0;
    length = Math.max(needed, Math.min(length, max, most));

    // Each item in the order given if there is room, else the required ones. Joi matches those first, one each.
    const listed = policy.felicity && rest === items && length >= whole;
    const first = required.length === 0 ? ordered : [...ordered, ...(listed ? items : required)];
    // A `has()` may take an item only by converting it, which narrowing cannot foresee.
    if (has.length === 0 || (wild && random.chance(0.2))) return { first, rest, needed, length, extra: noExtra };

    const placed = Array.from(
      { length: Math.min(length, first.length + has.length) },
      (_, i) => first[i] ?? (rest[i % rest.length] as Spec),
    );
    const extra = new Map<number, Spec[]>();
    for (const wanted of has) {
      const share = run.heat !== Heat.first && random.chance(0.5);
      const hosts = hostsOf(wanted);
      const fits = [...placed.keys()].filter((i) =>
        i < first.length ? canBe(placed[i] as Spec, wanted) : hosts.length > 0,
      );
      // Each gets an item of its own at first, but one item may have to meet several.
      const preferred = fits.filter((i) => extra.has(i) === share);
      const position = random.pick(preferred.length > 0 ? preferred : fits.length > 0 ? fits : [0]);
      if (position >= first.length && !extra.has(position) && hosts.length > 0) placed[position] = random.pick(hosts);
      extra.set(position, [...(extra.get(position) ?? []), wanted]);
    }
    return { first: placed, rest, needed: Math.max(needed, ...[...extra.keys()].map((i) => i + 1)), length, extra };
  }

  const lightest = Math.min(...items.map((item) => traitsOf(item).weight));
  return { plan, fewest, most, lightest: lightest <= policy.limits.nodes ? lightest : 1 };
}
