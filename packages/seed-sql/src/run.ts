import { type Call, messageOf, Seeding, Stop } from '@joinery/core/adapter';
import type { Knex } from 'knex';
import { createTable, creationOrder } from './create.ts';
import { familyOf } from './dialects/index.ts';
import type { SqlOptions } from './options.ts';
import { Queries } from './queries.ts';
import { SqlStore } from './store.ts';

export function checkKnex(knex: unknown): void {
  if (typeof (knex as Knex | undefined)?.transaction === 'function' && (knex as Knex).client) return;
  throw new TypeError(
    'The first argument must be a knex instance or transaction, as from knex({ client, connection }).',
  );
}

/** Runs work in a transaction, or in a savepoint of the caller's. The work's own error wins over one from the rollback. */
async function inTransaction<T>(knex: Knex, work: (transaction: Knex) => Promise<T>): Promise<T> {
  let failure: { error: unknown } | undefined;
  try {
    return await knex.transaction((transaction) =>
      work(transaction).catch((error: unknown) => {
        failure = { error };
        throw error;
      }),
    );
  } catch (error) {
    throw failure ? failure.error : error;
  }
}

/** Creates the missing tables that ask for it, and adds their names to `created`. */
async function createMissing(knex: Knex, transaction: Knex, call: Call<SqlOptions>, created: string[]): Promise<void> {
  const store = await SqlStore.of(transaction);
  for (const job of creationOrder(call.jobs)) {
    if (!job.options.createTable || (await store.find(job.name))) continue;
    if (familyOf(knex) === 'mysql' && knex.isTransaction) {
      throw new Stop({
        table: job.name,
        problem: 'MySQL would commit your transaction to create it. Create it before the transaction',
      });
    }
    // The type of a key to another program's table is not known here, so only the plan's own get a foreign key.
    await createTable(transaction, job, call, (name) => created.includes(name)).catch((cause: unknown) => {
      throw new Stop({ table: job.name, problem: `it could not be created: ${messageOf(cause)}`, cause });
    });
    created.push(job.name);
  }
}

/** Runs a checked call in one transaction. */
export async function run(knex: Knex, call: Call<SqlOptions>): Promise<ReturnType<Seeding<SqlOptions>['result']>> {
  const seeding = new Seeding(call);
  const created: string[] = [];
  const creates = call.jobs.some(({ options }) => options.createTable);
  // MySQL commits at every `create table`, so there the tables are made first, and dropped again after a failure.
  const apart = familyOf(knex) === 'mysql';
  try {
    if (creates && apart) await inTransaction(knex, (transaction) => createMissing(knex, transaction, call, created));
    const { session } = await inTransaction(knex, async (transaction) => {
      if (creates && !apart) await createMissing(knex, transaction, call, created);
      const store = await SqlStore.of(transaction);
      await store.checkTruncation(call.jobs);
      await seeding.run(store);
      return store;
    });
    return seeding.result(() =>
      seeding.cleanup((work) =>
        inTransaction(knex, (transaction) => {
          session.queries = new Queries(transaction);
          return work();
        }),
      ),
    );
  } catch (error) {
    for (const name of apart ? created.reverse() : []) await knex.schema.dropTableIfExists(name).catch(() => {});
    throw seeding.explain(error, true);
  }
}
