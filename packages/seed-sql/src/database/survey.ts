// Decides which tables of a database get rows.
import { type Dictionary, didYouMean, SeedProblem } from '@joinery/core/adapter';
import type { Knex } from 'knex';
import type { Catalog } from '../catalog.ts';
import type { Listed } from '../dialects/dialect.ts';
import { idOf, type Table } from '../table.ts';
import { isBookkeeping, looksLikeBookkeeping } from './bookkeeping.ts';

export interface Wishes {
  /** An entry for each table that is refined, or `false` for one that is left out. */
  readonly tables: Readonly<Record<string, Dictionary | false>>;
  readonly only: readonly string[] | undefined;
  readonly truncate: boolean;
}

export interface Survey {
  /** The entry for each table to fill, under the user's name for it or its own. */
  readonly entries: Record<string, Dictionary>;
  /** The tables that are left as they are, each with the reason. */
  readonly spared: readonly (readonly [table: string, reason: string])[];
  /** All that may be parents. */
  readonly tables: readonly Table[];
}

/** The name that the user has for each of some tables, by its id. */
async function namesById(
  catalog: Catalog,
  names: readonly string[],
  listed: readonly Listed[],
): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (const name of names) {
    const same = listed.filter((one) => one.label === name || (one.name === name && !one.needsNaming));
    const table =
      same.find(({ label }) => label === name) ??
      (await catalog.find(name)) ??
      (same.length === 1 ? same[0] : undefined);
    const meant = didYouMean(
      name,
      listed.map(({ label }) => label),
    );
    if (!table) throw new SeedProblem({ table: name, problem: `there is no table "${name}"${meant}` });
    const rival = found.get(idOf(table));
    if (rival !== undefined && rival !== name)
      throw new SeedProblem({ table: name, problem: `it is also named as "${rival}". Name it once` });
    found.set(idOf(table), name);
  }
  return found;
}

function refuseOffLimits(named: ReadonlyMap<string, string>, allowed: readonly Table[], { tables }: Wishes): void {
  for (const [id, table] of named) {
    if (tables[table] === false || allowed.some((one) => idOf(one) === id)) continue;
    const problem =
      'it is a view, or belongs to an extension, a migration tool or another database, so it is not filled with the rest. Give it a call of its own with seedSql';
    throw new SeedProblem({ table, problem });
  }
}

export async function survey(knex: Knex, catalog: Catalog, wishes: Wishes): Promise<Survey> {
  const { list, rows } = catalog.dialect;
  if (!list) throw new Error('only the tables of PostgreSQL, MySQL, MariaDB and SQLite can be listed. Use seedTables');
  const listed = await list();
  const refined = await namesById(catalog, Object.keys(wishes.tables), listed);
  const chosen = wishes.only && (await namesById(catalog, wishes.only, listed));
  const found = {
    entries: Object.create(null) as Survey['entries'],
    spared: [] as [string, string][],
    tables: [] as Table[],
  };
  for (const one of listed) {
    const id = idOf(one);
    if (one.needsNaming && !refined.has(id) && !chosen?.has(id)) continue;
    const name = refined.get(id) ?? one.label;
    const table = await catalog.adopt(name, one);
    if (isBookkeeping(knex, one) || looksLikeBookkeeping(table)) {
      if (!chosen) found.spared.push([name, "it is taken for a migration tool's"]);
      continue;
    }
    found.tables.push(table);
    const entry = refined.has(id) ? wishes.tables[name] : undefined;
    if (entry === false || (chosen && !chosen.has(id))) continue;
    // A table that may not be read is tried, so that it is reported.
    const isWanted =
      entry ?? (wishes.truncate || (await catalog.dialect.atomically(() => rows.isEmpty(table)).catch(() => true)));
    if (isWanted) found.entries[name] = entry ?? {};
    else found.spared.push([name, 'it has rows already']);
  }
  refuseOffLimits(new Map([...(chosen ?? []), ...refined]), found.tables, wishes);
  return found;
}
