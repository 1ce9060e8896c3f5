// A relation of a table to itself. Records are written in generations that double in size, and each takes its parent
// from an earlier generation. So they form trees, and no row has to be changed after it was written.
import { hashText } from '../random/hash.ts';
import { Random } from '../random/random.ts';
import { type SeedBits, seedBits } from '../random/seed.ts';
import type { Dictionary } from '../util/values.ts';
import type { Destination, Stored, Tuple } from './destination.ts';
import type { Try } from './drawer.ts';
import type { Job } from './job.ts';
import { LateLink } from './late-link.ts';
import type { Pool } from './pool.ts';

export class Tree {
  readonly link: LateLink;
  private readonly pool: Pool;
  private readonly bits: SeedBits;
  private readonly label: number;
  /** The written records of the current generation, and how many more it takes. */
  private generation: Tuple[] = [];
  private room = 0;

  constructor(job: Job, destination: Destination, pool: Pool) {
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

  note({ row }: Stored): void {
    this.generation.push(this.pool.relation.columns.map((column) => row[column]));
  }

  /** The values that give a record its parent, or none if it is a root. `undefined` if it has to be its own parent. */
  parentValues({ index, attempt }: Try, record: Dictionary): Dictionary | undefined {
    this.room--;
    const wish = this.link.wishOf(record);
    if (!wish) return {};
    const parents = this.pool.matching(this.link.fixedValues(record));
    if (!this.link.single)
      return this.link.granted(
        wish,
        parents,
        new Random(this.bits, index).seek(this.label + attempt).below(parents.length),
      );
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
