// A pattern that backtracks may take years on a short text, and JavaScript cannot interrupt it. So this is asked first.
import type { AST } from '@eslint-community/regexpp';
import { cached } from '../util/memo.ts';
import { type Parsed, parse } from './pattern.ts';
import { simulateMatch } from './simulation.ts';

/** No match is simulated if even the worst text of its length takes fewer steps. */
const HARMLESS_STEPS = 20_000_000;
const LENGTHS = [10_000_000, 100_000, 2000, 500, 250, 120, 80, 60, 40, 30, 20, 12];

/** At most how many ways some part has to match at one place, and the steps of trying them all. */
interface Worst {
  readonly ways: number;
  readonly steps: number;
}

const ONE_WAY: Worst = { ways: 1, steps: 1 };
const inSequence = (a: Worst, b: Worst): Worst => ({ ways: a.ways * b.ways, steps: a.steps + a.ways * b.steps });
const asOptions = (a: Worst, b: Worst): Worst => ({ ways: a.ways + b.ways, steps: a.steps + b.steps });

function worstOfAny(alternatives: readonly AST.Alternative[], length: number): Worst {
  return alternatives
    .map(({ elements }) => elements.map((element) => worstOf(element, length)).reduce(inSequence, ONE_WAY))
    .reduce(asOptions);
}

function worstOfRepeat({ element, min, max }: AST.Quantifier, length: number): Worst {
  const one = worstOf(element, length);
  const most = Math.min(max, min + length);
  const ways = one.ways === 1 ? 1 : one.ways ** most;
  return { ways: ways * (most - min + 1), steps: ways * (most + 1) * one.steps };
}

function worstOf(element: AST.Element, length: number): Worst {
  if (element.type === 'Quantifier') return worstOfRepeat(element, length);
  if (element.type === 'Backreference') return { ways: 1, steps: length };
  if (!('alternatives' in element)) return ONE_WAY;
  const inner = worstOfAny(element.alternatives, length);
  // A lookaround is never gone back into.
  return element.type === 'Assertion' ? { ways: 1, steps: inner.steps } : inner;
}

function harmlessLengthOf({ alternatives, anchored }: Parsed): number {
  const steps = (length: number): number => worstOfAny(alternatives, length).steps * (anchored ? 1 : length);
  return LENGTHS.find((length) => steps(length) <= HARMLESS_STEPS + length * 100) ?? 0;
}

const harmlessLengths = new WeakMap<RegExp, number>();

/** No text of up to this length can stall the pattern. */
export function harmlessLength(regex: RegExp): number {
  return harmlessLengths.get(regex) ?? cached(harmlessLengths, regex, () => harmlessLengthOf(parse(regex)));
}

export function wouldStall(regex: RegExp, text: string): boolean {
  return text.length > harmlessLength(regex) && simulateMatch(parse(regex), text) === undefined;
}

/** Whether a text matches, or with `invert` does not, without stalling. JavaScript's engine confirms each that passes. */
export function passesQuickly(regex: RegExp, text: string, invert: boolean): boolean {
  if (text.length > harmlessLength(regex) && simulateMatch(parse(regex), text) !== !invert) return false;
  return regex.test(text) !== invert;
}
