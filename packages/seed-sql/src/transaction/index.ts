// Runs work in a transaction of its own, or in a savepoint of the caller's, and says truthfully how that ended.

import type { Knex } from 'knex';
import { type Dialect, isFromServer, TableFault, type Transaction, type Waiting } from '../dialects/dialect.ts';
import { dialectOn, type Family, familyOf } from '../dialects/index.ts';
import { inKnexTransaction, inSavepoint, throughKnex } from './borrowed.ts';
import { Interruption, unlessAborted } from './interruption.ts';
import { Turns } from './turns.ts';
import type { Failure, Work } from './types.ts';

interface Connection {
  __knexUid?: string;
  __knex__disposed?: unknown;
  destroy?(): void;
}

const COMMIT_IN_DOUBT = 'The commit got no answer, so the rows may or may not be stored.';

/** Only a shard expects others to hold locks for long. Any other call would just wait as long again. */
function isTransient(dialect: Dialect, error: unknown, { isShard }: Waiting): boolean {
  const { failure } = Object(error) as { failure?: { cause?: unknown } };
  const { kind, isTimeout } = dialect.diagnose(failure?.cause ?? error) ?? {};
  return kind === 'transient' && (isShard || !isTimeout);
}

/** Whether the database itself said no. SQLite is in this process, so it always answers. */
function isAnswer(family: Family, error: unknown): boolean {
  return family === 'sqlite3' || error instanceof TableFault || isFromServer(error);
}

/** Closing a connection ends its transaction, and knex's pool drops one that bears this mark. */
function discard({ client }: Knex, connection: Connection): void {
  connection.__knex__disposed = 'its transaction could not be ended';
  // MySQL's drivers would otherwise wait for the statement that is under way.
  connection.destroy?.();
  Promise.resolve(client.destroyRawConnection(connection)).catch(() => {});
}

/** Knex would hand a connection back to the pool in mid-transaction after a failed commit or rollback. */
async function onOwnConnection(knex: Knex, family: Family, work: Work, waiting: Waiting): Promise<Failure | undefined> {
  waiting.signal?.throwIfAborted();
  const connection = await unlessAborted<Connection>(knex.client.acquireConnection(), waiting.signal, (late) =>
    knex.client.releaseConnection(late),
  );
  const interruption = new Interruption(waiting.signal);
  const host = { client: knex.client, guard: () => interruption.check(), isShared: () => false };
  let isSound = true;
  const spoil = (): void => {
    isSound = false;
  };

  async function run(dialect: Dialect): Promise<Failure | undefined> {
    const transaction = dialect.transaction as Transaction;
    const isBorrowed = !(await transaction.begin(waiting));
    const seed = async () => {
      await dialect.enter?.();
      const byHand = isBorrowed ? connection.__knexUid : undefined;
      return work({ dialect, isBorrowed, byHand, schema: () => knex.schema.connection(connection) });
    };
    if (isBorrowed) return inSavepoint(dialect, interruption, seed);
    let isCommitting = false;
    try {
      await interruption.during(dialect, true, async () => {
        const tables = await seed();
        await dialect.conclude?.();
        isCommitting = true;
        await transaction.commit(tables, waiting);
      });
      return undefined;
    } catch (error) {
      await (interruption.isAbandoned ? spoil() : transaction.rollback().catch(spoil));
      const wasNotSent = error === waiting.signal?.reason && !interruption.isAbandoned;
      if (isCommitting && !wasNotSent && !isAnswer(family, error)) return { error, doubt: COMMIT_IN_DOUBT };
      return { error, isTransient: isTransient(dialect, error, waiting) };
    }
  }

  try {
    const dialect = await dialectOn(family, connection, host);
    return await run(dialect).finally(() => isSound && dialect.close?.().catch(spoil));
  } finally {
    if (!isSound) discard(knex, connection);
    await knex.client.releaseConnection(connection);
  }
}

/** Resolves to the failure, if there was one. */
export async function inTransaction(
  knex: Knex,
  work: Work,
  waiting: Waiting,
  turns = new Turns(),
): Promise<Failure | undefined> {
  const family = familyOf(knex);
  if (!family) return throughKnex(knex, work);
  const failure = await (knex.isTransaction
    ? inKnexTransaction(knex, family, work, waiting, turns)
    : onOwnConnection(knex, family, work, waiting).catch((error: unknown) => ({ error })));
  // After an abort, the error is that of the statement that was cancelled.
  return failure && waiting.signal?.aborted
    ? { ...failure, error: waiting.signal.reason, isTransient: false }
    : failure;
}
