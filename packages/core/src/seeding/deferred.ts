// A relation that breaks a cycle of tables. Its records are written without it, and get their parents last.
import { fork, hashText } from '../random/hash.ts';
import { Random } from '../random/random.ts';
import { seedBits } from '../random/seed.ts';
import type { Dictionary } from '../util/values.ts';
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
}

/** How many parents a record tries before it goes without. */
const ROUNDS = 20;

/** The values that a record has been given. Two relations inside one top-level key must not undo each other. */
const given = new WeakMap<Stored, Dictionary>();

export class Deferred {
  readonly relation: Relation;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly link: LateLink;
  private readonly wishes = new WeakMap<Dictionary, Dictionary>();
  private readonly waiting: Waiting[] = [];

  constructor(job: Job, destination: Destination, relation: Relation) {
    this.job = job;
    this.destination = destination;
    this.relation = relation;
    this.link = new LateLink(job, destination, relation);
  }

  /** Takes the relation out of a record that is about to be written. */
  withhold(record: Dictionary): void {
    const wish = this.link.wishOf(record);
    if (!wish) return;
    this.wishes.set(record, wish);
    if (this.relation.waitsAsNull) for (const key of Object.keys(wish)) record[key] = null;
  }

  note(record: Dictionary, stored: Stored): void {
    const wish = this.wishes.get(record);
    if (wish) this.waiting.push({ stored, wish, fixed: this.link.fixedValues(record) });
  }

  /** Gives each waiting record a parent. One that then breaks a unique rule tries another. */
  async resolve(pool: Pool): Promise<void> {
    const random = new Random(seedBits(this.job.options.seed), 0).seek(fork(hashText(this.relation.keys.join()), 0));
    let left = this.waiting;
    for (let round = 1; left.length > 0; round++) {
      const changes = left.map((one) =>
        this.changeFor(one, pool, round > ROUNDS ? [] : pool.matching(one.fixed), random),
      );
      const rules = await this.destination.update(changes);
      for (const { stored, values } of changes.filter((_, i) => rules[i] === undefined))
        given.set(stored, { ...given.get(stored), ...values });
      left = left.filter((_, i) => rules[i] !== undefined);
      if (round > ROUNDS && left.length > 0) {
        const rule = rules.find(Boolean);
        const problem = `the unique constraint "${rule}" leaves no parent for ${this.relation.keys.join(', ')}. Add more of them`;
        throw new SeedProblem({ table: this.job.name, problem, rule });
      }
    }
  }

  private changeFor({ stored, wish: drawn }: Waiting, pool: Pool, parents: Parent[], random: Random): Change {
    const wish = Object.fromEntries(Object.keys(drawn).map((key) => [key, given.get(stored)?.[key] ?? drawn[key]]));
    // Where each parent may be taken only once, the newest are the ones that are sure to be free.
    const values = this.link.single
      ? this.link.granted(wish, parents.splice(-1), 0)
      : this.link.granted(wish, parents, random.below(parents.length));
    if (values) return { stored, values };
    if (pool.offered === 0) throw pool.noParents();
    const { keys, table } = this.relation;
    const problem = `${keys.join(', ')} refers to ${table}, which has too few records that suit it. Add more of them, or let the key be empty`;
    throw new SeedProblem({ table: this.job.name, problem, rule: keys.join(', ') });
  }
}
