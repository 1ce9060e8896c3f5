import jsTokens, { type Token } from 'js-tokens';
import { cached } from '../util/memo.ts';
import { stateless } from '../util/regex.ts';
import type { Spec } from './types.ts';

/** What the source text of the user's own rules gives away about the values they want. */
export interface Clues {
  readonly patterns: readonly RegExp[];
  readonly words: readonly string[];
  readonly numbers: readonly number[];
}

const ERROR_CODE = /^[a-z]+\.[a-zA-Z.]+$/;
const PLAIN_TEXT = /^[^\\\n$]{1,40}$/;
const UNSEEN = /Comment$|^WhiteSpace$|^LineTerminator/;
const MOST = 24;

/** Whether a literal is one that tools write: an index, as a coverage counter has, or the 0 of `(0, imported)` and `void 0`. */
function isIncidental(tokens: readonly Token[], i: number): boolean {
  const [before, own, after] = [i - 1, i, i + 1].map((place) => tokens[place]?.value);
  if (own === '0' && (before === 'void' || (before === '(' && after === ','))) return true;
  const holder = tokens[i - 2];
  const isIndexed = holder?.value === ']' || (holder?.type === 'IdentifierName' && holder.value !== 'return');
  return before === '[' && after === ']' && isIndexed;
}

/** The tokens of a function that are the same with any comments and layout, and under a coverage tool. */
function tokensOf(rule: unknown): Token[] {
  const code = [...jsTokens(String(rule))].filter(({ type }) => !UNSEEN.test(type));
  return code.filter((_, i) => !isIncidental(code, i));
}

function toRegExp(literal: string): RegExp[] {
  const end = literal.lastIndexOf('/');
  try {
    return [stateless({ source: literal.slice(1, end), flags: literal.slice(end + 1) })];
  } catch {
    return [];
  }
}

const known = new WeakMap<Spec, Clues>();

/** Collects literals from the rules' functions and arguments. They are only guesses: nothing is evaluated. */
export function cluesOf(spec: Spec): Clues {
  return cached(known, spec, () => {
    const tokens = spec.opaque.flatMap(tokensOf);
    const literals = (...types: Token['type'][]): string[] =>
      tokens.filter(({ type }) => types.includes(type)).map(({ value }) => value);
    const args = spec.schema._rules.flatMap((rule) => Object.values(rule.args ?? {}).flat());
    const words = literals('StringLiteral', 'NoSubstitutionTemplate')
      .map((quoted) => quoted.slice(1, -1))
      .filter((text) => PLAIN_TEXT.test(text) && !ERROR_CODE.test(text));
    const numbers = literals('NumericLiteral').map((text) => Number(text.replaceAll('_', '')));
    const patterns = literals('RegularExpressionLiteral').flatMap(toRegExp);
    const few = <T>(list: T[]): T[] => [...new Set(list)].slice(0, MOST);
    return {
      patterns: few([...args.filter((arg) => arg instanceof RegExp), ...patterns]),
      words: few([...args.filter((arg) => typeof arg === 'string'), ...words]),
      numbers: few([...args.filter((arg) => typeof arg === 'number'), ...numbers.filter(Number.isFinite)]),
    };
  });
}
