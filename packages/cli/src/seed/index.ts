import type { Seed } from '@joinery/core';
import {
  type Checks,
  type Dictionary,
  type PlanOptions,
  type PlanResult,
  planCall,
  type Shard,
  seriesOf,
  sliceOf,
} from '@joinery/core/adapter/seeding';
import type { DatabaseResult } from '@joinery/seed-sql';
import { isBarePlan, isPlan, load, pick, type Wanted } from '../load.ts';
import { localeNamed } from '../locale.ts';
import { progressBar } from '../progress.ts';
import { counted, say } from '../report.ts';
import { needSeed } from '../shard.ts';
import { data } from '../stdout.ts';
import { askBeforeTruncate, Declined, isTerminal } from './confirm.ts';
import { type Database, type DatabaseOptions, databaseOf, isNamed } from './database.ts';
import { confirmElsewhere, isWhole, sayHowToLogIn, summariseWhole, type WholeOptions, wholeOptions } from './whole.ts';

export interface SeedOptions extends DatabaseOptions, WholeOptions {
  readonly export?: string;
  readonly seed?: Seed;
  readonly locale?: string;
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
const SEEDERS_OWN: Checks = { columns() {}, createTable() {}, objectIds() {}, parents() {}, through() {} };

function dryRun(plan: unknown, options: PlanOptions, { name: place, noun }: Database): void {
  const { jobs, seed } = planCall(plan, options, {}, SEEDERS_OWN, noun === 'row');
  for (const { name, count, recipe, hasSchema, options: own } of jobs) {
    const series = seriesOf(recipe, own, name);
    const [start, end] = typeof count === 'number' ? sliceOf(count, options.shard) : [0, 0];
    series.ensure(typeof count === 'number' ? count : 0);
    const amount =
      typeof count === 'number'
        ? counted(end - start, noun)
        : `${count.min} to ${counted(count.max, noun)} for each of ${count.parent}`;
    say(`${name}: would ${own.truncate ? 'be emptied, and then ' : ''}get ${amount}`);
    if (hasSchema) data.write(`${JSON.stringify({ [name]: series.at(start) })}\n`);
  }
  say(`Nothing was written to ${place}. Seed: ${seed}`);
}

function summarise({ inserted, deleted }: PlanResult, { noun }: Database): void {
  for (const [name, count] of Object.entries(inserted)) {
    const gone = deleted?.[name];
    say(`${name}: ${counted(count, noun)}${gone === undefined ? '' : `, ${gone.toLocaleString('en-US')} deleted`}`);
  }
}

/** A plan with schemas goes before any object that only looks like one without. */
async function planIn(path: string | undefined, name: string | undefined): Promise<Dictionary | undefined> {
  if (path === undefined && name !== undefined)
    throw new Error('--export chooses among the exports of a module. Give its path.');
  if (path === undefined) return undefined;
  const exports = await load(path);
  const isStrict = name === undefined && [exports.default, ...Object.values(exports)].some(isPlan);
  return pick(
    path,
    exports,
    name,
    isStrict ? PLAN : { ...PLAN, is: (value) => isPlan(value) || isBarePlan(value) },
  ) as Dictionary;
}

type Run = (more: PlanOptions, create: boolean) => Promise<PlanResult>;

async function wholeRun(
  database: Database,
  plan: Dictionary | undefined,
  given: SeedOptions,
  options: PlanOptions,
): Promise<Run> {
  const { seedWhole } = database;
  if (!seedWhole)
    throw new Error(
      'MongoDB does not describe its documents, so it needs a plan, and none of -n, --all, --only, --skip, --strict and --login.',
    );
  if (given.dryRun)
    throw new Error(
      '--dry-run does not connect, so it can only show a plan. Give one, and no option for other tables.',
    );
  const all = wholeOptions(plan, given, options);
  if (!given.yes && !database.isLocal) await confirmElsewhere(database);
  const beforeTruncate = given.yes ? undefined : askBeforeTruncate(database.name, database.noun);
  return (more, create) => seedWhole({ ...all, ...more, beforeTruncate }, create);
}

async function planRun(database: Database, plan: unknown, given: SeedOptions, options: PlanOptions): Promise<Run> {
  const asks = !database.isLocal && !given.yes && isTerminal();
  const beforeTruncate = asks ? askBeforeTruncate(database.name, database.noun) : undefined;
  return (more, create) => database.seed(plan, { ...options, ...more, beforeTruncate }, create);
}

export async function seed(path: string | undefined, given: SeedOptions, signal: AbortSignal): Promise<void> {
  if (path === undefined && !isNamed(given))
    throw new Error('Name a database with --db <url>, --knexfile or --db-env, or give the path of a plan.');
  if (path === undefined && given.create)
    throw new Error('--create makes tables from the schemas of a plan. Give its path.');
  const database = await databaseOf(given);
  needSeed(given.shard, given.seed);
  const plan = await planIn(path, given.export);
  const options = {
    seed: given.seed,
    locale: await localeNamed(given.locale),
    shard: given.shard,
    truncate: given.truncate,
  };
  const fillsWhole = isWhole(plan, given);
  if (given.dryRun && !fillsWhole) return dryRun(plan, options, database);
  const run = await (fillsWhole ? wholeRun : planRun)(database, plan, given, options);

  const bar = progressBar();
  const start = performance.now();
  const result = await run({ signal, onProgress: bar.show }, given.create === true || !isNamed(given))
    .catch((error: Error) => Promise.reject(error.cause instanceof Declined ? error.cause : error))
    .finally(bar.stop);
  if (fillsWhole) summariseWhole(result as DatabaseResult);
  else summarise(result, database);
  say(`Seeded ${database.name} in ${((performance.now() - start) / 1000).toFixed(1)} s. Seed: ${result.seed}`);
  sayHowToLogIn(result as DatabaseResult, given);
}
