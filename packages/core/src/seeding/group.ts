// Relations that have to be chosen together: one with several keys, or several that share a key.
import { fork, hashText } from '../random/hash.ts';
import { permutation } from '../random/permutation.ts';
import { Random } from '../random/random.ts';
import { type SeedBits, seedBits } from '../random/seed.ts';
import type { Dictionary } from '../util/values.ts';
import type { Destination, Misfit, Relation } from './destination.ts';
import type { Try } from './drawer.ts';
import type { Job } from './job.ts';
import { emptyValues, isEmpty } from './keys.ts';
import type { Parent, Pool } from './pool.ts';

/** What was chosen for one relation: a parent, or the values that leave the record without one. */
export type ChosenParent = { readonly relation: Relation } & (
  | { readonly parent: Parent; readonly empty?: undefined }
  | { readonly parent?: undefined; readonly empty: Dictionary }
);

/** A choice can lead to a dead end when three relations share keys in a ring. */
const TRIES = 50;

/** Splits pools into the sets that are connected by shared keys. */
export function connected(pools: readonly Pool[]): Pool[][] {
  let sets: Pool[][] = [];
  for (const pool of pools) {
    const touches = (set: Pool[]): boolean =>
      set.some(({ relation }) => relation.keys.some((key) => pool.relation.keys.includes(key)));
    sets = [...sets.filter((set) => !touches(set)), [...sets.filter(touches).flat(), pool]];
  }
  return sets;
}

/** The keys of a relation that it shares with no other, and that no override sets. */
export function ownKeys(job: Job, { relations }: Destination, relation: Relation): string[] {
  const isShared = (key: string): boolean => relations.some((other) => other !== relation && other.keys.includes(key));
  return relation.keys.filter((key) => !job.overridden.has(key) && !isShared(key));
}

/** The values that leave a record without this parent, if the schema and the database both allow that. */
export function withoutParent(job: Job, relation: Relation, keys: readonly string[]): Dictionary | undefined {
  const empty = emptyValues(
    job,
    keys.filter((key) => relation.nullableKeys.includes(key)),
  );
  return Object.keys(empty).length > 0 ? empty : undefined;
}

export class ParentGroup {
  /** The keys that overrides set. Parents can then be chosen only once the record is made. */
  readonly overridden: readonly string[];
  private readonly pools: readonly Pool[];
  private readonly empties: ReadonlyMap<Pool, Dictionary | undefined>;
  private readonly bits: SeedBits;
  private readonly label: number;
  /** Goes through the first pool without repeats, where each of its parents may have only one record. */
  private readonly order: ((position: number) => number) | undefined;

  constructor(job: Job, destination: Destination, pools: readonly Pool[]) {
    const emptyFor = ({ relation }: Pool) => withoutParent(job, relation, ownKeys(job, destination, relation));
    this.empties = new Map(pools.map((pool) => [pool, emptyFor(pool)]));
    const isSingle = ({ relation }: Pool): boolean =>
      destination.unique.some(
        ({ keys }) => keys.length === relation.keys.length && keys.every((key) => relation.keys.includes(key)),
      );
    const rank = (pool: Pool): number => (this.empties.get(pool) ? 2 : 0) + (isSingle(pool) ? 0 : 1);
    this.pools = pools.toSorted((a, b) => rank(a) - rank(b));
    const keys = [...new Set(pools.flatMap(({ relation }) => relation.keys))];
    this.overridden = keys.filter((key) => job.overridden.has(key));
    this.bits = seedBits(job.options.seed);
    this.label = hashText(keys.join());
    this.dropDeadEnds();
    const [first] = this.pools as [Pool];
    this.order = isSingle(first) ? permutation(first.parents.length, fork(this.bits.low, this.label)) : undefined;
  }

  /** How many records can have a parent, where each needs one of its own. */
  get capacity(): number {
    const [first] = this.pools as [Pool];
    return this.order && !this.empties.get(first) && this.overridden.length === 0 ? first.parents.length : Infinity;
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

  /** A link for each relation, all of which agree with each other and with the `known` values. */
  choose({ index, attempt }: Try, known: Dictionary): ChosenParent[] | Misfit {
    const random = new Random(this.bits, index).seek(this.label + attempt);
    for (let tries = 1; ; tries++) {
      const found = this.attempt(random, { ...known }, tries === 1 ? index : undefined);
      if (Array.isArray(found) || tries === TRIES) return found;
    }
  }

  private attempt(random: Random, known: Dictionary, position: number | undefined): ChosenParent[] | Misfit {
    const links: ChosenParent[] = [];
    for (const pool of this.pools) {
      const { relation } = pool;
      // A key that is empty lifts the whole constraint, so the rest of it may be anything.
      if (relation.keys.some((key) => Object.hasOwn(known, key) && isEmpty(known[key]))) continue;
      const candidates = pool.matching(known);
      const inOrder = position !== undefined && this.order !== undefined && candidates === this.pools[0]?.parents;
      const empty = this.empties.get(pool);
      if (candidates.length === 0 || (empty && inOrder && position >= candidates.length)) {
        if (!empty) return { key: this.overridden[0] ?? relation.keys.join(', '), reason: pool.shortage };
        links.push({ relation, empty });
        continue;
      }
      const place =
        (inOrder ? this.order?.(position % candidates.length) : undefined) ??
        pool.placeAmong(candidates.length, random);
      const parent = candidates[place] as Parent;
      links.push({ relation, parent });
      Object.assign(known, pool.valuesOf(parent));
    }
    return links;
  }
}
