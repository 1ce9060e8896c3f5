// The second stage begins: reads as many of a table's stored parents as its records need, and what they need to know of them.

import { isSharded, type Job } from '../call/job.ts';
import { constantOf } from '../call/keys.ts';
import { isInUniqueRule, type Relation } from '../destination.ts';
import type { TablePlan } from '../plan/table.ts';
import { isScoped } from '../plan/tenants.ts';
import type { Store, Stored } from '../store.ts';
import { isEmpty, printOfAll, type Tuple } from '../values.ts';
import { hasTimes, readFacts } from './facts.ts';
import { ParentFilter } from './filter.ts';
import { type Parent, Pool } from './pool.ts';
import { RelatedRows } from './related.ts';
import type { WantedRecords } from './wanted.ts';

/** A sample has at least this many parents, and this many for each record. */
const LEAST = 1000;
const FOR_EACH_RECORD = 4;
/** Of the parents that an override function may name, only so many are asked for their times and tenants. */
const MOST_NAMED = 50_000;

/** What this call has written to a table so far. */
export interface WrittenSoFar {
  readonly plan: TablePlan;
  readonly stored: readonly Stored[];
  /** The times of creation that it gave the records. */
  readonly givenTimes: ReadonlySet<number>;
  /** Which of all shards' records are this one's. It is set when the table's turn comes. */
  readonly share: Pick<WantedRecords, 'start' | 'total'> | undefined;
}

/** Where parents come from. */
export interface ParentSource {
  readonly store: Store;
  /** The tables of the plan, by their ids. */
  readonly written: ReadonlyMap<string, WrittenSoFar>;
}

/** The parents that a table's records choose among. */
export interface Parents {
  /** For the relations whose parents are all stored, and for those of the table to itself. */
  readonly pools: readonly Pool[];
  readonly trees: readonly Pool[];
  /** The required relations that only a name suggests, and that have no parents. They keep their drawn values. */
  readonly unlinked: readonly Relation[];
  readonly filter: ParentFilter;
  readonly related: RelatedRows;
}

/** The parents that this call has written for a relation, if their table is in the plan and has had its turn. */
export function writtenParents({ written }: ParentSource, { table, columns }: Relation): Tuple[] | undefined {
  const parent = written.get(table);
  return parent?.share && parent.stored.map(({ row }) => columns.map((column) => row[column]));
}

/** The parents that a relation has to keep to, if it has to. */
function ownParents(source: ParentSource, { job, trees }: TablePlan, relation: Relation): Tuple[] | undefined {
  // A shard refers only to the parents that it wrote itself, as the other shards' may not be there yet.
  if (!job.keepsToOwnParents && !relation.keepsToOwn)
    return isSharded(job) ? writtenParents(source, relation) : undefined;
  const written = writtenParents(source, relation);
  // A table of lookups may have no room for another row.
  return written?.length === 0 && !trees.includes(relation) ? undefined : (written ?? []);
}

/** Whether a record's other keys or its overrides choose among the parents, so that any one of them may be needed. */
function isConstrained({ job, destination, scopes, per }: TablePlan, relation: Relation): boolean {
  const others = destination.relations.filter((other) => other !== relation);
  const isTenantTree = relation.table === destination.id && relation.keys.length > 1;
  const isTenantGiven =
    per || scopes.some(({ key = '' }) => job.overridden.has(key)) || destination.overriddenRelations.length > 0;
  return (
    isTenantTree ||
    (isTenantGiven && isScoped(scopes, relation)) ||
    relation.keys.some((key) => job.overridden.has(key) || others.some(({ keys }) => keys.includes(key)))
  );
}

async function sampleSize(store: Store, plan: TablePlan, relation: Relation, total: number): Promise<number> {
  const isUnique = isInUniqueRule(plan.destination, relation.keys);
  // Shards share out unique parents by number, so they must see the same ones, whatever the others have written.
  if (isConstrained(plan, relation) || (isUnique && isSharded(plan.job))) return Infinity;
  const taken = isUnique ? await store.count(plan.destination) : 0;
  return Math.max(LEAST, (total + taken) * FOR_EACH_RECORD);
}

