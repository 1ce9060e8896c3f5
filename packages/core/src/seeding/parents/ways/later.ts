// A relation that breaks a cycle of tables. Its records are written without it, and get their parents last.

import { fork, hashText } from '../../../random/hash.ts';
import { Random } from '../../../random/random.ts';
import { seedBits } from '../../../random/seed.ts';
import type { Dictionary } from '../../../util/values.ts';
import type { Relation } from '../../destination.ts';
import { SeedProblem } from '../../error.ts';
import type { TablePlan } from '../../plan/table.ts';
import { isScoped } from '../../plan/tenants.ts';
import type { Change, Stored, Writer } from '../../store.ts';
import { type Tenants, tenantOf } from '../facts.ts';
import { ANY_PARENT, type ParentFilter } from '../filter.ts';
import { LateKeys } from '../late-keys.ts';
import type { Parent, Pool } from '../pool.ts';
import { keysOf, learnFacts, type ParentSource, readPools } from '../read.ts';
import type { Attempt, Situation, Way } from '../way.ts';

/** A record that wants a parent. */
interface Waiting {
  readonly stored: Stored;
  readonly drawn: Dictionary;
  readonly fixed: Dictionary;
  readonly tenants: Tenants;
}

/** How many parents a record tries before it goes without. In the second half, they may be of any tenant. */
const ROUNDS = 20;

/** The values that a record has been given. Two relations inside one top-level key must not undo each other. */
const given = new WeakMap<Stored, Dictionary>();

export class LaterWay implements Way {
  readonly relation: Relation;
  readonly relations: readonly Relation[];
  readonly isLate = true;
  /** Its keys may not be empty, so they have made-up values while their constraint is lifted. */
  readonly storesDrawnValues: boolean;
  readonly countable: readonly Relation[];
  private readonly plan: TablePlan;
  private readonly keys: LateKeys;
  private readonly filter: ParentFilter;
  private readonly drawn = new WeakMap<Dictionary, Dictionary>();
  private readonly waiting: Waiting[] = [];
  private isLinked = false;

  constructor(plan: TablePlan, filter: ParentFilter, relation: Relation) {
    this.plan = plan;
    this.filter = filter;
    this.relation = relation;
    this.relations = [relation];
    this.storesDrawnValues = plan.needs.lifted.includes(relation);
    this.countable = this.storesDrawnValues && relation.isGuess ? [relation] : [];
    this.keys = new LateKeys(plan, relation, this.storesDrawnValues);
  }

  complete(record: Dictionary, { index }: Attempt): void {
    const { plan, relation } = this;
    const drawn = this.keys.drawnIn(record);
    if (!drawn) return;
    this.drawn.set(record, drawn);
    for (const key of Object.keys(drawn)) {
      if (this.storesDrawnValues)
        record[key] = drawn[key] = plan.destination.keys?.placeholder(relation, key, index) ?? drawn[key];
      else if (relation.waitsAsNull) record[key] = null;
    }
  }

  written(record: Dictionary, stored: Stored): void {
    const drawn = this.drawn.get(record);
    if (!drawn) return;
    const known = this.filter.tenantsIn(record, (key) => !Object.hasOwn(drawn, key));
    // A record may be the tenant itself, as a team is that of its owner.
    const tenants = this.plan.scopes.map(({ paths }, i) => {
      const link = paths.get(this.relation)?.link;
      return link?.table === this.plan.destination.id ? tenantOf(stored.row[link.references.join()]) : known[i];
    });
    this.waiting.push({ stored, drawn, fixed: this.keys.fixedValues(record), tenants });
  }

