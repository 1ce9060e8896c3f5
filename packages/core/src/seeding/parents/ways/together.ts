// Relations that have to be chosen together: one with several keys, or several that share a key.

import { fork, hashText } from '../../../random/hash.ts';
import { permutation } from '../../../random/permutation.ts';
import { Random } from '../../../random/random.ts';
import { type SeedBits, seedBits } from '../../../random/seed.ts';
import type { Dictionary } from '../../../util/values.ts';
import { ownKeys, withoutParent } from '../../call/keys.ts';
import { isUniqueAlone, type Relation } from '../../destination.ts';
import type { TablePlan } from '../../plan/table.ts';
import type { BadValue } from '../../store.ts';
import { isEmpty } from '../../values.ts';
import type { Parent, Pool } from '../pool.ts';
import type { Attempt, DraftRecord, ParentChoice, Situation, Way } from '../way.ts';

/** A choice can lead to a dead end when three relations share keys in a ring. */
const TRIES = 50;

/** Splits pools into the sets that are connected by shared keys. */
function connected(pools: readonly Pool[]): Pool[][] {
  let sets: Pool[][] = [];
  for (const pool of pools) {
    const touches = (set: Pool[]): boolean =>
      set.some(({ relation }) => relation.keys.some((key) => pool.relation.keys.includes(key)));
    sets = [...sets.filter((set) => !touches(set)), [...sets.filter(touches).flat(), pool]];
  }
  return sets;
}

class Together implements Way {
  readonly relations: readonly Relation[];
  readonly capacity: number;
  /** The keys that overrides set. Parents can then be chosen only once the record is drawn. */
  private readonly overridden: readonly string[];
  private readonly pools: readonly Pool[];
  private readonly empties: ReadonlyMap<Pool, Dictionary | undefined>;
  private readonly bits: SeedBits;
  private readonly label: number;
  /** Goes through the first pool without repeats, where each of its parents may have only one record. */
  private readonly order: ((position: number) => number) | undefined;

  constructor({ job, destination }: TablePlan, pools: readonly Pool[]) {
    this.relations = pools.map(({ relation }) => relation);
    this.empties = new Map(
      pools.map((pool) => [pool, withoutParent(job, pool.relation, ownKeys(job, destination, pool.relation))]),
    );
    const isOneToOne = ({ relation }: Pool): boolean =>
      destination.unique.some(
        ({ keys }) => keys.length === relation.keys.length && keys.every((key) => relation.keys.includes(key)),
      );
    const rank = (pool: Pool): number => (this.empties.get(pool) ? 2 : 0) + (isOneToOne(pool) ? 0 : 1);
    this.pools = pools.toSorted((a, b) => rank(a) - rank(b));
    const keys = [...new Set(this.relations.flatMap((relation) => relation.keys))];
    this.overridden = keys.filter((key) => job.overridden.has(key));
    this.bits = seedBits(job.options.seed);
    this.label = hashText(keys.join());
    this.dropDeadEnds();
    const [first] = this.pools as [Pool];
    this.order = isOneToOne(first) ? permutation(first.parents.length, fork(this.bits.low, this.label)) : undefined;
    this.capacity =
      this.order && !this.empties.get(first) && this.overridden.length === 0 ? first.parents.length : Infinity;
  }

  /** Drops the parents that some required relation has no partner for. */
  private dropDeadEnds(): void {
    const required = this.pools.filter((pool) => !this.empties.get(pool));
    const lacking = required.find(({ parents }) => parents.length === 0);
    if (lacking && this.overridden.length === 0) throw lacking.noParents();
    for (const pool of required.length > 1 ? required.toReversed() : []) {
      const hasPartners = (parent: Parent): boolean =>
        required.every((other) => other === pool || other.matching(pool.valuesOf(parent)).length > 0);
      // With none left, the first record says which relation is at fault.
      if (pool.parents.some(hasPartners)) pool.keepOnly(hasPartners);
    }
  }

