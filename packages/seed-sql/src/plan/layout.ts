// Works out how a job's records go into its table: the column of each key, and the keys that need a parent.
import { didYouMean, type Job, type Relation, SeedProblem, type Triggers } from '@joinery/core/adapter/seeding';
import type { Catalog } from '../catalog/index.ts';
import { findColumn } from '../catalog/names.ts';
import { type Column, columnsOf, type ForeignKey, idOf, isRequired, type Table } from '../catalog/table.ts';
import { enforcedKeys, isMadeByTrigger, namedParents, onlyReads, writesTo } from '../catalog/triggers.ts';
import { takesVerbatim } from '../columns/index.ts';
import { isNeverNull } from '../derive/columns.ts';
import type { Guesser } from '../derive/guess.ts';
import { deriveKeys, withDateForms } from '../derive/keys.ts';
import { translates } from '../derive/names.ts';
import type { SqlOptions } from '../options.ts';
import { checkMapping, isInside, keyFor, type Mapping, mapKeys } from './mapping.ts';

export interface Layout {
  /** As the catalog has it, but without the defaults that would break a foreign key. */
  readonly table: Table;
  readonly mapping: Mapping;
  readonly relations: readonly Relation[];
  readonly overriddenRelations: readonly Relation[];
  /** The foreign key behind each relation that has a constraint. */
  readonly constraints: ReadonlyMap<Relation, ForeignKey>;
  /** The keys that have no schema but their column. */
  readonly derived: ReadonlySet<string>;
  readonly triggers: Triggers;
  /** Whether its rows are numbered from 1 if it is empty, wherever its counter stands. */
  readonly startsAtOne: boolean;
}

/** What the layout of one table depends on in the others. */
export interface Surroundings {
  /** The ids of the tables whose rows are about to be deleted. */
  readonly emptied: ReadonlySet<string>;
  /** Set where the whole database is filled. */
  readonly guesser: Guesser | undefined;
  /** The ids of the plan's tables. */
  readonly planned: readonly string[];
  readonly knownByNumber: ReadonlySet<string>;
  /** The id of a table whose stored rows are to get no children. */
  readonly undisturbed: string | undefined;
}

/** What an entry of `references` refers to. */
async function referredBy(
  catalog: Catalog,
  job: Job<SqlOptions>,
  { table, column }: Job<SqlOptions>['references'][number],
) {
  const parent = await catalog.get(table, job.name);
  const found = findColumn(parent, column, catalog.wrapped);
  if (found) return { table: parent, references: [found.name] };
  const meant = didYouMean(
    column,
    parent.columns.map(({ name }) => name),
  );
  throw new SeedProblem({ table: job.name, problem: `"${table}" has no column "${column}"${meant}` });
}

class Layouter {
  private readonly catalog: Catalog;
  private readonly job: Job<SqlOptions>;
  private readonly table: Table;
  private readonly mapping: Mapping;
  private readonly around: Surroundings;

  constructor(catalog: Catalog, job: Job<SqlOptions>, table: Table, mapping: Mapping, around: Surroundings) {
    this.catalog = catalog;
    this.job = job;
    this.table = table;
    this.mapping = mapping;
    this.around = around;
  }

  private keyOf(column: string): string | undefined {
    return [...this.mapping].find(([, name]) => name === column)?.[0];
  }

