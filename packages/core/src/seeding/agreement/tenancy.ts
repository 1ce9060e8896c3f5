// Which tenants a table's records have to share with their parents, and where those are written down.
import type { Destination, Link, Relation, Store } from '../destination.ts';
import type { Job } from '../job.ts';
import { topKeys } from '../keys.ts';

/** What a tenant is usually called. A user is none: a comment's author is not its post's. */
const USUAL =
  'tenant org organization organisation workspace team company account store shop site school project'.split(' ');
/** How many links away from a parent its tenant is looked for. */
const MOST_HOPS = 2;

/** The way from a parent's row to the column that names its tenant. */
export interface TenantPath {
  readonly hops: readonly Link[];
  readonly column: string;
  /** What that column refers to, if that is known. */
  readonly link: Link | undefined;
}

/** One kind of tenant, such as a team, that at least two of a record's keys lead to. */
export interface Scope {
  /** The record's own key for it. */
  readonly key: string | undefined;
  readonly paths: ReadonlyMap<Relation, TenantPath>;
}

const loose = (name: string): string => name.replace(/[\W_]/g, '').toLowerCase();

/** `team_id`, `teamId` and `team` are one scope. */
export const scopeName = (column: string): string => loose(column).replace(/(?<=.)id$/, '');

const scopeNames = ({ options }: Job): string[] => options.scope?.map(scopeName) ?? USUAL;

export const isTenantKey = (job: Job, key: string): boolean => scopeNames(job).includes(scopeName(key));

export class Tenancy {
  /** The scopes that this table or its parents have a column for. */
  readonly seen = new Set<string>();
  private readonly store: Store<unknown>;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly relations: readonly Relation[];

  constructor(store: Store<unknown>, job: Job, destination: Destination) {
    this.store = store;
    this.job = job;
    this.destination = destination;
    this.relations = [...destination.relations, ...destination.overriddenRelations];
  }

  async scopes(): Promise<Scope[]> {
    const found: Scope[] = [];
    for (const name of scopeNames(this.job)) {
      const scope = await this.scopeNamed(name);
      const isItself = [...scope.paths.values()].some(({ link }) => link?.table === this.destination.id);
      const sources = scope.paths.size + Number(scope.key !== undefined || isItself);
      if (sources > 0) this.seen.add(name);
      if (sources > 1 && (this.job.options.scope || !(await this.isPerson(scope)))) found.push(scope);
    }
    return found;
  }

  private async scopeNamed(name: string): Promise<Scope> {
    const { job, destination, relations } = this;
    const refers = (key: string): boolean => relations.some(({ keys }) => keys.includes(key));
    const key = topKeys(job, destination).find((one) => this.names(name, destination.columnOf(one) ?? '', refers(one)));
    const paths = new Map<Relation, TenantPath>();
    const isAlone = key === undefined && relations.length < 2 && !relations[0]?.deferrable && !job.options.scope;
    for (const relation of isAlone ? [] : relations.filter(({ keys }) => keys.join() !== key)) {
      const path = await this.pathFrom(relation, name, key !== undefined && refers(key));
      if (path) paths.set(relation, path);
    }
    return { key, paths };
  }

  /** Unless the user has named it, a `company` that refers to nothing is just a text. */
  private names(scope: string, column: string, refers: boolean): boolean {
    return scopeName(column) === scope && (refers || loose(column) !== scope || this.job.options.scope !== undefined);
  }

  /** The shortest way. The key that a row is found by does not count, or `from_account_id` would be `to_account_id`. */
  private async pathFrom(relation: Relation, scope: string, refers: boolean): Promise<TenantPath | undefined> {
    let ways: Link[][] = [[]];
    for (let hops = 0; hops <= MOST_HOPS; hops++) {
      const longer: Link[][] = [];
      for (const way of ways) {
        const { table, references } = way.at(-1) ?? { table: relation.table, references: relation.columns };
        const { columns, links } = await this.store.outline(table);
        const linkOf = (column: string): Link | undefined => links.find((link) => link.columns.join() === column);
        const column = columns.find(
          (one) => one !== references.join() && this.names(scope, one, refers || linkOf(one) !== undefined),
        );
        if (column !== undefined) return { hops: way, column, link: linkOf(column) };
        longer.push(...links.filter((link) => link.table !== table).map((link) => [...way, link]));
      }
      ways = longer;
    }
    return undefined;
  }

  /** In some applications an account is a user. */
  private async isPerson({ key, paths }: Scope): Promise<boolean> {
    const own = this.relations.find(({ keys }) => keys.join() === key);
    const table = own?.table ?? [...paths.values()].find(({ link }) => link)?.link?.table;
    if (table === undefined) return false;
    const { columns } = await this.store.outline(table);
    return columns.some((column) => /^(username|firstname|lastname)$|^(hashed|encrypted)?password/.test(loose(column)));
  }
}