  choose(attempt: Attempt, chosen: Dictionary): ParentChoice[] | BadValue {
    return this.overridden.length > 0 ? [] : this.agreeingWith(attempt, chosen);
  }

  revise(draft: DraftRecord): BadValue | undefined {
    if (this.overridden.length === 0) return undefined;
    const given = Object.fromEntries(this.overridden.map((key) => [key, draft.record[key]]));
    const found = this.agreeingWith(draft.attempt, { ...draft.chosen, ...given });
    if (!Array.isArray(found)) return found;
    const values = found.flatMap(({ relation, parent }) =>
      (parent?.values ?? []).map((value, i) => [relation.keys[i] as string, value] as const),
    );
    const open = values.filter(([key]) => !(key in given) && key in draft.record);
    if (draft.revise(Object.assign(Object.fromEntries(open), ...found.map(({ empty }) => empty)), given))
      return undefined;
    const key = found.flatMap(({ relation }) => relation.keys).join(', ');
    return { key, reason: `the schema accepts no record with the parents that ${key} can have` };
  }

  /** A choice for each relation, all of which agree with each other and with the `known` values. */
  private agreeingWith({ index, attempt }: Attempt, known: Dictionary): ParentChoice[] | BadValue {
    const random = new Random(this.bits, index).seek(this.label + attempt);
    for (let tries = 1; ; tries++) {
      const found = this.chooseOnce(random, { ...known }, tries === 1 ? index : undefined);
      if (Array.isArray(found) || tries === TRIES) return found;
    }
  }

  /** The pool to blame for a dead end. The one at hand may only have lost the parents that had no partner. */
  private lacking(known: Dictionary, atHand: Pool): Pool {
    const isWhole = (pool: Pool): boolean => !this.empties.get(pool) && pool.parents.length === pool.offered;
    return [atHand, ...this.pools].find((pool) => isWhole(pool) && pool.matching(known).length === 0) ?? atHand;
  }

  private chooseOnce(random: Random, known: Dictionary, position: number | undefined): ParentChoice[] | BadValue {
    const choices: ParentChoice[] = [];
    for (const pool of this.pools) {
      const { relation } = pool;
      // A key that is empty lifts the whole constraint, so the rest of it may be anything.
      if (relation.keys.some((key) => Object.hasOwn(known, key) && isEmpty(known[key]))) continue;
      const candidates = pool.matching(known);
      const inOrder = position !== undefined && this.order !== undefined && candidates === this.pools[0]?.parents;
      const empty = this.empties.get(pool);
      if (candidates.length === 0 || (empty && inOrder && position >= candidates.length)) {
        if (!empty)
          return { key: this.overridden[0] ?? relation.keys.join(', '), reason: this.lacking(known, pool).shortage };
        choices.push({ relation, empty });
        continue;
      }
      const place =
        (inOrder ? this.order?.(position % candidates.length) : undefined) ??
        pool.placeAmong(candidates.length, random);
      const parent = candidates[place] as Parent;
      choices.push({ relation, parent });
      Object.assign(known, pool.valuesOf(parent));
    }
    return choices;
  }
}

/** Takes all but the relations that have one key, all their own. */
export function togetherWays({ plan, pools, total }: Situation): Way[] {
  // A one-to-one key that may be empty is so once the parents are used up, which no list can say.
  const runsOut = ({ relation, parents }: Pool): boolean =>
    parents.length > 0 &&
    parents.length < total &&
    isUniqueAlone(plan.destination, relation.keys) &&
    withoutParent(plan.job, relation) !== undefined;
  const isTied = (pool: Pool): boolean =>
    pool.relation.keys.length > 1 || runsOut(pool) || plan.per?.keys.includes(pool.relation.keys[0] as string) === true;
  return connected(pools)
    .filter((set) => set.length > 1 || set.some(isTied))
    .map((set) => new Together(plan, set));
}
