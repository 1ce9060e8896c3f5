// Where construction does not prove a value valid, Joi judges it, and it is redrawn until one passes.
import type { Verdict } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { attemptAt } from '../draw/attempt.ts';
import { ordering } from '../draw/domain.ts';
import type { Domain, Draw, Node, Pin } from '../draw/node.ts';
import { blamesOn } from '../draw/references.ts';
import { accepts, examine, rejected } from '../draw/verify.ts';
import { BRIEF, type LoopStart } from '../state/budget.ts';
import { type Drawn, type Failure, failed, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { type Flips, FRESH_TRIES, flipsFor, WHOLE_TRIES } from '../state/variation.ts';

/** A node that reads other keys soon gives them the chance to change. */
const TRIES_BEFORE_BLAME = 24;
const TRIES_WHEN_HOPELESS = 20;

/** A value that Joi turned down. */
interface Rejection {
  readonly value: Value;
  readonly verdict: Verdict;
}

const hasParts = ({ type }: Spec): boolean =>
  type !== 'string' && type !== 'number' && type !== 'date' && type !== 'any';

/** The retries for one place, after its first value was no good. */
class Search {
  private readonly run: Run;
  private readonly node: Node;
  private readonly stream: number;
  private readonly pin: Pin | undefined;
  /** The first time that the node made no value, and the last value of its own that Joi turned down. */
  private failure: Failure | undefined;
  private rejection: Rejection | undefined;
  /** Joi throws where a schema refers outside itself, whatever the value. */
  private throwsInARow = 0;

  constructor(run: Run, node: Node, stream: number, pin: Pin | undefined, first: Failure | Rejection) {
    this.run = run;
    this.node = node;
    this.stream = stream;
    this.pin = pin;
    if (failed(first)) this.failure = first;
    else this.rejection = first;
  }

  /** `guesses` are candidates of other kinds than the node's own. */
  find(loop: LoopStart, guesses: readonly Draw[]): Drawn {
    const { budget } = this.run;
    const tries = this.triesWith(guesses);
    for (let attempt = 0; budget.mayRetry(loop); ) {
      // Where attempts are dear, other keys get their turn before the budget is gone.
      if (hasParts(this.node.spec) && budget.shareUsed(loop) > 1 / 4) attempt = Math.max(attempt, WHOLE_TRIES);
      if (++attempt >= tries || this.throwsInARow > TRIES_WHEN_HOPELESS) break;
      const found = this.retry(attempt, guesses);
      if (found) return found.value;
    }
    const swept = this.sweep();
    return swept ? swept.value : this.giveUp();
  }

  private triesWith(guesses: readonly Draw[]): number {
    const { run } = this;
    const { spec } = this.node;
    if (run.budget.isHopeless(spec)) return TRIES_WHEN_HOPELESS;
    const othersCanChange = blamesOn(run, traitsOf(spec).targets).some(({ frame }) => frame.takesRepairs);
    return (othersCanChange ? TRIES_BEFORE_BLAME : run.budget.effort.tries) + guesses.length;
  }

  private retry(attempt: number, guesses: readonly Draw[]): { value: Value } | undefined {
    const { run, node, stream, pin } = this;
    const flips = hasParts(node.spec) ? flipsFor(attempt) : undefined;
    const guess = guessFor(attempt, guesses);
    const value = attemptAt(run, guess ?? node.draw, stream, attempt, pin, flips);
    if (failed(value)) {
      if (!guess) this.failure ??= value;
      return undefined;
    }
    const verdict = examine(run, node.spec, value);
    if (!verdict.error) return { value: flips ? this.withFewestFlips(value, attempt, flips) : value };
    this.throwsInARow = verdict.threw ? this.throwsInARow + 1 : 0;
    if (!guess) this.rejection = { value, verdict };
    return undefined;
  }

  /** Undoes every flip that the value can do without. Each place has its own stream, so all else stays as it was. */
  private withFewestFlips(found: Value, attempt: number, flips: Flips): Value {
    const { run, node, stream, pin } = this;
    const loop = run.budget.startLoop();
    let best = found;
    for (const place of flips.flipped) {
      if (!run.budget.mayRetry(loop)) break;
      flips.spared.add(place);
      const value = attemptAt(run, node.draw, stream, attempt, pin, flips);
      if (!failed(value) && accepts(run, node.spec, value)) best = value;
      else flips.spared.delete(place);
    }
    return best;
  }

  /** A small domain is gone through whole, so that one valid value among thousands is found, or shown not to exist. */
  private sweep(): { value: Value } | undefined {
    const { run, node, stream } = this;
    const { budget } = run;
    // Counting texts is too dear for a brief search.
    if (this.pin || (budget.effort === BRIEF && node.spec.type === 'string')) return undefined;
    const domain = node.domain?.();
    if (!domain?.complete || domain.size > budget.effort.tries * 4 || budget.isHopeless(node.spec)) return undefined;
    const order = ordering(domain, run.random.seek(stream).bits());
    budget.spend(domain.size / 4);
    for (let i = 0; i < domain.size; i++) {
      const value = domain.at(order(i), run, stream);
      if (!failed(value) && accepts(run, node.spec, value)) return { value };
    }
    return undefined;
  }

  private giveUp(): Failure {
    const { run, rejection } = this;
    const { spec } = this.node;
    const failure = rejection
      ? rejected(run, 'search', spec, rejection.value, rejection.verdict)
      : (this.failure as Failure).asFinal();
    if (!failure.isRepairable && !run.isRetry) run.budget.markHopeless(spec);
    return failure;
  }
}

/** After the first few retries every guess gets a turn, and from then on they alternate with the node's own values. */
function guessFor(attempt: number, guesses: readonly Draw[]): Draw | undefined {
  const turn = attempt - FRESH_TRIES - 1;
  if (turn < guesses.length) return guesses[turn];
  return turn % 2 ? guesses[(turn >> 1) % guesses.length] : undefined;
}

/** Whether retries might get past a failure to construct anything. A guess can, where the user's code decides. */
function isWorthRetrying(spec: Spec, failure: Failure): boolean {
  return failure.isAvoidable && (!failure.isFinal || (spec.opaque.length > 0 && !hasParts(spec)));
}

function judgedDomain(spec: Spec, domain: Domain): Domain {
  return {
    ...domain,
    gaps: true,
    at(index, run, stream) {
      const value = domain.at(index, run, stream);
      if (failed(value)) return value;
      const verdict = examine(run, spec, value);
      return verdict.error ? rejected(run, 'search', spec, value, verdict) : value;
    },
  };
}

export function withSearch(inner: Node, guesses: () => readonly Draw[] = () => []): Node {
  const { spec } = inner;
  const draw: Draw = (run, stream, pin) => {
    const { nodes } = run.budget;
    const value = inner.draw(run, stream, pin);
    const first = failed(value) ? value : { value, verdict: examine(run, spec, value) };
    if (failed(first) ? !isWorthRetrying(spec, first) : !first.verdict.error) return value;
    // The first attempt's work is not a retry's, but its nodes are given back.
    const loop = { work: run.budget.work, nodes };
    return new Search(run, inner, stream, pin, first).find(loop, pin ? [] : guesses());
  };
  const domain = (): Domain | undefined => {
    const all = inner.domain?.();
    return all && judgedDomain(spec, all);
  };
  return { ...inner, draw, domain };
}
