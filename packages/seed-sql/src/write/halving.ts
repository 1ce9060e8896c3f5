import type { Refusal, Tuple, WriteFailure } from '@joinery/core/adapter/seeding';
import {
  type Diagnosis,
  type Dialect,
  type Inserted,
  type Inserter,
  type Row,
  WriteInHalves,
} from '../dialects/dialect.ts';

export interface Outcome {
  /** By position: the unique rule that a row broke, and the key of one that was stored, if that was asked for. */
  readonly collisions: (string | undefined)[];
  readonly refusals: (Refusal | undefined)[];
  readonly keys: (Tuple | undefined)[];
  count: number;
  failure: WriteFailure | undefined;
}

export interface Writing {
  readonly dialect: Dialect;
  readonly inserter: Inserter;
  /** Whether so many rows are refused that halving would cost more than writing each alone. */
  readonly oneByOne: boolean;
  /** Takes the secrets of some rows out of an error that will be shown. */
  conceal(cause: unknown, rows: readonly Row[]): void;
  /** `undefined` for an error that stops the write. */
  explain(cause: unknown, diagnosis: Diagnosis): Refusal | undefined;
}

/** Writes rows. Those that collide or are refused are reported and passed over. */
export async function writeRows(
  { dialect, inserter, oneByOne, conceal, explain }: Writing,
  rows: readonly Row[],
): Promise<Outcome> {
  const outcome: Outcome = { collisions: [], refusals: [], keys: [], count: 0, failure: undefined };

  function took(start: number, { count, keys }: Inserted): void {
    outcome.count += count;
    if (keys) for (const [i, key] of keys.entries()) outcome.keys[start + i] = key;
  }

  /** If the database refuses some rows, they are halved until those at fault stand alone. */
  async function refused(start: number, size: number, cause: unknown): Promise<void> {
    const diagnosis: Diagnosis | undefined = cause instanceof WriteInHalves ? { kind: 'row' } : dialect.diagnose(cause);
    const { kind, rule } = diagnosis ?? {};
    if (!(cause instanceof WriteInHalves)) conceal(cause, rows.slice(start, start + size));
    if (!diagnosis || kind === 'transient') {
      outcome.failure = { cause };
    } else if (await dialect.hasEnded?.()) {
      // A further row would be stored for good.
      outcome.failure = { cause, position: start, rule };
    } else if (size > 1) {
      await write(start, start + (size >> 1));
      if (!outcome.failure) await write(start + (size >> 1), start + size);
    } else if (kind === 'collision') {
      outcome.collisions[start] = rule ?? 'unique';
    } else {
      outcome.refusals[start] = explain(cause, diagnosis);
      if (!outcome.refusals[start]) outcome.failure = { cause, position: start, rule };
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

  const size = oneByOne ? 1 : rows.length;
  for (let start = 0; start < rows.length && !outcome.failure; start += size) await write(start, start + size);
  return outcome;
}
