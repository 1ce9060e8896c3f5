// Reads as many of a table's stored parents as its records need, and no more.
import type { Kin } from './agreement/kin.ts';
import type { Destination, Relation, Store, Tuple } from './destination.ts';
import type { Job } from './job.ts';
import { Pool, printOfAll } from './pool.ts';

/** A sample has at least this many parents, and this many for each record. */
const LEAST = 1000;
const FOR_EACH_RECORD = 4;

export interface Sampling {
  readonly store: Store<unknown>;
  readonly job: Job;
  readonly destination: Destination;
  /** How many records will be made. */
  readonly total: number;
  readonly kin: Kin;
  /** The parents that this call wrote, where a relation has to keep to those. */
  readonly own: readonly Tuple[] | undefined;
  /** The same, where they only have to come first, as their keys are in no steady order. */
  readonly first: readonly Tuple[] | undefined;
}

/** Whether a record's other keys or its overrides choose among the parents, so that any one of them may be needed. */
function isConstrained({ job, destination, kin }: Sampling, relation: Relation): boolean {
  const others = destination.relations.filter((other) => other !== relation);
  const isTenantTree = relation.table === destination.id && relation.keys.length > 1;
  const isTenantGiven =
    typeof job.count !== 'number' ||
    kin.scopes.some(({ key = '' }) => job.overridden.has(key)) ||
    destination.overriddenRelations.length > 0;
  return (
    isTenantTree ||
    (isTenantGiven && kin.isScoped(relation)) ||
    relation.keys.some((key) => job.overridden.has(key) || others.some(({ keys }) => keys.includes(key)))
  );
}

async function sampleSize(sampling: Sampling, relation: Relation): Promise<number> {
  const { job, destination, total } = sampling;
  if (isConstrained(sampling, relation)) return Infinity;
  const isUnique = destination.unique.some(({ keys }) => keys.some((key) => relation.keys.includes(key)));
  // Shards share out unique parents by number, so they must see the same ones, whatever the others have written.
  if (isUnique && (job.options.shard?.of ?? 1) > 1) return Infinity;
  const taken = isUnique ? await destination.count() : 0;
  return Math.max(LEAST, (total + taken) * FOR_EACH_RECORD);
}

async function parentsOf(
  { store, first = [] }: Sampling,
  relation: Relation,
  wanted: number,
): Promise<readonly Tuple[]> {
  if (first.length >= wanted) return first.slice(0, wanted);
  const stored = await store.parents(relation, wanted);
  if (first.length === 0) return stored;
  const written = new Set(first.map(printOfAll));
  return [...first, ...stored.filter((key) => !written.has(printOfAll(key)))];
}

/** The sample grows while the schema turns most of it down. */
export async function samplePool(sampling: Sampling, relation: Relation): Promise<Pool> {
  const { job, destination, own } = sampling;
  if (own) return Object.assign(new Pool(job, destination, relation, own), { isShardsOwn: true });
  const enough = await sampleSize(sampling, relation);
  for (let wanted = enough; ; wanted *= 10) {
    const stored = await parentsOf(sampling, relation, wanted);
    const pool = new Pool(job, destination, relation, stored);
    if (stored.length < wanted || pool.parents.length >= enough / 2) return pool;
  }
}