  /** `derived` are the columns that have no schema. */
  async layout(derived: readonly string[]): Promise<Omit<Layout, 'derived' | 'triggers' | 'startsAtOne'>> {
    const { catalog, job, mapping } = this;
    const given: ForeignKey[] = [];
    const inner: Relation[] = [];
    for (const reference of job.references) {
      const { table, references } = await referredBy(catalog, job, reference);
      const own = mapping.get(reference.key);
      if (own) given.push({ columns: [own], table, references });
      if (isInside(job, reference.key))
        inner.push({ ...IN_JSON, keys: [reference.key], table: idOf(table), columns: references });
    }
    // An entry of `references` replaces a foreign key on just its column. One on more columns still has to hold.
    const isReplaced = ({ columns }: ForeignKey): boolean => given.some((one) => one.columns.join() === columns.join());
    const found = await this.withoutHiddenParents(await this.foreignKeys(derived), derived);
    const used = [...given, ...(await this.usedKeys(found.filter((key) => !isReplaced(key))))];
    const drawn = used.filter(({ columns }) => !columns.every((name) => job.overridden.has(this.keyOf(name) ?? '')));
    for (const name of drawn.flatMap(({ columns }) => columns)) mapping.set(keyFor(mapping, name), name);
    const table = await this.withoutFalseDefaults(drawn);
    const isExpected = ({ columns, table: parent }: ForeignKey): boolean =>
      columns.length === 1 &&
      columnsOf(table, columns).every((one) => derived.includes(one.name) && isNeverNull(table, one, parent.name));
    const relations: Relation[] = [];
    const constraints = new Map<Relation, ForeignKey>();
    for (const key of drawn) {
      const declared = table.foreignKeys.find(({ columns }) => columns.join() === key.columns.join());
      const relation = {
        ...(await this.relationOf(table, key, declared)),
        isExpected: isExpected(key),
        isForEachParent: derived.includes(key.columns.join()) && translates(table, key.table),
      };
      relations.push(relation);
      if (declared) constraints.set(relation, declared);
    }
    const overriddenRelations: Relation[] = [];
    for (const key of used.filter((one) => !drawn.includes(one)))
      if (await catalog.lookUp(key.table)) overriddenRelations.push(await this.relationOf(table, key, undefined));
    return { table, mapping, relations: [...relations, ...inner], overriddenRelations, constraints };
  }

  /** Those that are declared, then those that a trigger enforces, then those that a name suggests. */
  private async foreignKeys(derived: readonly string[]): Promise<ForeignKey[]> {
    const { table, catalog } = this;
    const isDerived = ({ columns }: ForeignKey): boolean => columns.every((name) => derived.includes(name));
    const enforced = derived.length > 0 ? (await enforcedKeys(catalog, table)).filter(isDerived) : [];
    const keys = [...table.foreignKeys];
    for (const key of [...enforced, ...(this.around.guesser?.keysOf(table) ?? [])])
      if (!keys.some(({ columns }) => columns.includes(key.columns[0] as string))) keys.push(key);
    return keys.filter((key) => !(isDerived(key) && isMadeByTrigger(table, key)));
  }

  /** A key that may be empty stays so if its parents' table may not be read, unless the schema asks for it. */
  private async withoutHiddenParents(keys: readonly ForeignKey[], derived: readonly string[]): Promise<ForeignKey[]> {
    const kept: ForeignKey[] = [];
    for (const key of keys) {
      const optional = columnsOf(this.table, key.columns).filter(
        ({ name, nullable }) => nullable && derived.includes(name),
      );
      if (optional.length === 0 || (await this.catalog.lookUp(key.table))) kept.push(key);
      else for (const { name } of optional) this.mapping.delete(this.keyOf(name) as string);
    }
    return kept;
  }

  /** The foreign keys that rows have to be given a parent for. One that may stay empty, and has no key, stays so. */
  private async usedKeys(keys: readonly ForeignKey[]): Promise<ForeignKey[]> {
    const { job, table, catalog } = this;
    const perParent = typeof job.count === 'number' ? undefined : idOf(await catalog.get(job.count.parent, job.name));
    const used: ForeignKey[] = [];
    for (const key of keys) {
      const columns = columnsOf(table, key.columns);
      if (columns.some(({ generated }) => generated)) continue;
      const isGiven = ({ name }: Column): boolean => this.keyOf(name) !== undefined;
      const staysEmpty = columns.some((column) => column.nullable && column.default === undefined && !isGiven(column));
      const isWanted = idOf(key.table) === perParent || columns.some((one) => isGiven(one) || isRequired(one));
      if (isWanted || !(staysEmpty || (await this.defaultsHold(key)))) used.push(key);
    }
    return used;
  }

