// Keeps the account of the records that a table has refused: which to try again, and when to give up.

import { cached } from '../../util/memo.ts';
import { oneLine } from '../../util/print.ts';
import { isSecretName } from '../../util/secret-names.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import type { Destination } from '../destination.ts';
import { SeedProblem } from '../error.ts';
import type { Refusal } from '../store.ts';
import { formOf } from '../values.ts';
import { Adjuster, type Adjustment } from './adjustments.ts';
import type { Candidate } from './candidates.ts';

/** A table may refuse this many records, and so many more for each that it takes. */
const PATIENCE = 500;
const FOR_EACH_ACCEPTED = 100;
/** Where fewer records will do, one that has been tried this often is let go. */
const TRIES_WHEN_OPTIONAL = 60;
const SHOWN_KEYS = 8;

interface Refused {
  readonly candidate: Candidate;
  readonly refusal: Refusal;
}

function shown(record: Dictionary, keys: readonly string[]): string {
  const parts = keys
    .slice(0, SHOWN_KEYS)
    .map((key) => `${key}: ${isSecretName(key) ? '***' : oneLine(formOf(record[key]) ?? null)}`);
  return `{ ${[...parts, ...(keys.length > SHOWN_KEYS ? ['…'] : [])].join(', ')} }`;
}

export class Refusals {
  /** Why some records were let go. */
  shortfall: SeedProblem | undefined;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly adjuster: Adjuster;
  private waiting: Refused[] = [];
  private accepted = 0;
  private refused = 0;
  /** How often each rule has refused a record, and the first that it did. */
  private readonly byRule = new Map<string, { count: number; first: Refused }>();

  constructor(job: Job, destination: Destination) {
    this.job = job;
    this.destination = destination;
    this.adjuster = new Adjuster(job, destination);
  }

  get isSettled(): boolean {
    return this.waiting.length === 0;
  }

  noteAccepted({ record, adjustment }: Candidate): void {
    this.accepted++;
    this.adjuster.noteAccepted(record, adjustment);
  }

  noteRefused(candidate: Candidate, refusal: Refusal): void {
    this.refused++;
    this.waiting.push({ candidate, refusal });
    const tally = cached(this.byRule, refusal.rule, () => ({ count: 0, first: { candidate, refusal } }));
    tally.count++;
    // A check that was foreseen has no error yet.
    if (!tally.first.refusal.cause) tally.first = { ...tally.first, refusal };
  }

  /** The refused records that get another try, each with its adjustment. Throws when the budget is spent. */
  takeRetries(): { last: Candidate; refusal: Refusal; adjustment: Adjustment }[] {
    const { job, waiting } = this;
    this.waiting = [];
    const isFixed = ({ keys }: Refusal): boolean => keys.length > 0 && keys.every((key) => job.overridden.has(key));
    const fixed = waiting.find(({ refusal }) => isFixed(refusal));
    if (fixed) throw this.problem(fixed, undefined);
    const retried = this.refused - waiting.length;
    if (waiting[0] && retried > PATIENCE + FOR_EACH_ACCEPTED * this.accepted) throw this.worstProblem();
    return waiting
      .filter((one) => this.isWorthAnother(one))
      .map(({ candidate: last, refusal }) => ({
        last,
        refusal,
        adjustment: this.adjuster.after(refusal, last.adjustment, last.attempt + 1),
      }));
  }

  private isWorthAnother(one: Refused): boolean {
    const mayLetGo = this.job.acceptsFewer && this.accepted > 0;
    if (one.candidate.attempt < (mayLetGo ? TRIES_WHEN_OPTIONAL : PATIENCE)) return true;
    if (!mayLetGo) throw this.worstProblem();
    this.shortfall ??= this.worstProblem();
    return false;
  }

  private worstProblem(): SeedProblem {
    const { first, count } = [...this.byRule.values()].reduce((worst, one) => (one.count > worst.count ? one : worst));
    return this.problem(first, count);
  }

  /** `tries` is `undefined` for a record that was not worth another. */
  private problem({ candidate, refusal }: Refused, tries: number | undefined): SeedProblem {
    const wasRetried = tries !== undefined;
    const { rule, cause, description } = refusal;
    const keys = refusal.keys.length > 0 ? refusal.keys : [...this.destination.narrowings.keys()];
    const row = shown(candidate.record, keys);
    const overrides = keys.slice(0, 3).map((key) => `${/^\w+$/.test(key) ? key : JSON.stringify(key)}: …`);
    const cure = keys.length > 0 ? `. Give values that it accepts: { overrides: { ${overrides.join(', ')} } }` : '';
    const problem = wasRetried
      ? `${description} refused ${tries} tries, such as ${row}${cure}`
      : `${description} refused ${row}. Change that override`;
    const record = candidate.wanted.index;
    return new SeedProblem({
      table: this.job.name,
      problem,
      record,
      rule,
      cause,
      keys: refusal.keys,
      isShortage: wasRetried,
    });
  }
}
