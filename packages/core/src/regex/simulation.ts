// Counts the steps that a backtracking engine would take on a text, without taking them all: a place that has failed
// once fails again in as many steps.
import { cached } from '../util/memo.ts';
import { firstMove, type Move, type Reader, type Thread, type Ways } from './moves.ts';
import type { Parsed } from './pattern.ts';

/** JavaScript's engine takes this many steps in some milliseconds, and a simulation makes this many. */
const MOST_STEPS = 1_000_000;
const MOST_MOVES = 50_000;
/** Both limits grow with the text, as reading it once is never a stall. */
const FOR_EACH_UNIT = 16;
const MOST_OPEN_CHOICES = 100_000;

interface Choice {
  readonly from: Thread;
  readonly ways: Ways;
  readonly stepsBefore: number;
  tried: number;
}

const TOO_SLOW = Symbol('too slow');
/** JavaScript's engine takes about so many steps in the time of one move. */
const STEPS_IN_A_MOVE = MOST_STEPS / MOST_MOVES;

let effort = 0;

/** What all simulations so far have cost, in moves. A search reads it before and after a try, and pays the difference. */
export const simulationEffort = (): number => effort;

class Simulation implements Reader {
  readonly text: string;
  private steps = 0;
  private moves = 0;
  /** What a failure cost, by move and place. Backreferences make it depend on more, so there is none for those. */
  private readonly failures: Map<Move, Map<number, number>> | undefined;

  constructor(pattern: Parsed, text: string) {
    this.text = text;
    this.failures = pattern.backreferences ? undefined : new Map();
  }

  /** Its own moves, or the steps that JavaScript's engine would take after it. */
  get effort(): number {
    return Math.max(this.moves, Math.floor(Math.min(this.steps, MOST_STEPS) / STEPS_IN_A_MOVE));
  }

  spend(steps: number): void {
    this.steps += steps;
    const extra = this.text.length * FOR_EACH_UNIT;
    if (this.steps > MOST_STEPS + extra || ++this.moves > MOST_MOVES + extra) throw TOO_SLOW;
  }

  follow(start: Thread): Thread | undefined {
    const open: Choice[] = [];
    let hasForgotten = false;
    let thread: Thread | undefined = start;
    while (thread?.move) {
      thread = this.advance(thread, thread.move, open) ?? this.nextWay(open);
      if (open.length < MOST_OPEN_CHOICES) continue;
      open.splice(0, MOST_OPEN_CHOICES / 2);
      hasForgotten = true;
    }
    if (!thread && hasForgotten) throw TOO_SLOW;
    return thread;
  }

  private advance(from: Thread, move: Move, open: Choice[]): Thread | undefined {
    const cost = this.failures?.get(move)?.get(from.at);
    const stepsBefore = this.steps;
    this.spend(cost ?? 1);
    const next = cost === undefined ? move(from, this) : undefined;
    if (!next || !('count' in next)) return next;
    if (next.count === 1) return next.way(0);
    open.push({ from, ways: next, stepsBefore, tried: 0 });
    return undefined;
  }

  private nextWay(open: Choice[]): Thread | undefined {
    for (let choice = open.at(-1); choice; choice = open.at(-1)) {
      if (choice.tried < choice.ways.count) return choice.ways.way(choice.tried++);
      open.pop();
      const costs = this.failures && cached(this.failures, choice.from.move as Move, () => new Map());
      if (costs && costs.size < MOST_MOVES) costs.set(choice.from.at, this.steps - choice.stepsBefore);
    }
    return undefined;
  }
}

/** Whether a pattern matches a text, or `undefined` if JavaScript's engine would take too long to tell. */
export function simulateMatch(pattern: Parsed, text: string): boolean | undefined {
  const simulation = new Simulation(pattern, text);
  try {
    return simulation.follow({ move: firstMove(pattern), at: 0, marks: undefined }) !== undefined;
  } catch (thrown) {
    if (thrown === TOO_SLOW) return undefined;
    throw thrown;
  } finally {
    effort += simulation.effort;
  }
}
