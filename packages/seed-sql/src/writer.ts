import type { Dictionary, Written } from '@joinery/core/adapter';
import type { BulkWriting, Dialect, Row } from './dialects/dialect.ts';
import type { Column, Table } from './table.ts';

export interface Outcome {
  readonly collisions: (string | undefined)[];
  /** By position, where they were asked for. */
  readonly rows: (Dictionary | undefined)[];
  count: number;
  failure: Written['failure'];
}

/** Writes rows. Those that collide are reported and passed over, and any other that is refused stops the write. */
export async function writeRows(
  dialect: Dialect,
  table: Table,
  columns: readonly Column[],
  rows: readonly Row[],
  returning: boolean,
): Promise<Outcome> {
  const outcome: Outcome = { collisions: [], rows: [], count: 0, failure: undefined };

  function refused(position: number, cause: unknown): void {
    const found = dialect.diagnose(cause);
    if (found?.kind === 'collision') outcome.collisions[position] = found.rule ?? 'unique';
    else outcome.failure = found ? { cause, position, rule: found.rule } : { cause };
  }

  /** If the database refuses, the rows are halved until those at fault stand alone. */
  async function inBulk(writing: BulkWriting, start: number, end: number): Promise<void> {
    try {
      const stored = await dialect.atomically(() => writing.insert(table, columns, rows.slice(start, end), returning));
      for (const [i, row] of stored.entries()) outcome.rows[start + i] = row;
      outcome.count += end - start;
    } catch (cause) {
      if (end - start === 1 || !dialect.diagnose(cause)) return refused(start, cause);
      const middle = (start + end) >> 1;
      await inBulk(writing, start, middle);
      if (!outcome.failure) await inBulk(writing, middle, end);
    }
  }

  if ('insert' in dialect) return inBulk(dialect, 0, rows.length).then(() => outcome);
  const write = dialect.rowWriter(table, columns, returning);
  for (let i = 0; i < rows.length && !outcome.failure; i++) {
    try {
      const result = write(rows[i] as Row);
      const [stored] = Array.isArray(result) ? result : await result;
      if (stored) outcome.rows[i] = stored;
      outcome.count++;
    } catch (cause) {
      refused(i, cause);
    }
  }
  return outcome;
}
