// The usual way: a key's spec becomes a list of its parents' values, and the engine picks one as it draws the record.
// So the schema says whether the key is there, a list may hold many parents, and `unique` can count through them.

import { guiding } from '../../../generate/guidance.ts';
import type { Setting } from '../../../realistic/setting.ts';
import type { Guidance } from '../../../realistic/types.ts';
import type { Spec } from '../../../spec/types.ts';
import { numberOf } from '../../../util/memo.ts';
import type { Dictionary } from '../../../util/values.ts';
import type { Job } from '../../call/job.ts';
import { changeIn, pathOf, topKeyOf } from '../../call/keys.ts';
import { isInUniqueRule } from '../../destination.ts';
import { changeAt, fromList, nullsBeside } from '../../narrow/paths.ts';
import type { TablePlan } from '../../plan/table.ts';
import { isScoped } from '../../plan/tenants.ts';
import { printOf, Verbatim } from '../../values.ts';
import { ANY_PARENT } from '../filter.ts';
import type { Pool } from '../pool.ts';
import type { Attempt, Situation, Way } from '../way.ts';

/** A list in which null has a given share. A short one is repeated, so that any share can be met. */
function withShareOfNulls(values: readonly unknown[], share: number): unknown[] {
  if (share === 1) return [null];
  const repeated = Array.from({ length: Math.ceil(100 / values.length) }, () => values).flat();
  return repeated.concat(Array(Math.round(repeated.length * Math.min(share / (1 - share), 100))).fill(null));
}

function amongParents({ options, recipe }: Job, spec: Spec, pool: Pool, isUnique: boolean, isOptional: boolean): Spec {
  const values = pool.parents.map(({ inputs: [input] }) => input);
  const allowsNull = spec.allowed.literals.includes(null);
  const share = options.chance?.allowed ?? recipe.options.chance?.allowed;
  if (values.length > 0 && allowsNull && !isUnique && share !== undefined)
    return fromList(spec, withShareOfNulls(values, share));
  if (values.length > 0) return fromList(spec, isUnique ? values : values.concat(nullsBeside(spec, values.length)));
  if (allowsNull || isOptional) return fromList(spec, [null]);
  if (spec.presence === 'required') throw pool.noParents();
  return fromList(spec, []);
}

const keyOf = ({ relation }: Pool): string => relation.keys[0] as string;

/** The order in which keys choose. `unique` may have chosen already, and a list has to go by a single key. */
function rankOf({ job, destination, scopes }: TablePlan, pool: Pool): number {
  const key = keyOf(pool);
  if (isInUniqueRule(destination, [key])) return 0;
  if (scopes.some((scope) => scope.key === key)) return 1;
  return job.fields.some(({ name, type }) => name === topKeyOf(job, key) && type === 'json') ? 3 : 2;
}

/** Each key picks by its skew, among the parents of the tenants that the keys before it have. */
function guidanceFor(
  { plan, parents: { filter }, pools }: Situation,
  isRelaxed: () => boolean,
  earlier: Guidance | undefined,
): Guidance | undefined {
  const { job, scopes } = plan;
  const open = [...pools.map(({ relation }) => relation), ...plan.trees, ...plan.later].flatMap(({ keys }) =>
    keys.map((key) => topKeyOf(job, key)),
  );
  const telling = scopes.flatMap(({ key, paths }) => [key ?? [], ...[...paths.keys()].map(({ keys }) => keys)].flat());
  const before = telling
    .map((key) => topKeyOf(job, key))
    .filter((key) => !open.includes(key) || job.overridden.has(key));
  let guidance = earlier;
  for (const pool of pools.toSorted((a, b) => rankOf(plan, a) - rankOf(plan, b) || (keyOf(a) < keyOf(b) ? -1 : 1))) {
    const [top, hasTenant] = [topKeyOf(job, keyOf(pool)), isScoped(scopes, pool.relation)];
    if (!hasTenant && pool.skew === 0) continue;
    const follows = hasTenant ? before.filter((key) => key !== top) : [];
    const tells = (key: string): boolean => follows.includes(key);
    // Where the tenant has no such parent the key is null, or takes any if it may not be.
    const choose = ({ random, record = {} }: Setting): unknown => {
      if (isRelaxed()) return undefined;
      const criteria = follows.length > 0 ? { tenants: filter.tenantsIn(record, tells) } : ANY_PARENT;
      const parents = filter.suitable(pool, criteria);
      const place = filter.pick(pool, criteria, parents, random);
      return place === undefined ? null : parents[place]?.inputs[0];
    };
    guidance = guiding(guidance, [top], {
      id: '<',
      follows: [...(guidance?.keys?.get(top)?.follows ?? []), ...follows],
    });
    guidance = guiding(guidance, pathOf(job, keyOf(pool)), { id: `#${numberOf(pool)}`, choose });
    if (hasTenant) before.push(top);
  }
  return guidance;
}

/** Puts back the keys that have to go to the database verbatim, in place of the forms that the engine knows. */
function verbatimKeys(job: Job, pools: readonly Pool[]): (record: Dictionary) => void {
  const all = pools.flatMap((pool) => {
    const values = pool.parents.map(({ values: [value] }) => value).filter((value) => value instanceof Verbatim);
    const byPrint = new Map(values.map((value) => [printOf(value), value]));
    return values.length > 0 ? [{ path: pathOf(job, keyOf(pool)), byPrint }] : [];
  });
  return (record) => {
    for (const { path, byPrint } of all) changeIn(record, path, (form) => byPrint.get(printOf(form)) ?? form);
  };
}

/** Takes every pool that is left. */
export function listedWays(situation: Situation): Way[] {
  const { plan, pools } = situation;
  const { job, destination } = plan;
  let current: Attempt | undefined;
  const narrow = (root: Spec, uniqueKeys: readonly string[]): Spec =>
    pools.reduce((spec, pool) => {
      const key = keyOf(pool);
      const isOptional = destination.addedKeys.includes(key) && pool.relation.nullableKeys.includes(key);
      return changeAt(
        spec,
        pathOf(job, key),
        (own) => amongParents(job, own, pool, uniqueKeys.includes(key), isOptional),
        true,
      );
    }, root);
  return [
    {
      relations: pools.map(({ relation }) => relation),
      // Counting would give every parent its turn, whatever its skew. Without parents the key is null, and never collides.
      countable: pools
        .filter(({ isSkewGiven, parents }) => !isSkewGiven && parents.length > 0)
        .map(({ relation }) => relation),
      narrow,
      guide: (earlier) => guidanceFor(situation, () => current?.isRelaxed === true, earlier),
      choose(attempt) {
        current = attempt;
        return [];
      },
      complete: verbatimKeys(job, pools),
    },
  ];
}
