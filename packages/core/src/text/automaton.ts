import { type Atom, parse } from '../regex/pattern.ts';
import { utf8Length } from '../util/kinds.ts';
import { cached } from '../util/memo.ts';
import { alphabetFor, mostReadable, Rank } from './alphabet.ts';
import { END, FALSE, type Formula, Formulas, MARK, TRUE } from './formula.ts';
import { Program, type Step } from './program.ts';
import type { TextRules } from './rules.ts';

/** Characters that no pattern tells apart. */
export interface CharClass {
  readonly index: number;
  readonly atoms: ReadonlySet<Atom>;
  /** What each adds to the length. */
  readonly width: number;
  readonly chars: string[];
  readable: readonly string[];
  weight: number;
}

export interface State {
  readonly formula: Formula;
  readonly trackers: readonly Formula[];
  readonly accepts: boolean;
  readonly moves: (State | undefined)[];
}

/** Thrown when the patterns need more states, or more search, than is worth spending. */
export class TooComplex extends Error {}

/** Stands for the characters that take two units. */
const ASTRAL = '🙂';
const MOST_STATES = 20_000;
const MOST_WORK = 3_000_000;

/** A deterministic automaton for several patterns at once, built as far as it is walked. */
export class Automaton {
  readonly start: State;
  readonly dead: State;
  /** The classes that text is made from. */
  readonly classes: readonly CharClass[];
  /** Whether the alphabet stands for every character, so that finding nothing proves that there is nothing. */
  readonly exhaustive: boolean;
  private readonly rules: TextRules;
  private readonly isUnicode: boolean;
  private readonly formulas = new Formulas();
  private readonly program = new Program();
  private readonly states = new Map<string, State>();
  private readonly bySignature = new Map<string, CharClass>();
  private readonly byCode = new Map<number, CharClass>();

  constructor(rules: TextRules) {
    this.rules = rules;
    const patterns = rules.patterns.map(({ regex, invert }) => ({ pattern: parse(regex), invert }));
    // One pattern may take two units for a character where another takes them one by one.
    const isUnicode = patterns.map(({ pattern }) => pattern.unicode);
    this.isUnicode = isUnicode.length > 0 && !isUnicode.includes(false);
    const isMixed = !this.isUnicode && isUnicode.includes(true);
    this.exhaustive = !rules.utf8 && !isMixed && patterns.every(({ pattern }) => !pattern.inexact);
    const searches = patterns.map(({ pattern, invert }) => ({ step: this.program.search(pattern, invert), invert }));
    this.dead = this.state(FALSE, []);
    this.start = this.advance(
      true,
      (close, i) => close(this.program.trackers[i] as Step),
      (close) =>
        this.formulas.join(
          'and',
          searches.map(({ step, invert }) => (invert ? this.formulas.not(close(step)) : close(step))),
        ),
    );
    this.classes = this.partition();
  }

  private partition(): CharClass[] {
    const ranks = alphabetFor(this.program.atoms);
    if (this.isUnicode && !ranks.has(ASTRAL)) ranks.set(ASTRAL, Rank.rare);
    for (const char of ranks.keys()) {
      if (this.rules.allows(char)) this.classOf(char.codePointAt(0) as number).chars.push(char);
    }
    const classes = [...this.bySignature.values()];
    for (const charClass of classes) {
      charClass.readable = mostReadable(charClass.chars, ranks);
      const rank = ranks.get(charClass.readable[0] as string);
      charClass.weight = rank === Rank.rare ? 1e-6 : rank === Rank.punctuation ? 2 : charClass.readable.length;
    }
    return classes;
  }

