import { wholeEnds } from '../../spec/range.ts';
import { UNITS_PER_NODE } from '../../spec/traits.ts';
import type { StringSpec } from '../../spec/types.ts';
import { enumerate } from '../../text/enumerate.ts';
import type { Recipe } from '../../text/formats/types.ts';
import { unlessTooComplex } from '../../text/language.ts';
import { parse, spanOf } from '../../text/pattern.ts';
import { satisfies } from '../../text/rules.ts';
import { once } from '../../util/memo.ts';
import { type Compile, type Domain, type Draw, FAIL, type Fail, type Limits } from '../draw/node.ts';
import { crossedLengths, reserveUnits } from '../draw/size-limits.ts';
import { accepts, ask } from '../draw/verify.ts';
import { idleRun } from '../layers/choices.ts';
import { Heat, type Run } from '../state/run.ts';
import { planText, type Source } from './plan.ts';

/** A number as long as any that `unique` is likely to put into a text. */
const LARGE_INDEX = 99_999_999;

export const compileString: Compile<StringSpec> = (spec, hint, { policy }) => {
  const plan = once(() => planText(spec, hint, policy));
  const fold = (text: string): string => (spec.insensitive ? text.toLowerCase() : text);
  const excluded = new Set(spec.excluded.literals.filter((value) => typeof value === 'string').map(fold));
  const [ownMin, ownMax] = wholeEnds(spec.range, 1);
  const shortest = Math.max(
    0,
    ...spec.patterns.map(({ regex, invert }) => (invert ? 0 : spanOf(parse(regex).alternatives).min)),
  );

  const fits = (text: string | undefined, min: number, max: number): text is string => {
    if (text === undefined) return false;
    const length = spec.utf8 ? Buffer.byteLength(text) : text.length;
    return length >= min && length <= max && (excluded.size === 0 || !excluded.has(fold(text)));
  };

  const small = ownMin <= ownMax && Math.max(ownMin, shortest) < Math.min(UNITS_PER_NODE, policy.limits.length);
  const ownMost = Math.min(ownMax, policy.limits.length);
  let first: Source | null | undefined;

  /** The first attempt of `search`, without its preparations. */
  const draw: Draw = (run, key, _, limits) => {
    if (first === undefined) first = (small && plan().first) || null;
    if (first && !limits && run.heat !== Heat.wild) {
      run.random.seek(key);
      const text = first.make(run, 0, ownMin, ownMost);
      if (fits(text, ownMin, ownMost)) return text;
    }
    return search(run, key, limits);
  };

  const search = (run: Run, key: number, limits: Limits | undefined): unknown => {
    const [min, max] = limits ? wholeEnds(limits, 1) : [ownMin, ownMax];
    if (min <= max) {
      const refused = shortest > max ? undefined : reserveUnits(run, spec, Math.max(min, shortest), policy);
      if (refused) return refused;
      const { recipes, sources: all } = plan();
      const sources = recipes.some((recipe) => misfits(recipe, min, max)) ? [] : all();
      const random = run.random.seek(key);
      // A wild attempt starts further down, among texts that are less alike.
      const start = run.heat === Heat.wild ? random.below(sources.length) : 0;
      const most = Math.min(max, policy.limits.length);
      for (let i = 0; i < sources.length; i++) {
        const source = sources[(start + i) % sources.length] as Source;
        for (let attempt = 0; attempt < source.tries; attempt++) {
          const text = source.make(run, attempt, min, most);
          if (fits(text, min, most) && (source.proven || inFormat(run, text))) return text;
          if (text === undefined && source.language && !hasLengths(source, min, most)) break;
        }
      }
    }
    if (spec.emptyAllowed && accepts(run, spec, '')) return '';
    return min > max
      ? crossedLengths(run, spec, limits ?? spec.range)
      : lastResort(run, key, min, max, limits === undefined);
  };

  /** Only the formats are in question: other rules that reject the text are left to the search around this node. */
  const inFormat = (run: Run, text: string): boolean => {
    run.work += 0.5 + text.length / 100;
    run.conversions++;
    const { error } = ask(run, spec, text);
    return !error || (spec.checked && spec.opaque.length > 0 && !error.code?.startsWith('string.'));
  };

  /** Goes through a small language whole, as nearly all of it may be excluded. Failing that, says what is in the way. */
  const lastResort = (run: Run, key: number, min: number, max: number, own: boolean): unknown => {
    const all = own && excluded.size > 0 ? domain() : undefined;
    if (all?.complete && all.size <= excluded.size * 64) {
      for (let i = 0; i < all.size; i++) {
        const text = all.at(i, run, key);
        if (text !== FAIL) return text;
      }
      return run.fail('contradiction', 'any.invalid', 'every text that matches is excluded');
    }
    return whyNone(run, min, max);
  };

  const whyNone = (run: Run, min: number, max: number): Fail => {
    const { recipes, language } = plan();
    const bounds =
      max === Infinity
        ? min > 1
          ? ` of at least ${min} characters`
          : ''
        : min === max
          ? ` of ${min} characters`
          : ` of ${min} to ${max} characters`;
    const misfit = recipes.findIndex((recipe) => misfits(recipe, min, max));
    const format = spec.formats[Math.max(misfit, 0)]?.name;
    if (misfit >= 0) return run.fail('contradiction', `string.${format}`, `there is no ${format}${bounds}`);
    const wants = [
      ...spec.formats.map(({ name }) => `is ${name}`),
      ...spec.patterns.map(({ regex, invert }) => `${invert ? 'avoids' : 'matches'} ${regex}`),
      ...(spec.casing ? [`is ${spec.casing}case`] : []),
      ...(spec.trim ? ['is trimmed'] : []),
    ].join(' and ');
    const rule = spec.patterns.length > 0 ? 'string.pattern' : format && `string.${format}`;
    const found = language();
    const proven = unlessTooComplex(() => found?.usualLengths(min, max).length === 0 && found.provesEmpty(min, max));
    if (proven && spec.replaced.length === 0) return run.fail('contradiction', rule, `no text${bounds} ${wants}`);
    run.work += 50;
    return run.fail('search', rule, `no text${bounds} was found that ${wants || 'is accepted'}`);
  };

  const numbered = ({ numbered: make, capacity = 2 ** 52, proven }: Source): Domain | undefined => {
    if (!make || !proven) return undefined;
    const probe = idleRun();
    const index = Math.min(LARGE_INDEX, capacity - 1);
    const hits = Array.from(
      { length: 12 },
      (_, i) => probe.random.seek(i) && fits(make(probe, i % 2 ? index : i, 1), ownMin, ownMax),
    );
    if (
      hits.filter(Boolean).length < 8 ||
      [0, 1].some((odd) => hits.filter((hit, i) => hit && i % 2 === odd).length < 3)
    )
      return undefined;
    const at: Domain['at'] = (i, run, key) => {
      run.random.seek(key);
      for (let attempt = 0; attempt < 200; attempt++) {
        const text = make(run, i, attempt);
        if (fits(text, ownMin, ownMax)) return text;
      }
      return run.fail('search', 'any.unique', `no text with the number ${i} in it fits`);
    };
    return { size: capacity, usual: capacity, complete: false, numbered: true, at };
  };

  const counted = (source: Source): Domain | undefined => {
    const language = source.language?.();
    const texts = language && unlessTooComplex(() => enumerate(language, ownMin, ownMax));
    if (!texts?.size) return undefined;
    const { patterns } = plan().rules;
    const gaps = !source.proven || excluded.size > 0 || spec.patterns.some(({ regex }) => parse(regex).backreferences);
    const at: Domain['at'] = (index, run) => {
      const text = texts.at(index);
      const valid =
        fits(text, ownMin, ownMax) && satisfies(patterns, text) && (source.proven || accepts(run, spec, text));
      return valid ? text : run.fail('search', 'any.unique', 'the other rules reject the text with this number');
    };
    return { ...texts, complete: texts.complete && language === plan().language() && !spec.emptyAllowed, gaps, at };
  };

  const domain = once((): Domain | undefined => {
    if (ownMin > ownMax || Math.max(ownMin, shortest) > 10_000) return undefined;
    let best: Domain | undefined;
    for (const source of plan().sources()) {
      const found = numbered(source) ?? counted(source);
      if (found && found.size > (best?.size ?? 0)) best = found;
      if (best && best.size >= 1e8) break;
    }
    return best;
  });

  const plausible = (value: unknown): boolean =>
    typeof value !== 'string' || spec.patterns.length === 0 || value.length <= 16 || plan().matches(value);
  return { spec, draw, domain, plausible };
};

function misfits({ shortest = 0, longest = Infinity }: Recipe, min: number, max: number): boolean {
  return shortest > max || longest < min;
}

function hasLengths(source: Source, min: number, max: number): boolean {
  return Boolean(unlessTooComplex(() => source.language?.()?.usualLengths(min, max).length));
}
