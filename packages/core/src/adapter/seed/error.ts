import type { Seed } from '../../random/seed.ts';
import type { Path } from '../../values.ts';

export interface SeedFailure {
  readonly table: string;
  readonly problem: string;
  readonly record?: number | undefined;
  readonly rule?: string | undefined;
  readonly path?: Path | undefined;
  readonly cause?: unknown;
}

/** Thrown inside a seeding, and completed with what was written once that is known. */
export class Stop extends Error {
  readonly failure: SeedFailure;

  constructor(failure: SeedFailure) {
    super(failure.problem);
    this.failure = failure;
  }
}

export function messageOf(error: unknown): string {
  const { message, code } = Object(error) as { message?: unknown; code?: unknown };
  return String(message || code || error);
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

  constructor(
    { table, problem, record, rule, path, cause }: SeedFailure,
    seed: Seed,
    written: Readonly<Record<string, number>>,
    undone: boolean,
  ) {
    const counts = Object.entries(written).filter(([, count]) => count > 0);
    const total = counts.reduce((sum, [, count]) => sum + count, 0);
    const where =
      counts.length > 1 || counts[0]?.[0] !== table
        ? ` (${counts.map(([name, count]) => `${name}: ${count}`).join(', ')})`
        : '';
    const outcome =
      total === 0
        ? 'Nothing was written.'
        : `${total} ${total === 1 ? 'record was' : 'records were'} written${where}${undone ? ' and then rolled back' : ''}.`;
    const said = problem
      .replace(/(\w:\/\/[^\s:/]*:)\S*@/g, '$1***@')
      .replace(/ Seed: .*$/, '')
      .replace(/\.?$/, '.');
    super(
      `Seeding "${table}" failed${record === undefined ? '' : ` at record ${record}`}: ${said} ${outcome} Seed: ${JSON.stringify(seed)}.`,
      cause === undefined ? undefined : { cause },
    );
    this.table = table;
    this.record = record;
    this.rule = rule;
    this.path = path;
    this.inserted = undone ? 0 : total;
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
