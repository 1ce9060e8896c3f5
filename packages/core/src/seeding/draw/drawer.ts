// Draws the records of one table. Each takes a branch of the table's rules, and an engine is compiled for each such choice.

import { GenerationError } from '../../errors.ts';
import { drawOverridden, finished } from '../../factory/overrides.ts';
import { beyondEveryday } from '../../factory/unique/ledger.ts';
import type { Pin } from '../../generate/draw/node.ts';
import { mergePins, pinAt } from '../../generate/draw/pin.ts';
import { Engine } from '../../generate/engine.ts';
import { hashText } from '../../random/hash.ts';
import { Random } from '../../random/random.ts';
import { type SeedBits, seedBits } from '../../random/seed.ts';
import { numberOf } from '../../util/memo.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import { passesTest } from '../narrow/passes.ts';
import type { Attempt } from '../parents/way.ts';
import type { KeyTest } from '../row-rules.ts';
import { withBranch } from './branches.ts';
import type { TableMaker } from './maker.ts';

const BRANCH = hashText('branch');
/** How many choices of branches a record tries, before it is drawn without and left to the database. */
const CHOICES = 40;
const MOST_ENGINES = 2000;

function without(pin: Pin | undefined, keys: readonly string[]): Pin | undefined {
  if (pin?.kind !== 'parts' || !keys.some((key) => pin.parts.has(key))) return pin;
  return { ...pin, parts: new Map([...pin.parts].filter(([key]) => !keys.includes(key))) };
}

export class Drawer {
  private readonly job: Job;
  private readonly table: TableMaker;
  private readonly bits: SeedBits;
  /** By the numbers of their tests. `undefined` where no record passes those. */
  private readonly engines = new Map<string, Engine | undefined>();

  constructor(job: Job, table: TableMaker) {
    this.job = job;
    this.table = table;
    this.bits = seedBits(table.maker.seed);
  }

  /** `parents` pins the keys that were chosen before. */
  draw(one: Attempt, parents: Pin | undefined): Dictionary {
    const { maker, choices } = this.table;
    const pin = one.crowded?.length ? mergePins(this.widened(one.crowded, one.index), parents) : parents;
    const needsNoBranch = choices.length === 0 && one.attempt === 0;
    if (needsNoBranch && !pin) return this.asRecord(maker.at(one.index));
    if (needsNoBranch)
      return this.drawWith(maker.engine, this.bits, one.index, mergePins(maker.uniquePin(one.index), pin));
    const bits = one.attempt === 0 ? this.bits : seedBits(`${maker.seed}/${one.attempt}`);
    const random = new Random(bits, one.index).seek(BRANCH);
    for (let tries = 0; tries < CHOICES; tries++) {
      // An adjustment that the schema or the rules do not allow is soon let go.
      const tests = withBranch(tries < 2 ? one.adjustment : [], { all: choices }, random);
      const record = tests && this.drawPassing(tests, bits, one.index, pin);
      if (record) return record;
    }
    return this.drawWith(maker.engine, bits, one.index, mergePins(maker.uniquePin(one.index), pin));
  }

  /** The keys that the index makes unique are left to it. */
  private widened(keys: readonly string[], index: number): Pin | undefined {
    const pins = keys.map((key) => pinAt([key], beyondEveryday(index)));
    return [...pins, this.table.maker.uniquePin(index)].reduce(mergePins);
  }

  private drawWith(engine: Engine, bits: SeedBits, index: number, pin: Pin | undefined): Dictionary {
    const { overrides, options } = this.table.maker;
    const { value } = drawOverridden(engine, bits, index, pin, overrides, options.allowInvalid);
    return this.asRecord(finished(value, options, bits, index));
  }

  /** A factory's `afterBuild` may have made an instance of a class. */
  private asRecord(value: unknown): Dictionary {
    return (this.table.maker.options.afterBuild ? { ...(value as object) } : value) as Dictionary;
  }

  private drawPassing(tests: readonly KeyTest[], bits: SeedBits, index: number, parents: Pin | undefined) {
    const isOverridden = ({ key }: KeyTest): boolean => this.job.overridden.has(key);
    const drawn = tests.filter((test) => !isOverridden(test));
    const id = drawn.map(numberOf).join();
    const engine = this.engineFor(id, drawn);
    if (!engine) return undefined;
    const keysOf = (some: readonly KeyTest[]): string[] => some.map(({ key }) => key);
    const unique = without(this.table.maker.uniquePin(index), keysOf(drawn.filter(({ is }) => is !== 'present')));
    const pin = mergePins(unique, without(parents, keysOf(drawn.filter(({ is }) => is === 'null'))));
    try {
      const record = this.drawWith(engine, bits, index, pin);
      return tests.filter(isOverridden).every((test) => passesTest(test, record[test.key])) ? record : undefined;
    } catch (error) {
      if (!(error instanceof GenerationError) || error.kind === 'generator') throw error;
      if (error.kind !== 'override') this.engines.set(id, undefined);
      return undefined;
    }
  }

  private engineFor(id: string, tests: readonly KeyTest[]): Engine | undefined {
    const { maker, specWith } = this.table;
    if (tests.length === 0) return maker.engine;
    if (this.engines.has(id)) return this.engines.get(id);
    if (this.engines.size >= MOST_ENGINES) this.engines.clear();
    const engine = new Engine(maker.schema, 'factory', maker.options, () => specWith(tests), maker.background);
    this.engines.set(id, engine);
    return engine;
  }
}
