import type { Seed } from '@joinery/core';
import {
  type Checks,
  type PlanOptions,
  type PlanResult,
  planCall,
  type Shard,
  seriesOf,
  sliceOf,
} from '@joinery/core/adapter';
import { isPlan, load, pick, type Wanted } from '../load.ts';
import { counted, say } from '../report.ts';
import { needSeed } from '../shard.ts';
import { confirm, isTerminal } from './confirm.ts';
import { type Database, databaseAt } from './database.ts';
import { progressBar } from './progress.ts';

export interface SeedOptions {
  readonly export?: string;
  readonly db?: string;
  readonly seed?: Seed;
  readonly shard?: Shard;
  readonly create?: boolean;
  readonly truncate?: boolean;
  readonly dryRun?: boolean;
  readonly yes?: boolean;
}

const PLAN: Wanted = {
  noun: 'plan',
  cure: 'Export one such as { users: { schema: user, count: 100 } }.',
  is: isPlan,
};
/** The options of one seeder, which a dry run passes over. */
const SEEDERS_OWN: Checks = { columns() {}, createTable() {}, objectIds() {} };

function dryRun(plan: unknown, options: PlanOptions, { name: place, noun }: Database): void {
  const { jobs, seed } = planCall(plan, options, {}, SEEDERS_OWN);
  for (const { name, count, recipe, options: own } of jobs) {
    const series = seriesOf(recipe, own);
    const [start, end] = typeof count === 'number' ? sliceOf(count, options.shard) : [0, 0];
    series.ensure(typeof count === 'number' ? count : 0);
    const amount =
      typeof count === 'number'
        ? counted(end - start, noun)
        : `${count.min} to ${counted(count.max, noun)} for each of ${count.parent}`;
    say(`${name}: would ${own.truncate ? 'be emptied, and then ' : ''}get ${amount}`);
    process.stdout.write(`${JSON.stringify({ [name]: series.at(start) })}\n`);
  }
  say(`Nothing was written to ${place}. Seed: ${seed}`);
}

/** A plan's own entries may ask for `truncate` too. */
async function confirmTruncate(plan: unknown, options: PlanOptions, { name: place, noun }: Database): Promise<void> {
  const emptied = planCall(plan, options, {}, SEEDERS_OWN).jobs.filter((job) => job.options.truncate);
  if (emptied.length > 0)
    await confirm(`Delete every ${noun} of ${emptied.map(({ name }) => name).join(', ')} in ${place}?`);
}

function summarise({ inserted, deleted }: PlanResult, { noun }: Database): void {
  for (const [name, count] of Object.entries(inserted)) {
    const gone = deleted?.[name];
    say(`${name}: ${counted(count, noun)}${gone === undefined ? '' : `, ${gone.toLocaleString('en-US')} deleted`}`);
  }
}

export async function seed(path: string, given: SeedOptions, signal: AbortSignal): Promise<void> {
  const database = databaseAt(given.db ?? 'joinery.sqlite');
  needSeed(given.shard, given.seed);
  const plan = pick(path, await load(path), given.export, PLAN);
  const options = { seed: given.seed, shard: given.shard, truncate: given.truncate };
  if (given.dryRun) return dryRun(plan, options, database);
  if (!database.isLocal && !given.yes && isTerminal()) await confirmTruncate(plan, options, database);

  const bar = progressBar();
  const start = performance.now();
  const create = given.create === true || given.db === undefined;
  const result = await database.seed(plan, { ...options, signal, onProgress: bar.show }, create).finally(bar.stop);
  summarise(result, database);
  say(`Seeded ${database.name} in ${((performance.now() - start) / 1000).toFixed(1)} s. Seed: ${result.seed}`);
}
