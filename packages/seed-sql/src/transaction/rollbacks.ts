// Hears when the caller rolls back what a call has done in its transaction.
import { cached } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import { withEnclosing } from './turns.ts';

interface Listener {
  readonly connection: string;
  /** The savepoints that were set after the call. Rolling back to one does not undo it. */
  readonly later: Set<string>;
  readonly onRollback: () => void;
}

const CONTROL =
  /^\s*(commit|end|rollback|abort|savepoint)\b(?:\s+(?:work|transaction)\b)?(?:\s+to\b(?:\s+savepoint\b)?)?\s*["`]?(\w*)/;

const listeners = new WeakMap<object, Set<Listener>>();

function listenersOf({ client }: Knex): Set<Listener> {
  const all = new Set<Listener>();
  client.on('query', ({ sql, __knexUid }: { sql?: string; __knexUid?: string }) => {
    for (const listener of all) {
      const [, verb, name = ''] = (listener.connection === __knexUid && CONTROL.exec(String(sql).toLowerCase())) || [];
      if (verb === 'savepoint') listener.later.add(name);
      if (!verb || listener.later.has(name)) continue;
      if (verb === 'rollback' || verb === 'abort') listener.onRollback();
      all.delete(listener);
    }
  });
  return all;
}

/** `byHand` is the connection's id, where the transaction was begun with a statement and not by knex. */
export function whenRolledBack(knex: Knex, byHand: string | undefined, onRollback: () => void): void {
  if (byHand)
    cached(listeners, knex.client, () => listenersOf(knex)).add({ connection: byHand, later: new Set(), onRollback });
  for (const own of knex.isTransaction ? withEnclosing(knex) : []) {
    // Knex's promise for a transaction does not tell a rollback from a commit.
    const { rollback } = own;
    own.rollback = (error) => {
      if (!own.isCompleted()) onRollback();
      return rollback(error);
    };
  }
}
