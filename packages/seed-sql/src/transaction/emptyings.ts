// Remembers which tables have been emptied through one knex. A key that an earlier call wrote there may be another row's
// by now, so that call's `cleanup()` has to leave the table alone.
import { cached } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';

interface Emptying {
  readonly number: number;
  isUndone: boolean;
}

/** By the configuration, which a knex shares with its transactions, and then by a table's id. */
const emptyings = new WeakMap<object, Map<string, Emptying[]>>();
let total = 0;

/** Notes a call that has emptied some tables. It gives a function that takes that back. */
export function noteEmptied(knex: Knex, ids: readonly string[], isBorrowed: boolean): () => void {
  const emptying = { number: ++total, isUndone: false };
  const byTable = cached(emptyings, knex.client.config, () => new Map<string, Emptying[]>());
  for (const id of ids) {
    const earlier = isBorrowed ? (byTable.get(id) ?? []).filter(({ isUndone }) => !isUndone) : [];
    byTable.set(id, [...earlier, emptying]);
  }
  return () => {
    emptying.isUndone = true;
  };
}

/** Gives a test of whether a table has been emptied from now on. */
export function watchEmptying({ client }: Knex): (id: string) => boolean {
  const since = total;
  return (id) =>
    emptyings
      .get(client.config)
      ?.get(id)
      ?.some(({ number, isUndone }) => number > since && !isUndone) ?? false;
}
