// Makes a table's pools ready for any way of choosing, so that a choice of one parent leaves room for the others.

import { constantOf, topKeys, withoutParent } from '../call/keys.ts';
import { isInUniqueRule, isUniqueAlone } from '../destination.ts';
import type { TablePlan } from '../plan/table.ts';
import { isScoped } from '../plan/tenants.ts';
import type { ParentFilter } from './filter.ts';
import { type Parent, Pool } from './pool.ts';
import type { Parents } from './read.ts';

/** A tenant's key that refers to no table takes the values that the parents have. */
function tenantPools(plan: TablePlan, filter: ParentFilter): Pool[] {
  const { job, destination } = plan;
  return plan.scopes.flatMap(({ key, paths }, i) => {
    if (key === undefined || job.overridden.has(key) || isUniqueAlone(destination, [key])) return [];
    if (destination.relations.some(({ keys }) => keys.includes(key))) return [];
    const others = [...paths.keys()].filter(({ table }) => table !== destination.id);
    const facts = others.flatMap((relation) => [...filter.factsOf(relation).values()]);
    const values = new Map(facts.map(({ tenants, tenantValues }) => [tenants[i], [tenantValues?.[i]]]));
    const unenforced = { nullableKeys: [], deferrable: false, waitsAsNull: false, verbatim: false };
    const pool = new Pool(plan, { keys: [key], table: '', columns: [], ...unenforced }, [...values.values()]);
    return pool.parents.length > 0 ? [pool] : [];
  });
}

/**
 * The pools, without the parents of other tenants than the overridden one, or of those that lack another parent that a
 * record needs. A pool stays whole where that would leave too few for `least` records.
 */
export function withinTenants(plan: TablePlan, { pools: stored, filter }: Parents, least: number): Pool[] {
  const { job, destination, scopes } = plan;
  const pools = [...stored, ...tenantPools(plan, filter)];
  const scoped = pools.filter(({ relation }) => isScoped(scopes, relation));
  const keep = (pool: Pool, kept: readonly Parent[]): void => {
    if (kept.length === pool.parents.length) return;
    const set = new Set(kept);
    if (kept.length >= (isInUniqueRule(destination, pool.relation.keys) ? least || 1 : 1))
      pool.keepOnly((parent) => set.has(parent));
  };
  const given = Object.fromEntries(topKeys(job, destination).map((key) => [key, constantOf(job, key)?.value]));
  for (const pool of scoped) keep(pool, filter.suitable(pool, { tenants: filter.tenantsIn(given) }));
  const required = scoped.filter(({ relation }) => relation.isExpected || !withoutParent(job, relation));
  for (const pool of scoped) {
    const hasPartners = (parent: Parent): boolean =>
      required.every(
        (other) => other === pool || filter.suitable(other, { tenants: filter.tenantsOf(pool, parent) }).length > 0,
      );
    keep(pool, pool.parents.filter(hasPartners));
  }
  return pools;
}
