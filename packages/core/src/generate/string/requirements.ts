// All that a string spec asks of a text's characters, and how well some way of making texts meets that.
import { wholeEnds } from '../../spec/range.ts';
import type { Pattern, StringSpec } from '../../spec/types.ts';
import { builderOf } from '../../text/formats/index.ts';
import type { FormatBuilder } from '../../text/formats/types.ts';
import { type Language, languageOf } from '../../text/language.ts';
import { matching, satisfies, type TextRules, textRules } from '../../text/rules.ts';
import { once } from '../../util/memo.ts';
import { idleRun } from '../state/run.ts';
import type { TextMaker } from './maker.ts';

const UNTRIMMED: Pattern = { regex: /^\s|\s$/, invert: true };
const PROBES = 12;

/** Plans are shared between specs, so they may know no more of one than their id in plan.ts covers. */
export type TextSpec = Pick<
  StringSpec,
  'formats' | 'patterns' | 'casing' | 'normalize' | 'trim' | 'range' | 'utf8' | 'bytes' | 'replaced'
>;

export class Requirements {
  readonly spec: TextSpec;
  /** A builder for each of the spec's formats, and those of them that no pattern describes exactly. */
  readonly formats: readonly FormatBuilder[];
  readonly unproven: readonly FormatBuilder[];
  /** The spec's patterns, and those that stand for formats. */
  readonly patterns: readonly Pattern[];
  readonly rules: TextRules;
  readonly language: () => Language | undefined;
  readonly min: number;
  readonly max: number;
  private readonly isCased: boolean;
  private readonly takesAnything: boolean;

  constructor(spec: TextSpec) {
    this.spec = spec;
    this.formats = spec.formats.map(builderOf);
    this.unproven = this.formats.filter((format) => !format.exactly);
    this.patterns = [...spec.patterns, ...this.formats.flatMap((format) => format.exactly ?? []).map(matching)];
    this.rules = this.rulesWith([]);
    this.language = once(() => languageOf(this.rules));
    [this.min, this.max] = wholeEnds(spec.range, 1);
    this.isCased = Boolean(spec.casing || spec.normalize);
    this.takesAnything = !this.isCased && !spec.trim && this.patterns.length === 0;
  }

  rulesWith(more: readonly Pattern[]): TextRules {
    return textRules([...this.patterns, ...(this.spec.trim ? [UNTRIMMED] : []), ...more], this.spec);
  }

  /** Whether Joi would neither trim a text nor change its case or its normal form. */
  private isSettled(text: string): boolean {
    return (!this.isCased || this.rules.allows(text)) && (!this.spec.trim || text === text.trim());
  }

  matches(text: string): boolean {
    return this.isSettled(text) && satisfies(this.patterns, text);
  }

  /** A text in the spec's case and normal form, if it then matches. */
  fitted(text: string): string | undefined {
    if (this.takesAnything) return text;
    const { normalize, casing } = this.spec;
    const normal = normalize ? text.normalize(normalize) : text;
    const final = casing === 'upper' ? normal.toUpperCase() : casing ? normal.toLowerCase() : normal;
    return this.matches(final) ? final : undefined;
  }

  /**
   * The share of a maker's texts that fit. It is measured on fixed numbers, so it is the same in every process.
   * A maker that `isLongShot` is given up sooner.
   */
  shareOf(maker: TextMaker, isLongShot = false): number {
    const { min, max } = this;
    let fits = 0;
    for (let probe = 0; probe < PROBES; probe++) {
      const run = idleRun(probe);
      run.random.seek(probe);
      const length = maker.make(run, 0, min, max)?.length ?? -1;
      if (length >= min && length <= max) fits++;
      const hasRoom =
        this.takesAnything && probe === 0 && length > 0 && (min <= 1 || length >= 3 * min) && length <= max / 3;
      if (hasRoom || (fits === 4 && probe === 3)) return 1;
      if (isLongShot && fits === 0 && probe === 3) return 0;
    }
    return fits / PROBES;
  }
}
