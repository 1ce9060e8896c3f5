// Which tenants a table's records have to share with their parents, and where those are written down.

import { bareName } from '../../util/names.ts';
import type { Job } from '../call/job.ts';
import { topKeys } from '../call/keys.ts';
import { allRelations, type Destination, type Relation } from '../destination.ts';
import { SeedProblem } from '../error.ts';
import type { ParentLink, Store } from '../store.ts';
import { isBelonging, MOST_HOPS, scopeName, sharedAncestors } from './ancestors.ts';
import type { OpenedTable } from './open.ts';

/** What a tenant is usually called. A user is none: a comment's author is not its post's. There are few of the first ones. */
export const FEW_TENANTS = ['tenant', 'org', 'organization', 'organisation', 'workspace', 'team'];
const TENANTS = [...FEW_TENANTS, 'company', 'account', 'store', 'shop', 'site', 'school', 'project'];

/** The links from a parent's row to the column that names its tenant. */
export interface TenantPath {
  readonly hops: readonly ParentLink[];
  readonly column: string;
  /** What that column refers to, if that is known. */
  readonly link: ParentLink | undefined;
}

/** One kind of tenant, such as a team, or any other ancestor, that at least two of a record's keys lead to. */
export interface TenantScope {
  /** The record's own key for it. */
  readonly key: string | undefined;
  readonly paths: ReadonlyMap<Relation, TenantPath>;
}

const scopeNames = ({ options }: Job): string[] => options.scope?.map(scopeName) ?? TENANTS;

export const isTenantKey = (job: Job, key: string): boolean => scopeNames(job).includes(scopeName(key));

/** Whether a relation's parents have to be of a record's tenants. */
export function isScoped(scopes: readonly TenantScope[], relation: Relation): boolean {
  return scopes.some(({ key, paths }) => key === relation.keys.join() || paths.has(relation));
}

/** Unless the user has named it, a `company` that refers to nothing is just a text. */
function namesScope(job: Job, scope: string, column: string, refers: boolean): boolean {
  return scopeName(column) === scope && (refers || bareName(column) !== scope || job.options.scope !== undefined);
}

/** The shortest path. The key that a row is found by does not count, or `from_account_id` would be `to_account_id`. */
async function pathFrom(
  store: Store,
  relation: Relation,
  isTenant: (column: string, refers: boolean) => boolean,
  mayFollow: (link: ParentLink) => boolean = () => true,
): Promise<TenantPath | undefined> {
  let paths: ParentLink[][] = [[]];
  for (let hops = 0; hops <= MOST_HOPS; hops++) {
    const longer: ParentLink[][] = [];
    for (const path of paths) {
      const { table, references } = path.at(-1) ?? { table: relation.table, references: relation.columns };
      const { columns, links } = await store.outline(table);
      const linkOf = (column: string): ParentLink | undefined => links.find((link) => link.columns.join() === column);
      const column = columns.find((one) => one !== references.join() && isTenant(one, linkOf(one) !== undefined));
      if (column !== undefined) return { hops: path, column, link: linkOf(column) };
      longer.push(...links.filter((link) => link.table !== table && mayFollow(link)).map((link) => [...path, link]));
    }
    paths = longer;
  }
  return undefined;
}

async function scopeNamed(store: Store, { job, destination }: OpenedTable, name: string): Promise<TenantScope> {
  const relations = allRelations(destination);
  const refers = (key: string | undefined): boolean =>
    relations.some(({ keys }) => key !== undefined && keys.includes(key));
  const key = topKeys(job, destination).find((one) =>
    namesScope(job, name, destination.columnOf(one) ?? '', refers(one)),
  );
  const paths = new Map<Relation, TenantPath>();
  const isAlone = key === undefined && relations.length < 2 && !relations[0]?.deferrable && !job.options.scope;
  for (const relation of isAlone ? [] : relations.filter(({ keys }) => keys.join() !== key)) {
    const path = await pathFrom(store, relation, (column, isLink) =>
      namesScope(job, name, column, isLink || refers(key)),
    );
    if (path) paths.set(relation, path);
  }
  return { key, paths };
}

/** In some applications an account is a user. */
async function isPerson(store: Store, destination: Destination, { key, paths }: TenantScope): Promise<boolean> {
  const own = allRelations(destination).find(({ keys }) => keys.join() === key);
  const table = own?.table ?? [...paths.values()].find(({ link }) => link)?.link?.table;
  const columns = table === undefined ? [] : (await store.outline(table)).columns;
  return columns.some((column) =>
    /^(username|firstname|lastname)$|^(hashed|encrypted)?password/.test(bareName(column)),
  );
}

/** The scope of an ancestor that some relations lead to. */
async function ancestorScope(
  store: Store,
  { destination }: OpenedTable,
  name: string,
  sources: readonly Relation[],
): Promise<TenantScope> {
  const isNamed = (column = ''): boolean => scopeName(column) === name;
  const key = allRelations(destination)
    .find(({ keys }) => isNamed(destination.columnOf(keys.join())))
    ?.keys.join();
  const paths = new Map<Relation, TenantPath>();
  for (const relation of sources) {
    const path = await pathFrom(store, relation, (column, refers) => refers && isNamed(column), isBelonging);
    if (path) paths.set(relation, path);
  }
  return { key, paths };
}

/** The tenants, and unless the user has named the scopes, every other shared ancestor. */
export async function scopesOf(store: Store, table: OpenedTable): Promise<TenantScope[]> {
  const { job, destination } = table;
  const found: TenantScope[] = [];
  for (const name of scopeNames(job)) {
    const scope = await scopeNamed(store, table, name);
    const isItself = [...scope.paths.values()].some(({ link }) => link?.table === destination.id);
    const sources = scope.paths.size + Number(scope.key !== undefined || isItself);
    if (sources > 1 && (job.options.scope || !(await isPerson(store, destination, scope)))) found.push(scope);
  }
  for (const [name, sources] of job.options.scope ? [] : await sharedAncestors(store, destination))
    if (!TENANTS.includes(name)) found.push(await ancestorScope(store, table, name, sources));
  return found;
}

/** Throws unless one of the tables, or one that they refer to, has a column for a scope that the user has named. */
export async function refuseUnknownScope(store: Store, tables: readonly OpenedTable[], name: string): Promise<void> {
  for (const table of tables) {
    const { key, paths } = await scopeNamed(store, table, scopeName(name));
    if (key !== undefined || paths.size > 0) return;
  }
  const problem = `scope names "${name}", but none of the records has such a key, nor has any that they refer to. Check the name`;
  throw new SeedProblem({ table: tables[0]?.job.name ?? '', problem, rule: 'scope' });
}
