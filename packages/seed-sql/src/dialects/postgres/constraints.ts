// What else than keys a PostgreSQL table asks of its rows: checks, partition bounds, exclusion constraints and triggers.
import type { Check, Index } from '../../catalog/table.ts';
import { isWord, namedIn, tokensOf } from '../../catalog/tokens.ts';
import { type Postgres, quote } from './connection.ts';
import type { DomainCheck } from './types.ts';

/** A table, and its partitions if it has any. */
export const withPartitions = (oid: string): string =>
  `select ${oid} union select relid from pg_partition_tree(${oid})`;

// Of the functions that a trigger calls, those that it names itself are read too.
const CONSTRAINTS = `
  with bodies as (
    select pg_get_triggerdef(t.oid) || ' ' || p.prosrc as body from pg_trigger t join pg_proc p on p.oid = t.tgfoid
    where tgrelid = any (array(${withPartitions('$1::text::oid')})) and tgparentid = 0 and not tgisinternal and tgenabled <> 'D' and tgtype & 4 > 0
    order by tgname
  )
  select
    (select json_agg(json_build_object('name', conname, 'sql', pg_get_expr(conbin, conrelid)) order by conname)
      from pg_constraint where conrelid = $1::text::oid and contype = 'c') as checks,
    (select coalesce(json_agg(pg_get_partition_constraintdef(relid) order by relid::text) filter (where isleaf), '["false"]')
      from pg_partition_tree($1::text::oid) having count(*) > 0) as bounds,
    (select json_agg(json_build_object('name', conname, 'parts',
        (select json_agg(json_build_array(pg_get_indexdef(conindid, place::int, true), oprname) order by place)
          from unnest(conexclop) with ordinality u(operator, place) join pg_operator o on o.oid = u.operator)))
      from pg_constraint where conrelid = $1::text::oid and contype = 'x') as exclusions,
    (select string_agg(body, ' ') from bodies) as source,
    (select string_agg(prosrc, ' ' order by proname, prosrc) from pg_proc where oid >= 16384 and proname = any (array(
      select lower((regexp_matches(body, '(\\w+) *\\(', 'g'))[1])::name from bodies)) and prorettype <> 'trigger'::regtype) as called`;

interface ConstraintsRow {
  checks: Check[] | null;
  bounds: (string | null)[] | null;
  exclusions: { name: string; parts: [sql: string, operator: string][] }[] | null;
  source: string | null;
  called: string | null;
}

export interface Constraints {
  readonly checks: readonly Check[];
  /** The exclusion constraints that only compare for equality. */
  readonly unique: readonly Index[];
  readonly periods: readonly (readonly [string, string])[];
  readonly triggerSource: string;
}

export const NO_CONSTRAINTS: Constraints = { checks: [], unique: [], periods: [], triggerSource: '' };

/** A domain's check, as one on a column of that domain. */
export function onColumn({ name, sql, ofItems }: DomainCheck, column: string): Check {
  const places = tokensOf(sql, 'standard').filter((token) => isWord(token, 'value'));
  const named = places.reduceRight(
    (text, { start, end }) => text.slice(0, start) + quote(column) + text.slice(end),
    sql,
  );
  return { name, sql: named, ofItems };
}

function partitionCheck(bounds: readonly (string | null)[]): Check[] {
  // A hash takes every value, and so does a lone default partition, which has no bounds.
  const branches = bounds.flatMap((bound) =>
    bound === null || bound.includes('satisfies_hash_partition') ? [] : bound,
  );
  if (branches.length === 0 || branches.length < bounds.length) return [];
  return [{ name: 'partition', sql: branches.join(' OR '), branches }];
}

export async function readConstraints(db: Postgres, oid: string, columns: readonly string[]): Promise<Constraints> {
  const [{ checks, bounds, exclusions, source, called }] = (await db.catalog<ConstraintsRow>(CONSTRAINTS, oid)) as [
    ConstraintsRow,
  ];
  const columnsIn = (sql: string): string[] =>
    tokensOf(sql, 'standard').flatMap((token, i, all) => (all[i - 1]?.text === '::' ? [] : namedIn([token], columns)));
  const parts = (exclusions ?? []).flatMap((one) => one.parts);
  const periods = parts
    .filter(([sql, operator]) => operator === '&&' && /^\w+range\(/.test(sql))
    .map(([sql]) => columnsIn(sql));
  return {
    checks: [...(checks ?? []), ...partitionCheck(bounds ?? [])],
    unique: (exclusions ?? [])
      .filter((one) => one.parts.every(([, operator]) => operator === '='))
      .map(({ name, parts: own }) => ({
        name,
        columns: own.flatMap(([sql]) => columnsIn(sql)),
        primary: false,
        partial: true,
      })),
    periods: periods.filter((ends): ends is [string, string] => ends.length === 2),
    triggerSource: `${source ?? ''} ${called ?? ''}`,
  };
}
