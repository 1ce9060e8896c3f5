// Finds a record that the table can hold for each vacancy.
import { type Dictionary, reach } from '../util/values.ts';
import type { Destination, Misfit, Refusal, Relation } from './destination.ts';
import { SeedProblem } from './error.ts';
import type { Job } from './job.ts';
import { isEmpty, pathOf } from './keys.ts';
import { type Parent, printOf } from './pool.ts';
import type { Records } from './records.ts';
import { NO_TWIST, type Twist } from './twists.ts';
import type { Vacancies, Vacancy } from './vacancies.ts';

export interface Candidate {
  readonly vacancy: Vacancy;
  readonly index: number;
  /** How often the vacancy has been refused. */
  readonly attempt: number;
  readonly twist: Twist;
  readonly record: Dictionary;
}

/** A spare record, with how many spare indexes were used up to it. */
export type Spare = Candidate & { readonly spares: number };

export interface Source {
  readonly job: Job;
  readonly destination: Destination;
  readonly records: Records;
  readonly vacancies: Vacancies;
  readonly per: Relation | undefined;
}

const MISFITS = 300;
/** After so many misfits, or refusals, a vacancy takes any parents. */
const CHOOSY = { misfits: 100, refusals: 12 };

export class Candidates {
  private readonly source: Source;
  /** Spare indexes follow all shards' own, and are dealt to the shards in turn. */
  private spares = 0;
  private crowded: readonly string[] | undefined;
  private family: { parent: Parent | undefined; prints: Set<string> } = { parent: undefined, prints: new Set() };

  constructor(source: Source) {
    this.source = source;
  }

  /** From now on, spare records go beyond the everyday values for the keys of a unique rule, but not for its parents. */
  widen(rule: string | undefined): void {
    const { unique, relations } = this.source.destination;
    const keys = unique.find(({ name }) => name === rule)?.keys ?? [];
    this.crowded = keys.filter((key) => !relations.some((relation) => relation.keys.includes(key)));
  }

  first(vacancy: Vacancy): Candidate {
    return this.fitting(vacancy, vacancy.index, 0, NO_TWIST);
  }

  /** Another record in place of a refused one. It keeps its unique values, unless those may be at fault. */
  again(last: Candidate, { keys }: Refusal, twist: Twist): Candidate {
    const isSuspect = (key: string): boolean => keys.length === 0 || keys.includes(key);
    const moves = last.attempt % 2 === 0 && this.source.destination.unique.some((rule) => rule.keys.some(isSuspect));
    this.family.parent = undefined;
    const index = moves && this.hasSpareIndex ? this.nextSpareIndex() : last.index;
    return this.fitting(last.vacancy, index, last.attempt + 1, twist);
  }

  /** Up to `size` records for some vacancies, in turn. */
  drawSpares(vacancies: readonly Vacancy[], size: number, isRelaxed: boolean): Spare[] {
    const drawn: Spare[] = [];
    for (let i = 0; i < size; i++) {
      const { spares } = this;
      this.family.parent = undefined;
      try {
        const candidate = this.fitting(
          vacancies[i % vacancies.length] as Vacancy,
          this.nextSpareIndex(),
          0,
          NO_TWIST,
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

  /** The indexes after this spare were not needed, and stay unused. */
  keepUpTo({ spares }: Spare): void {
    this.spares = spares;
  }

  private get spareIndex(): number {
    const { index, of } = this.source.job.options.shard ?? { index: 1, of: 1 };
    return this.source.vacancies.total + this.spares * of + index - 1;
  }

  private get hasSpareIndex(): boolean {
    return this.spareIndex < this.source.records.capacity;
  }

  private nextSpareIndex(): number {
    const index = this.spareIndex;
    this.spares++;
    return index;
  }

  /** The record of `first`, or else of a spare index. With none to spare, the same index is drawn anew. */
  private fitting(
    vacancy: Vacancy,
    first: number,
    attempt: number,
    twist: Twist,
    isRelaxed = attempt > CHOOSY.refusals,
  ): Candidate {
    const { job, destination, records } = this.source;
    const tests = twist.size > 0 ? [...twist.values()].flat() : [];
    const isDraft = job.options.beforeInsert !== undefined;
    const crowded = first === vacancy.index ? undefined : this.crowded;
    let one = { index: first, attempt, twist: tests, isRelaxed, crowded };
    for (let tries = 1; ; tries++) {
      const made = records.at(one, vacancy.parent);
      const { index } = one;
      const misfit =
        made.misfit ?? destination.prepare(made.record, index, isDraft) ?? this.repeatsSibling(vacancy, made.record);
      if (!misfit) return { vacancy, index, attempt, twist, record: (made as { record: Dictionary }).record };
      if (job.overridden.has(misfit.key) || tries === MISFITS)
        throw new SeedProblem({ table: job.name, problem: misfit.reason, record: first, rule: misfit.key });
      const takesAny = isRelaxed || tries >= CHOOSY.misfits;
      one = this.hasSpareIndex
        ? { index: this.nextSpareIndex(), attempt, twist: [], isRelaxed: takesAny, crowded }
        : { index, attempt: attempt * MISFITS + tries, twist: [], isRelaxed: takesAny, crowded };
    }
  }

  /** Unique rules that include the parent hold among its children, whose values the index cannot number. */
  private repeatsSibling({ parent }: Vacancy, record: Dictionary): Misfit | undefined {
    const { job, destination, per } = this.source;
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
