import type { Dictionary, Written } from '@joinery/core/adapter';
import type { Dialect, Row } from './dialects/dialect.ts';
import type { Column, Table } from './table.ts';

export interface Outcome {
  readonly collisions: (string | undefined)[];
  /** By position, where they were asked for. */
  readonly rows: (Dictionary | undefined)[];
  count: number;
  failure: Written['failure'];
}

/**
 * Writes rows all at once. If the database refuses, it halves them until the rows at fault stand alone: those that
 * collide are reported and passed over, and any other stops the write.
 */
export async function writeRows(
  dialect: Dialect,
  table: Table,
  columns: readonly Column[],
  rows: readonly Row[],
  returning: boolean,
): Promise<Outcome> {
  const outcome: Outcome = { collisions: [], rows: [], count: 0, failure: undefined };

  async function write(start: number, end: number): Promise<void> {
    try {
      const stored = await dialect.atomically(() => dialect.insert(table, columns, rows.slice(start, end), returning));
      for (const [i, row] of stored.entries()) outcome.rows[start + i] = row;
      outcome.count += end - start;
    } catch (cause) {
      const found = dialect.diagnose(cause);
      if (!found) {
        outcome.failure = { cause };
      } else if (end - start > 1) {
        const middle = (start + end) >> 1;
        await write(start, middle);
        if (!outcome.failure) await write(middle, end);
      } else if (found.kind === 'collision') {
        outcome.collisions[start] = found.rule ?? 'unique';
      } else {
        outcome.failure = { cause, position: start, rule: found.rule };
      }
    }
  }

  await write(0, rows.length);
  return outcome;
}