/** Keys that the database makes up at random are in no steady order, so this call's come first, in the order of writing. */
async function storedParents(source: ParentSource, relation: Relation, wanted: number): Promise<Tuple[]> {
  const isRandom = source.written.get(relation.table)?.plan.destination.keys?.isRandom(relation.columns);
  const first = (isRandom && writtenParents(source, relation)) || [];
  if (first.length >= wanted) return first.slice(0, wanted);
  const stored = await source.store.parents(relation, wanted);
  const written = new Set(first.map(printOfAll));
  return first.length === 0 ? stored : [...first, ...stored.filter((key) => !written.has(printOfAll(key)))];
}

/** The sample grows while the schema turns most of it down. */
async function sample(source: ParentSource, plan: TablePlan, relation: Relation, total: number): Promise<Pool> {
  const own = ownParents(source, plan, relation);
  if (own) return Object.assign(new Pool(plan, relation, own), { hasOnlyOwn: true });
  const enough = await sampleSize(source.store, plan, relation, total);
  for (let wanted = enough; ; wanted *= 10) {
    const stored = await storedParents(source, relation, wanted);
    const pool = new Pool(plan, relation, stored);
    if (stored.length < wanted || pool.parents.length >= enough / 2) return pool;
  }
}

/** A pool for each of some relations, with enough parents for `total` records. */
export async function readPools(
  source: ParentSource,
  plan: TablePlan,
  relations: readonly Relation[],
  total: number,
): Promise<Pool[]> {
  const pools: Pool[] = [];
  for (const relation of relations) {
    const pool = await sample(source, plan, relation, total);
    if (pool.parents.length === 0 && pool.offered > 0 && !plan.trees.includes(relation)) throw pool.noParents();
    pools.push(pool);
  }
  return pools;
}

/** Tells a filter the times and tenants of some parents. */
export async function learnFacts(
  source: ParentSource,
  plan: TablePlan,
  filter: ParentFilter,
  relation: Relation,
  keys: readonly Tuple[],
): Promise<void> {
  const givenTimes = source.written.get(relation.table)?.givenTimes;
  for (const [print, facts] of await readFacts(source.store, plan, relation, keys, givenTimes))
    filter.factsOf(relation).set(print, facts);
}

export const keysOf = (parents: readonly Parent[]): Tuple[] => parents.map(({ stored }) => stored);

/** The keys that overrides may give a relation, or `most` of them. */
async function overriddenKeys(store: Store, job: Job, relation: Relation, most: number): Promise<Tuple[]> {
  const constants = relation.keys.map((key) => constantOf(job, key));
  if (!constants.every(Boolean)) return store.parents(relation, most);
  return [constants.map((constant) => constant?.value)].filter((key) => !key.some(isEmpty));
}

/** `existing` is the number of this call's rows that the table has already, from triggers. */
export async function readParents(
  source: ParentSource,
  plan: TablePlan,
  wanted: Pick<WantedRecords, 'total' | 'parents'>,
  existing = 0,
): Promise<Parents> {
  const { job, destination, per } = plan;
  const [filter, related] = [new ParentFilter(job, plan.scopes), new RelatedRows(source.store)];
  const settled = await readPools(source, plan, plan.settled, wanted.total + existing);
  const trees = await readPools(source, plan, plan.trees, wanted.total);
  const isUnlinked = ({ relation, offered }: Pool): boolean =>
    relation.isGuess === true && offered === 0 && relation.nullableKeys.length === 0;
  const pools = settled.filter((pool) => !isUnlinked(pool));
  for (const { relation, parents } of [
    ...pools,
    ...trees,
    ...(per ? [{ relation: per, parents: wanted.parents ?? [] }] : []),
  ]) {
    const keys = keysOf(parents);
    if (!plan.trees.includes(relation)) related.offer(relation, async () => keys);
    await learnFacts(source, plan, filter, relation, keys);
  }
  for (const relation of destination.overriddenRelations) {
    const keys = (most: number): Promise<Tuple[]> => overriddenKeys(source.store, job, relation, most);
    related.offer(relation, () => keys(Infinity));
    if (hasTimes(plan) || isScoped(plan.scopes, relation))
      await learnFacts(source, plan, filter, relation, await keys(MOST_NAMED));
  }
  return { pools, trees, unlinked: settled.filter(isUnlinked).map(({ relation }) => relation), filter, related };
}
