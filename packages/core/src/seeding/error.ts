import type { Seed } from '../random/seed.ts';
import { withoutPasswords } from '../util/passwords.ts';
import type { Path } from '../util/values.ts';

export interface SeedFailure {
  readonly table: string;
  readonly problem: string;
  readonly record?: number | undefined;
  readonly rule?: string | undefined;
  readonly path?: Path | undefined;
  readonly cause?: unknown;
  /** Whether the records so far are sound, and there just are no more. */
  readonly isShortage?: boolean | undefined;
  /** The keys that a refusing rule looks at. */
  readonly keys?: readonly string[];
  /** The id of the table that has no parents for it. */
  readonly emptyParent?: string | undefined;
}

/** Thrown inside a seeding. It becomes a `SeedError` once it is known what was written. */
export class SeedProblem extends Error {
  readonly failure: SeedFailure;

  constructor(failure: SeedFailure) {
    super(failure.problem);
    this.failure = failure;
  }
}

export function isShortage(error: unknown): error is SeedProblem {
  return error instanceof SeedProblem && error.failure.isShortage === true;
}

const MOST_LISTED = 5;

/** A list that stays short, however many tables there are. */
export function few(items: readonly string[], separator = ', '): string {
  const more = items.length - MOST_LISTED;
  return [...items.slice(0, MOST_LISTED), ...(more > 0 ? [`and ${more} more`] : [])].join(separator);
}

/** A number of records for each table. */
export type Counts = Readonly<Record<string, number>>;

/** What a failure left behind, beyond whether it was rolled back. */
export interface Aftermath {
  /** The written records that a rollback did not reach. */
  readonly kept?: Counts;
  /** The records that `truncate` deleted for good. */
  readonly deleted?: Counts;
  /** Said in place of the counts, where the outcome is not known. */
  readonly doubt?: string | undefined;
}

export const sentenceOf = (problem: string): string => withoutPasswords(problem).replace(/\.?$/, '.');

const totalOf = (counts: Counts): number => Object.values(counts).reduce((sum, count) => sum + count, 0);

/** "3 records were written", with the tables unless that is just the one that failed. */
function recordsWere(counts: Counts, verb: string, table: string): string {
  const entries = Object.entries(counts).filter(([, count]) => count > 0);
  const total = totalOf(counts);
  const elsewhere = entries.length > 1 || entries[0]?.[0] !== table;
  const where = elsewhere ? ` (${few(entries.map(([name, count]) => `${name}: ${count}`))})` : '';
  return `${total} ${total === 1 ? 'record was' : 'records were'} ${verb}${where}`;
}

function outcomeOf(table: string, written: Counts, undone: boolean, { kept = {}, deleted = {} }: Aftermath): string {
  const lost = totalOf(deleted) > 0 ? ` ${recordsWere(deleted, 'deleted by truncate', table)}, for good.` : '';
  if (totalOf(written) === 0) return `Nothing was written.${lost}`;
  if (!undone) return `${recordsWere(written, 'written', table)}.${lost}`;
  if (totalOf(kept) === 0) return `${recordsWere(written, 'written', table)} and then rolled back.${lost}`;
  const rest = totalOf(written) > totalOf(kept) ? ' The rest were rolled back.' : '';
  return `${recordsWere(kept, 'written', table)} and could not be rolled back, as the storage engine has no transactions.${rest}${lost}`;
}

/** Why seeding stopped. */
export class SeedError extends Error {
  override name = 'SeedError';
  /** The table or collection. */
  readonly table: string;
  /** The index of the record at fault, if one was. */
  readonly record: number | undefined;
  /** The constraint, index or Joi rule in the way. */
  readonly rule: string | undefined;
  readonly path: Path | undefined;
  /** How many records of the whole call are still there: none after a rollback. */
  readonly inserted: number;
  readonly seed: Seed;
  /** With `returning`, deletes what was written before a failure that was not rolled back. */
  cleanup: (() => Promise<void>) | undefined;

  constructor(failure: SeedFailure, seed: Seed, written: Counts, undone: boolean, aftermath: Aftermath = {}) {
    const { table, problem, record, rule, path, cause } = failure;
    const where = record === undefined ? '' : ` at record ${record}`;
    const said = sentenceOf(problem);
    const outcome = aftermath.doubt ?? outcomeOf(table, written, undone, aftermath);
    super(
      `Seeding ${table && `"${table}" `}failed${where}: ${said} ${outcome} Seed: ${JSON.stringify(seed)}.`,
      cause === undefined ? undefined : { cause },
    );
    this.table = table;
    this.record = record;
    this.rule = rule;
    this.path = path;
    this.inserted = totalOf(undone ? (aftermath.kept ?? {}) : written);
    this.seed = seed;
  }

  /** Each seeder's ESM and CommonJS builds may have their own class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (
      typeof value === 'object' &&
      value !== null &&
      ['table', 'inserted', 'seed', 'stack'].every((field) => field in value)
    );
  }
}
