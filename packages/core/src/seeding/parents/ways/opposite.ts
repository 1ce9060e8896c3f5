// Two keys that name the opposite ends of something, such as a sender and a recipient, get different parents.

import { snakeCase } from '../../../util/names.ts';
import { haveSameParents } from '../../destination.ts';
import { isEmpty, printOf } from '../../values.ts';
import type { Situation, Way } from '../way.ts';

const OTHER_END =
  /(^|_)(follower|followed|followee|following|friend|blocked|muted|recipient|receiver|invitee|buyer|to|target|destination|arrival|away|related)(_|$)/;

/** It chooses nothing, and only turns a record down. */
export function oppositeWays({ plan: { destination }, pools }: Situation): Way[] {
  return pools.flatMap(({ relation, parents }) => {
    const [twin, third] = destination.relations.filter((one) => one !== relation && haveSameParents(one, relation));
    if (!twin || third || parents.length < 2 || relation.keys.length > 1) return [];
    const [key, other] = [relation.keys.join(), twin.keys.join()];
    const isPair = destination.unique.some(({ keys }) => keys.includes(key) && keys.includes(other));
    if (!isPair && ![key, other].some((name) => OTHER_END.test(snakeCase(name)))) return [];
    const revise: Way['revise'] = ({ attempt, record }) => {
      const isSame = !isEmpty(record[key]) && printOf(record[key]) === printOf(record[other]);
      return isSame && !attempt.isRelaxed ? { key, reason: `${key} and ${other} name the same parent` } : undefined;
    };
    return [{ relations: [], revise }];
  });
}
