// A relation of which every parent needs a record. The parents take turns.

import type { Parent } from '../pool.ts';
import type { Situation, Way } from '../way.ts';

export function eachParentWays({ pools }: Situation): Way[] {
  return pools
    .filter(({ relation, parents, isSkewGiven }) => relation.isForEachParent && parents.length > 0 && !isSkewGiven)
    .map(({ relation, parents }) => ({
      relations: [relation],
      choose: ({ index }) => [{ relation, parent: parents[index % parents.length] as Parent }],
    }));
}
