// Fills a whole database: makes a plan of its tables, and goes on past those that cannot be filled.

import {
  type AnyPlanResult,
  aBoolean,
  aCount,
  type Call,
  type Checks,
  checkOptions,
  type Dictionary,
  each,
  few,
  isPlainObject,
  must,
  planCall,
  planOptions,
  SeedProblem,
  type Skipped,
  Skips,
  sentenceOf,
} from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import { Guesser } from '../derive/guess.ts';
import { checkLogin, type LoginOptions, secretFor } from '../login/password.ts';
import { OWN, SHARED, type SqlOptions } from '../options.ts';
import { run, type Whole } from '../run.ts';
import { planWithExpressionsLast } from '../write/expressions.ts';
import { usualCounts } from './counts.ts';
import { type Selection, survey } from './survey.ts';
import { planUpkeep } from './upkeep.ts';
import { type PlannedLogin, planLogin } from './with-login.ts';

/** Some parents have several times as many children as others, as in real data. */
const MILD_SKEW = 0.5;

const CHECKS: Checks = {
  count: aCount,
  strict: aBoolean,
  login: checkLogin,
  tables: each(
    must("a table's options, such as { count: 10 }, or false", (value) => value === false || isPlainObject(value)),
  ),
  only: must(
    "a list of tables' names",
    (value) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
  ),
};

interface Given extends Partial<Selection> {
  readonly count?: number;
  readonly strict?: boolean;
  readonly login?: boolean | LoginOptions;
  readonly shard?: { readonly of: number };
}

function callFor(
  entries: Readonly<Record<string, Dictionary>>,
  countOf: (name: string) => number,
  options: object,
): Call<SqlOptions> {
  const counted = (name: string, entry: Dictionary): Dictionary =>
    entry.per ? entry : { ...entry, count: entry.count ?? countOf(name) };
  const plan = Object.fromEntries(Object.entries(entries).map(([name, entry]) => [name, counted(name, entry)]));
  const call = planCall<SqlOptions>(planWithExpressionsLast(plan), options, SHARED, OWN, true);
  return { ...call, jobs: call.jobs.map((job) => ({ ...job, acceptsFewer: true, skew: MILD_SKEW })) };
}

function refuseSkips(skips: Skips): void {
  const [first, ...others] = skips.list();
  if (!first) return;
  const rest = `. Other tables that cannot be filled: ${few(others.map(({ table }) => table))}`;
  throw new SeedProblem({ ...first, problem: first.problem + (others.length > 0 ? rest : '') });
}

export async function fillDatabase(knex: Knex, given: unknown): Promise<AnyPlanResult & { skipped: Skipped[] }> {
  checkOptions(given, { ...planOptions(), ...SHARED, ...CHECKS });
  const { count, tables = {}, only, strict, login, ...options } = (given ?? {}) as Given;
  if ((options.shard?.of ?? 1) > 1)
    throw new TypeError(
      'shard cannot be used for a whole database, as each shard would find the tables full. Use seedTables.',
    );
  const refined = Object.entries(tables).filter((named): named is [string, Dictionary] => named[1] !== false);
  const first = callFor(Object.fromEntries(refined), () => 0, options);
  const skips = new Skips();
  const notes: Dictionary = {};
  const secret = login ? await secretFor(login === true ? {} : login) : undefined;
  let planned: PlannedLogin | undefined;
  const whole: Whole = {
    skips,
    async plan(catalog) {
      const surveyed = await survey(knex, catalog, { tables, only, truncate: options.truncate === true });
      const guesser = new Guesser(
        surveyed.tables,
        Object.keys(surveyed.entries).map((name) => surveyed.ids.get(name)),
      );
      const named = [...Object.keys(tables), ...(only ?? [])];
      planned = secret && (await planLogin(catalog.dialect, surveyed, guesser, secret, named));
      const found = planned?.survey ?? surveyed;
      Object.assign(notes, Object.fromEntries(found.spared));
      const amendments = [...planUpkeep(found, guesser, named, notes), ...(planned ? [planned.amendment] : [])];
      const usual = usualCounts(found.tables, (table) => [...table.foreignKeys, ...guesser.keysOf(table)]);
      const countOf = (name: string): number => count ?? (usual.get(found.ids.get(name) ?? '') as number);
      return {
        call: callFor(found.entries, countOf, { ...options, seed: first.seed }),
        guesser,
        amendments,
        undisturbed: planned?.undisturbed,
      };
    },
    conclude({ shortfalls }) {
      if (strict) refuseSkips(skips);
      Object.assign(notes, Object.fromEntries(shortfalls));
    },
  };
  const result = await run(knex, first, whole);
  const inserted = Object.fromEntries(
    Object.entries(result.inserted).filter(([name, rows]) => rows > 0 || !skips.has(name)),
  );
  const skipped = skips.list().map(({ table, problem }) => ({ table, reason: sentenceOf(problem) }));
  const how = planned && { login: planned.result((table, text) => Object.assign(notes, { [table]: text })) };
  return Object.defineProperty({ ...result, inserted, skipped, ...how }, 'notes', { value: notes });
}
