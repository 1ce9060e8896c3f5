// Saves documents through their Mongoose model, one by one, so that its hooks run.
import { type Dictionary, type Job, SeedProblem } from '@joinery/core/adapter/seeding';
import type { Access } from './access.ts';
import type { Claims } from './claims.ts';
import { account, indexIn, type Outcome, ruleIn } from './commands.ts';
import type { Source } from './connection.ts';
import { CODES, codeOf, ID_INDEX, type WriteError } from './driver.ts';
import { type Model, type ModelDocument, onInsert } from './mongoose.ts';
import type { MongoOptions } from './options.ts';
import { maskedError } from './secrets/errors.ts';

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

/** What the model sent to its collection. */
interface Insert {
  readonly document: Dictionary;
  readonly wasFree: boolean;
  error?: unknown;
}

/** One save. Its hooks may change the document, and may throw any error before or after it is written. */
class Save {
  private readonly access: Access;
  private readonly claims: Claims;
  private readonly document: Dictionary;
  private instance: ModelDocument | undefined;
  private insert: Insert | undefined;

  constructor(access: Access, claims: Claims, document: Dictionary) {
    this.access = access;
    this.claims = claims;
    this.document = document;
  }

  async run(model: Model): Promise<Outcome> {
    try {
      this.instance = new model(this.document);
      onInsert(this.instance, (...call) => this.send(...call));
      await this.instance.save(this.access.inSession);
      return this.insert ? await this.outcomeOf(this.insert, undefined) : await this.savedAnotherWay();
    } catch (thrown) {
      const cause = maskedError(thrown, [this.document, this.instance, this.insert?.document]);
      const failure = { cause, position: 0, rule: ruleIn(Object(this.insert?.error) as WriteError) };
      return this.insert ? this.outcomeOf(this.insert, failure) : { written: [], collisions: [], failure };
    }
  }

  private async send(
    document: Dictionary,
    options: Dictionary,
    insertOne: (options: Dictionary) => Promise<unknown>,
  ): Promise<unknown> {
    // A hook may have changed the id, and the batch was checked for duplicates a while ago.
    const wasFree = this.access.inTransaction || !(await this.access.unabortable.has({ _id: { $eq: document._id } }));
    const insert: Insert = { document, wasFree };
    if (!this.insert || this.insert.error) this.insert = insert;
    return insertOne(this.access.acknowledged(options)).catch((error) => {
      insert.error = error;
      throw error;
    });
  }

  private async outcomeOf({ document, wasFree, error }: Insert, failure: Outcome['failure']): Promise<Outcome> {
    if (!error) return { written: [document], collisions: [], failure };
    const duplicate = indexIn(error as WriteError);
    if (duplicate === ID_INDEX && wasFree) this.claims.noteRival();
    if (duplicate && !this.access.inTransaction) return { written: [], collisions: [duplicate] };
    const cause = failure?.cause ?? maskedError(error, [document]);
    const isRefused = this.access.inTransaction || !wasFree || codeOf(error) === CODES.failedValidation;
    const outcome = isRefused ? undefined : await account(this.access, [document], cause, this.claims.hasRival);
    return { written: outcome?.written ?? [], collisions: [], failure: { ...failure, cause, ...outcome?.failure } };
  }

  /** A hook may skip the write or turn it into an update of another document, and a plugin may have its own `save`. */
  private async savedAnotherWay(): Promise<Outcome> {
    const { _id } = this.document;
    const [found] = await this.access.unabortable.byIds(this.claims.isFree(_id) ? [_id] : []);
    return { written: [found], collisions: [] };
  }
}

export async function saveAll(
  model: Model,
  access: Access,
  claims: Claims,
  documents: readonly Dictionary[],
): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  let failure: Outcome['failure'];
  const step = access.inSession.session ? 1 : AT_ONCE;
  for (let start = 0; start < documents.length && !failure; start += step) {
    const group = access.signal?.aborted ? [] : documents.slice(start, start + step);
    outcomes.push(...(await Promise.all(group.map((document) => new Save(access, claims, document).run(model)))));
    const position = outcomes.findIndex((outcome, i) => i >= start && outcome.failure);
    if (position >= 0) failure = { cause: undefined, ...outcomes[position]?.failure, position };
    else if (group.length === 0) failure = { cause: access.signal?.reason };
  }
  return {
    written: outcomes.map(({ written }) => written[0]),
    collisions: outcomes.map(({ collisions }) => collisions[0]),
    failure,
  };
}
