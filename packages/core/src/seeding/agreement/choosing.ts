// How the keys that list their parents choose one: of the tenant that the keys before them have, and by their skew.
import { guiding } from '../../generate/guidance.ts';
import type { Guidance } from '../../realistic/hint.ts';
import type { Setting } from '../../realistic/setting.ts';
import { numberOf } from '../../util/memo.ts';
import type { Destination, Relation } from '../destination.ts';
import { withoutParent } from '../group.ts';
import type { Job } from '../job.ts';
import { constantOf, pathOf, topKeys } from '../keys.ts';
import { type Parent, Pool } from '../pool.ts';
import type { Kin } from './kin.ts';

const isUnique = ({ unique }: Destination, { keys }: Relation): boolean =>
  unique.some((rule) => rule.keys.some((key) => keys.includes(key)));

/** A tenant's key that refers to no table takes the values that the parents have. */
export function tenantPools(job: Job, destination: Destination, kin: Kin): Pool[] {
  return kin.scopes.flatMap(({ key, paths }, i) => {
    const isTaken =
      key === undefined ||
      job.overridden.has(key) ||
      destination.relations.some(({ keys }) => keys.includes(key)) ||
      destination.unique.some(({ keys }) => keys.join() === key);
    if (isTaken) return [];
    const others = [...paths.keys()].filter(({ table }) => table !== destination.id);
    const facts = others.flatMap((relation) => [...kin.factsOf(relation).values()]);
    const values = new Map(facts.map(({ tenants, tenantValues }) => [tenants[i], [tenantValues?.[i]]]));
    const relation = {
      keys: [key],
      table: '',
      columns: [],
      nullableKeys: [],
      deferrable: false,
      waitsAsNull: false,
      verbatim: false,
    };
    const pool = new Pool(job, destination, relation, [...values.values()]);
    return pool.parents.length > 0 ? [pool] : [];
  });
}

/** Drops the parents of other tenants than the overridden one, and of those that lack another parent that a record needs. */
export function dropLoners(job: Job, destination: Destination, kin: Kin, pools: readonly Pool[], total: number): void {
  const scoped = pools.filter(({ relation }) => kin.isScoped(relation));
  const given = Object.fromEntries(topKeys(job, destination).map((key) => [key, constantOf(job, key)?.value]));
  const tenants = kin.tenantsIn(given);
  const keep = (pool: Pool, kept: readonly Parent[]): void => {
    const needed = isUnique(destination, pool.relation) && !job.countIsWish ? total : 1;
    const set = new Set(kept);
    if (kept.length >= needed) pool.keepOnly((parent) => set.has(parent));
  };
  for (const pool of scoped) keep(pool, kin.agreeing(pool, tenants));
  const required = scoped.filter(({ relation }) => !withoutParent(job, relation, relation.keys));
  for (const pool of scoped) {
    const hasPartners = (parent: Parent): boolean =>
      required.every((other) => other === pool || kin.agreeing(other, kin.tenantsOf(pool, parent)).length > 0);
    keep(pool, pool.parents.filter(hasPartners));
  }
}

/** Guidance for the keys of `listed`. The record's other keys that tell its tenant are set before them. */
export function choosing(
  job: Job,
  destination: Destination,
  kin: Kin,
  listed: readonly Pool[],
  later: readonly Relation[],
): Guidance | undefined {
  const topOf = (key: string): string => pathOf(job, key)[0] as string;
  const isTenant = (key: string): boolean => kin.scopes.some((scope) => scope.key === key);
  // `unique` may have chosen already, and a list has to go by a single key.
  const rankOf = ({
    relation,
    relation: {
      keys: [key = ''],
    },
  }: Pool): number =>
    isUnique(destination, relation)
      ? 0
      : isTenant(key)
        ? 1
        : job.fields.some(({ name, type }) => name === topOf(key) && type === 'json')
          ? 3
          : 2;
  const open = new Set([...listed.map(({ relation }) => relation), ...later].flatMap(({ keys }) => keys.map(topOf)));
  const telling = kin.scopes.flatMap(({ key, paths }) =>
    [key ?? [], ...[...paths.keys()].map(({ keys }) => keys)].flat(),
  );
  const before = telling.map(topOf).filter((key) => !open.has(key) || job.overridden.has(key));
  let guidance: Guidance | undefined;
  for (const pool of listed.toSorted((a, b) => rankOf(a) - rankOf(b) || (a.relation.keys < b.relation.keys ? -1 : 1))) {
    const path = pathOf(job, pool.relation.keys[0] as string);
    const isScoped = kin.isScoped(pool.relation);
    if (!isScoped && pool.skew === 0) continue;
    const follows = isScoped ? before.filter((key) => key !== path[0]) : [];
    guidance = guiding(guidance, path.slice(0, 1), {
      id: '<',
      follows: [...(guidance?.keys?.get(path[0] as string)?.follows ?? []), ...follows],
    });
    guidance = guiding(guidance, path, { id: `#${numberOf(pool)}`, choose: chooser(kin, pool, follows) });
    if (isScoped) before.push(path[0] as string);
  }
  return guidance;
}

/** Gives `null` where the tenant has no such parent. A key that may not be that takes any. */
function chooser(kin: Kin, pool: Pool, follows: readonly string[]): (setting: Setting) => unknown {
  const tells = (key: string): boolean => follows.includes(key);
  return ({ random, record = {} }) => {
    if (kin.isRelaxed) return undefined;
    const parents = follows.length > 0 ? kin.agreeing(pool, kin.tenantsIn(record, tells)) : pool.parents;
    return parents.length > 0 ? parents[pool.placeAmong(parents.length, random)]?.inputs[0] : null;
  };
}
