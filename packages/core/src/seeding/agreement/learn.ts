// Reads what a table's records need to know of their parents, and no more.
import { readKey } from '../../realistic/keys/reading.ts';
import type { Destination, Relation, Store, Tuple } from '../destination.ts';
import type { Job } from '../job.ts';
import { constantOf, isEmpty, topKeys } from '../keys.ts';
import { readFacts } from './facts.ts';
import type { Kin } from './kin.ts';

/** Of the parents that an override function may name, only so many are asked for their times and tenants. */
const MOST_NAMED = 50_000;

function hasTimes(job: Job, destination: Destination): boolean {
  const isDate = (key: string): boolean =>
    destination.narrowings.get(key)?.type === 'date' ||
    job.fields.some(({ name, type }) => name === key && type === 'date');
  return topKeys(job, destination).some((key) => isDate(key) || readKey(key, 'any').kind?.date);
}

/** The times of creation that this call gave a relation's parents, if their table is in the plan. */
type GivenTimes = (relation: Relation) => ReadonlySet<number> | undefined;

export class Learner {
  private readonly store: Store<unknown>;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly kin: Kin;
  private readonly givenTimes: GivenTimes;
  private readonly hasTimes: boolean;

  constructor(store: Store<unknown>, job: Job, destination: Destination, kin: Kin, givenTimes: GivenTimes) {
    this.store = store;
    this.job = job;
    this.destination = destination;
    this.kin = kin;
    this.givenTimes = givenTimes;
    this.hasTimes = hasTimes(job, destination);
  }

  /** With `isLate`, the parents are chosen after a record is made, so it cannot read them. */
  async learn(relation: Relation, parents: readonly { stored: Tuple }[], isLate = false): Promise<void> {
    const keys = parents.map(({ stored }) => stored);
    if (!isLate) this.kin.related.offer(relation, async () => keys);
    await this.learnFacts(relation, keys);
  }

  private async learnFacts(relation: Relation, keys: readonly Tuple[]): Promise<void> {
    const { kin, store } = this;
    const wanted = { time: this.hasTimes, scopes: kin.scopes, givenTimes: this.givenTimes(relation) };
    const known = kin.factsOf(relation);
    for (const [print, facts] of await readFacts(store, relation, keys, wanted)) known.set(print, facts);
  }

  /** The parents that overrides name. */
  async learnOverridden(): Promise<void> {
    const { job, store, kin } = this;
    for (const relation of this.destination.overriddenRelations) {
      const constants = relation.keys.map((key) => constantOf(job, key));
      const keys = async (most: number): Promise<Tuple[]> =>
        constants.every(Boolean)
          ? [constants.map((constant) => constant?.value)].filter((key) => !key.some(isEmpty))
          : store.parents(relation, most);
      kin.related.offer(relation, () => keys(Infinity));
      if (this.hasTimes || kin.isScoped(relation)) await this.learnFacts(relation, await keys(MOST_NAMED));
    }
  }
}
