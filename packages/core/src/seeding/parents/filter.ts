// The one place that says which parents suit a record: those of its tenants, that are no newer than it.

import type { Random } from '../../random/random.ts';
import { cached } from '../../util/memo.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import { mapAt, pathOf } from '../call/keys.ts';
import type { Relation } from '../destination.ts';
import { isScoped, type TenantScope } from '../plan/tenants.ts';
import { isEmpty, printOfAll, type Tuple } from '../values.ts';
import { type Facts, type Tenants, tenantOf } from './facts.ts';
import type { Parent, Pool } from './pool.ts';
import { TenantIndex } from './tenant-index.ts';

/** What a record asks of a parent. */
export interface Criteria {
  readonly tenants: Tenants;
  /** When the record was made, if it has been drawn already and says so. */
  readonly time?: number;
}

/** For a record that has been turned down too often to be choosy. */
export const ANY_PARENT: Criteria = { tenants: [] };

/** So many parents are tried for one that is old enough. */
const TRIES = 40;

export class ParentFilter {
  readonly scopes: readonly TenantScope[];
  private readonly job: Job;
  /** For each relation, by the print of a parent's key. */
  private readonly facts = new Map<Relation, Map<string, Facts>>();
  private readonly indexes = new Map<Pool, TenantIndex>();
  private readonly paths = new Map<Relation, string[]>();

  constructor(job: Job, scopes: readonly TenantScope[]) {
    this.job = job;
    this.scopes = scopes;
  }

  /** By the print of a parent's key. It is added to as parents are read or written. */
  factsOf(relation: Relation): Map<string, Facts> {
    return cached(this.facts, relation, () => new Map());
  }

  private pathOf(relation: Relation): string[] {
    return cached(this.paths, relation, () => pathOf(this.job, relation.keys[0] as string));
  }

  /** The keys of the parents that a record has by one relation. A list may name several. */
  keysIn(record: Dictionary, relation: Relation): Tuple[] {
    const path = this.pathOf(relation);
    const keys: Tuple[] = [];
    if (relation.keys.length > 1) keys.push(relation.keys.map((key) => record[key]));
    else mapAt(record[path[0] as string], path.slice(1), (value) => keys.push([value]));
    return keys;
  }

  private parentsIn(record: Dictionary, relation: Relation): Facts[] {
    const facts = this.factsOf(relation);
    return this.keysIn(record, relation).flatMap((key) => facts.get(printOfAll(key)) ?? []);
  }

  /** A record's tenants, as far as some of its keys tell. */
  tenantsIn(record: Dictionary, tells: (key: string) => boolean = () => true): Tenants {
    return this.scopes.map(({ key, paths }, i) => {
      if (key !== undefined && tells(key) && !isEmpty(record[key])) return tenantOf(record[key]);
      for (const relation of paths.keys()) {
        const tenant = tells(this.pathOf(relation)[0] as string)
          ? this.parentsIn(record, relation)[0]?.tenants[i]
          : undefined;
        if (tenant !== undefined) return tenant;
      }
      return undefined;
    });
  }

  tenantsOf({ relation }: Pool, { stored }: Parent): Tenants {
    const facts = this.factsOf(relation).get(printOfAll(stored));
    const own = relation.keys.length === 1 ? relation.keys[0] : relation.keys.join();
    return this.scopes.map(({ key }, i) => (key === own ? tenantOf(stored[0]) : facts?.tenants[i]));
  }

  /** When a parent was made. `undefined` or `-Infinity` if that is not known, as where the record has no date itself. */
  timeOf({ relation }: Pool, { stored }: Parent): number | undefined {
    return this.factsOf(relation).get(printOfAll(stored))?.time;
  }

  /** When the newest of a record's parents by some relations was made. A record that is still being drawn is made after that. */
  newestIn(record: Dictionary, relations: readonly Relation[]): number {
    let newest = -Infinity;
    for (const relation of relations)
      for (const { time } of this.parentsIn(record, relation)) newest = Math.max(newest, time);
    return newest;
  }

  /** The parents that are of the tenants, or of none. Parents that share a key with the record, as `among` may, agree by that. */
  suitable(pool: Pool, { tenants }: Criteria, among: readonly Parent[] = pool.parents): readonly Parent[] {
    if (among !== pool.parents || !isScoped(this.scopes, pool.relation)) return among;
    return cached(this.indexes, pool, () => new TenantIndex(pool, (parent) => this.tenantsOf(pool, parent))).agreeing(
      tenants,
    );
  }

  /** The position of one of some suitable parents, by the pool's skew. `undefined` if none is found that is old enough. */
  pick(pool: Pool, { time = -Infinity }: Criteria, parents: readonly Parent[], random: Random): number | undefined {
    for (let tries = 0; tries < TRIES && parents.length > 0; tries++) {
      const place = pool.placeAmong(parents.length, random);
      if (time === -Infinity || (this.timeOf(pool, parents[place] as Parent) ?? time) <= time) return place;
    }
    return undefined;
  }
}
