// Runs work in a transaction of its own, or in a savepoint of the caller's, and says truthfully how that ended.
import type { Knex } from 'knex';
import { type Dialect, isFromServer, TableFault, type Waiting } from './dialects/dialect.ts';
import { generic } from './dialects/generic.ts';
import { dialectOn, type Family, familyOf } from './dialects/index.ts';
import type { Table } from './table.ts';

export interface Scope {
  readonly dialect: Dialect;
  /** Knex's schema builder, on the same connection. */
  schema(): Knex.SchemaBuilder;
}

/** The work gives back the tables that it wrote to, so that a refused commit can be blamed on one. */
export type Work = (scope: Scope) => Promise<readonly Table[]>;

export interface Failure {
  readonly error: unknown;
  /** Whether all of it may work if it is run again. */
  readonly isTransient?: boolean;
  /** What to tell the user if the work may not have been undone. */
  readonly doubt?: string | undefined;
}

const COMMIT_IN_DOUBT = 'The commit got no answer, so the rows may or may not be stored.';
const ROLLBACK_IN_DOUBT = 'What was written could not be undone within your transaction, so roll that back.';
const ENDED_IN_DOUBT = 'What was written until then was committed or rolled back with your transaction.';

const hasEnded = (knex: Knex): boolean => knex.isTransaction === true && (knex as Knex.Transaction).isCompleted();

/** Knex refuses a statement in a transaction that has ended. The driver's connection would run it, and commit it. */
function checkOpen(knex: Knex): void {
  if (hasEnded(knex))
    throw new Error('the transaction has ended already. Await the call before you commit or roll back');
}

/** Only a shard expects others to hold locks for long. Any other call would just wait as long again. */
function isTransient(dialect: Dialect, error: unknown, { isShard }: Waiting): boolean {
  const { failure } = Object(error) as { failure?: { cause?: unknown } };
  const { kind, isTimeout } = dialect.diagnose(failure?.cause ?? error) ?? {};
  return kind === 'transient' && (isShard || !isTimeout);
}

/** Through knex, which makes a savepoint if it is a transaction already, and lets calls on that one take turns. */
async function throughKnex(knex: Knex, family: Family | undefined, work: Work): Promise<Failure | undefined> {
  let own: Failure | undefined;
  async function run(transaction: Knex): Promise<void> {
    // A transaction's client hands out the one connection that it holds.
    const dialect = family
      ? await dialectOn(family, await transaction.client.acquireConnection(), () => checkOpen(transaction))
      : generic(transaction);
    try {
      await work({ dialect, schema: () => transaction.schema });
    } finally {
      await dialect.close?.().catch(() => {});
    }
  }
  try {
    checkOpen(knex);
    await knex.transaction((transaction) =>
      run(transaction).catch((error: unknown) => {
        own = { error };
        throw error;
      }),
    );
    return undefined;
  } catch (error) {
    if (own && hasEnded(knex)) return { ...own, doubt: ENDED_IN_DOUBT };
    // Any other error than the work's own is from the rollback.
    return own && own.error !== error && knex.isTransaction ? { ...own, doubt: ROLLBACK_IN_DOUBT } : (own ?? { error });
  }
}

/** Whether the database itself said no. SQLite is in this process, so it always answers. */
function isAnswer(family: Family, error: unknown): boolean {
  return family === 'sqlite3' || error instanceof TableFault || isFromServer(error);
}

/** Knex would hand a connection back to the pool in mid-transaction after a failed commit or rollback. */
async function onOwnConnection(knex: Knex, family: Family, work: Work, waiting: Waiting): Promise<Failure | undefined> {
  const connection = await knex.client.acquireConnection();
  let dialect: Dialect | undefined;
  let isCommitting = false;
  let isSound = true;
  const spoil = (): void => {
    isSound = false;
  };
  try {
    dialect = await dialectOn(family, connection);
    await dialect.transaction?.begin(waiting);
    const tables = await work({ dialect, schema: () => knex.schema.connection(connection) });
    isCommitting = true;
    await dialect.transaction?.commit(tables, waiting);
    return undefined;
  } catch (error) {
    await dialect?.transaction?.rollback().catch(spoil);
    if (isCommitting && !isAnswer(family, error)) return { error, doubt: COMMIT_IN_DOUBT };
    return { error, isTransient: dialect !== undefined && isTransient(dialect, error, waiting) };
  } finally {
    if (isSound) await dialect?.close?.().catch(spoil);
    if (!isSound) discard(knex, connection);
    await knex.client.releaseConnection(connection);
  }
}

/** Closing a connection ends its transaction, and knex's pool drops one that bears this mark. */
function discard({ client }: Knex, connection: { __knex__disposed?: unknown }): void {
  connection.__knex__disposed = 'its transaction could not be ended';
  Promise.resolve(client.destroyRawConnection(connection)).catch(() => {});
}

/** Resolves to the failure, if there was one. */
export async function inTransaction(knex: Knex, work: Work, waiting: Waiting): Promise<Failure | undefined> {
  const family = familyOf(knex);
  if (!family || knex.isTransaction) return throughKnex(knex, family, work);
  return onOwnConnection(knex, family, work, waiting).catch((error: unknown) => ({ error }));
}
