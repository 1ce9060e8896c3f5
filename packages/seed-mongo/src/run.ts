// Runs a checked call, and says what a failure left behind.
import {
  type AnyPlanResult,
  type Call,
  type Ending,
  messageOf,
  Seeding,
  SeedProblem,
  withoutPasswords,
} from '@joinery/core/adapter/seeding';
import { untilAborted } from './abort.ts';
import type { Connection } from './connection.ts';
import { isTransient, withLabels } from './labels.ts';
import type { MongoOptions } from './options.ts';
import { MongoStore } from './store.ts';

async function rollBack(seeding: Seeding<MongoOptions>): Promise<Ending> {
  try {
    await seeding.cleanup();
    return { undone: true, truncateStays: true };
  } catch (error) {
    const doubt = `The rollback failed too, so some or all of what was written is still there: ${withoutPasswords(messageOf(error))}.`;
    return { undone: false, doubt };
  }
}

export async function run(connect: () => Promise<Connection>, call: Call<MongoOptions>): Promise<AnyPlanResult> {
  const { session, rollback, signal } = call.options;
  const seeding = new Seeding(call);
  const cleanup = (): Promise<void> => seeding.cleanup();
  let store: MongoStore | undefined;
  try {
    store = new MongoStore(await untilAborted(signal, connect), call);
    await seeding.run(store);
    return seeding.result(cleanup);
  } catch (error) {
    const cause = error instanceof SeedProblem ? error.failure.cause : error;
    const isStopped = signal?.aborted === true && cause === signal.reason;
    const isAborted = !isStopped && session?.inTransaction() && (isTransient(cause) || (await store?.hasAborted()));
    const ending = !isAborted && rollback ? await rollBack(seeding) : { undone: isAborted === true };
    throw withLabels(seeding.explain(isStopped ? cause : error, ending, cleanup));
  }
}
