// The ways to make a text for a string spec, from the most believable to the most general.

import { afterPrefix, beforeSuffix, fixedEnd } from '../../realistic/affix.ts';
import { calendarText, layoutFor } from '../../realistic/calendar.ts';
import { asCode, type Hint } from '../../realistic/hint.ts';
import { believableTexts, filler, timeFor, wordsFor } from '../../realistic/text.ts';
import { wholeEnds } from '../../spec/range.ts';
import type { Pattern, StringSpec } from '../../spec/types.ts';
import { recipeOf } from '../../text/formats/index.ts';
import type { Recipe } from '../../text/formats/types.ts';
import { type Language, languageOf, matchesSafely, unlessTooComplex } from '../../text/language.ts';
import { parse, spanOf } from '../../text/pattern.ts';
import { matching, satisfies, type TextRules, textRules } from '../../text/rules.ts';
import { spellerOf, USUAL_STRETCH } from '../../text/speller.ts';
import { once } from '../../util/memo.ts';
import type { Policy } from '../draw/policy.ts';
import { idleRun } from '../layers/choices.ts';
import { Heat, type Run } from '../state/run.ts';

export interface Source {
  /** A text that satisfies the patterns, or `undefined`. Its length and the excluded values are the caller's to test. */
  make(run: Run, attempt: number, min: number, max: number): string | undefined;
  readonly tries: number;
  /** Whether its texts are known to be in the spec's formats. */
  readonly proven: boolean;
  /** The same with a number in it, so that different numbers give different texts. */
  readonly numbered?: ((run: Run, index: number, attempt: number) => string | undefined) | undefined;
  readonly capacity?: number | undefined;
  readonly language?: () => Language | undefined;
}

export interface TextPlan {
  readonly rules: TextRules;
  readonly recipes: readonly Recipe[];
  /** The source that nearly every text comes from, if one stands out. The rest are prepared only when it fails. */
  readonly first: Source | undefined;
  sources(): readonly Source[];
  language(): Language | undefined;
  matches(text: string): boolean;
}

const UNTRIMMED: Pattern = { regex: /^\s|\s$/, invert: true };
const PROBES = 12;
/** Past this length a text is spelled out directly, if it can be: an automaton needs memory for each character. */
const LONG = 20_000;

