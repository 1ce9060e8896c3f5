// Makes a missing table from a schema.
import { type Call, type Field, type Job, messageOf, SeedProblem } from '@joinery/core/adapter';
import type { Knex } from 'knex';
import { Catalog } from './catalog.ts';
import { familyOf } from './dialects/index.ts';
import { isInside } from './mapping.ts';
import { wrapperOf } from './names.ts';
import type { SqlOptions } from './options.ts';
import type { Scope } from './transaction.ts';

type SqlJob = Job<SqlOptions>;

const INT32 = 2 ** 31 - 1;
/** The longest string that every database can put in an index, and that is not better off as text. */
const INDEXED = 255;
const VARCHAR = 500;

function addColumn(
  table: Knex.CreateTableBuilder,
  name: string,
  { type, integer, min, max }: Field,
  indexed: boolean,
): Knex.ColumnBuilder {
  switch (type) {
    case 'string':
      return indexed || max <= VARCHAR
        ? table.string(name, Math.max(1, max <= VARCHAR ? max : Math.max(INDEXED, min)))
        : table.text(name, 'mediumtext');
    case 'number':
      if (!integer) return table.specificType(name, 'double precision');
      return [min, max].some((end) => Number.isFinite(end) && Math.abs(end) > INT32)
        ? table.bigInteger(name)
        : table.integer(name);
    case 'boolean':
      return table.boolean(name);
    case 'date':
      return table.datetime(name, { precision: 3 });
    case 'binary':
      return indexed ? table.binary(name, Math.min(max, INDEXED)) : table.binary(name);
    default:
      return table.json(name);
  }
}

/** Creates a job's table. Foreign keys are made to the tables that `exists` knows. */
async function createTable(
  schema: Knex.SchemaBuilder,
  job: SqlJob,
  call: Call<SqlOptions>,
  exists: (table: string) => boolean,
): Promise<void> {
  const { columns = {}, returning } = job.options;
  const columnOf = (key: string): string | null | undefined => (Object.hasOwn(columns, key) ? columns[key] : key);
  const referred = call.jobs.flatMap(({ references }) =>
    references.filter(({ table }) => table === job.name).map(({ column }) => column),
  );
  const given = [job.options.unique ?? job.recipe.options.unique ?? []].flat().map((entry) => [entry].flat());
  const unique = [...given, ...referred.map((column) => [column])].filter(
    (keys) => keys.join() !== 'id' && keys.every((key) => job.fields.some(({ name }) => name === key && columnOf(key))),
  );
  const fieldFor = ({ key, table, column }: SqlJob['references'][number]): Field => {
    const parent = call.jobs.find(({ name }) => name === table)?.fields.find(({ name }) => name === column);
    return { type: 'number', integer: true, min: 1, max: INT32, ...parent, name: key, always: true };
  };
  const fields = [
    ...job.fields,
    ...job.references
      .filter(({ key }) => !isInside(job, key) && !job.fields.some(({ name }) => name === key))
      .map(fieldFor),
  ];
  const dot = job.name.indexOf('.');

  await (dot < 0 ? schema : schema.withSchema(job.name.slice(0, dot))).createTable(job.name.slice(dot + 1), (table) => {
    // Rows have to be told apart to be returned or referred to.
    const tracked = returning || referred.includes('id') || job.references.some((one) => one.table === job.name);
    if (tracked && !fields.some(({ name }) => name === 'id')) table.increments('id');
    for (const field of fields) {
      const name = columnOf(field.name);
      if (!name) continue;
      const reference = job.references.find(({ key }) => key === field.name);
      if (field.name === 'id' && field.integer && !reference) {
        table.increments(name);
        continue;
      }
      const like = reference && call.jobs.some((other) => other.name === reference.table) ? fieldFor(reference) : field;
      const column = addColumn(
        table,
        name,
        like,
        field.name === 'id' || reference !== undefined || unique.flat().includes(field.name),
      );
      if (field.always || field.name === 'id') column.notNullable();
      if (field.name === 'id') column.primary();
      if (!reference || !(exists(reference.table) || reference.table === job.name)) continue;
      // MySQL's `increments` is unsigned, and a foreign key has to match.
      if (like.integer && reference.column === 'id') column.unsigned();
      column.references(reference.column).inTable(reference.table);
    }
    for (const keys of new Map(unique.map((one) => [one.join(), one])).values())
      table.unique(keys.map(columnOf) as string[]);
  });
}

/** Parents first, as far as their references allow. */
function creationOrder(jobs: readonly SqlJob[]): SqlJob[] {
  const ordered = new Set<SqlJob>();
  const visit = (job: SqlJob, open: readonly SqlJob[]): void => {
    if (open.includes(job)) return;
    for (const parent of jobs)
      if (job.references.some(({ table }) => table === parent.name)) visit(parent, [...open, job]);
    ordered.add(job);
  };
  for (const job of jobs) visit(job, []);
  return [...ordered];
}

/** Creates the missing tables that ask for it, and adds their names to `created`. */
export async function createMissing(
  knex: Knex,
  scope: Scope,
  call: Call<SqlOptions>,
  created: string[],
): Promise<void> {
  const catalog = new Catalog(scope.dialect, wrapperOf(knex));
  for (const job of creationOrder(call.jobs.filter(({ options }) => options.createTable))) {
    if (await catalog.find(job.name)) continue;
    if (familyOf(knex) === 'mysql' && knex.isTransaction) {
      const problem = 'MySQL would commit your transaction to create it. Create it before the transaction';
      throw new SeedProblem({ table: job.name, problem });
    }
    // The type of a key to another program's table is not known here, so only the plan's own get a foreign key.
    await createTable(scope.schema(), job, call, (name) => created.includes(name)).catch((cause: unknown) => {
      throw new SeedProblem({ table: job.name, problem: `it could not be created: ${messageOf(cause)}`, cause });
    });
    created.push(job.name);
  }
}