  /** Whether a row that leaves all of a foreign key to its defaults has a parent. A number from a counter has none. */
  private async defaultsHold(key: ForeignKey): Promise<boolean> {
    const columns = columnsOf(this.table, key.columns);
    if (
      columns.some((column) => column.serial || column.default === undefined) ||
      this.around.emptied.has(idOf(key.table))
    )
      return false;
    const parent = await this.catalog.named(key.table, this.job.name);
    const { rows, atomically } = this.catalog.dialect;
    return atomically(() => rows.hasDefaults(parent, columnsOf(parent, key.references), columns)).catch(() => false);
  }

  private async withoutFalseDefaults(keys: readonly ForeignKey[]): Promise<Table> {
    const names = new Set<string>();
    for (const key of keys)
      if (key.columns.length > 1 || !(await this.defaultsHold(key))) for (const name of key.columns) names.add(name);
    const stripped = (column: Column): Column =>
      names.has(column.name) && (column.serial || column.default !== undefined)
        ? { ...column, serial: false, default: undefined, avoidsDefault: true }
        : column;
    return { ...this.table, columns: this.table.columns.map(stripped) };
  }

  private async relationOf(table: Table, key: ForeignKey, declared: ForeignKey | undefined): Promise<Relation> {
    const parent = await this.catalog.named(key.table, this.job.name);
    const [own, theirs] = [columnsOf(table, key.columns), columnsOf(parent, key.references)];
    const keysOf = (columns: readonly Column[]): string[] => columns.map(({ name }) => this.keyOf(name) as string);
    const nullableKeys = keysOf(own.filter(({ nullable }) => nullable));
    return {
      keys: keysOf(own),
      table: idOf(parent),
      columns: theirs.map(({ name }) => name),
      nullableKeys,
      deferrable: nullableKeys.some((one) => !this.job.overridden.has(one)),
      liftable: declared ? this.catalog.dialect.lifting?.allows(declared) === true : key.isGuess === true,
      isGuess: key.isGuess === true,
      keepsToOwn: idOf(parent) === this.around.undisturbed,
      waitsAsNull: true,
      verbatim: own.every((column, i) => takesVerbatim(column, theirs[i] as Column)),
    };
  }
}

/** A reference inside a JSON column, of which the database knows nothing. */
const IN_JSON = { nullableKeys: [], deferrable: false, waitsAsNull: false, verbatim: false };

/** Throws a `SeedProblem` that lists all that does not pair up. */
export async function layoutOf(catalog: Catalog, job: Job<SqlOptions>, around: Surroundings): Promise<Layout> {
  const stored = await catalog.get(job.name);
  const read = around.guesser?.withExpectedValues(stored) ?? stored;
  const problems: string[] = [];
  const mapping = mapKeys(job, read, catalog.wrapped, problems);
  const derived = deriveKeys(catalog, job, read, mapping);
  const unschemed = job.hasSchema ? derived : [...mapping.keys()];
  const table = await withDateForms(
    catalog,
    read,
    unschemed.map((key) => mapping.get(key)),
  );
  const keys = unschemed.filter((key) => !job.overridden.has(key));
  const layout = await new Layouter(catalog, job, table, mapping, around).layout(
    keys.flatMap((key) => mapping.get(key) ?? []),
  );
  checkMapping(job, layout.table, mapping, problems);
  const reachable = table.triggers.includes('insert') ? around.planned : [];
  const named = namedParents(
    table,
    reachable.map((id) => catalog.withId(id)),
  );
  return {
    ...layout,
    derived: new Set(keys.filter((key) => mapping.has(key))),
    triggers: {
      events: table.triggers,
      writesTo: reachable.filter((id) => writesTo(table, id) && !named.includes(id)),
      reads: reachable.filter((id) => onlyReads(table, id) || named.includes(id)),
    },
    // Other calls may fill a table side by side, and would wait for each other's numbers.
    startsAtOne:
      around.knownByNumber.has(idOf(table)) && (around.guesser !== undefined || job.options.truncate === true),
  };
}
