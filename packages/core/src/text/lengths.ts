import { cached } from '../util/memo.ts';
import { type Automaton, type CharClass, type State, TooComplex } from './automaton.ts';
import { distance } from './formula.ts';

interface Known {
  /** The classes that lead anywhere, the most promising first. */
  readonly ways: readonly CharClass[];
  readonly exact: Map<number, boolean>;
  /** Whether some character leaves the state as it is. Then every length from `from` on can be had. */
  readonly loops: boolean;
  from: number;
}

const MOST_ENTRIES = 1_500_000;

/** Answers whether an automaton can accept after exactly so many more units. Length stays out of its states. */
export class Lengths {
  private readonly automaton: Automaton;
  private readonly widest: number;
  private readonly known = new Map<State, Known>();
  private entries = 0;

  constructor(automaton: Automaton) {
    this.automaton = automaton;
    this.widest = Math.max(1, ...automaton.classes.map(({ width }) => width));
  }

  /** The most units that an accepted text can have. */
  get longest(): number {
    return this.automaton.start.formula.max * this.widest;
  }

  private about(state: State): Known {
    return cached(this.known, state, () => {
      const moves = this.automaton.classes
        .map((charClass) => ({ charClass, next: this.automaton.move(state, charClass) }))
        .filter(({ next }) => next !== this.automaton.dead)
        .map((move) => ({ ...move, away: Math.min(distance(move.next.formula), Number.MAX_VALUE) }));
      const loops = moves.some(({ charClass, next }) => charClass.width === 1 && next === state);
      const ways = moves.sort((a, b) => a.away - b.away).map(({ charClass }) => charClass);
      return { ways, exact: new Map(), loops, from: loops && state.accepts ? 0 : Infinity };
    });
  }

  private lookUp(state: State, length: number): boolean | undefined {
    if (length <= 0) return length === 0 && state.accepts;
    if (length < state.formula.min || length > state.formula.max * this.widest) return false;
    const known = this.about(state);
    return length >= known.from ? true : known.exact.get(length);
  }

  private assertUsable(): void {
    if (this.entries > MOST_ENTRIES) throw new TooComplex();
    this.automaton.assertUsable();
  }

  private record(state: State, length: number, possible: boolean): void {
    const known = this.about(state);
    if (possible && known.loops) known.from = Math.min(known.from, length);
    else known.exact.set(length, possible);
    // Dead ends are what takes time, while a long text only takes memory.
    this.entries += possible ? Number(!known.loops) : 5;
    this.assertUsable();
  }

  /** A depth-first search, with its own stack as a text may be far longer than the call stack is deep. */
  canFinish(from: State, length: number): boolean {
    const quick = this.lookUp(from, length);
    if (quick !== undefined) return quick;
    this.assertUsable();
    const [states, lengths, tried] = [[from], [length], [0]];
    let found = false;
    while (states.length > 0) {
      const top = states.length - 1;
      const [state, left] = [states[top] as State, lengths[top] as number];
      const charClass = found ? undefined : this.about(state).ways[(tried[top] as number)++];
      if (!charClass) {
        this.record(state, left, found);
        for (const stack of [states, lengths, tried]) stack.pop();
        continue;
      }
      const next = this.automaton.move(state, charClass);
      const known = this.lookUp(next, left - charClass.width);
      found = known === true;
      if (known === undefined) {
        states.push(next);
        lengths.push(left - charClass.width);
        tried.push(0);
      }
    }
    return found;
  }

  /** Whether no text of any length is accepted. */
  isEmpty(): boolean {
    const seen = new Set([this.automaton.start]);
    for (const state of seen) {
      if (state.accepts) return false;
      if (seen.size > 5000) throw new TooComplex();
      for (const charClass of this.automaton.classes) seen.add(this.automaton.move(state, charClass));
    }
    return true;
  }
}
