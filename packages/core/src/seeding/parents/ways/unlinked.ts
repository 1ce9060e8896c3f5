// A required key that only its name links to a table, which has no rows. It keeps the value that it is drawn with.
import type { Situation, Way } from '../way.ts';

export function unlinkedWays({ parents: { unlinked } }: Situation): Way[] {
  return unlinked.map((relation) => ({ relations: [relation], storesDrawnValues: true, countable: [relation] }));
}