  classOf(code: number): CharClass {
    return cached(this.byCode, code, () => {
      const char = String.fromCodePoint(code);
      const width = this.rules.utf8 ? utf8Length(char) : char.length;
      const all = [...this.program.atoms];
      const hits = all.map((atom) => Number(atom.regex.test(char)));
      return cached(this.bySignature, `${width}:${hits.join('')}`, () => ({
        index: this.bySignature.size,
        atoms: new Set(all.filter((_, i) => hits[i])),
        width,
        chars: [],
        readable: [],
        weight: 0,
      }));
    });
  }

  /** Once it is full, every search would get as far as the last and fail again. */
  assertUsable(): void {
    if (this.states.size >= MOST_STATES || this.formulas.work >= MOST_WORK) throw new TooComplex();
  }

  move(state: State, charClass: CharClass): State {
    const known = state.moves[charClass.index];
    if (known) return known;
    const consume = (formula: Formula, close: Close): Formula =>
      this.formulas.map(formula, (leaf) => {
        const step = leaf.kind === 'step' && leaf.step.kind === 'char' ? leaf.step : undefined;
        return step && (!step.atom || charClass.atoms.has(step.atom)) ? close(step.next) : FALSE;
      });
    const next = this.advance(
      false,
      (close, i) => consume(state.trackers[i] ?? FALSE, close),
      (close) => consume(state.formula, close),
    );
    state.moves[charClass.index] = next;
    return next;
  }

  /** The state at a new position. Lookbehinds are settled first, as the patterns ask about them. */
  private advance(
    atStart: boolean,
    tracker: (close: Close, i: number) => Formula,
    main: (close: Close) => Formula,
  ): State {
    const holds: Formula[] = [];
    const close = closer(this.formulas, atStart, holds);
    const trackers = this.program.trackers.map((_, i) => {
      const formula = tracker(close, i);
      const pending = (leaf: Formula): boolean => leaf.kind === 'step' && leaf.step.kind === 'char' && leaf.step.behind;
      // What is left are the lookaheads inside the lookbehind, which the coming text decides.
      holds.push(this.formulas.map(formula, (leaf) => (leaf === MARK ? TRUE : pending(leaf) ? FALSE : leaf)));
      return formula;
    });
    const formula = main(close);
    return this.state(formula, formula === TRUE || formula === FALSE ? [] : trackers);
  }

  private state(formula: Formula, trackers: readonly Formula[]): State {
    return cached(this.states, `${formula.id}/${trackers.map(({ id }) => id)}`, () => {
      this.assertUsable();
      const accepts = this.formulas.map(formula, (leaf) => (leaf === END ? TRUE : FALSE)) === TRUE;
      return { formula, trackers, accepts, moves: [] };
    });
  }
}

type Close = (step: Step) => Formula;

/** Follows a step through everything that needs no character, at one position. */
function closer(formulas: Formulas, atStart: boolean, holds: readonly Formula[]): Close {
  const known = new Map<Step, Formula>();
  const open = new Set<Step>();
  let cycles = 0;

  const follow = (step: Step): Formula => {
    switch (step.kind) {
      case 'done':
        return TRUE;
      case 'end':
        return END;
      case 'mark':
        return MARK;
      case 'char':
        return formulas.step(step);
      case 'fork':
        return formulas.join('or', step.options().map(close));
      case 'start':
        return atStart ? close(step.next) : FALSE;
      default: {
        const test = step.kind === 'ahead' ? close(step.test) : (holds[step.tracker] ?? FALSE);
        return formulas.join('and', [step.negate ? formulas.not(test) : test, close(step.next)]);
      }
    }
  };

  const close: Close = (step) => {
    const found = known.get(step);
    if (found) return found;
    if (open.has(step)) {
      // A repeat of nothing adds nothing, but results on the way here are partial and must not be kept.
      cycles++;
      return FALSE;
    }
    if (open.size > 1000 || cycles > 100_000) throw new TooComplex();
    const before = cycles;
    open.add(step);
    const formula = follow(step);
    open.delete(step);
    if (cycles === before || open.size === 0) known.set(step, formula);
    return formula;
  };
  return close;
}
