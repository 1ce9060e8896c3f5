// Saves documents through their Mongoose model, one by one, so that its hooks run.
import { type Dictionary, type Job, SeedProblem } from '@joinery/core/adapter';
import type { Access } from './access.ts';
import type { Source } from './connection.ts';
import type { WriteError } from './driver.ts';
import type { Model } from './mongoose.ts';
import type { MongoOptions } from './options.ts';
import { indexIn, type Outcome } from './writer.ts';

/** Hooks that hash are slow, so several documents are under way together. A transaction takes one at a time. */
const AT_ONCE = 8;

/** The model that a job is to be saved through, if it is. */
export function modelToSaveBy(job: Job<MongoOptions>, { models }: Source): Model | undefined {
  if (job.options.through !== 'model') return undefined;
  if (models.length === 1) return models[0];
  const why = models.length === 0 ? 'the collection has no Mongoose model' : 'the collection has several models';
  throw new SeedProblem({
    table: job.name,
    rule: 'through',
    problem: `through is 'model', but ${why}. Pass the model itself, or in a plan its name`,
  });
}

/** `saved` has, by position, each document as the model stored it. */
export async function saveAll(
  model: Model,
  access: Access,
  documents: readonly Dictionary[],
): Promise<Outcome & { saved: (Dictionary | undefined)[] }> {
  const [saved, collisions]: [(Dictionary | undefined)[], (string | undefined)[]] = [[], []];
  let failure: Outcome['failure'];
  const save = async (document: Dictionary, position: number): Promise<void> => {
    try {
      const instance = new model(document);
      await instance.save(access.inSession);
      saved[position] = instance.toBSON();
    } catch (cause) {
      // A model may put a message of its own over a duplicate's.
      const duplicate = [cause, (cause as Error | undefined)?.cause]
        .map((error) => indexIn(Object(error) as WriteError))
        .find(Boolean);
      if (duplicate && !access.inTransaction) collisions[position] = duplicate;
      else failure ??= { cause, position };
    }
  };
  const step = access.inSession.session ? 1 : AT_ONCE;
  for (let start = 0; start < documents.length && !failure; start += step)
    await Promise.all(documents.slice(start, start + step).map((document, i) => save(document, start + i)));
  return { written: documents.map((_, i) => saved[i] !== undefined), collisions, failure, saved };
}
