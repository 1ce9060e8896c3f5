// Numbers the combinations of parents for a unique rule of several, as in a join table. Those of one tenant come first.
import { fork, hashText } from '../../random/hash.ts';
import { permutation } from '../../random/permutation.ts';
import { seedBits } from '../../random/seed.ts';
import type { Destination, UniqueRule } from '../destination.ts';
import type { Try } from '../drawer.ts';
import type { ChosenParent } from '../group.ts';
import type { Job } from '../job.ts';
import type { Parent, Pool } from '../pool.ts';
import type { Kin } from './kin.ts';

const product = (lists: readonly (readonly Parent[])[]): number =>
  lists.reduce((total, { length }) => total * length, 1);

export class Combinations {
  readonly pools: readonly Pool[];
  readonly overridden: readonly string[] = [];
  readonly capacity: number;
  /** For each parent of the first pool, its partners in the others, and the number of its first combination. */
  private readonly blocks: { readonly start: number; readonly lists: readonly (readonly Parent[])[] }[] = [];
  private readonly agreeing: number;
  private readonly all: number;
  /** Up to this index the agreeing ones are gone through again, as the records differ in something else. */
  private readonly repeatsUntil: number;
  private readonly shuffles: Record<'agreeing' | 'all', (position: number) => number>;

  private constructor(job: Job, kin: Kin, pools: readonly Pool[], rule: UniqueRule, total: number) {
    this.pools = pools;
    const [first, ...others] = pools as [Pool, ...Pool[]];
    let start = 0;
    for (const parent of first.parents) {
      const lists = [[parent], ...others.map((pool) => kin.agreeing(pool, kin.tenantsOf(first, parent)))];
      if (product(lists) > 0) this.blocks.push({ start, lists });
      start += product(lists);
    }
    this.agreeing = start;
    this.all = product(pools.map(({ parents }) => parents));
    const isWhole = rule.keys.length === pools.length && !rule.partial;
    const fitsShard =
      pools.some(({ isShardsOwn }) => isShardsOwn) && Math.ceil(total / (job.options.shard?.of ?? 1)) <= start;
    this.repeatsUntil = isWhole ? (fitsShard ? total : 0) : Infinity;
    this.capacity = isWhole && job.countIsWish ? start : Infinity;
    const seed = fork(seedBits(job.options.seed).low, hashText(rule.keys.join()));
    this.shuffles = { agreeing: permutation(start, seed), all: permutation(this.all, seed) };
  }

  /** For the first unique rule that has parents of one scope in two of its keys. */
  static find(
    job: Job,
    { unique }: Destination,
    kin: Kin,
    listed: readonly Pool[],
    total: number,
  ): Combinations | undefined {
    const isAlone = ({ relation }: Pool): boolean => unique.some(({ keys }) => keys.join() === relation.keys.join());
    const scopesOf = (pool: Pool): number => kin.tenantsOf(pool, pool.parents[0] as Parent).filter(Boolean).length;
    for (const rule of unique) {
      const pools = listed.filter(
        ({ relation, parents }) => parents.length > 0 && rule.keys.includes(relation.keys.join()),
      );
      if (pools.filter(({ relation }) => kin.isScoped(relation)).length < 2) continue;
      if (pools.some((pool) => pool.isSkewGiven || isAlone(pool))) continue;
      const found = new Combinations(
        job,
        kin,
        pools.toSorted((a, b) => scopesOf(b) - scopesOf(a)),
        rule,
        total,
      );
      // Where there are too few in any case, the engine says so.
      const suffices = found.all >= total || found.repeatsUntil > 0 || job.countIsWish;
      if (suffices && found.agreeing > 0 && Number.isSafeInteger(found.all)) return found;
    }
    return undefined;
  }

  choose({ index, isRelaxed }: Try): ChosenParent[] {
    const { agreeing, all, shuffles } = this;
    if (index >= agreeing && (index >= this.repeatsUntil || isRelaxed))
      return this.combination(
        this.pools.map(({ parents }) => parents),
        shuffles.all((index - agreeing) % all),
      );
    const number = shuffles.agreeing(index % agreeing);
    const { start, lists } = this.blockOf(number);
    return this.combination(lists, number - start);
  }

  private blockOf(number: number): Combinations['blocks'][number] {
    let [low, high] = [0, this.blocks.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.blocks[middle]?.start as number) <= number) low = middle;
      else high = middle - 1;
    }
    return this.blocks[low] as Combinations['blocks'][number];
  }

  private combination(lists: readonly (readonly Parent[])[], number: number): ChosenParent[] {
    let rest = number;
    return lists.map((list, i) => {
      const parent = list[rest % list.length] as Parent;
      rest = Math.floor(rest / list.length);
      return { relation: (this.pools[i] as Pool).relation, parent };
    });
  }
}
