import { cached } from '../util/memo.ts';
import { stateless } from '../util/regex.ts';
import type { Spec } from './types.ts';

/** What the source text of the user's own rules gives away about the values they want. */
export interface Clues {
  readonly patterns: readonly RegExp[];
  readonly words: readonly string[];
  readonly numbers: readonly number[];
}

const REGEX = /(?<![\w)\]/*]\s*)\/(?![*/])((?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+)\/([a-z]*)/g;
const TEXT = /(['"`])((?:(?!\1)[^\\\n$]){1,40})\1/g;
const NUMBER = /(?<![\w.[])\d[\d_]*(?:\.\d+)?(?:e\d+)?(?![\w.\]])/g;
const ERROR_CODE = /^[a-z]+\.[a-zA-Z.]+$/;
const MOST = 24;

const known = new WeakMap<Spec, Clues>();

/** Collects literals from the rules' functions and arguments. They are only guesses: nothing is evaluated. */
export function cluesOf(spec: Spec): Clues {
  return cached(known, spec, () => {
    const source = spec.opaque.map((rule) => String(rule).slice(0, 5000)).join('\n');
    const args = spec.schema._rules.flatMap((rule) => Object.values(rule.args ?? {}).flat());
    const words = [...source.matchAll(TEXT)]
      .map((match) => match[2] as string)
      .filter((text) => !ERROR_CODE.test(text));
    const numbers = [...source.matchAll(NUMBER)].map(([text]) => Number(text.replaceAll('_', '')));
    const few = <T>(list: T[]): T[] => [...new Set(list)].slice(0, MOST);
    return {
      patterns: few([...args.filter((arg) => arg instanceof RegExp), ...[...source.matchAll(REGEX)].flatMap(toRegExp)]),
      words: few([...args.filter((arg) => typeof arg === 'string'), ...words]),
      numbers: few([...args.filter((arg) => typeof arg === 'number'), ...numbers]),
    };
  });
}

function toRegExp([, source = '', flags = '']: RegExpMatchArray): RegExp[] {
  try {
    return [stateless({ source, flags })];
  } catch {
    return [];
  }
}
