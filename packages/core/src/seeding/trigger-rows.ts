// The rows that triggers make in a table while a plan is written. They count towards the table.
import type { Dictionary } from '../util/values.ts';
import type { Destination, Stored } from './destination.ts';
import type { Job } from './job.ts';
import { printOf } from './pool.ts';

/** In a larger table, new rows are not told from old ones, as that takes reading every key. */
const MOST_COMPARED = 10_000;

export class TriggerRows {
  private readonly destination: Destination;
  private readonly before: number;
  /** The keys of the rows that were there before, if the new ones are to be returned. */
  private old: ReadonlySet<string> | undefined;

  private constructor(destination: Destination, before: number) {
    this.destination = destination;
    this.before = before;
  }

  /** With a schema, they count only where each takes a parent's one place. */
  static countFor({ countIsWish, hasSchema }: Job, { relations, unique }: Destination): boolean {
    const isOneToOne = relations.some((one) => unique.some(({ keys }) => keys.join() === one.keys.join()));
    return countIsWish || !hasSchema || isOneToOne;
  }

  static async watch({ options }: Job, destination: Destination): Promise<TriggerRows> {
    const watcher = new TriggerRows(destination, await destination.count());
    const rows = options.returning && watcher.before <= MOST_COMPARED ? await destination.storedRows?.() : undefined;
    watcher.old = rows && new Set(rows.map((row) => watcher.printOf(row)));
    return watcher;
  }

  private printOf(row: Dictionary): string {
    return JSON.stringify(this.destination.keyIn?.(row).map(printOf));
  }

  /** How many rows the table has gained, and those of them that are not among the `written`. */
  async gained(written: readonly Stored[]): Promise<{ count: number; others: Stored[] }> {
    const { destination, old } = this;
    const count = Math.max(0, (await destination.count()) - this.before);
    if (!old || count <= written.length) return { count, others: [] };
    const own = new Set(written.map(({ row }) => this.printOf(row)));
    const isOther = (row: Dictionary): boolean => !old.has(this.printOf(row)) && !own.has(this.printOf(row));
    return {
      count,
      others: ((await destination.storedRows?.()) ?? []).filter(isOther).map((row) => ({ record: {}, row })),
    };
  }
}
