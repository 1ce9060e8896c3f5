import { cached } from '../util/memo.ts';
import type { State } from './automaton.ts';
import type { Language } from './language.ts';

/** Texts that are numbered from 0, each with one number, the `usual` ones first. */
export interface Enumeration {
  readonly size: number;
  readonly usual: number;
  /** Whether it holds every text of the language within the bounds. */
  readonly complete: boolean;
  at(index: number): string;
}

/** Which texts are counted: those of readable characters only, those with at least one other, or both. */
type Counting = 'plain' | 'odd' | 'any';

const LONGEST = 300;
const LENGTHS = 40;
/** Counts are cut off where they stop being exact. The numbering then leaves texts out, but repeats none. */
const MOST = 2 ** 52;

export function enumerate(language: Language, min: number, max: number): Enumeration | undefined {
  const usualLengths = language.usualLengths(min, max);
  if (usualLengths.length === 0 || (usualLengths[0] as number) > LONGEST) return undefined;
  const { automaton, lengths } = language;
  const every = language.firstLengths(min, max, LENGTHS);

  const groups = automaton.classes.flatMap((charClass) => {
    const plain = charClass.weight < 1 ? [] : charClass.readable;
    const odd = charClass.chars.filter((char) => !plain.includes(char));
    return [
      { charClass, chars: plain, odd: false },
      { charClass, chars: odd, odd: true },
    ].filter(({ chars }) => chars.length > 0);
  });
  const movesFrom = (state: State, left: number, mode: Counting) =>
    groups
      .filter(({ odd }) => !odd || mode !== 'plain')
      .map(({ charClass, chars, odd }) => {
        const rest = [automaton.move(state, charClass), left - charClass.width, odd ? 'any' : mode] as const;
        return { chars, rest, size: chars.length * count(...rest) };
      });

  type Moves = ReturnType<typeof movesFrom>;
  const known = new Map<State, Map<string, Moves>>();
  const moves = (state: State, left: number, mode: Counting): Moves =>
    cached(
      cached(known, state, () => new Map()),
      mode + left,
      () => movesFrom(state, left, mode),
    );
  function count(state: State, left: number, mode: Counting): number {
    if (!lengths.canFinish(state, left)) return 0;
    if (left === 0) return mode === 'odd' ? 0 : 1;
    return Math.min(
      MOST,
      moves(state, left, mode).reduce((sum, move) => sum + move.size, 0),
    );
  }

  const parts: { length: number; mode: Counting; size: number }[] = [];
  let size = 0;
  const add = (given: readonly number[], mode: Counting): number => {
    for (const length of given) {
      if (size >= MOST) break;
      const own = Math.min(count(automaton.start, length, mode), MOST - size);
      parts.push({ length, mode, size: own });
      size += own;
    }
    return size;
  };
  const usual = add(usualLengths, 'plain');
  add(
    every.filter((length) => !usualLengths.includes(length)),
    'plain',
  );
  add(every, 'odd');

  const at = (index: number): string => {
    let rest = index;
    const take = <T extends { size: number }>(options: readonly T[]): T => {
      for (const option of options) {
        if (rest < option.size) return option;
        rest -= option.size;
      }
      throw new RangeError(`There is no text number ${index}`);
    };
    const part = take(parts);
    let text = '';
    for (let place: readonly [State, number, Counting] = [automaton.start, part.length, part.mode]; place[1] > 0; ) {
      const { chars, rest: next } = take(moves(...place));
      text += chars[rest % chars.length];
      rest = Math.floor(rest / chars.length);
      place = next;
    }
    return text;
  };

  // Classes that reach beyond printable ASCII are only sampled, so they may hold more texts than were counted.
  const sampled = [...known.values()].some((byPlace) =>
    [...byPlace.values()].flat().some((move) => move.size > 0 && move.chars.some((char) => char < ' ' || char > '~')),
  );
  const bounded = every.length < LENGTHS && Math.min(max, lengths.longest) < LONGEST && size < MOST;
  return { size, usual: usual || size, complete: bounded && !sampled, at };
}
