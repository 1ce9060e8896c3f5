// A relation of a table to itself. Records are written in generations that double in size, and each takes its parent
// from an earlier generation. So they form trees, and no row has to be changed after it was written.

import { hashText } from '../../../random/hash.ts';
import { Random } from '../../../random/random.ts';
import { seedBits } from '../../../random/seed.ts';
import type { Dictionary } from '../../../util/values.ts';
import { topKeys } from '../../call/keys.ts';
import type { TablePlan } from '../../plan/table.ts';
import { isScoped } from '../../plan/tenants.ts';
import { printOfAll, type Tuple } from '../../values.ts';
import { creationAmong, storedTime } from '../facts.ts';
import { ANY_PARENT, type ParentFilter } from '../filter.ts';
import { LateKeys } from '../late-keys.ts';
import type { Pool } from '../pool.ts';
import type { Attempt, Situation, Way } from '../way.ts';

function treeWay(plan: TablePlan, filter: ParentFilter, pool: Pool): Way {
  const { relation } = pool;
  const keys = new LateKeys(plan, relation);
  const madeKey = creationAmong(topKeys(plan.job, plan.destination));
  const timeOf = (record: Dictionary): number => (madeKey === undefined ? -Infinity : storedTime(record[madeKey]));
  const [bits, label] = [seedBits(plan.job.options.seed), hashText(relation.keys.join())];
  // The written records of the current generation, and how many more it takes.
  let [generation, room] = [[] as Tuple[], 0];
  // Where a parent may have only one child, the stored rows may have theirs already.
  if (keys.isSingle) pool.keepOnly(() => false);

  /** The values that give a record its parent, or leave it a root. `undefined` if it has to be its own parent. */
  function valuesFor(
    { index, attempt, isRelaxed }: Attempt,
    record: Dictionary,
    drawn: Dictionary,
  ): Dictionary | undefined {
    const matching = pool.matching(keys.fixedValues(record));
    if (keys.isSingle) {
      const free = matching.splice(-1);
      if (matching.length === 0) room = 0;
      return keys.withParents(drawn, free, 0);
    }
    const criteria = isRelaxed
      ? ANY_PARENT
      : { tenants: filter.tenantsIn(record, (key) => !Object.hasOwn(drawn, key)), time: timeOf(record) };
    const parents = filter.suitable(pool, criteria, matching);
    const place = filter.pick(pool, criteria, parents, new Random(bits, index).seek(label + attempt));
    return keys.withParents(drawn, place === undefined ? [] : parents, place ?? 0);
  }

  return {
    relations: [relation],
    isLate: true,
    revise(draft) {
      room--;
      // Another relation may lie inside the same top-level key.
      const record = { ...draft.record, ...draft.revised };
      const drawn = keys.drawnIn(record);
      if (!drawn) return undefined;
      const values = valuesFor(draft.attempt, record, drawn);
      if (values && draft.revise(values, keys.fixedValues(draft.record))) return undefined;
      // A root that is its own parent ends its generation, so that the next record can refer to it.
      room = 0;
      Object.assign(draft.revised, keys.withItself(drawn));
      return undefined;
    },
    written(record, { row }) {
      const key = relation.columns.map((column) => row[column]);
      generation.push(key);
      if (madeKey !== undefined || isScoped(plan.scopes, relation))
        filter.factsOf(relation).set(printOfAll(key), { time: timeOf(record), tenants: filter.tenantsIn(record) });
    },
    generations: {
      isFull: () => room <= 0,
      advance() {
        if (room > 0) return;
        for (const key of generation) pool.offer(key);
        [generation, room] = [[], Math.max(1, pool.parents.length)];
      },
    },
  };
}

export function treeWays({ plan, parents: { trees, filter } }: Situation): Way[] {
  return trees.map((pool) => treeWay(plan, filter, pool));
}
