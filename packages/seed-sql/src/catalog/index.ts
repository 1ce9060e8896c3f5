// The tables of one call, each read once.

import { SeedProblem } from '@joinery/core/adapter/seeding';
import type { Dialect } from '../dialects/dialect.ts';
import type { Wrapper } from './names.ts';
import { idOf, type Table, type TableName } from './table.ts';

export class Catalog {
  readonly dialect: Dialect;
  readonly wrapped: Wrapper;
  private readonly byGivenName = new Map<string, Table>();
  private readonly byId = new Map<string, Table>();

  constructor(dialect: Dialect, wrapped: Wrapper) {
    this.dialect = dialect;
    this.wrapped = wrapped;
  }

  /** A dot separates a schema from a table, unless there is only a table with the dot in its name. */
  async find(given: string): Promise<Table | undefined> {
    const { dialect, wrapped } = this;
    if (this.byGivenName.has(given)) return this.byGivenName.get(given);
    const dot = given.indexOf('.');
    const inSchema =
      dot < 0 ? undefined : { schema: wrapped(given.slice(0, dot)), name: wrapped(given.slice(dot + 1)) };
    return (inSchema && (await dialect.read(inSchema))) ?? dialect.read({ schema: undefined, name: wrapped(given) });
  }

  /** The table with a name that the user gave, in the job for `forJob`. */
  async get(name: string, forJob = name): Promise<Table> {
    const table = await this.find(name);
    if (!table) {
      const cure =
        name === forJob
          ? 'Run your migrations first, or pass { createTable: true }'
          : 'Check the name in references or per';
      throw new SeedProblem({
        table: forJob,
        problem: `there is no table "${name}". ${cure}`,
        rule: name === forJob ? 'createTable' : undefined,
      });
    }
    this.byGivenName.set(name, table);
    this.byId.set(idOf(table), table);
    return table;
  }

  /** Reads a table by its real name, and lets `given` stand for it from now on. */
  async adopt(given: string, name: TableName): Promise<Table> {
    const table = await this.named(name, given);
    this.byGivenName.set(given, table);
    return table;
  }

  async lookUp(name: TableName): Promise<Table | undefined> {
    const table = this.byId.get(idOf(name)) ?? (await this.dialect.read(name));
    if (table) this.byId.set(idOf(table), table);
    return table;
  }

  /** The table that a foreign key names. */
  async named(name: TableName, forJob: string): Promise<Table> {
    const table = await this.lookUp(name);
    if (!table) {
      const problem = `a foreign key refers to "${name.name}", which is not there or may not be read. Create it, or grant the right to read it`;
      throw new SeedProblem({ table: forJob, problem });
    }
    return table;
  }

  /** A table that was read before. */
  withId(id: string): Table {
    return this.byId.get(id) as Table;
  }
}
