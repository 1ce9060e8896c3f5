// Lets the user's `beforeInsert` change the records that are about to be written.
import { hookContext, relatedIn } from '../generate/draw/context.ts';
import { hashText } from '../random/hash.ts';
import { seedBits } from '../random/seed.ts';
import { fingerprint } from '../util/fingerprint.ts';
import { type Dictionary, isPrimitive } from '../util/values.ts';
import type { Candidate, Source } from './candidates.ts';
import { SeedProblem } from './error.ts';
import { plainForms } from './late-link.ts';

const STREAM = hashText('beforeInsert');
/** Hashing is slow and runs on other threads, so several calls are under way together. */
const AT_ONCE = 8;

async function change({ job, destination, records }: Source, { record, index }: Candidate): Promise<void> {
  const shown = plainForms(record) as Dictionary;
  const context = {
    ...hookContext(seedBits(job.options.seed), index, STREAM),
    related: relatedIn(records.lineage, () => record),
  };
  const result = (await job.options.beforeInsert?.(shown, context)) ?? shown;
  const refuse = (problem: string, rule: string): SeedProblem =>
    new SeedProblem({ table: job.name, problem, record: index, rule });
  if (isPrimitive(result) || Array.isArray(result))
    throw refuse(
      `beforeInsert must return the record to store, but it gave a value of type ${Array.isArray(result) ? 'array' : typeof result}`,
      'beforeInsert',
    );
  // A parent's key that is unchanged goes back to the database as it came.
  const entries = Object.entries(result).map(([key, value]) => [
    destination.storedKey?.(key) ?? key,
    Object.hasOwn(record, key) && fingerprint(value) === fingerprint(plainForms(record[key])) ? record[key] : value,
  ]);
  // Others know the record by its identity.
  for (const key of Object.keys(record)) delete record[key];
  Object.assign(record, Object.fromEntries(entries));
  const misfit = destination.prepare(record, index);
  if (misfit) throw refuse(`after beforeInsert, ${misfit.reason}`, misfit.key);
}

export async function beforeInsert(source: Source, batch: readonly Candidate[]): Promise<void> {
  for (let start = 0; source.job.options.beforeInsert && start < batch.length; start += AT_ONCE) {
    source.job.options.signal?.throwIfAborted();
    const outcomes = await Promise.allSettled(
      batch.slice(start, start + AT_ONCE).map((candidate) => change(source, candidate)),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
}
