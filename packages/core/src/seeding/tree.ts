// A relation of a table to itself. Records are written in generations that double in size, and each takes its parent
// from an earlier generation. So they form trees, and no row has to be changed after it was written.

import { hashText } from '../random/hash.ts';
import { Random } from '../random/random.ts';
import { type SeedBits, seedBits } from '../random/seed.ts';
import type { Dictionary } from '../util/values.ts';
import { creationAmong, storedTime } from './agreement/facts.ts';
import type { Kin } from './agreement/kin.ts';
import type { Destination, Stored, Tuple } from './destination.ts';
import type { Try } from './drawer.ts';
import type { Job } from './job.ts';
import { topKeys } from './keys.ts';
import { LateLink } from './late-link.ts';
import { type Parent, type Pool, printOfAll } from './pool.ts';

const TRIES = 40;

export class Tree {
  readonly link: LateLink;
  private readonly pool: Pool;
  private readonly kin: Kin;
  /** The key that says when a record was made. */
  private readonly made: string | undefined;
  private readonly bits: SeedBits;
  private readonly label: number;
  /** The written records of the current generation, and how many more it takes. */
  private generation: Tuple[] = [];
  private room = 0;

  constructor(job: Job, destination: Destination, pool: Pool, kin: Kin) {
    this.kin = kin;
    this.made = creationAmong(topKeys(job, destination));
    this.link = new LateLink(job, destination, pool.relation);
    this.pool = pool;
    this.bits = seedBits(job.options.seed);
    this.label = hashText(pool.relation.keys.join());
    // Where a parent may have only one child, the stored rows may have theirs already.
    if (this.link.single) pool.keepOnly(() => false);
  }

  /** Whether the records so far have to be written before another can be made. */
  get isFull(): boolean {
    return this.room <= 0;
  }

  /** Called when every record so far has been written. */
  advance(): void {
    if (!this.isFull) return;
    for (const tuple of this.generation) this.pool.offer(tuple);
    this.generation = [];
    this.room = Math.max(1, this.pool.parents.length);
  }

  note(record: Dictionary, { row }: Stored): void {
    const { kin, pool } = this;
    const key = pool.relation.columns.map((column) => row[column]);
    this.generation.push(key);
    if (this.made !== undefined || kin.isScoped(pool.relation))
      kin.factsOf(pool.relation).set(printOfAll(key), { time: this.timeOf(record), tenants: kin.tenantsIn(record) });
  }

  private timeOf(record: Dictionary): number {
    return this.made === undefined ? -Infinity : storedTime(record[this.made]);
  }

  /** The values for a parent of the record's tenant that is no newer than it. Without one, the record is a root. */
  private elderFor(
    record: Dictionary,
    wish: Dictionary,
    all: readonly Parent[],
    random: Random,
  ): Dictionary | undefined {
    const { kin, pool, link } = this;
    const tenants = kin.tenantsIn(record, (key) => !Object.hasOwn(wish, key));
    const parents = all === pool.parents ? kin.agreeing(pool, tenants) : all;
    const [time, facts] = [this.timeOf(record), kin.factsOf(pool.relation)];
    for (let tries = 0; tries < TRIES && parents.length > 0; tries++) {
      const place = pool.placeAmong(parents.length, random);
      const isNewer = time > -Infinity && (facts.get(printOfAll(parents[place]?.stored ?? []))?.time ?? time) > time;
      if (!isNewer || kin.isRelaxed) return link.granted(wish, parents, place);
    }
    return link.granted(wish, [], 0);
  }

  /** The values that give a record its parent, or none if it is a root. `undefined` if it has to be its own parent. */
  parentValues({ index, attempt }: Try, record: Dictionary): Dictionary | undefined {
    this.room--;
    const wish = this.link.wishOf(record);
    if (!wish) return {};
    const parents = this.pool.matching(this.link.fixedValues(record));
    if (!this.link.single)
      return this.elderFor(record, wish, parents, new Random(this.bits, index).seek(this.label + attempt));
    const free = parents.splice(-1);
    if (parents.length === 0) this.room = 0;
    return this.link.granted(wish, free, 0);
  }

  /** The values of a root that must have a parent. It ends its generation, so that the next record can refer to it. */
  ownParentValues(record: Dictionary): Dictionary {
    this.room = 0;
    return this.link.selfGranted(this.link.wishOf(record) ?? {});
  }
}
