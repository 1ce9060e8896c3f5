// Runs work in a savepoint of the caller's transaction, which it never ends.

import type { Knex } from 'knex';
import type { Dialect, Waiting } from '../dialects/dialect.ts';
import { generic } from '../dialects/generic.ts';
import { dialectOn, type Family } from '../dialects/index.ts';
import { Interruption, unlessAborted } from './interruption.ts';
import { slowHookSignal, type Turns } from './turns.ts';
import type { Failure, Work } from './types.ts';

const NOT_UNDONE = 'What was written could not be undone within your transaction, so roll that back.';
const SHARED =
  'What was written was not undone, as that would undo other statements that ran in your transaction meanwhile. Roll it back.';
const ENDED = 'What was written until then was committed or rolled back with your transaction.';

const hasEnded = (knex: Knex): boolean => knex.isTransaction === true && (knex as Knex.Transaction).isCompleted();

/** Knex refuses a statement in a transaction that has ended. The driver's connection would run it, and commit it. */
function checkOpen(knex: Knex): void {
  if (hasEnded(knex))
    throw new Error('the transaction has ended already. Await the call before you commit or roll back');
}

export async function inSavepoint(
  dialect: Dialect,
  interruption: Interruption,
  work: () => Promise<unknown>,
  isShared = (): boolean => false,
): Promise<Failure | undefined> {
  const { execute } = dialect as Required<Dialect>;
  await execute('savepoint joinery_call');
  try {
    await interruption.during(dialect, false, () => work().then(dialect.conclude));
    await execute('release savepoint joinery_call');
    return undefined;
  } catch (error) {
    if (isShared()) {
      await dialect.conclude?.().catch(() => {});
      return { error, isKept: true, doubt: SHARED };
    }
    const undone = execute('rollback to savepoint joinery_call').then(() => execute('release savepoint joinery_call'));
    return undone.then(
      () => ({ error }),
      () => ({ error, doubt: NOT_UNDONE }),
    );
  }
}

/** Knex lets the transactions inside one take turns. A turn that comes only after an abort is passed on. */
function nextTurn(knex: Knex, signal: AbortSignal | undefined): Promise<Knex.Transaction> {
  const opening = knex.transaction();
  const either = AbortSignal.any([signal, slowHookSignal()].filter((one) => one !== undefined));
  return unlessAborted(opening, either, (nested) => nested.commit());
}

export async function inKnexTransaction(
  knex: Knex,
  family: Family,
  work: Work,
  { signal }: Waiting,
  turns: Turns,
): Promise<Failure | undefined> {
  const interruption = new Interruption(signal);
  async function run(nested: Knex): Promise<Failure | undefined> {
    const guard = (): void => {
      if (!turns.isCommitWaiting) checkOpen(nested);
      interruption.check();
    };
    // A transaction's client hands out the one connection that it holds.
    const connection = await nested.client.acquireConnection();
    const dialect = await dialectOn(family, connection, {
      client: nested.client,
      guard,
      isShared: () => turns.isShared,
    });
    const workspace = { dialect, isBorrowed: true, schema: () => nested.schema };
    const seed = async (): Promise<unknown> => {
      await dialect.enter?.();
      return work(workspace);
    };
    return inSavepoint(dialect, interruption, seed, () => turns.isShared).finally(() =>
      dialect.close?.().catch(() => {}),
    );
  }
  try {
    checkOpen(knex);
    // Knex's own savepoint comes before the other statements are held, so it is never rolled back to.
    const nested = await nextTurn(knex, signal);
    return await turns.hold(knex, async () => {
      const failure = await run(nested).catch((error: unknown) => ({ error }));
      // Releasing it later would also release a savepoint that the caller has set meanwhile.
      await nested.commit();
      return failure && hasEnded(knex) && !turns.isCommitWaiting ? { error: failure.error, doubt: ENDED } : failure;
    });
  } catch (error) {
    return { error };
  }
}

/** For a database that only knex knows. */
export async function throughKnex(knex: Knex, work: Work): Promise<Failure | undefined> {
  let own: Failure | undefined;
  try {
    checkOpen(knex);
    await knex.transaction((transaction) =>
      work({
        dialect: generic(transaction),
        isBorrowed: knex.isTransaction === true,
        schema: () => transaction.schema,
      }).catch((error: unknown) => {
        own = { error };
        throw error;
      }),
    );
    return undefined;
  } catch (error) {
    if (own && hasEnded(knex)) return { ...own, doubt: ENDED };
    // Any other error than the work's own is from the rollback.
    return own && own.error !== error && knex.isTransaction ? { ...own, doubt: NOT_UNDONE } : (own ?? { error });
  }
}
