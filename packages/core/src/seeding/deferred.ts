// A relation that breaks a cycle of tables. Its records are written without it, and get their parents last.

import { fork, hashText } from '../random/hash.ts';
import { Random } from '../random/random.ts';
import { seedBits } from '../random/seed.ts';
import type { Dictionary } from '../util/values.ts';
import { type Tenants, tenantOf } from './agreement/facts.ts';
import type { Kin } from './agreement/kin.ts';
import type { Change, Destination, Relation, Stored } from './destination.ts';
import { SeedProblem } from './error.ts';
import type { Job } from './job.ts';
import { LateLink } from './late-link.ts';
import type { Parent, Pool } from './pool.ts';

/** A record that wants a parent. */
interface Waiting {
  readonly stored: Stored;
  readonly wish: Dictionary;
  readonly fixed: Dictionary;
  readonly tenants: Tenants;
}

/** How many parents a record tries before it goes without. */
const ROUNDS = 20;

/** The values that a record has been given. Two relations inside one top-level key must not undo each other. */
const given = new WeakMap<Stored, Dictionary>();

export class Deferred {
  readonly relation: Relation;
  /** Whether its keys may not be empty, so that they have made-up values while their constraint is lifted. */
  readonly isLifted: boolean;
  private readonly placeholder: ((key: string, index: number) => unknown) | undefined;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly link: LateLink;
  private readonly kin: Kin;
  private readonly wishes = new WeakMap<Dictionary, Dictionary>();
  private readonly waiting: Waiting[] = [];

  constructor(job: Job, destination: Destination, relation: Relation, kin: Kin) {
    this.kin = kin;
    this.job = job;
    this.destination = destination;
    this.relation = relation;
    this.isLifted = !relation.deferrable;
    this.placeholder = this.isLifted ? destination.lift?.(relation) : undefined;
    this.link = new LateLink(job, destination, relation, this.isLifted);
  }

  /** Takes the relation out of a record that is about to be written. */
  withhold(record: Dictionary, index: number): void {
    const wish = this.link.wishOf(record);
    if (!wish) return;
    this.wishes.set(record, wish);
    for (const key of Object.keys(wish)) {
      if (this.isLifted) record[key] = wish[key] = this.placeholder?.(key, index) ?? wish[key];
      else if (this.relation.waitsAsNull) record[key] = null;
    }
  }

  note(record: Dictionary, stored: Stored): void {
    const wish = this.wishes.get(record);
    if (wish)
      this.waiting.push({
        stored,
        wish,
        fixed: this.link.fixedValues(record),
        tenants: this.tenantsOf(record, wish, stored),
      });
  }

  /** A record may be the tenant itself, as a team is that of its owner. */
  private tenantsOf(record: Dictionary, wish: Dictionary, { row }: Stored): Tenants {
    const { kin } = this;
    const known = kin.tenantsIn(record, (key) => !Object.hasOwn(wish, key));
    return kin.scopes.map(({ paths }, i) => {
      const link = paths.get(this.relation)?.link;
      return link?.table === this.destination.id ? tenantOf(row[link.references.join()]) : known[i];
    });
  }

  /** The parents of the record's tenant, if it has any. After some rounds any will do. */
  private parentsFor({ fixed, tenants }: Waiting, pool: Pool, round: number): Parent[] {
    if (round > ROUNDS) return [];
    const all = pool.matching(fixed);
    const own = all === pool.parents && round <= ROUNDS / 2 ? this.kin.agreeing(pool, tenants) : all;
    if (own.length === all.length) return all;
    return own.length > 0 || this.link.mayBeEmpty ? (own as Parent[]) : all;
  }

  /** Gives each waiting record a parent. One that then breaks a unique rule tries another. */
  async resolve(pool: Pool): Promise<void> {
    const random = new Random(seedBits(this.job.options.seed), 0).seek(fork(hashText(this.relation.keys.join()), 0));
    // A made-up value may be a parent's by now, as where two tables share their ids.
    const isLinked = ({ wish, fixed }: Waiting): boolean => pool.matching({ ...fixed, ...wish }).length > 0;
    const isDone = this.isLifted && this.waiting.every(isLinked);
    let left = isDone ? [] : this.waiting;
    this.kin.isRelaxed = false;
    for (let round = 1; left.length > 0; round++) {
      const changes = left.map((one) => this.changeFor(one, pool, this.parentsFor(one, pool, round), random));
      const rules = await this.update(changes);
      for (const { stored, values } of changes.filter((_, i) => rules[i] === undefined))
        given.set(stored, { ...given.get(stored), ...values });
      left = left.filter((_, i) => rules[i] !== undefined);
      if (round > ROUNDS && left.length > 0) {
        const rule = rules.find(Boolean);
        const problem = `the constraint "${rule}" leaves no parent for ${this.relation.keys.join(', ')}. Add more of them`;
        throw new SeedProblem({ table: this.job.name, problem, rule });
      }
    }
  }

  /** A change that is blocked by a made-up value goes through once that has been replaced. */
  private async update(changes: readonly Change[]): Promise<(string | undefined)[]> {
    const rules = [...(await this.destination.update(changes))];
    const blocked = changes.flatMap((_, i) => (rules[i] === undefined ? [] : [i]));
    if (!this.isLifted || blocked.length === 0 || blocked.length === changes.length) return rules;
    const again = await this.update(blocked.map((i) => changes[i] as Change));
    for (const [place, i] of blocked.entries()) rules[i] = again[place];
    return rules;
  }

  /** Takes the relation out of the written rows again, so that the cycle can be deleted. */
  async undo(rows: readonly Dictionary[]): Promise<void> {
    if (!this.isLifted) return this.destination.unlink(this.relation, rows);
    await this.update(this.waiting.map(({ stored, wish }) => ({ stored: { ...stored, record: {} }, values: wish })));
  }

  private changeFor({ stored, wish: drawn }: Waiting, pool: Pool, parents: Parent[], random: Random): Change {
    const wish = Object.fromEntries(Object.keys(drawn).map((key) => [key, given.get(stored)?.[key] ?? drawn[key]]));
    // Where each parent may be taken only once, the newest are the ones that are sure to be free.
    const values = this.link.single
      ? this.link.granted(wish, parents.splice(-1), 0)
      : this.link.granted(wish, parents, pool.placeAmong(parents.length, random));
    if (values) return { stored, values };
    if (pool.offered === 0) throw pool.noParents();
    const { keys, table } = this.relation;
    const problem = `${keys.join(', ')} refers to ${table}, which has too few records that suit it. Add more of them, or let the key be empty`;
    throw new SeedProblem({ table: this.job.name, problem, rule: keys.join(', ') });
  }
}
