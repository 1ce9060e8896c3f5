// Numbers the combinations of parents for a unique rule of several, as in a join table. Those of one tenant come first,
// and those that have one parent twice are not among them.

import { fork, hashText } from '../../../random/hash.ts';
import { permutation } from '../../../random/permutation.ts';
import { seedBits } from '../../../random/seed.ts';
import { cached } from '../../../util/memo.ts';
import { haveSameParents, isUniqueAlone, type UniqueRule } from '../../destination.ts';
import { isScoped } from '../../plan/tenants.ts';
import { printOfAll } from '../../values.ts';
import type { ParentFilter } from '../filter.ts';
import type { Parent, Pool } from '../pool.ts';
import type { ParentChoice, Situation, Way } from '../way.ts';

type List = Pick<readonly Parent[], 'length' | 'at'>;
type Lists = readonly List[];

/** One parent of the first pool, with its partners in the others, and the number of its first combination. */
interface Block {
  readonly start: number;
  readonly lists: Lists;
}

const product = (lists: Lists): number => lists.reduce((total, { length }) => total * length, 1);

const places = new WeakMap<readonly Parent[], Map<string, number>>();

/** Some parents without one, and without the cost of a copy. */
function without(parents: readonly Parent[], { stored }: Parent): List {
  const byKey = cached(places, parents, () => new Map(parents.map((one, i) => [printOfAll(one.stored), i])));
  const place = byKey.get(printOfAll(stored));
  return place === undefined ? parents : { length: parents.length - 1, at: (i) => parents[i < place ? i : i + 1] };
}

const areTwins = (a: Pool, b: Pool): boolean => a !== b && haveSameParents(a.relation, b.relation);

function blocksOf(filter: ParentFilter, [first, ...others]: readonly Pool[]): Block[] {
  let end = 0;
  return (first as Pool).parents.flatMap((parent) => {
    const tenants = filter.tenantsOf(first as Pool, parent);
    const partnersIn = (pool: Pool): List => {
      const suitable = filter.suitable(pool, { tenants });
      return areTwins(pool, first as Pool) ? without(suitable, parent) : suitable;
    };
    const lists = [[parent], ...others.map(partnersIn)];
    end += product(lists);
    return product(lists) > 0 ? { start: end - product(lists), lists } : [];
  });
}

function blockWith(blocks: readonly Block[], number: number): Block {
  let [low, high] = [0, blocks.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((blocks[middle] as Block).start <= number) low = middle;
    else high = middle - 1;
  }
  return blocks[low] as Block;
}

function combination(pools: readonly Pool[], lists: Lists, number: number): ParentChoice[] {
  let rest = number;
  return lists.map((list, i) => {
    const parent = list.at(rest % list.length) as Parent;
    rest = Math.floor(rest / list.length);
    return { relation: (pools[i] as Pool).relation, parent };
  });
}

/** `undefined` where there are too few combinations in any case, which the engine then says. */
function wayFor(
  { plan: { job }, parents, total, least }: Situation,
  pools: readonly Pool[],
  rule: UniqueRule,
): Way | undefined {
  const [blocks, everyone] = [blocksOf(parents.filter, pools), pools.map((pool) => pool.parents)];
  const [agreeing, all] = [blocks.reduce((sum, { lists }) => sum + product(lists), 0), product(everyone)];
  const isWhole = rule.keys.length === pools.length && !rule.partial;
  const fitsShard =
    pools.some(({ hasOnlyOwn }) => hasOnlyOwn) && Math.ceil(total / (job.options.shard?.of ?? 1)) <= agreeing;
  // Up to this index the agreeing ones are gone through again, as the records differ in something else.
  const repeatsUntil = isWhole ? (fitsShard ? total : 0) : Infinity;
  if ((all < least && repeatsUntil === 0) || agreeing === 0 || !Number.isSafeInteger(all)) return undefined;
  const seed = fork(seedBits(job.options.seed).low, hashText(rule.keys.join()));
  const [shuffleAgreeing, shuffleAll] = [permutation(agreeing, seed), permutation(all, seed)];
  return {
    relations: pools.map(({ relation }) => relation),
    capacity: isWhole && least === 0 ? agreeing : Infinity,
    choose({ index, isRelaxed }) {
      if (index >= agreeing && (index >= repeatsUntil || isRelaxed))
        return combination(pools, everyone, shuffleAll((index - agreeing) % all));
      const number = shuffleAgreeing(index % agreeing);
      const { start, lists } = blockWith(blocks, number);
      return combination(pools, lists, number - start);
    },
  };
}

/** Takes the relations of the first unique rule that has parents of one scope, or of one table, in two of its keys. */
export function combinedWays(situation: Situation): Way[] {
  const { destination, scopes } = situation.plan;
  const tenantsKnown = (pool: Pool): number =>
    situation.parents.filter.tenantsOf(pool, pool.parents[0] as Parent).filter(Boolean).length;
  for (const rule of destination.unique) {
    const pools = situation.pools.filter(
      ({ relation, parents }) => parents.length > 0 && rule.keys.includes(relation.keys.join()),
    );
    const hasTwin = (pool: Pool): boolean => pools.some((other) => areTwins(pool, other));
    if (pools.filter(({ relation }) => isScoped(scopes, relation)).length < 2 && !pools.some(hasTwin)) continue;
    if (pools.some(({ isSkewGiven, relation }) => isSkewGiven || isUniqueAlone(destination, relation.keys))) continue;
    const way = wayFor(
      situation,
      pools.toSorted((a, b) => tenantsKnown(b) - tenantsKnown(a) || Number(hasTwin(b)) - Number(hasTwin(a))),
      rule,
    );
    if (way) return [way];
  }
  return [];
}
