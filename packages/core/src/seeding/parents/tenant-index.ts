// Finds the parents of a pool that are of some tenants.

import { cached } from '../../util/memo.ts';
import type { Tenants } from './facts.ts';
import type { Parent, Pool } from './pool.ts';

const agree = (a: Tenants, b: Tenants): boolean =>
  a.every((one, i) => one === undefined || b[i] === undefined || one === b[i]);

const NONE: readonly Parent[] = [];

export class TenantIndex {
  private readonly pool: Pool;
  private readonly tenantsOf: (parent: Parent) => Tenants;
  /** For each scope the parents by their tenant, with those that have none under `undefined`. */
  private groups: Map<string | undefined, Parent[]>[] = [];
  private readonly found = new Map<string, Parent[]>();
  private size = -1;

  constructor(pool: Pool, tenantsOf: (parent: Parent) => Tenants) {
    this.pool = pool;
    this.tenantsOf = tenantsOf;
  }

  agreeing(known: Tenants): readonly Parent[] {
    // The pool of a tree grows, and any may be thinned out.
    if (this.size !== this.pool.parents.length) this.regroup();
    const [only] = this.groups;
    // With one scope, and no parent outside it, a tenant's group is the answer.
    if (only && known.length === 1 && known[0] !== undefined && !only.has(undefined)) return only.get(known[0]) ?? NONE;
    return cached(this.found, known.join('\0'), () => {
      const lists = this.groups.flatMap((group, i) =>
        known[i] === undefined ? [] : [[group.get(known[i]) ?? [], group.get(undefined) ?? []] as const],
      );
      const [shortest] = lists.sort((a, b) => a[0].length + a[1].length - b[0].length - b[1].length);
      return shortest ? shortest.flat().filter((parent) => agree(known, this.tenantsOf(parent))) : this.pool.parents;
    });
  }

  private regroup(): void {
    this.size = this.pool.parents.length;
    this.found.clear();
    this.groups = [];
    for (const parent of this.pool.parents) {
      for (const [i, tenant] of this.tenantsOf(parent).entries()) {
        const group = this.groups[i] ?? new Map();
        this.groups[i] = group;
        cached(group, tenant, (): Parent[] => []).push(parent);
      }
    }
  }
}
