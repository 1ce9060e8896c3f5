// Adds to a call the tables that its rows require, for `parents: true`.
import { type Call, type Job, planCall, planOptions, withOverrides } from '@joinery/core/adapter/seeding';
import type { Catalog } from '../catalog/index.ts';
import { columnsOf, idOf, isRequired, type Table, type TableName } from '../catalog/table.ts';
import type { SqlOptions } from '../options.ts';
import { columnOfKey, givenTenants, type Tenants, valuesFor } from './given-tenants.ts';

/** A parent has about this many children, unless it may have only one. */
const CHILDREN = 5;

interface Need {
  readonly table: TableName;
  readonly isUnique: boolean;
}

/** The references of a table that may not be empty, by the database or by the schema, and that no override sets. */
async function needsOf(
  catalog: Catalog,
  table: Table,
  job: Job<SqlOptions> | undefined,
  tenants: Tenants,
): Promise<Need[]> {
  const columnOf = (key: string): string | undefined => columnOfKey(catalog, table, job, key);
  const overridden = [
    ...[...(job?.overridden ?? [])].map(columnOf),
    ...valuesFor(table, tenants).map(([name]) => name),
  ];
  const always = (job?.fields ?? []).filter((field) => field.always).map(({ name }) => columnOf(name));
  const isUnique = (columns: readonly string[]): boolean =>
    table.unique.some((index) => index.columns.some((name) => columns.includes(name)));
  const needs = table.foreignKeys
    .filter(({ columns }) =>
      columnsOf(table, columns).every(({ name, nullable }) => !nullable || always.includes(name)),
    )
    .filter(({ columns }) => !columns.every((name) => overridden.includes(name)))
    .map((key) => ({ table: key.table, isUnique: isUnique(key.columns) }));
  for (const { key, table: name } of job?.references ?? [])
    if (!job?.overridden.has(key))
      needs.push({ table: await catalog.get(name, job?.name), isUnique: isUnique([columnOf(key) ?? '']) });
  return needs;
}

/** The rows that each table outside the plan has to get. */
async function countsFor(
  catalog: Catalog,
  jobs: readonly Job<SqlOptions>[],
  tenants: Tenants,
): Promise<Map<Table, number>> {
  const planned = new Set<string>();
  for (const { name } of jobs) planned.add(idOf(await catalog.get(name)));
  const counts = new Map<Table, number>();
  const visit = async (table: Table, rows: number, job?: Job<SqlOptions>): Promise<void> => {
    const needs = (await needsOf(catalog, table, job, tenants)).filter(
      (need) => !planned.has(idOf(need.table)) && idOf(need.table) !== idOf(table),
    );
    for (const need of rows > 0 ? needs : []) {
      const parent = await catalog.named(need.table, job?.name ?? table.name);
      // Two keys to one table may have to differ.
      const alike = needs.filter((other) => idOf(other.table) === idOf(parent)).length;
      const count = Math.max(alike, need.isUnique ? rows : Math.ceil(rows / CHILDREN));
      if (count <= (counts.get(parent) ?? 0)) continue;
      counts.set(parent, count);
      await visit(parent, count);
    }
  };
  for (const job of jobs.filter(({ options }) => options.parents))
    await visit(
      await catalog.get(job.name),
      typeof job.count === 'number' ? job.count : Math.max(1, job.count.max),
      job,
    );
  return counts;
}

/** A job whose rows are in some tenants. With a schema, only the columns that it has or the table requires are set. */
async function inTenants(catalog: Catalog, job: Job<SqlOptions>, tenants: Tenants): Promise<Job<SqlOptions>> {
  const table = await catalog.get(job.name);
  const keys = [...job.overridden, ...job.fields.map(({ name }) => name), ...job.references.map(({ key }) => key)];
  const values = valuesFor(table, tenants).flatMap(([column, value]) => {
    const key = keys.find((one) => columnOfKey(catalog, table, job, one) === column);
    const isUsed = key !== undefined || !job.hasSchema || columnsOf(table, [column]).some(isRequired);
    const isText = job.fields.some(({ name, type }) => name === key && type === 'string');
    return isUsed && !job.overridden.has(key ?? column) ? [[key ?? column, isText ? String(value) : value]] : [];
  });
  return { ...withOverrides(job, Object.fromEntries(values)), keepsToOwnParents: true };
}

export async function withParentTables(catalog: Catalog, call: Call<SqlOptions>): Promise<Call<SqlOptions>> {
  const asking = call.jobs.filter(({ options }) => options.parents);
  if (asking.length === 0) return call;
  const tenants = await givenTenants(catalog, asking);
  const plan: Record<string, { count: number }> = {};
  for (const [table, count] of await countsFor(catalog, call.jobs, tenants)) {
    const isPlain =
      !Object.hasOwn(plan, table.name) &&
      (await catalog.find(table.name).then((found) => found && idOf(found))) === idOf(table);
    const name = isPlain ? table.name : `${table.schema}.${table.name}`;
    await catalog.adopt(name, table);
    plan[name] = { count };
  }
  const shared = Object.entries(call.options).filter(([name]) => name in planOptions() && name !== 'truncate');
  const added = planCall<SqlOptions>(plan, { ...Object.fromEntries(shared), seed: call.seed }, {}, {}, true).jobs;
  const jobs: Job<SqlOptions>[] = [];
  for (const job of call.jobs) jobs.push(asking.includes(job) ? await inTenants(catalog, job, tenants) : job);
  for (const job of added) jobs.push({ ...(await inTenants(catalog, job, tenants)), acceptsFewer: true });
  return { ...call, jobs };
}
