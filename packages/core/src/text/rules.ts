import { passesQuickly } from '../regex/stall.ts';
import type { Pattern } from '../spec/types.ts';

export { escapeRegex } from '../util/text.ts';

/** Everything that a text must satisfy but its length. */
export interface TextRules {
  /** Equal for equal rules. */
  readonly id: string;
  readonly patterns: readonly Pattern[];
  /** Whether length is counted in UTF-8 bytes. */
  readonly utf8: boolean;
  /** Whether Joi's case and normalisation rules leave a text as it is. */
  allows(text: string): boolean;
}

export interface TextForm {
  readonly casing?: 'lower' | 'upper' | undefined;
  readonly normalize?: string | undefined;
  readonly utf8?: boolean;
}

export function textRules(patterns: readonly Pattern[], { casing, normalize, utf8 = false }: TextForm = {}): TextRules {
  return {
    id: `${casing} ${normalize} ${utf8}${patterns.map(({ regex, invert }) => `\n${invert}${regex}`).join('')}`,
    patterns,
    utf8,
    allows: (text) =>
      (!casing || text === (casing === 'lower' ? text.toLowerCase() : text.toUpperCase())) &&
      (!normalize || text === text.normalize(normalize)),
  };
}

export function matching(regex: RegExp): Pattern {
  return { regex, invert: false };
}

/** Asks JavaScript's engine, as Joi will. A text that would stall it is no good either. */
export function satisfies(patterns: readonly Pattern[], text: string): boolean {
  for (const { regex, invert } of patterns) if (!passesQuickly(regex, text, invert)) return false;
  return true;
}
