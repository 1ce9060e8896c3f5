// What an application keeps up to date itself, and the database does not know of: counters and the shapes of trees.

import type { Dictionary } from '@joinery/core/adapter/seeding';
import { idOf } from '../catalog/table.ts';
import type { Guesser } from '../derive/guess.ts';
import type { Amendment } from './amendment.ts';
import { countersOf, counting, leftToDefaults } from './counters.ts';
import { leaveEmpty, type Survey } from './survey.ts';
import { isClosure, treeKeeping } from './trees.ts';

/** The options of an entry that say nothing of its values. */
const OF_AMOUNT = ['count', 'per', 'truncate'];

/** Changes the entries to suit, but not those whose values the user has spoken of. `named` are all that the user has named. */
export function planUpkeep(
  { entries, ids, tables }: Survey,
  guesser: Guesser,
  named: readonly string[],
  notes: Dictionary,
): Amendment[] {
  const byId = new Map(tables.map((table) => [idOf(table), table]));
  return Object.keys(entries).flatMap((name) => {
    const entry = entries[name] as Dictionary;
    const table = byId.get(ids.get(name) ?? '');
    if (!table || !Object.keys(entry).every((option) => OF_AMOUNT.includes(option))) return [];
    const note = (text: string): void => void Object.assign(notes, { [name]: text });
    if (isClosure(table, guesser) && !named.includes(name)) {
      const why = 'made-up ancestors would contradict the tree. Have your application rebuild it';
      Object.assign(notes, Object.fromEntries(leaveEmpty({ entries, ids, tables }, name, why, named)));
      return [];
    }
    const counters = countersOf(table, guesser);
    if (counters.length > 0) entries[name] = { ...entry, columns: leftToDefaults(table, counters) };
    return [counters.length > 0 ? counting(table, counters, note) : [], treeKeeping(table, guesser, note) ?? []].flat();
  });
}
