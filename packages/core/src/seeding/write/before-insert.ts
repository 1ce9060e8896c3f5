// Lets the user's `beforeInsert` change the records that are about to be written.

import { hookContext, relatedIn } from '../../generate/draw/context.ts';
import { hashText } from '../../random/hash.ts';
import { seedBits } from '../../random/seed.ts';
import { fingerprint } from '../../util/fingerprint.ts';
import { isMap } from '../../util/kinds.ts';
import { type Dictionary, isPlainObject, isPrimitive } from '../../util/values.ts';
import { SeedProblem } from '../error.ts';
import { isEmpty, plainForms } from '../values.ts';
import type { TableFill } from './account.ts';
import type { Candidate } from './candidates.ts';

const STREAM = hashText('beforeInsert');
/** Hashing is slow and runs on other threads, so several calls are under way together. */
const AT_ONCE = 8;

/** Whether an instance's own keys are its data. Those of an ORM's document are its workings. */
function showsItsData(instance: object, record: Dictionary): boolean {
  const [own, names] = [Object.keys(instance), Object.keys(record)];
  const isHidden = (name: string): boolean => !own.includes(name) && name in instance && !(name in {});
  const isWrapper = ['toJSON', 'toBSON'].some((name) => name in instance) && !names.some((name) => own.includes(name));
  const isBuiltIn = Symbol.iterator in instance || instance instanceof Error;
  return own.length > 0 && !isBuiltIn && !isWrapper && !names.some(isHidden);
}

/** The keys and values of what the hook gave, or `undefined` if it is no record. */
function entriesOf(result: unknown, record: Dictionary): [string, unknown][] | undefined {
  if (isPrimitive(result)) return undefined;
  if (!isMap(result))
    return isPlainObject(result) || showsItsData(result as object, record)
      ? Object.entries(result as object)
      : undefined;
  return [...result.keys()].every((key) => typeof key === 'string') ? ([...result] as [string, unknown][]) : undefined;
}

function whyNoRecord(result: unknown): string {
  const start = 'beforeInsert must return the record to store, but it gave';
  if (isPrimitive(result) || Array.isArray(result))
    return `${start} a value of type ${Array.isArray(result) ? 'array' : typeof result}`;
  return `${start} an instance of ${(result as object).constructor?.name}, whose own keys are not its data. Return a plain object, as from its toObject() or toJSON()`;
}

/** A parent's key that is unchanged goes back to the database as it came, also beside a key that was changed. */
function withOwnForms(value: unknown, made: unknown): unknown {
  if (made === undefined) return value;
  if (fingerprint(value) === fingerprint(plainForms(made))) return made;
  if (Array.isArray(value) && Array.isArray(made)) {
    const byPrint = new Map(made.map((item) => [fingerprint(plainForms(item)), item]));
    return value.map((item, i) => byPrint.get(fingerprint(item)) ?? withOwnForms(item, made[i]));
  }
  if (!isPlainObject(value) || !isPlainObject(made)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withOwnForms(item, made[key])]));
}

async function change({ account, chooser }: TableFill, { record, index }: Candidate): Promise<void> {
  const {
    plan: { job },
    writer,
  } = account;
  const shown = plainForms(record) as Dictionary;
  const context = {
    ...hookContext(seedBits(job.options.seed), index, STREAM),
    related: relatedIn(chooser.lineage, () => record),
  };
  const result = (await job.options.beforeInsert?.(shown, context)) ?? shown;
  const refuse = (problem: string, rule: string): SeedProblem =>
    new SeedProblem({ table: job.name, problem, record: index, rule });
  const entries = entriesOf(result, record)?.map(([key, value]) => [
    writer.storedKey?.(key) ?? key,
    Object.hasOwn(record, key) ? withOwnForms(value, record[key]) : value,
  ]);
  if (!entries) throw refuse(whyNoRecord(result), 'beforeInsert');
  // Others know the record by its identity.
  for (const key of Object.keys(record)) delete record[key];
  Object.assign(record, Object.fromEntries(entries));
  const badValue = writer.prepare(record, index);
  if (badValue) throw refuse(`after beforeInsert, ${badValue.reason}`, badValue.key);
}

export async function beforeInsert(filling: TableFill, batch: readonly Candidate[]): Promise<void> {
  const { options } = filling.account.plan.job;
  if (!options.beforeInsert) return;
  // The hook may have effects, so it cannot be stopped and called again when it asks for `related`.
  const { related, filter } = filling.chooser.parents;
  await related.readSome((relation) =>
    batch.flatMap(({ record }) => filter.keysIn(record, relation)).filter((key) => !key.some(isEmpty)),
  );
  for (let start = 0; start < batch.length; start += AT_ONCE) {
    options.signal?.throwIfAborted();
    const outcomes = await Promise.allSettled(
      batch.slice(start, start + AT_ONCE).map((candidate) => change(filling, candidate)),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
}
