// Fills a whole database, or the part of it that the options name, with or without a plan.
import type { Dictionary, PlanOptions } from '@joinery/core/adapter/seeding';
import type { DatabaseResult, SeedDatabaseOptions } from '@joinery/seed-sql';
import { counted, say } from '../report.ts';
import { confirm, isTerminal } from './confirm.ts';
import type { Database } from './database.ts';

export interface WholeOptions {
  readonly all?: boolean;
  readonly count?: number;
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  readonly strict?: boolean;
  readonly login?: boolean;
  readonly password?: string;
}

/** Whether the command goes by the database's tables, and not by a plan's alone. */
export function isWhole(plan: unknown, { all, count, only, skip, strict, login, password }: WholeOptions): boolean {
  return [all, count, only, skip, strict, login, password].some((option) => option !== undefined) || plan === undefined;
}

/** With a plan, the other tables are filled only if `--all` or `-n` asks for that. */
export function wholeOptions(
  plan: Dictionary | undefined,
  given: WholeOptions,
  options: PlanOptions,
): SeedDatabaseOptions {
  const { all, count, skip = [], strict, password } = given;
  const login = password === undefined ? given.login : { password };
  const only = given.only ?? (plan && !all && count === undefined ? Object.keys(plan) : undefined);
  const tables = { ...plan, ...Object.fromEntries(skip.map((name) => [name, false])) };
  return { ...options, count, only, strict, login, tables: tables as SeedDatabaseOptions['tables'] };
}

/** Throws unless the user agrees to write to another machine. */
export async function confirmElsewhere({ name }: Database): Promise<void> {
  const deed = `write made-up rows to ${name}, which is not on this machine`;
  if (!isTerminal()) throw new Error(`This would ${deed}. Pass --yes to go ahead. Nothing was changed.`);
  await confirm(`This will ${deed}. Go ahead?`);
}

export function summariseWhole({ inserted, deleted = {}, skipped, notes }: DatabaseResult): void {
  const reasons = new Map(skipped.map(({ table, reason }) => [table, `skipped: ${reason}`]));
  const unskipped = [...new Set([...Object.keys(inserted), ...Object.keys(notes)])].filter(
    (table) => !reasons.has(table),
  );
  // What went wrong comes last, where it is still on the screen.
  const lines = [...unskipped, ...[...reasons.keys()].reverse()].map((table) => {
    const gone = deleted[table] ? `${deleted[table].toLocaleString('en-US')} deleted` : undefined;
    const note = [gone, reasons.get(table) ?? notes[table]].filter(Boolean).join('; ');
    return [table, (inserted[table] ?? 0).toLocaleString('en-US'), note] as const;
  });
  const all = [['Table', 'Rows', 'Note'] as const, ...lines];
  const [names, rows] = [0, 1].map((i) => Math.max(...all.map((line) => line[i]?.length ?? 0))) as [number, number];
  for (const [table, count, note] of lines.length > 0 ? all : [])
    say(`${table.padEnd(names)}  ${count.padStart(rows)}  ${note}`.trimEnd());
  const counts = Object.values(inserted).filter(Boolean);
  const total = counts.reduce((sum, count) => sum + count, 0);
  say(
    `${counted(total, 'row')} in ${counted(counts.length, 'table')}${skipped.length > 0 ? `, ${skipped.length} skipped` : ''}.`,
  );
  if (lines.length === 0) say('There are no tables to fill. Run your migrations first.');
}

/** A password that the user gave is not shown again. */
export function sayHowToLogIn({ login }: DatabaseResult, { password }: WholeOptions): void {
  if (!login) return;
  const names = Object.entries(login.where).map(([column, value]) => `${column} ${value}`);
  say(
    `Log in with the ${names.join(', ')} and ${password === undefined ? `the password ${login.password}` : 'your password'}`,
  );
}
