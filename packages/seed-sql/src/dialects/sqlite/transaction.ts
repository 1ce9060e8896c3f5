// One connection at a time may write to a SQLite file, so shards take turns.

import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@joinery/core/adapter/seeding';
import type { Table } from '../../catalog/table.ts';
import { TableFault, type Transaction, type Waiting } from '../dialect.ts';
import type { Sqlite } from './connection.ts';

/** How long a shard waits for all the others, and any other call at least, in milliseconds. */
const SHARD_PATIENCE = 30 * 60_000;
const LEAST_PATIENCE = 5000;

const isBusy = (error: unknown): boolean => /^SQLITE_BUSY/.test(String(Object(error).code));

/** Runs a statement once the file is free. The driver's own waiting would block a holder in this same process. */
async function whenUnlocked(db: Sqlite, sql: string, { isShard, signal }: Waiting): Promise<void> {
  const timeout = Number((await db.select('pragma busy_timeout'))[0]?.timeout);
  const patience = isShard ? SHARD_PATIENCE : Math.max(LEAST_PATIENCE, timeout);
  const start = performance.now();
  for (let pause = 5; ; pause = Math.min(pause * 2, 200)) {
    await db.select('pragma busy_timeout = 0');
    try {
      await db.change(sql);
      return;
    } catch (cause) {
      if (!isBusy(cause)) throw cause;
      if (performance.now() - start > patience)
        throw new Error(`the database stayed locked for ${patience / 1000} s. End the other connection's transaction`, {
          cause,
        });
    } finally {
      await db.select(`pragma busy_timeout = ${timeout}`);
    }
    await sleep(pause);
    signal?.throwIfAborted();
  }
}

/** After a commit that a deferred foreign key refused, the transaction is still open and can be asked which. */
async function blame(db: Sqlite, tables: readonly Table[], error: unknown): Promise<unknown> {
  for (const table of /FOREIGN KEY/.test(messageOf(error)) ? tables : []) {
    const [broken] = await db.select<{ parent: string }>('select parent from pragma_foreign_key_check(?, ?) limit 1', [
      table.name,
      table.schema ?? 'main',
    ]);
    if (broken)
      return new TableFault(
        table,
        `${messageOf(error)} at the commit: a row refers to none of "${broken.parent}"`,
        error,
      );
  }
  return error;
}

export function sqliteTransaction(db: Sqlite): Transaction {
  return {
    begin: (waiting) =>
      whenUnlocked(db, 'begin immediate', waiting).then(
        () => true,
        (error: unknown) => (/within a transaction/.test(messageOf(error)) ? false : Promise.reject(error)),
      ),
    async commit(tables, waiting) {
      try {
        await whenUnlocked(db, 'commit', waiting);
      } catch (error) {
        throw await blame(db, tables, error);
      }
    },
    async rollback() {
      // A trigger's RAISE(ROLLBACK) or a full disk has ended the transaction already.
      await db.change('rollback').catch((error: unknown) => {
        if (!/no transaction is active/.test(messageOf(error))) throw error;
      });
    },
  };
}