export function planText(spec: StringSpec, given: Hint, policy: Policy): TextPlan {
  const hint = spec.casing === 'upper' ? asCode(given) : given;
  const recipes = spec.formats.map(recipeOf);
  const unproven = recipes.filter((recipe) => !recipe.exactly);
  const patterns = [...spec.patterns, ...recipes.flatMap((recipe) => recipe.exactly ?? []).map(matching)];
  const rulesWith = (more: readonly Pattern[]): TextRules =>
    textRules([...patterns, ...(spec.trim ? [UNTRIMMED] : []), ...more], spec);
  const rules = rulesWith([]);
  const language = once(() => languageOf(rules));
  const cased = Boolean(spec.casing || spec.normalize);
  const simple = (text: string): boolean => (!cased || rules.allows(text)) && (!spec.trim || text === text.trim());
  // The user's patterns may backtrack without end on a text that was not made for them. Those of formats do not.
  const matches =
    spec.patterns.length > 0
      ? (text: string): boolean => simple(text) && matchesSafely(rules, language(), text)
      : (text: string): boolean => simple(text) && satisfies(patterns, text);
  const recase = (text: string): string => {
    if (!cased) return text;
    const normal = spec.normalize ? text.normalize(spec.normalize) : text;
    return spec.casing === 'upper' ? normal.toUpperCase() : spec.casing ? normal.toLowerCase() : normal;
  };
  const free = !cased && !spec.trim && patterns.length === 0;
  const fitted = (text: string): string | undefined => {
    if (free) return text;
    const final = recase(text);
    return matches(final) ? final : undefined;
  };

  const [min, max] = wholeEnds(spec.range, 1);
  /** The share of a source's texts that fit. It is measured on fixed numbers, so it is the same in every process. */
  const rate = (make: (run: Run) => string | undefined): number => {
    const run = idleRun();
    let fits = 0;
    for (let probe = 0; probe < PROBES; probe++) {
      run.owner = probe;
      run.random.seek(probe);
      const length = make(run)?.length ?? -1;
      if (length >= min && length <= max) fits++;
      if (fits === 4 && probe === 3) return 1;
    }
    return fits / PROBES;
  };

  const fromRecipe = (recipe: Recipe): Source[] => {
    const { make, numbered, capacity } = recipe;
    if (!make) return [];
    const words = wordsFor(hint, policy);
    const source: Source = {
      make: (run, attempt) => fitted(make(run.random, words(run, attempt))),
      numbered: numbered && ((run, index, attempt) => fitted(numbered(run.random, words(run, attempt), index))),
      capacity,
      tries: 4,
      proven: unproven.every((other) => other === recipe && !recipe.unsure && (!spec.casing || recipe.caseless)),
    };
    return rate((run) => source.make(run, 0, min, max)) > 0 ? [source] : [];
  };

  const believable = (): Source[] => {
    let best: { source: Source; share: number; named: boolean } | undefined;
    for (const text of believableTexts(hint, policy, patterns.length > 0 || min > 1 || max < 40)) {
      // A form that fits now and then will do, unless another natural one fits more often and so needs fewer attempts.
      if (best?.named && best.share >= 0.25 && !text.natural) break;
      const source: Source = {
        make: (run, attempt) => fitted(text.make(run, attempt)),
        numbered: (run, index, attempt) => fitted(text.numbered(run, index, attempt)),
        tries: 12,
        proven: true,
      };
      const share = rate((run) => source.make(run, 0, min, max));
      if (share > (best?.share ?? (text.named ? 0 : 0.2))) best = { source, share, named: text.named };
      if (share >= (text.named ? 0.75 : 0.6) || (best && text.last)) break;
    }
    return best ? [best.source] : [];
  };

  const dated = (): Source[] | undefined => {
    const shaped = positive.filter(({ regex }) => /\d|\\d/.test(regex.source));
    if (shaped.length === 0) return undefined;
    const shortest = Math.max(...shaped.map(({ regex }) => spanOf(parse(regex).alternatives).min));
    const layout = layoutFor(shortest, matches);
    if (!layout) return undefined;
    const text = calendarText(layout, hint, timeFor(hint, policy));
    return [{ make: (run, attempt) => fitted(text(run, attempt)), tries: 12, proven: true }];
  };

  const completed = ({ regex }: Pattern): Source[] => {
    const parsed = parse(regex);
    const end = fixedEnd(parsed);
    if (!end) return [];
    const speller = spellerOf(parsed, rules);
    const words = wordsFor(hint, policy);
    const email = spec.formats.some(({ name }) => name === 'email');
    const whole = (run: Run, attempt: number, low: number, high: number): string => {
      const part = speller(run.random, 1);
      if (end === 'end') return beforeSuffix(part, words(run, attempt), email);
      return afterPrefix(part, run, words(run, attempt), Math.min(high - part.length, Math.max(low - part.length, 24)));
    };
    const source: Source = {
      make: (run, attempt, low, high) => (low > LONG ? undefined : fitted(whole(run, attempt, low, high))),
      numbered:
        end === 'start' ? (run, index, attempt) => fitted(whole(run, attempt, min, max - 8) + index) : undefined,
      tries: 3,
      proven: unproven.length === 0,
    };
    return [source];
  };

  const padded = (): Source[] => {
    const source: Source = {
      make: (run, _, low, high) => fitted(filler(hint, policy, run, low, high)),
      tries: 2,
      proven: true,
    };
    const worthIt =
      patterns.length === 0 || (min <= Math.min(max, 1000) && rate((run) => source.make(run, 0, min, max)) > 0.5);
    return worthIt ? [source] : [];
  };

  const spelled = (pattern: Pattern, tries: number): Source => {
    const parsed = parse(pattern.regex);
    const speller = once(() => spellerOf(parsed, rules));
    // A text that was spelled from the only pattern matches it, so the engine will not backtrack far.
    const alone = rules.patterns.length === 1 && (!parsed.lookarounds || parsed.backreferences);
    const make: Source['make'] = (run, attempt, low, high) => {
      if (spanOf(parsed.alternatives).min > Math.min(high, policy.limits.length)) return undefined;
      const stretch =
        attempt < 2 ? USUAL_STRETCH : run.random.int(0, Math.min(high, low * 2 + 20) * (attempt % 2 ? 1 : 4));
      const text = speller()(run.random, stretch);
      if (text.length < low || text.length > high) return undefined;
      return (alone || text.length > LONG ? simple(text) && satisfies(rules.patterns, text) : matches(text))
        ? text
        : undefined;
    };
    return { make, tries, proven: unproven.length === 0 };
  };

  const walked = (more: readonly Pattern[], repair?: Recipe['repair']): Source => {
    const own = once(() => languageOf(rulesWith(more)));
    const make: Source['make'] = (run, attempt, low, high) =>
      unlessTooComplex(() => {
        const found = own();
        if (!found || found.shortest > policy.limits.length) return undefined;
        const wild = run.heat === Heat.wild || attempt > 4;
        const lengths =
          wild && low < 1000 && run.random.chance(0.5)
            ? found.firstLengths(low, high, 40)
            : found.usualLengths(low, high);
        if (lengths.length === 0) return undefined;
        const text = found.sample(run.random, run.random.pick(lengths), wild && run.random.chance(0.3));
        const final = repair ? repair(text) : text;
        return simple(final) && satisfies(rules.patterns, final) ? final : undefined;
      });
    return { make, tries: repair ? 60 : 20, proven: unproven.length === 0, language: own };
  };

  const positive = spec.patterns.filter((pattern) => !pattern.invert);
  const direct = positive.filter(
    ({ regex }) => (positive.length === 1 && !parse(regex).lookarounds) || parse(regex).backreferences,
  );
  const untouched = spec.replaced.map((regex) => ({
    regex: new RegExp(regex.source, regex.flags.replace(/[gy]/g, '')),
    invert: true,
  }));
  const worded = !recipes.some((recipe) => recipe.make || !recipe.exactly);
  const everyday = [...recipes.flatMap(fromRecipe), ...(worded ? (dated() ?? believable()) : [])];
  const sources = once(() => [
    ...everyday,
    ...(positive.length === 1 ? positive.flatMap(completed) : []),
    ...(worded ? padded() : []),
    ...(recipes.length > 0
      ? []
      : direct.map((pattern) => spelled(pattern, parse(pattern.regex).backreferences ? 30 : 3))),
    ...recipes.flatMap((recipe) =>
      (recipe.shapes?.() ?? []).map((shape) => walked(shape.map(matching), recipe.repair)),
    ),
    ...(untouched.length > 0 ? [walked(untouched)] : []),
    walked([]),
    ...positive.map((pattern) => spelled(pattern, 40)),
  ]);
  const first = everyday[0] ?? sources()[0];
  return { rules, recipes, first: first?.proven ? first : undefined, sources, language, matches };
}
