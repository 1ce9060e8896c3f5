// Makes a missing table from a schema.
import { type Call, type Field, hasField, type Job, messageOf, SeedProblem } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import { Catalog } from '../catalog/index.ts';
import { wrapperOf } from '../catalog/names.ts';
import { familyOf } from '../dialects/index.ts';
import type { SqlOptions } from '../options.ts';
import type { Workspace } from '../transaction/types.ts';
import { isInside } from './mapping.ts';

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

type Reference = Job<SqlOptions>['references'][number];

/** The table for one job, as its schema, its `unique` and the plan's references describe it. */
class Design {
  private readonly job: Job<SqlOptions>;
  private readonly plan: readonly Job<SqlOptions>[];
  /** The columns that the plan's references lead to. */
  private readonly referred: readonly string[];
  private readonly unique: readonly (readonly string[])[];

  constructor(job: Job<SqlOptions>, plan: readonly Job<SqlOptions>[]) {
    this.job = job;
    this.plan = plan;
    this.referred = plan.flatMap(({ references }) =>
      references.filter(({ table }) => table === job.name).map(({ column }) => column),
    );
    const given = [job.options.unique ?? job.recipe.options.unique ?? []].flat().map((entry) => [entry].flat());
    const lists = [...given, ...this.referred.map((column) => [column])].filter(
      (keys) => keys.join() !== 'id' && keys.every((key) => hasField(job, key) && this.columnOf(key)),
    );
    this.unique = [...new Map(lists.map((keys) => [keys.join(), keys])).values()];
  }

  private columnOf(key: string): string | null | undefined {
    const { columns = {} } = this.job.options;
    return Object.hasOwn(columns, key) ? columns[key] : key;
  }

  /** A key that refers to a table of the plan is like the key that it refers to. */
  private fieldFor({ key, table, column }: Reference): Field {
    const parent = this.plan.find(({ name }) => name === table)?.fields.find(({ name }) => name === column);
    return { type: 'number', integer: true, min: 1, max: INT32, ...parent, name: key, always: true };
  }

  /** Foreign keys are made to the tables that are `created`. */
  build(table: Knex.CreateTableBuilder, created: readonly string[]): void {
    const { job } = this;
    const added = job.references.filter(({ key }) => !isInside(job, key) && !hasField(job, key));
    const fields = [...job.fields, ...added.map((reference) => this.fieldFor(reference))];
    // Rows have to be told apart to be returned or referred to.
    const isTracked =
      job.options.returning || this.referred.includes('id') || job.references.some((one) => one.table === job.name);
    if (isTracked && !fields.some(({ name }) => name === 'id')) table.increments('id');
    for (const field of fields) this.addField(table, field, created);
    for (const keys of this.unique) table.unique(keys.map((key) => this.columnOf(key) as string));
  }

  private addField(table: Knex.CreateTableBuilder, field: Field, created: readonly string[]): void {
    const name = this.columnOf(field.name);
    if (!name) return;
    const reference = this.job.references.find(({ key }) => key === field.name);
    const isId = field.name === 'id';
    if (isId && field.integer && !reference) {
      table.increments(name);
      return;
    }
    const column = reference
      ? this.addReferring(table, name, field, reference, created)
      : addColumn(table, name, field, isId || this.unique.flat().includes(field.name));
    if (field.always || isId) column.notNullable();
    if (isId) column.primary();
  }

  private addReferring(
    table: Knex.CreateTableBuilder,
    name: string,
    field: Field,
    reference: Reference,
    created: readonly string[],
  ): Knex.ColumnBuilder {
    const like = this.plan.some((other) => other.name === reference.table) ? this.fieldFor(reference) : field;
    const column = addColumn(table, name, like, true);
    if (!created.includes(reference.table) && reference.table !== this.job.name) return column;
    // MySQL's `increments` is unsigned, and a foreign key has to match.
    if (like.integer && reference.column === 'id') column.unsigned();
    table.foreign(name).references(reference.column).inTable(reference.table);
    return column;
  }
}

async function createTable(
  schema: Knex.SchemaBuilder,
  job: Job<SqlOptions>,
  plan: readonly Job<SqlOptions>[],
  created: readonly string[],
): Promise<void> {
  const dot = job.name.indexOf('.');
  const design = new Design(job, plan);
  await (dot < 0 ? schema : schema.withSchema(job.name.slice(0, dot))).createTable(job.name.slice(dot + 1), (table) =>
    design.build(table, created),
  );
}

/** Parents first, as far as their references allow. */
function creationOrder(jobs: readonly Job<SqlOptions>[]): Job<SqlOptions>[] {
  const ordered = new Set<Job<SqlOptions>>();
  const visit = (job: Job<SqlOptions>, open: readonly Job<SqlOptions>[]): void => {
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
  scope: Workspace,
  call: Call<SqlOptions>,
  created: string[],
): Promise<void> {
  const catalog = new Catalog(scope.dialect, wrapperOf(knex));
  for (const job of creationOrder(call.jobs.filter(({ options, hasSchema }) => options.createTable && hasSchema))) {
    if (await catalog.find(job.name)) continue;
    if (familyOf(knex) === 'mysql' && scope.isBorrowed) {
      const problem = 'MySQL would commit your transaction to create it. Create it before the transaction';
      throw new SeedProblem({ table: job.name, problem });
    }
    // The type of a key to another program's table is not known here, so only the plan's own get a foreign key.
    await createTable(scope.schema(), job, call.jobs, created).catch((cause: unknown) => {
      throw new SeedProblem({ table: job.name, problem: `it could not be created: ${messageOf(cause)}`, cause });
    });
    created.push(job.name);
  }
}
