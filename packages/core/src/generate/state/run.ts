import { Random } from '../../random/random.ts';
import type { SeedBits } from '../../random/seed.ts';
import type { Setting } from '../../realistic/setting.ts';
import type { Lineage } from '../../realistic/types.ts';
import type { Dictionary } from '../../util/values.ts';
import { Budget, type Effort, USUAL } from './budget.ts';
import { Position, type Start } from './position.ts';
import { Proof } from './proof.ts';
import { Variation } from './variation.ts';

/** The state of drawing one value. It only ties together the parts, each of which changes through its own methods. */
export class Run implements Setting {
  readonly bits: SeedBits;
  readonly index: number;
  readonly random: Random;
  readonly proof: Proof;
  readonly position: Position;
  readonly variation: Variation;
  readonly budget: Budget;
  readonly lineage: Lineage | undefined;
  private second: Random | undefined = undefined;

  constructor(bits: SeedBits, index: number, start: Start, effort: Effort = USUAL) {
    this.bits = bits;
    this.index = index;
    this.lineage = start.lineage;
    this.random = new Random(bits, index);
    this.proof = new Proof();
    this.position = new Position(this.proof, start);
    this.variation = new Variation(this);
    this.budget = new Budget(effort, this.variation);
  }

  aside(stream: number): Random {
    this.second ??= new Random(this.bits, this.index);
    return this.second.seek(stream);
  }

  get owner(): number {
    return this.position.owner;
  }

  get parent(): Dictionary | undefined {
    return this.position.parent;
  }

  get record(): Dictionary | undefined {
    return this.position.record;
  }

  sibling(key: string | undefined): unknown {
    return key === undefined ? undefined : this.position.sibling(key);
  }

  notBefore(): number {
    const { lineage, parent, record } = this;
    return lineage && record && parent === record ? lineage.notBefore(record) : -Infinity;
  }

  get isRetry(): boolean {
    return this.variation.isRetry;
  }
}

const NO_SEED: SeedBits = { seed: 0, low: 0, high: 0 };

/** A run for questions whose answer depends on no seed. */
export function idleRun(owner = 0): Run {
  return new Run(NO_SEED, 0, { owner });
}
