// What `references` point to, and the stored keys there.
import {
  didYouMean,
  isEmpty,
  type Job,
  mayBeEmpty,
  type Relation,
  SeedProblem,
  specAt,
  type Tuple,
} from '@joinery/core/adapter/seeding';
import { Access, EXACT_TYPES } from './access.ts';
import { asKey } from './bson/keys.ts';
import { readOptions } from './catalog.ts';
import { type Connection, filterOf, type Source, sourceNamed } from './connection.ts';
import { type Layout, modelShape } from './layout.ts';
import { valuesAt } from './lists.ts';
import type { MongoOptions } from './options.ts';
import { knowsKey, pathOfKey } from './shapes/paths.ts';

/** A relation, with the way to its parents. */
export interface Reference extends Relation {
  readonly source: Source;
  readonly access: Access;
}

/** One entry of the plan. */
export interface Entry {
  readonly job: Job<MongoOptions>;
  readonly source: Source;
}

interface Target {
  readonly name: string;
  readonly key: string;
  readonly source: Source;
  readonly access: Access;
  /** The jobs that write to its collection. */
  readonly jobs: readonly Job[];
}

/** Both a collection's name and a path may have dots, so the longest name that stands for something is meant. */
async function findTarget(
  connection: Connection,
  plan: readonly Entry[],
  to: string,
  given: Job<MongoOptions>['options'],
): Promise<Target | undefined> {
  for (let dot = to.lastIndexOf('.'); dot > 0; dot = to.lastIndexOf('.', dot - 1)) {
    const name = to.slice(0, dot);
    const source = sourceNamed(connection, name);
    const { collection } = source;
    const jobs = plan
      .filter((entry) => entry.source.collection.collectionName === collection.collectionName)
      .map(({ job }) => job);
    const options = await readOptions(source);
    const access = new Access(collection, given, options?.collation);
    // A collection that a transaction has made is not listed until it commits.
    if (options || jobs.length > 0 || source.models.length > 0 || (access.inTransaction && (await access.has({}))))
      return { name, key: to.slice(dot + 1), source, access, jobs };
  }
  return undefined;
}

/** Whether a model, the plan or a stored document has the key. Of an empty collection alone, nothing is known. */
async function hasKey({ key, source, access, jobs }: Target): Promise<boolean> {
  const [top = ''] = key.split('.');
  const isMade = (job: Job): boolean =>
    specAt(job.spec, key.split('.')) !== undefined ||
    job.overridden.has(top) ||
    job.references.some((one) => one.key === key);
  if (key === '_id' || knowsKey(modelShape(source), key) || jobs.some(isMade)) return true;
  if (await access.has({ [key]: { $exists: true } })) return true;
  return source.models.length === 0 && jobs.length === 0 && !(await access.has({}));
}

function referenceTo(
  { source, access, key: theirs }: Target,
  key: string,
): Omit<Reference, 'nullableKeys' | 'deferrable'> {
  const columns = [pathOfKey(modelShape(source), theirs)];
  return { keys: [key], table: source.id, columns, waitsAsNull: false, verbatim: true, source, access };
}

/** The job's references, but for those that an override replaces. Throws for one that leads nowhere. */
export async function readReferences(
  connection: Connection,
  plan: readonly Entry[],
  { job, source }: Entry,
  layout: Layout,
): Promise<Reference[]> {
  const references: Reference[] = [];
  for (const { key, table, column } of job.references.filter((one) => !job.overridden.has(one.key))) {
    const refuse = (why: string): SeedProblem =>
      new SeedProblem({ table: job.name, rule: key, problem: `${key} refers to ${table}.${column}, but ${why}` });
    const isAdded = layout.addedKeys.includes(key);
    if (!isAdded && !layout.specOf(key) && !specAt(job.spec, [key]))
      throw refuse('the schema has no such key. Add it there');
    const target = await findTarget(connection, plan, `${table}.${column}`, job.options);
    if (!target) {
      const names = [...connection.models.map(({ modelName }) => modelName), ...plan.map((entry) => entry.job.name)];
      throw refuse(
        `no collection or model is called "${table}"${didYouMean(table, names)}. Seed it first, or put both in one plan`,
      );
    }
    if (!(await hasKey(target)))
      throw refuse(`nothing in "${target.name}" has "${target.key}". Name a key that it has`);
    const isTree = target.source.id === source.id;
    references.push({
      ...referenceTo(target, key),
      nullableKeys: isAdded && !isTree ? [] : [key],
      deferrable: isTree || mayBeEmpty(job, key),
    });
  }
  return references;
}

/** The references that overrides replace, as far as they lead somewhere. */
export async function overriddenReferences(
  connection: Connection,
  plan: readonly Entry[],
  { job }: Entry,
): Promise<Reference[]> {
  const references: Reference[] = [];
  for (const { key, table, column } of job.references.filter((one) => job.overridden.has(one.key))) {
    const target = await findTarget(connection, plan, `${table}.${column}`, job.options);
    if (target) references.push({ ...referenceTo(target, key), nullableKeys: [], deferrable: false });
  }
  return references;
}

/** A document may have no key at the path, or a list of them, so it can take more documents than `wanted`. */
export async function readParentKeys(
  { source, access, columns: [path = '_id'] }: Reference,
  wanted: number,
): Promise<Tuple[]> {
  const filter = { ...filterOf(source), ...(path !== '_id' && { [path]: { $exists: true } }) };
  const options = { ...EXACT_TYPES, projection: { [path]: 1 }, sort: { _id: 1 } };
  for (let limit = wanted; ; limit *= 4) {
    const documents = await access.find(filter, limit < Infinity ? { ...options, limit } : options);
    const values = valuesAt(documents, path.split('.')).filter((value) => !isEmpty(value));
    if (values.length >= wanted || documents.length < limit)
      return values.slice(0, wanted).map((value) => [asKey(value)]);
  }
}
