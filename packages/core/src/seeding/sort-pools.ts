// Decides how each relation with stored parents gets one: from a list in the schema, or chosen with others beforehand.
import { dropLoners, tenantPools } from './agreement/choosing.ts';
import { Combinations } from './agreement/combinations.ts';
import type { Destination } from './destination.ts';
import { connected, ParentGroup, withoutParent } from './group.ts';
import type { Job } from './job.ts';
import type { Pool } from './pool.ts';
import type { Parentage } from './records.ts';

export interface SortedPools {
  readonly listed: readonly Pool[];
  readonly groups: readonly ParentGroup[];
  readonly combinations: Combinations | undefined;
}

export function sortPools(
  job: Job,
  destination: Destination,
  { per, kin, ...parentage }: Parentage,
  total: number,
): SortedPools {
  const pools = [...parentage.pools, ...tenantPools(job, destination, kin)];
  dropLoners(job, destination, kin, pools, total);
  // A one-to-one key that may be empty is so once the parents are used up, which no list can say.
  const runsOut = ({ relation, parents }: Pool): boolean =>
    parents.length > 0 &&
    parents.length < total &&
    destination.unique.some(({ keys }) => keys.join() === relation.keys.join()) &&
    withoutParent(job, relation, relation.keys) !== undefined;
  const isSingle = ([first, ...others]: Pool[]): boolean =>
    others.length === 0 &&
    first?.relation.keys.length === 1 &&
    !runsOut(first) &&
    !per?.keys.includes(first.relation.keys[0] as string);
  const sets = connected(pools);
  const single = sets.filter(isSingle).flat();
  const combinations = Combinations.find(job, destination, kin, single, total);
  return {
    listed: single.filter((pool) => !combinations?.pools.includes(pool)),
    groups: sets.filter((set) => !isSingle(set)).map((set) => new ParentGroup(job, destination, set)),
    combinations,
  };
}
