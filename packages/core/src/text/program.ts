// Turns a parsed pattern into a graph of steps, each of which knows what follows it.
import type { AST } from '@eslint-community/regexpp';
import { type Atom, groupsOf, LINE_BREAK, type Parsed, parse, spanOf, times, WORD } from '../regex/pattern.ts';
import { once } from '../util/memo.ts';

/** `min` and `max` bound the characters from a step to the end of the text. */
export type Step = {
  readonly min: number;
  readonly max: number;
  /** Set on the optional repeats of one character. Of two in a family, the one with fewer behind it can do all that the other can. */
  readonly optional?: { readonly family: object; readonly done: number };
} & (
  | { readonly kind: 'done' | 'end' | 'mark' }
  /** No atom means any character. `behind` is set on a lookbehind's own characters. */
  | { readonly kind: 'char'; readonly atom: Atom | undefined; readonly behind: boolean; readonly next: Step }
  | { readonly kind: 'fork'; readonly options: () => readonly Step[] }
  | { readonly kind: 'start'; readonly next: Step }
  | { readonly kind: 'ahead'; readonly test: Step; readonly negate: boolean; readonly next: Step }
  | { readonly kind: 'behind'; readonly tracker: number; readonly negate: boolean; readonly next: Step }
);

interface Mode {
  readonly pattern: Parsed;
  readonly behind: boolean;
  /** Under an odd number of negations. */
  readonly negative: boolean;
  /** The groups being repeated for backreferences. */
  readonly copying: readonly AST.Node[];
}

const DONE: Step = { kind: 'done', min: 0, max: Infinity };
const END: Step = { kind: 'end', min: 0, max: 0 };
const MARK: Step = { kind: 'mark', min: 0, max: Infinity };
const NONE: Step = { kind: 'fork', options: () => [], min: Infinity, max: 0 };

function fork(options: readonly Step[]): Step {
  if (options.length === 1) return options[0] as Step;
  const min = options.reduce((least, option) => Math.min(least, option.min), Infinity);
  return {
    kind: 'fork',
    options: () => options,
    min,
    max: options.reduce((most, option) => Math.max(most, option.max), 0),
  };
}

function ahead(test: Step, negate: boolean, next: Step): Step {
  return { kind: 'ahead', test, negate, next, min: next.min, max: next.max };
}

/** Any text, then `next`. */
function skipTo(next: Step, behind: boolean): Step {
  const span = { min: next.min, max: Infinity };
  const options = once(() => [next, { kind: 'char', atom: undefined, behind, next: loop, ...span } as const]);
  const loop: Step = { kind: 'fork', options, ...span };
  return loop;
}

export class Program {
  /** For each lookbehind, a search that runs alongside the text and reaches a mark wherever it holds. Inner ones first. */
  readonly trackers: Step[] = [];
  readonly atoms = new Set<Atom>();
  private readonly tracked = new Map<object, number>();

  /** The steps of `regex.test`. Backreferences are approximated so that no accepted text is lost. */
  search(pattern: Parsed, negative: boolean): Step {
    const mode = { pattern, behind: false, negative, copying: [] };
    for (const atom of pattern.atoms.values()) this.atoms.add(atom);
    const options = pattern.alternatives.map((alternative) => {
      const [first] = alternative.elements;
      const steps = this.alternatives([alternative], DONE, mode);
      const anchored = first?.type === 'Assertion' && first.kind === 'start' && !pattern.regex.multiline;
      return anchored ? steps : skipTo(steps, false);
    });
    return fork(options);
  }

  private alternatives(alternatives: readonly AST.Alternative[], next: Step, mode: Mode): Step {
    return fork(
      alternatives.map(({ elements }) =>
        elements.reduceRight((rest, element) => this.element(element, rest, mode), next),
      ),
    );
  }

  private element(element: AST.Element, next: Step, mode: Mode): Step {
    switch (element.type) {
      case 'Group':
      case 'CapturingGroup':
        return this.alternatives(element.alternatives, next, mode);
      case 'Quantifier':
        // Repeats unroll on demand, but the lookbehinds in them have to be tracked from the first character.
        if (mode.pattern.lookarounds || mode.pattern.regex.multiline) this.element(element.element, DONE, mode);
        return this.repeat(element, 0, next, mode);
      case 'Assertion':
        return mode.copying.length > 0 ? next : this.assertion(element, next, mode);
      case 'Backreference': {
        if (mode.negative) return NONE;
        const groups = groupsOf(element).filter((group) => !mode.copying.includes(group));
        const copy = (group: AST.CapturingGroup) =>
          this.element(group, next, { ...mode, copying: [...mode.copying, group] });
        return fork([...groups.map(copy), next]);
      }
      default:
        return {
          kind: 'char',
          atom: mode.pattern.atoms.get(element),
          behind: mode.behind,
          next,
          min: next.min + 1,
          max: next.max + 1,
        };
    }
  }

  private repeat(quantifier: AST.Quantifier, done: number, next: Step, mode: Mode, family = {}): Step {
    if (done >= quantifier.max) return next;
    const span = spanOf(quantifier.element);
    const needed = Math.max(quantifier.min - done, 0);
    const options = once(() => {
      const after =
        needed === 0 && quantifier.max === Infinity ? step : this.repeat(quantifier, done + 1, next, mode, family);
      const one = this.element(quantifier.element, after, mode);
      const again =
        needed <= 1 && mode.pattern.atoms.has(quantifier.element) ? { ...one, optional: { family, done } } : one;
      return needed > 0 ? [again] : [next, again];
    });
    const max = next.max + times(quantifier.max - done, span.max);
    const step: Step = { kind: 'fork', options, min: next.min + times(needed, span.min), max };
    return step;
  }

  private assertion(assertion: AST.Assertion, next: Step, mode: Mode): Step {
    const { multiline } = mode.pattern.regex;
    switch (assertion.kind) {
      case 'start': {
        const start: Step = { kind: 'start', next, min: next.min, max: next.max };
        return multiline ? fork([start, this.after(LINE_BREAK, false, next)]) : start;
      }
      case 'end':
        if (multiline) return ahead(fork([END, this.single(LINE_BREAK, DONE, false)]), false, next);
        return { ...ahead(END, false, next), max: 0 };
      case 'word': {
        const word = this.single(WORD, DONE, false);
        return fork([true, false].map((was) => this.after(WORD, !was, ahead(word, was !== assertion.negate, next))));
      }
      default: {
        const behind = assertion.kind === 'lookbehind';
        const inner = { ...mode, behind, negative: mode.negative !== assertion.negate };
        if (!behind) return ahead(this.alternatives(assertion.alternatives, DONE, inner), assertion.negate, next);
        return this.track(
          assertion,
          () => this.alternatives(assertion.alternatives, MARK, inner),
          assertion.negate,
          next,
        );
      }
    }
  }

  private single(regex: RegExp, next: Step, behind: boolean): Step {
    const [atom] = parse(regex).atoms.values();
    this.atoms.add(atom as Atom);
    return { kind: 'char', atom, behind, next, min: 1, max: Infinity };
  }

  private after(regex: RegExp, negate: boolean, next: Step): Step {
    return this.track(regex, () => this.single(regex, MARK, true), negate, next);
  }

  private track(identity: object, steps: () => Step, negate: boolean, next: Step): Step {
    let tracker = this.tracked.get(identity);
    if (tracker === undefined) {
      const search = skipTo(steps(), true);
      tracker = this.trackers.push(search) - 1;
      this.tracked.set(identity, tracker);
    }
    return { kind: 'behind', tracker, negate, next, min: next.min, max: next.max };
  }
}
