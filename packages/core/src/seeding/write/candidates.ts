// Finds a record that the table can hold for each that is wanted.

import { type Dictionary, reach } from '../../util/values.ts';
import { pathOf } from '../call/keys.ts';
import { SeedProblem } from '../error.ts';
import type { Parent } from '../parents/pool.ts';
import type { WantedRecord } from '../parents/wanted.ts';
import type { TablePlan } from '../plan/table.ts';
import type { BadValue, Refusal } from '../store.ts';
import { isEmpty, printOf } from '../values.ts';
import type { TableFill } from './account.ts';
import { type Adjustment, NO_ADJUSTMENT } from './adjustments.ts';

export interface Candidate {
  readonly wanted: WantedRecord;
  readonly index: number;
  /** How many before it were refused. */
  readonly attempt: number;
  readonly adjustment: Adjustment;
  readonly record: Dictionary;
}

/** A spare record, with how many spare indexes were used up to it. */
type Spare = Candidate & { readonly spares: number };

const MOST_BAD_VALUES = 300;
/** After so many bad values, or refusals, a record takes any parents. */
const CHOOSY = { badValues: 100, refusals: 12 };

export class Candidates {
  private readonly filling: TableFill;
  private readonly plan: TablePlan;
  /** Spare indexes follow all shards' own, and are dealt to the shards in turn. */
  private spares = 0;
  private crowded: readonly string[] | undefined;
  private family: { parent: Parent | undefined; prints: Set<string> } = { parent: undefined, prints: new Set() };

  constructor(filling: TableFill) {
    this.filling = filling;
    this.plan = filling.account.plan;
  }

  /** From now on, spare records go beyond the everyday values for the keys of a unique rule, but not for its parents. */
  widen(rule: string | undefined): void {
    const { unique, relations } = this.plan.destination;
    const keys = unique.find(({ name }) => name === rule)?.keys ?? [];
    this.crowded = keys.filter((key) => !relations.some((relation) => relation.keys.includes(key)));
  }

  first(wanted: WantedRecord): Candidate {
    return this.fitting(wanted, wanted.index, 0, NO_ADJUSTMENT);
  }

  /** Another record in place of a refused one. It keeps its unique values, unless those may be at fault. */
  again(last: Candidate, { keys }: Refusal, adjustment: Adjustment): Candidate {
    const isSuspect = (key: string): boolean => keys.length === 0 || keys.includes(key);
    const moves = last.attempt % 2 === 0 && this.plan.destination.unique.some((rule) => rule.keys.some(isSuspect));
    this.family.parent = undefined;
    const index = moves && this.hasSpareIndex ? this.nextSpareIndex() : last.index;
    return this.fitting(last.wanted, index, last.attempt + 1, adjustment);
  }

  /** Up to `size` records for some wanted ones, in turn. */
  drawSpares(left: readonly WantedRecord[], size: number, isRelaxed: boolean): Spare[] {
    const drawn: Spare[] = [];
    for (let i = 0; i < size; i++) {
      const { spares } = this;
      this.family.parent = undefined;
      try {
        const candidate = this.fitting(
          left[i % left.length] as WantedRecord,
          this.nextSpareIndex(),
          0,
          NO_ADJUSTMENT,
          isRelaxed,
        );
        drawn.push({ ...candidate, spares: this.spares });
      } catch (error) {
        // A domain's last values may be just the ones that are needed.
        if (drawn.length === 0) throw error;
        this.spares = spares;
        break;
      }
    }
    return drawn;
  }

  /** Takes wanted records out of `open` for some free spares. Any spare will do for any with the same parent. */
  assign(free: readonly Spare[], open: Set<WantedRecord>): Candidate[] {
    const chosen: Candidate[] = [];
    for (const spare of free) {
      const wanted = open.has(spare.wanted) ? spare.wanted : open.values().next().value;
      if (wanted && wanted.parent === spare.wanted.parent && open.delete(wanted)) chosen.push({ ...spare, wanted });
      if (open.size > 0) continue;
      // The indexes after this spare were not needed, and stay unused.
      this.spares = spare.spares;
      break;
    }
    return chosen;
  }

  private get spareIndex(): number {
    const { index, of } = this.plan.job.options.shard ?? { index: 1, of: 1 };
    return this.filling.wanted.total + this.spares * of + index - 1;
  }

  private get hasSpareIndex(): boolean {
    return this.spareIndex < this.filling.records.capacity;
  }

  private nextSpareIndex(): number {
    const index = this.spareIndex;
    this.spares++;
    return index;
  }

  /** The record of `first`, or else of a spare index. With none to spare, the same index is drawn anew. */
  private fitting(
    wanted: WantedRecord,
    first: number,
    attempt: number,
    adjustment: Adjustment,
    isRelaxed = attempt > CHOOSY.refusals,
  ): Candidate {
    const { job } = this.plan;
    const { records, account } = this.filling;
    const { parent } = wanted;
    const tests = adjustment.size > 0 ? [...adjustment.values()].flat() : [];
    const isDraft = job.options.beforeInsert !== undefined;
    const crowded = first === wanted.index ? undefined : this.crowded;
    let one = { index: first, attempt, parent, adjustment: tests, isRelaxed, crowded };
    for (let tries = 1; ; tries++) {
      const made = records.at(one);
      const { index } = one;
      const badValue =
        made.badValue ??
        account.writer.prepare(made.record, index, isDraft) ??
        this.repeatsSibling(wanted, made.record);
      if (!badValue) return { wanted, index, attempt, adjustment, record: (made as { record: Dictionary }).record };
      if (job.overridden.has(badValue.key) || tries === MOST_BAD_VALUES)
        throw new SeedProblem({ table: job.name, problem: badValue.reason, record: first, rule: badValue.key });
      const next = this.hasSpareIndex
        ? { index: this.nextSpareIndex(), attempt }
        : { index, attempt: attempt * MOST_BAD_VALUES + tries };
      one = { ...next, parent, adjustment: [], isRelaxed: isRelaxed || tries >= CHOOSY.badValues, crowded };
    }
  }

  /** Unique rules that include the parent hold among its children, whose values the index cannot number. */
  private repeatsSibling({ parent }: WantedRecord, record: Dictionary): BadValue | undefined {
    const { job, destination, per } = this.plan;
    if (!per) return undefined;
    if (this.family.parent !== parent) this.family = { parent, prints: new Set() };
    const rules = destination.unique.filter(
      ({ keys, partial }) => !partial && keys.some((key) => per.keys.includes(key)),
    );
    const prints = rules.map(({ name, keys }) => {
      const values = keys.map((key) => reach(record, pathOf(job, key)));
      return values.some(isEmpty) ? undefined : [name, ...values.map(printOf)].join('\0');
    });
    const rule = rules[prints.findIndex((print) => print !== undefined && this.family.prints.has(print))];
    if (rule)
      return {
        key: rule.name,
        reason: `the unique constraint "${rule.name}" has too few values for the children of one parent. Lower per.max`,
      };
    for (const print of prints) if (print !== undefined) this.family.prints.add(print);
    return undefined;
  }
}
