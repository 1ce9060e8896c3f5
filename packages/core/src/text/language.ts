import type { Random } from '../random/random.ts';
import { BoundedMap, cached } from '../util/memo.ts';
import { Automaton, type CharClass, type State, TooComplex } from './automaton.ts';
import { Lengths } from './lengths.ts';
import type { TextRules } from './rules.ts';

interface Move {
  readonly charClass: CharClass;
  readonly next: State;
  /** The weight of this move and of those before it. */
  readonly upTo: number;
}

/** How far past the minimum a length is looked for, and how many lengths are drawn from. */
const SCAN = 300;
const SPREAD = 9;
const USUAL_LENGTH = 8;
const KEPT_MOVES = 80;

const languages = new BoundedMap<string, Language | null>(300);

/** The texts that satisfy some rules. `undefined` if the patterns are beyond an automaton. */
export function languageOf(rules: TextRules): Language | undefined {
  return cached(languages, rules.id, () => unlessTooComplex(() => new Language(rules)) ?? null) ?? undefined;
}

/** The result, or `undefined` if an automaton outgrew its limits on the way. */
export function unlessTooComplex<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof TooComplex) return undefined;
    throw error;
  }
}

export class Language {
  automaton: Automaton;
  lengths: Lengths;
  private readonly rules: TextRules;
  private moves = new Map<State, Move[][]>();
  private readonly windows = new BoundedMap<string, readonly number[]>(200);
  /** Whether the current automaton has been of any use. */
  private served = false;

  constructor(rules: TextRules) {
    this.rules = rules;
    this.automaton = new Automaton(rules);
    this.lengths = new Lengths(this.automaton);
  }

  /** An automaton that has filled up over many texts is started afresh, which changes none of them. */
  private renewing<T>(work: () => T): T {
    try {
      const result = work();
      this.served = true;
      return result;
    } catch (error) {
      if (!(error instanceof TooComplex) || !this.served) throw error;
      this.served = false;
      this.automaton = new Automaton(this.rules);
      this.lengths = new Lengths(this.automaton);
      this.moves = new Map();
      return this.renewing(work);
    }
  }

  /** No accepted text is shorter. */
  get shortest(): number {
    return this.automaton.start.formula.min;
  }

  /** The first `count` lengths from `min` to `max` that an accepted text can have. */
  firstLengths(min: number, max: number, count: number): number[] {
    const from = Math.max(min, this.shortest);
    const to = Math.min(max, this.lengths.longest, from + SCAN);
    const found: number[] = [];
    for (let length = from; length <= to && found.length < count; length++) {
      if (this.lengths.canFinish(this.automaton.start, length)) found.push(length);
      else if (found.length > 0 && length > (found.at(-1) as number) + 40) break;
    }
    return found;
  }

  /** Everyday lengths within some bounds. */
  usualLengths(min: number, max: number): readonly number[] {
    return cached(this.windows, `${min}-${max}`, () => {
      if (!Number.isFinite(this.shortest)) return [];
      const roomy = this.firstLengths(Math.max(min, Math.min(USUAL_LENGTH, max - 2)), max, min > 1000 ? 1 : SPREAD);
      return roomy.length > 1 || min >= USUAL_LENGTH ? roomy : this.firstLengths(min, max, SPREAD);
    });
  }

  /** Whether finding no length within these bounds proves that there is none. */
  provesEmpty(min: number, max: number): boolean {
    const scanned = Math.min(max, this.lengths.longest) <= Math.max(min, this.shortest) + SCAN;
    return this.automaton.exhaustive && (scanned || this.lengths.isEmpty());
  }

  private movesFrom(state: State, left: number): Move[] {
    const moves: Move[] = [];
    let upTo = 0;
    for (const charClass of this.automaton.classes) {
      const next = this.automaton.move(state, charClass);
      if (!this.lengths.canFinish(next, left - charClass.width)) continue;
      upTo += charClass.weight;
      moves.push({ charClass, next, upTo });
    }
    return moves;
  }

  /** A text of a length that `firstLengths` gave. With `wide`, any character will do, not only readable ones. */
  sample(random: Random, length: number, wide = false): string {
    const start = random.bits();
    return this.renewing(() => this.walk(random.seek(start), length, wide));
  }

  private walk(random: Random, length: number, wide: boolean): string {
    const chunks: string[] = [];
    let text = '';
    let state = this.automaton.start;
    for (let left = length; left > 0; ) {
      const kept = left < KEPT_MOVES ? (this.moves.get(state) ?? cached(this.moves, state, () => [])) : undefined;
      const moves = kept?.[left] ?? this.movesFrom(state, left);
      if (kept) kept[left] = moves;
      let i = wide ? random.below(moves.length) : 0;
      if (!wide && moves.length > 1) {
        const point = random.float() * (moves[moves.length - 1] as Move).upTo;
        while ((moves[i] as Move).upTo <= point && i < moves.length - 1) i++;
      }
      const { charClass, next } = moves[i] as Move;
      text += random.pick(wide ? charClass.chars : charClass.readable);
      left -= charClass.width;
      state = next;
      if (text.length > 4096) {
        chunks.push([...text].join(''));
        text = '';
      }
    }
    return chunks.length > 0 ? chunks.join('') + text : text;
  }
}
