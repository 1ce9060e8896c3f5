// Runs a checked call: makes missing tables, seeds in one transaction, and tries again after a deadlock.

import { setTimeout as sleep } from 'node:timers/promises';
import {
  type AnyPlanResult,
  type Call,
  isSharded,
  Seeding,
  type Skips,
  StartAgain,
} from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import { Catalog } from './catalog/index.ts';
import { wrapperOf } from './catalog/names.ts';
import type { Waiting } from './dialects/dialect.ts';
import { familyOf } from './dialects/index.ts';
import type { SqlOptions } from './options.ts';
import { withParentTables } from './parents/required.ts';
import { createMissing } from './plan/create.ts';
import { SqlStore, type WholeDatabase } from './store.ts';
import { noteEmptied, watchEmptying } from './transaction/emptyings.ts';
import { inTransaction } from './transaction/index.ts';
import { whenRolledBack } from './transaction/rollbacks.ts';
import { Turns } from './transaction/turns.ts';
import type { Failure, Workspace } from './transaction/types.ts';
import { concealRows } from './write/secrets.ts';

/** Of the transactions in a deadlock one goes on, so a shard may have to give way to each of the others in turn. */
const TRIES = 10;

export function checkKnex(knex: unknown): void {
  if (typeof (knex as Knex | undefined)?.transaction === 'function' && (knex as Knex).client) return;
  throw new TypeError(
    'The first argument must be a knex instance or transaction, as from knex({ client, connection }).',
  );
}

/** For a call that fills the whole database, whose tables are known only once it is connected. */
export interface Whole {
  readonly skips: Skips;
  plan(catalog: Catalog): Promise<Omit<WholeDatabase, 'eager'> & { call: Call<SqlOptions> }>;
  /** The last word before the commit. */
  conclude(seeding: Seeding<SqlOptions>): void;
}

/** The call, with hooks that may use the caller's transaction while its other statements wait. */
function takingTurns(call: Call<SqlOptions>, turns: Turns): Call<SqlOptions> {
  const jobs = call.jobs.map((job) => {
    const { onProgress, beforeInsert } = job.options;
    return {
      ...job,
      options: { ...job.options, onProgress: turns.hook(onProgress), beforeInsert: turns.hook(beforeInsert) },
    };
  });
  return { ...call, jobs, options: { ...call.options, beforeTruncate: turns.hook(call.options.beforeTruncate) } };
}

class Pass {
  seeding: Seeding<SqlOptions>;
  private readonly knex: Knex;
  private readonly call: Call<SqlOptions>;
  private readonly waiting: Waiting;
  private readonly turns = new Turns();
  private workspace: Workspace | undefined;
  private store: SqlStore | undefined;
  private isEmptied = (_id: string): boolean => false;

  constructor(knex: Knex, call: Call<SqlOptions>) {
    this.seeding = new Seeding(call);
    this.knex = knex;
    this.call = call;
    this.waiting = { isShard: isSharded(call), signal: call.options.signal };
  }

  /** Which tables there are to fill may be known only now. */
  private async seed(catalog: Catalog, whole: Whole | undefined, eager: Set<string>): Promise<SqlStore> {
    this.store = new SqlStore(catalog, this.call);
    const planned = await whole?.plan(catalog);
    const complete = await withParentTables(catalog, planned?.call ?? this.call);
    const call = this.knex.isTransaction ? takingTurns(complete, this.turns) : complete;
    this.seeding = new Seeding(call, whole?.skips);
    this.store = new SqlStore(catalog, call, planned && { ...planned, eager });
    await this.seeding.run(this.store);
    whole?.conclude(this.seeding);
    return this.store;
  }

  async run(whole: Whole | undefined, eager: Set<string>): Promise<Failure | undefined> {
    const { knex, call, waiting } = this;
    const created: string[] = [];
    const create = async (workspace: Workspace): Promise<[]> => {
      await createMissing(knex, workspace, call, created);
      return [];
    };
    // MySQL commits at every `create table`, so there the tables are made first, and dropped again after a failure.
    const isApart = familyOf(knex) === 'mysql' && call.jobs.some(({ options }) => options.createTable);
    const seed = async (workspace: Workspace) => {
      this.workspace = workspace;
      if (!isApart) await create(workspace);
      return (await this.seed(new Catalog(workspace.dialect, wrapperOf(knex)), whole, eager)).tables;
    };
    const failure =
      (isApart ? await inTransaction(knex, create, waiting) : undefined) ??
      (await inTransaction(knex, seed, waiting, this.turns));
    if (!failure || failure.isKept) this.noteKept();
    this.isEmptied = watchEmptying(knex);
    if (!failure) return undefined;
    // Other shards may have written to the tables by now.
    for (const name of isApart && !waiting.isShard ? created.reverse() : [])
      await knex.schema.dropTableIfExists(name).catch(() => {});
    concealRows(failure.error, this.store?.session.secrets);
    return { ...failure, error: this.store?.named(failure.error) ?? failure.error };
  }

  /** After a rollback, other rows may get the keys of this call's, and the rows that it deleted are back. */
  private noteKept(): void {
    const { knex, store, seeding } = this;
    const { isBorrowed = false, byHand } = this.workspace ?? {};
    if (store?.emptied.length) whenRolledBack(knex, byHand, noteEmptied(knex, store.emptied, isBorrowed));
    if (byHand) whenRolledBack(knex, byHand, () => seeding.forget(({ ignoresRollback }) => !ignoresRollback));
  }

  readonly cleanup = (): Promise<void> => {
    this.seeding.forget(({ id }) => this.isEmptied(id));
    return this.seeding.cleanup(async (work) => {
      const remove = async ({ dialect }: Workspace): Promise<[]> => {
        (this.store as SqlStore).session.dialect = dialect;
        await work();
        return [];
      };
      const failure = await inTransaction(this.knex, remove, { isShard: false, signal: undefined });
      if (!failure) return;
      concealRows(failure.error);
      throw failure.error;
    });
  };
}

export async function run(knex: Knex, call: Call<SqlOptions>, whole?: Whole): Promise<AnyPlanResult> {
  const eager = new Set<string>();
  const { index = 1, of = 1 } = call.options.shard ?? {};
  for (let tries = 1; ; tries++) {
    const pass = new Pass(knex, call);
    const failure = await pass.run(whole, eager);
    const { seeding, cleanup } = pass;
    if (!failure) return seeding.result(cleanup);
    // Each further pass has given up on a table, or treats one differently, so they come to an end.
    if (failure.error instanceof StartAgain && !failure.doubt && !seeding.isIrreversible) continue;
    if (!failure.isTransient || seeding.isIrreversible || tries >= TRIES + of)
      throw seeding.explain(failure.error, { undone: !failure.isKept, doubt: failure.doubt }, cleanup);
    // Each shard waits for a time of its own, so that they do not meet again.
    await sleep(Math.min(20 * 2 ** tries, 2000) * (1 + index / of));
  }
}
