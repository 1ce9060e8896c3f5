// Makers that build a text from the patterns themselves, for when no believable one fits.

import { parse, spanOf } from '../../regex/pattern.ts';
import type { Pattern } from '../../spec/types.ts';
import type { FormatBuilder } from '../../text/formats/types.ts';
import { type Language, languageOf, unlessTooComplex } from '../../text/language.ts';
import { spellerOf, USUAL_STRETCH } from '../../text/speller.ts';
import { once } from '../../util/memo.ts';
import type { Policy } from '../draw/policy.ts';
import type { Run } from '../state/run.ts';
import type { TextMaker } from './maker.ts';
import type { Requirements } from './requirements.ts';

/** Spells out one pattern, part by part. It is quick, but the other rules and the length are met only by luck. */
export function bySpelling(pattern: Pattern, tries: number, needs: Requirements, { limits }: Policy): TextMaker {
  const parsed = parse(pattern.regex);
  const speller = once(() => spellerOf(parsed, needs.rules));
  const shortest = spanOf(parsed.alternatives).min;
  const make: TextMaker['make'] = ({ random }, attempt, min, max) => {
    if (shortest > Math.min(max, limits.length)) return undefined;
    const stretch = attempt < 2 ? USUAL_STRETCH : random.int(0, Math.min(max, min * 2 + 20) * (attempt % 2 ? 1 : 4));
    const text = speller()(random, stretch);
    if (text.length < min || text.length > max) return undefined;
    return needs.matches(text) ? text : undefined;
  };
  return { make, tries, proven: needs.unproven.length === 0 };
}

function sample({ random }: Run, language: Language, isWild: boolean, min: number, max: number): string | undefined {
  const lengths =
    isWild && min < 1000 && random.chance(0.5) ? language.firstLengths(min, max, 40) : language.usualLengths(min, max);
  return lengths.length > 0 ? language.sample(random, random.pick(lengths), isWild && random.chance(0.3)) : undefined;
}

/** Walks the automaton of all the patterns and `more`. It finds a text whenever there is one, if it can be built. */
export function byAutomaton(
  more: readonly Pattern[],
  needs: Requirements,
  { limits }: Policy,
  repair?: FormatBuilder['repair'],
): TextMaker {
  const language = once(() => languageOf(needs.rulesWith(more)));
  const make: TextMaker['make'] = (run, attempt, min, max) =>
    unlessTooComplex(() => {
      const found = language();
      if (!found || found.shortest > limits.length) return undefined;
      const text = sample(run, found, run.variation.isWild || attempt > 4, min, max);
      const final = repair && text !== undefined ? repair(text) : text;
      return final !== undefined && needs.matches(final) ? final : undefined;
    });
  return { make, tries: repair ? 60 : 20, proven: needs.unproven.length === 0, language };
}
