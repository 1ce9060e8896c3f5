import type { Tuple, WriteFailure } from '@joinery/core/adapter';
import { type Dialect, type Inserted, type Inserter, type Row, UnpairedKeys } from './dialects/dialect.ts';

export interface Outcome {
  /** By position: the unique rule that a row broke, and the key of one that was stored, if that was asked for. */
  readonly collisions: (string | undefined)[];
  readonly keys: (Tuple | undefined)[];
  count: number;
  failure: WriteFailure | undefined;
}

/** Writes rows. Those that collide are reported and passed over, and any other that is refused stops the write. */
export async function writeRows(dialect: Dialect, inserter: Inserter, rows: readonly Row[]): Promise<Outcome> {
  const outcome: Outcome = { collisions: [], keys: [], count: 0, failure: undefined };

  function took(start: number, { count, keys }: Inserted): void {
    outcome.count += count;
    if (keys) for (const [i, key] of keys.entries()) outcome.keys[start + i] = key;
  }

  /** If the database refuses some rows, they are halved until those at fault stand alone. */
  async function refused(start: number, size: number, cause: unknown): Promise<void> {
    const { kind, rule } =
      cause instanceof UnpairedKeys ? { kind: 'row', rule: undefined } : (dialect.diagnose(cause) ?? {});
    if (kind !== 'row' && kind !== 'collision') {
      outcome.failure = { cause };
    } else if (size > 1) {
      await write(start, start + (size >> 1));
      if (!outcome.failure) await write(start + (size >> 1), start + size);
    } else if (kind === 'collision') {
      outcome.collisions[start] = rule ?? 'unique';
    } else {
      outcome.failure = { cause, position: start, rule };
    }
  }

  async function write(from: number, to: number): Promise<void> {
    const parts = inserter(rows.slice(from, to))[Symbol.iterator]();
    for (let start = from, next = parts.next(); !next.done && !outcome.failure; ) {
      const part = next.value;
      let result: Inserted | Promise<Inserted>;
      try {
        result = part.write();
      } catch (cause) {
        result = Promise.reject(cause);
      }
      const pending =
        'then' in result
          ? result.then(
              (done) => took(start, done),
              (cause) => refused(start, part.size, cause),
            )
          : took(start, result);
      // The next part is put together while the server works on this one.
      try {
        next = parts.next();
      } finally {
        if (pending) await pending;
      }
      start += part.size;
    }
  }

  await write(0, rows.length);
  return outcome;
}
