// Decides which tables of a database get rows.
import { type Dictionary, didYouMean, SeedProblem } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import type { Catalog } from '../catalog/index.ts';
import { columnsOf, type ForeignKey, idOf, type Table } from '../catalog/table.ts';
import type { Listed } from '../dialects/dialect.ts';
import { isBookkeeping, looksLikeBookkeeping } from './bookkeeping.ts';

export const HAS_ROWS = 'it has rows already';

export interface Selection {
  /** An entry for each table that is refined, or `false` for one that is left out. */
  readonly tables: Readonly<Record<string, Dictionary | false>>;
  readonly only: readonly string[] | undefined;
  readonly truncate: boolean;
}

export interface Survey {
  /** The entry for each table to fill, under the user's name for it or its own. */
  readonly entries: Record<string, Dictionary>;
  /** The id of the table with each of those names. */
  readonly ids: ReadonlyMap<string, string>;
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

function refuseOffLimits(named: ReadonlyMap<string, string>, allowed: readonly Table[], { tables }: Selection): void {
  for (const [id, table] of named) {
    if (tables[table] === false || allowed.some((one) => idOf(one) === id)) continue;
    const problem =
      'it is a view, or belongs to an extension, a migration tool or another database, so it is not filled with the rest. Give it a call of its own with seedSql';
    throw new SeedProblem({ table, problem });
  }
}

/** A table that may not be read is tried, so that it is reported. */
function isEmpty({ dialect }: Catalog, table: Table): Promise<boolean> {
  return dialect.atomically(() => dialect.rows.isEmpty(table)).catch(() => true);
}

/** `named` has the user's name for each table that is refined or chosen. */
async function readAll(catalog: Catalog, listed: readonly Listed[], named: ReadonlyMap<string, string>) {
  const read: { name: string; table: Table }[] = [];
  for (const one of listed.filter((table) => !(table.needsNaming || table.platform) || named.has(idOf(table)))) {
    const name = named.get(idOf(one)) ?? one.label;
    read.push({ name, table: await catalog.adopt(name, one) });
  }
  return read;
}

const isNeeded = (table: Table, { columns }: ForeignKey): boolean =>
  columnsOf(table, columns).every(({ nullable }) => !nullable);

/** The empty tables of a platform that some others require, and those that they require in turn. */
async function requiredOfPlatform(
  catalog: Catalog,
  filled: readonly Table[],
  unnamed: readonly Listed[],
): Promise<Map<Listed, Table>> {
  const left = new Map(unnamed.map((one) => [idOf(one), one]));
  const [queue, required] = [[...filled], new Map<Listed, Table>()];
  for (const table of queue) {
    for (const one of table.foreignKeys
      .filter((key) => isNeeded(table, key))
      .flatMap((key) => left.get(idOf(key.table)) ?? [])) {
      if (!left.delete(idOf(one))) continue;
      const parent = await catalog.adopt(one.label, one);
      if (!(await isEmpty(catalog, parent))) continue;
      required.set(one, parent);
      queue.push(parent);
    }
  }
  return required;
}

export async function survey(knex: Knex, catalog: Catalog, selection: Selection): Promise<Survey> {
  const listed = await catalog.dialect.list?.();
  if (!listed)
    throw new Error('only the tables of PostgreSQL, MySQL, MariaDB and SQLite can be listed. Use seedTables');
  const refined = await namesById(catalog, Object.keys(selection.tables), listed);
  const chosen = await namesById(catalog, selection.only ?? [], listed);
  const named = new Map([...chosen, ...refined]);
  const all = await readAll(catalog, listed, named);
  const tables = all.map(({ table }) => table).filter((table) => !isBookkeeping(knex, table));
  refuseOffLimits(named, tables, selection);
  const entries: Survey['entries'] = Object.create(null);
  const spared: [string, string][] = [];
  const ids = new Map(all.map(({ name, table }) => [name, idOf(table)]));
  for (const { name, table } of all.filter((one) => !selection.only || chosen.has(idOf(one.table)))) {
    const entry = refined.has(idOf(table)) ? selection.tables[name] : undefined;
    if (entry === false) continue;
    if (!tables.includes(table)) spared.push([name, "it is taken for a migration tool's"]);
    else if (!named.has(idOf(table)) && (await looksLikeBookkeeping(catalog.dialect, table)))
      spared.push([name, "it looks like a migration tool's. Name it to have it filled"]);
    else if (entry || selection.truncate || (await isEmpty(catalog, table))) entries[name] = entry ?? {};
    else spared.push([name, HAS_ROWS]);
  }
  const ofPlatform = selection.only ? [] : listed.filter((one) => one.platform && !named.has(idOf(one)));
  const filled = all.filter(({ name }) => name in entries).map(({ table }) => table);
  const required = await requiredOfPlatform(catalog, filled, ofPlatform);
  for (const [{ label }, table] of required) {
    entries[label] = { truncate: false };
    ids.set(label, idOf(table));
  }
  // One note for a schema keeps the summary short.
  for (const { schema, platform } of ofPlatform.filter(({ needsNaming }) => !needsNaming))
    spared.push([`${schema}.*`, `it belongs to ${platform}, so its tables get only the rows that yours require`]);
  return { entries, ids, spared, tables: [...tables, ...required.values()] };
}

/** Gives a table no rows, nor those that require it, unless they are `named`. It says why for each. */
export function leaveEmpty(
  { entries, ids, tables }: Omit<Survey, 'spared'>,
  name: string,
  reason: string,
  named: readonly string[],
): Map<string, string> {
  const reasons = new Map([[name, reason]]);
  for (const [empty] of reasons) {
    entries[empty] = { count: 0 };
    const requiresIt = (table: Table): boolean =>
      table.foreignKeys.some((key) => idOf(key.table) === ids.get(empty) && isNeeded(table, key));
    const children = tables.filter(requiresIt).map(idOf);
    for (const child of Object.keys(entries).filter((one) => children.includes(ids.get(one) ?? '')))
      if (!reasons.has(child) && !named.includes(child))
        reasons.set(child, `it requires ${empty}, which is left empty`);
  }
  return reasons;
}
