import { cached } from '../util/memo.ts';
import type { Step } from './program.ts';

/**
 * What the rest of a text must do, as a boolean combination of places in patterns. Lookaheads and further patterns are
 * `and`, inverted ones `not`. `min` and `max` bound the number of characters still to come.
 */
export type Formula = {
  readonly id: number;
  readonly min: number;
  readonly max: number;
} & (
  | { readonly kind: 'true' | 'false' | 'end' | 'mark' }
  | { readonly kind: 'step'; readonly step: Step }
  | { readonly kind: 'not'; readonly part: Formula }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] }
);

export const TRUE: Formula = { kind: 'true', id: 0, min: 0, max: Infinity };
export const FALSE: Formula = { kind: 'false', id: 1, min: Infinity, max: 0 };
/** The text ends here. */
export const END: Formula = { kind: 'end', id: 2, min: 0, max: 0 };
/** A lookbehind's pattern has matched up to here. */
export const MARK: Formula = { kind: 'mark', id: 3, min: 0, max: Infinity };

/** A guess at how much a formula still asks for. Unlike `min`, it drops when any one part gets nearer its end. */
export function distance(formula: Formula): number {
  if (formula.kind === 'and') return formula.parts.reduce((sum, part) => sum + distance(part), 0);
  return formula.kind === 'or'
    ? formula.parts.reduce((least, part) => Math.min(least, distance(part)), Infinity)
    : formula.min;
}

/** Without this, a search for `\d{1,8}` would need a state for every set of places that it may have reached. */
function dropSubsumed(options: Set<Formula>): void {
  const best = new Map<object, { part: Formula; done: number }>();
  for (const part of options) {
    const optional = part.kind === 'step' ? part.step.optional : undefined;
    if (!optional) continue;
    const rival = best.get(optional.family);
    if (rival) options.delete(rival.done <= optional.done ? part : rival.part);
    if (!rival || optional.done < rival.done) best.set(optional.family, { part, done: optional.done });
  }
}

/** Makes formulas so that equal ones are one object. */
export class Formulas {
  /** How many parts have been joined, as a measure of the time spent. */
  work = 0;
  private readonly known = new Map<string | Step, Formula>();

  private get nextId(): number {
    return this.known.size + 4;
  }

  step(step: Step): Formula {
    return cached(this.known, step, () => ({ kind: 'step', id: this.nextId, min: step.min, max: step.max, step }));
  }

  not(part: Formula): Formula {
    if (part === TRUE) return FALSE;
    if (part === FALSE) return TRUE;
    if (part.kind === 'not') return part.part;
    return cached(this.known, `!${part.id}`, () => ({ kind: 'not', id: this.nextId, min: 0, max: Infinity, part }));
  }

  join(kind: 'and' | 'or', given: readonly Formula[]): Formula {
    const [neutral, decisive] = kind === 'and' ? [TRUE, FALSE] : [FALSE, TRUE];
    const unique = new Set<Formula>();
    for (const part of given) {
      if (part === decisive) return decisive;
      if (part.kind === kind) for (const inner of part.parts) unique.add(inner);
      else if (part !== neutral) unique.add(part);
    }
    this.work += unique.size + 1;
    if (kind === 'or' && unique.size > 1) dropSubsumed(unique);
    const parts = [...unique].sort((a, b) => a.id - b.id);
    if (parts.length < 2) return parts[0] ?? neutral;
    return cached(this.known, `${kind}${parts.map((part) => part.id)}`, () => {
      const [least, most] = kind === 'and' ? [Math.max, Math.min] : [Math.min, Math.max];
      const min = parts.reduce((bound, part) => least(bound, part.min), neutral.min);
      const max = parts.reduce((bound, part) => most(bound, part.max), neutral.max);
      return min > max ? FALSE : { kind, id: this.nextId, min, max, parts };
    });
  }

  /** The formula with each of its leaves replaced. */
  map(formula: Formula, replace: (leaf: Formula) => Formula): Formula {
    if (formula === TRUE || formula === FALSE) return formula;
    if (formula.kind === 'not') return this.not(this.map(formula.part, replace));
    if (formula.kind !== 'and' && formula.kind !== 'or') return replace(formula);
    return this.join(
      formula.kind,
      formula.parts.map((part) => this.map(part, replace)),
    );
  }
}