  /** Gives each of the table's `total` records its parent, unless that has been done. */
  async link(source: ParentSource, writer: Writer, total: number): Promise<void> {
    const { plan, relation } = this;
    if (this.isLinked) return;
    const [pool] = (await readPools(source, plan, [relation], total)) as [Pool];
    if (isScoped(plan.scopes, relation)) await learnFacts(source, plan, this.filter, relation, keysOf(pool.parents));
    // A made-up value may be a parent's by now, as where two tables share their ids.
    const hasParent = ({ drawn, fixed }: Waiting): boolean => pool.matching({ ...fixed, ...drawn }).length > 0;
    const isDone = (relation.isGuess && !pool.offered) || (this.storesDrawnValues && this.waiting.every(hasParent));
    if (!isDone) await this.linkInRounds(writer, pool);
    this.isLinked = true;
  }

  /** A record whose parent breaks a unique rule tries another. */
  private async linkInRounds(writer: Writer, pool: Pool): Promise<void> {
    const { job } = this.plan;
    const random = new Random(seedBits(job.options.seed), 0).seek(fork(hashText(this.relation.keys.join()), 0));
    for (let round = 1, left = this.waiting; left.length > 0; round++) {
      const changes = left.map((one) => this.changeFor(one, pool, this.parentsFor(one, pool, round), random));
      const rules = await this.update(writer, changes);
      for (const { stored, values } of changes.filter((_, i) => rules[i] === undefined))
        given.set(stored, { ...given.get(stored), ...values });
      left = left.filter((_, i) => rules[i] !== undefined);
      if (round <= ROUNDS || left.length === 0) continue;
      const rule = rules.find(Boolean);
      const problem = `the constraint "${rule}" leaves no parent for ${this.relation.keys.join(', ')}. Add more of them`;
      throw new SeedProblem({ table: job.name, problem, rule });
    }
  }

  private parentsFor({ fixed, tenants }: Waiting, pool: Pool, round: number): Parent[] {
    if (round > ROUNDS) return [];
    const all = pool.matching(fixed);
    const own = this.filter.suitable(pool, round <= ROUNDS / 2 ? { tenants } : ANY_PARENT, all);
    return own.length < all.length && (own.length > 0 || this.keys.mayBeEmpty) ? (own as Parent[]) : all;
  }

  private changeFor({ stored, drawn: first }: Waiting, pool: Pool, parents: Parent[], random: Random): Change {
    const drawn = Object.fromEntries(Object.keys(first).map((key) => [key, given.get(stored)?.[key] ?? first[key]]));
    // Where each parent may be taken only once, the newest are the ones that are sure to be free.
    const values = this.keys.isSingle
      ? this.keys.withParents(drawn, parents.splice(-1), 0)
      : this.keys.withParents(drawn, parents, pool.placeAmong(parents.length, random));
    if (values) return { stored, values };
    if (pool.offered === 0) throw pool.noParents();
    const { keys, table } = this.relation;
    const problem = `${keys.join(', ')} refers to ${table}, which has too few records that suit it. Add more of them, or let the key be empty`;
    throw new SeedProblem({ table: this.plan.job.name, problem, rule: keys.join(', ') });
  }

  /** A change that is blocked by a made-up value goes through once that has been replaced. */
  private async update(writer: Writer, changes: readonly Change[]): Promise<(string | undefined)[]> {
    const rules = [...(await writer.update(changes))];
    const blocked = changes.flatMap((_, i) => (rules[i] === undefined ? [] : [i]));
    if (!this.storesDrawnValues || blocked.length === 0 || blocked.length === changes.length) return rules;
    const again = await this.update(
      writer,
      blocked.map((i) => changes[i] as Change),
    );
    for (const [place, i] of blocked.entries()) rules[i] = again[place];
    return rules;
  }

  /** Takes the parents out of keys that may not be empty, so that the cycle can be deleted. */
  async restoreDrawnValues(writer: Writer): Promise<void> {
    await this.update(
      writer,
      this.waiting.map(({ stored, drawn }) => ({ stored: { ...stored, record: {} }, values: drawn })),
    );
  }
}

export function laterWays({ plan, parents }: Situation): Way[] {
  return plan.later.map((relation) => new LaterWay(plan, parents.filter, relation));
}
