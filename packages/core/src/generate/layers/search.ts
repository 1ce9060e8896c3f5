import { retryKey } from '../../random/hash.ts';
import type { Verdict } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import { ordering } from '../draw/domain.ts';
import { type Draw, FAIL, type Node } from '../draw/node.ts';
import type { Pin } from '../draw/pin.ts';
import { blameTargets } from '../draw/references.ts';
import { accepts, examine, rejected } from '../draw/verify.ts';
import { type Failure, type Flips, Heat, type Run } from '../state/run.ts';

const FRESH_TRIES = 4;
/** Keys and items are left alone until this many attempts at other values have failed. */
const WHOLE_TRIES = 16;
/** A node that reads other keys soon gives them the chance to change. */
const TRIES_BEFORE_BLAME = 24;
const TRIES_WHEN_HOPELESS = 20;
const FLIP_RATES = [
  [0.15, 0.15],
  [1, 0],
  [0.5, 0.5],
  [0, 1],
  [0.3, 0],
  [0, 0.3],
  [0.7, 0.1],
] as const;

export function heatOf(attempt: number): number {
  return attempt === 0 ? Heat.first : attempt <= FRESH_TRIES || attempt % 4 === 0 ? Heat.fresh : Heat.wild;
}

export function flipsOf(attempt: number): Flips | undefined {
  if (attempt < WHOLE_TRIES || attempt % 2 === 0) return undefined;
  const [drop, add] = FLIP_RATES[((attempt - WHOLE_TRIES) >> 1) % FLIP_RATES.length] ?? FLIP_RATES[0];
  return { drop, add, flipped: new Set(), spared: new Set() };
}

/** Draws the given attempt at a place: the later it is, the less it resembles the first. */
export function attemptAt(run: Run, draw: Draw, key: number, attempt: number, pin?: Pin, flips?: Flips): unknown {
  if (attempt === 0) return draw(run, key, pin);
  const { heat, flips: outer } = run;
  run.heat = Math.max(heat, heatOf(attempt));
  run.flips = flips ?? outer;
  const value = draw(run, retryKey(key, attempt), pin);
  run.heat = heat;
  run.flips = outer;
  return value;
}

/** Lets Joi judge a node's values, and redraws until one passes. `guesses` are candidates of other kinds. */
export function withSearch(inner: Node, guesses: () => readonly Draw[] = () => []): Node {
  const { spec } = inner;
  const structured = spec.type !== 'string' && spec.type !== 'number' && spec.type !== 'date' && spec.type !== 'any';

  /** Undoes every flip that the value can do without. Draws are keyed, so all else stays as it was. */
  function restore(run: Run, found: unknown, flips: Flips, redraw: () => unknown): unknown {
    let best = found;
    const { work, nodes } = run;
    for (const place of flips.flipped) {
      if (!run.mayRetry(work, nodes)) break;
      flips.spared.add(place);
      const value = redraw();
      if (value !== FAIL && accepts(run, spec, value)) best = value;
      else flips.spared.delete(place);
    }
    return best;
  }

  /** A small domain is gone through whole, so that one valid value among thousands is found, or shown not to exist. */
  function sweep(run: Run, key: number): unknown {
    const domain = inner.domain?.();
    if (!domain?.complete || domain.size > run.effort.tries * 4 || run.hopeless?.has(spec)) return FAIL;
    const order = ordering(domain, run.random.seek(key).bits());
    run.work += domain.size / 4;
    for (let i = 0; i < domain.size; i++) {
      const value = domain.at(order(i), run, key);
      if (value !== FAIL && accepts(run, spec, value)) return value;
    }
    return FAIL;
  }

  function triesFor(run: Run): number {
    if (run.hopeless?.has(spec)) return TRIES_WHEN_HOPELESS;
    const { failure } = run;
    run.fail('search', undefined, '');
    blameTargets(run, traitsOf(spec).targets);
    const { mendable } = run;
    run.failure = failure;
    return mendable ? TRIES_BEFORE_BLAME : run.effort.tries;
  }

  const draw: Draw = (run, key, pin) => {
    const { nodes } = run;
    let work = 0;
    let tries = 1;
    let last: { value: unknown; verdict: Verdict } | undefined;
    let failure: Failure | undefined;
    let others: readonly Draw[] = [];
    for (let attempt = 0; attempt < tries; attempt++) {
      const flips = structured ? flipsOf(attempt) : undefined;
      const turn = attempt - FRESH_TRIES - 1;
      // Every guess gets a turn at once, and after that they alternate with the node's own values.
      const guess = turn < others.length ? others[turn] : turn % 2 ? others[(turn >> 1) % others.length] : undefined;
      const value = attemptAt(run, guess ?? inner.draw, key, attempt, pin, flips);
      if (value === FAIL) {
        if (
          attempt === 0 &&
          (run.failure.final || !run.avoidable) &&
          (spec.opaque.length === 0 || structured || !run.avoidable)
        )
          return FAIL;
        if (!guess) failure ??= run.failure;
      } else if (!guess || (inner.plausible?.(value) ?? true)) {
        const verdict = examine(run, spec, value);
        if (!verdict.error)
          return flips ? restore(run, value, flips, () => attemptAt(run, inner.draw, key, attempt, pin, flips)) : value;
        if (!guess) last = { value, verdict };
      }
      if (attempt === 0) {
        work = run.work;
        others = pin ? [] : guesses();
        tries = triesFor(run) + (run.hopeless?.has(spec) ? 0 : others.length);
      }
      if (!run.mayRetry(work, nodes)) break;
      // Where attempts are dear, other keys get their turn before the budget is gone.
      if (structured && run.work - work > run.allowance / 4) attempt = Math.max(attempt, WHOLE_TRIES);
    }
    // Counting texts is too dear for a brief search.
    const swept = pin || (run.brief && spec.type === 'string') ? FAIL : sweep(run, key);
    if (swept !== FAIL) return swept;
    if (last) rejected(run, 'search', spec, last.value, last.verdict);
    else if (failure) run.failure = Object.assign(failure, { final: true });
    if (!run.mendable && run.heat === Heat.first) run.hopeless = (run.hopeless ?? new Set<typeof spec>()).add(spec);
    return FAIL;
  };

  const domain = (): ReturnType<NonNullable<Node['domain']>> => {
    const all = inner.domain?.();
    const at = (index: number, run: Run, key: number): unknown => {
      const value = all?.at(index, run, key);
      if (value === FAIL) return FAIL;
      const verdict = examine(run, spec, value);
      return verdict.error ? rejected(run, 'search', spec, value, verdict) : value;
    };
    return all && { ...all, gaps: true, at };
  };
  return { ...inner, draw, domain };
}
