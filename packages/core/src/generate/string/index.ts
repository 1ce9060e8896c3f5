// Draws a string: asks each maker of the plan in turn, until one gives a text that fits.

import type { Hint } from '../../realistic/types.ts';
import { parse, spanOf } from '../../regex/pattern.ts';
import { simulationEffort } from '../../regex/simulation.ts';
import { type Range, wholeEnds } from '../../spec/range.ts';
import { mayStall } from '../../spec/stall-guard.ts';
import { UNITS_PER_NODE } from '../../spec/traits.ts';
import type { StringSpec } from '../../spec/types.ts';
import type { FormatBuilder } from '../../text/formats/types.ts';
import { unlessTooComplex } from '../../text/language.ts';
import { utf8Length } from '../../util/kinds.ts';
import { once } from '../../util/memo.ts';
import type { Compile, Domain } from '../draw/node.ts';
import type { Policy } from '../draw/policy.ts';
import { crossedLengths, reserveUnits } from '../draw/size-limits.ts';
import { accepts, askAndUse } from '../draw/verify.ts';
import { type Drawn, type Failure, fail, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { textDomain } from './domain.ts';
import { LONG, type TextMaker } from './maker.ts';
import { planText, type TextPlan } from './plan.ts';
import { hasNoRoom, whyNone } from './why-none.ts';

/** So many moves through a pattern count as one attempt at a simple value. */
const MOVES_IN_AN_ATTEMPT = 250;
/** A maker whose texts have taken so many gives way to the next. */
const MOVES_FOR_A_MAKER = 500_000;

class StringDrawer {
  readonly domain: () => Domain | undefined;
  private readonly spec: StringSpec;
  private readonly policy: Policy;
  private readonly plan: () => TextPlan;
  private readonly excluded: ReadonlySet<string>;
  private readonly min: number;
  private readonly max: number;
  /** The length of the shortest text that the patterns take. */
  private readonly shortest: number;
  /** Whether its patterns take long to turn a text down. */
  private readonly mayStall: () => boolean;
  /** The plan's first maker, if its texts need no accounting. `undefined` until that is known. */
  private quick: TextMaker | null | undefined = undefined;

  constructor(spec: StringSpec, hint: Hint, policy: Policy) {
    this.spec = spec;
    this.policy = policy;
    this.plan = once(() => planText(spec, hint, policy));
    this.excluded = new Set(
      spec.excluded.literals.filter((value) => typeof value === 'string').map((text) => this.fold(text)),
    );
    const [min, max] = wholeEnds(spec.range, 1);
    this.min = min;
    this.max = max;
    this.shortest = Math.max(
      0,
      ...spec.patterns.map(({ regex, invert }) => (invert ? 0 : spanOf(parse(regex).alternatives).min)),
    );
    this.mayStall = once(() => mayStall(spec.schema));
    const isCountable = min <= max && Math.max(min, this.shortest) <= 10_000;
    this.domain = once(() =>
      isCountable ? textDomain(spec, this.plan(), (text) => this.fits(text, min, max)) : undefined,
    );
  }

  private fold(text: string): string {
    return this.spec.insensitive ? text.toLowerCase() : text;
  }

  private fits(text: string | undefined, min: number, max: number): text is string {
    if (text === undefined) return false;
    const length = this.spec.utf8 ? utf8Length(text) : text.length;
    return length >= min && length <= max && (this.excluded.size === 0 || !this.excluded.has(this.fold(text)));
  }

  private quickMaker(): TextMaker | null {
    const isSmall =
      this.min <= this.max && Math.max(this.min, this.shortest) < Math.min(UNITS_PER_NODE, this.policy.limits.length);
    return (isSmall && this.plan().first) || null;
  }

  /** Begins with the first attempt of `search`, without its preparations. */
  draw(run: Run, stream: number, range: Range | undefined): Drawn {
    if (this.quick === undefined) this.quick = this.quickMaker();
    if (this.quick && !range && !run.variation.isWild) {
      const most = Math.min(this.max, this.policy.limits.length);
      run.random.seek(stream);
      const text = this.quick.make(run, 0, this.min, most);
      if (this.fits(text, this.min, most)) return text;
    }
    return this.search(run, stream, range);
  }

  private search(run: Run, stream: number, range: Range | undefined): Drawn {
    const { spec } = this;
    const [min, max] = wholeEnds(range ?? spec.range, 1);
    const found = min <= max ? this.fromMakers(run, stream, min, max) : undefined;
    if (found !== undefined) return found;
    if (spec.emptyAllowed && accepts(run, spec, '')) return '';
    if (min > max) return crossedLengths(spec, range ?? spec.range);
    return (range ? undefined : this.notExcluded(run, stream)) ?? whyNone(run, this.plan().needs, min, max);
  }

  private fromMakers(run: Run, stream: number, min: number, max: number): string | Failure | undefined {
    const { policy, shortest } = this;
    const refused = shortest > max ? undefined : reserveUnits(run, this.spec, Math.max(min, shortest), policy);
    if (refused) return refused;
    const plan = this.plan();
    const isPointless = (format: FormatBuilder): boolean =>
      hasNoRoom(format, min, max) || min > (format.longestTried ?? min);
    const makers = plan.needs.formats.some(isPointless) ? [] : plan.makers();
    const random = run.random.seek(stream);
    // A wild attempt starts further down, among texts that are less alike.
    const start = run.variation.isWild ? random.below(makers.length) : 0;
    for (let i = 0; i < makers.length; i++) {
      const text = this.fromMaker(
        run,
        makers[(start + i) % makers.length] as TextMaker,
        min,
        Math.min(max, policy.limits.length),
      );
      if (text !== undefined) return text;
    }
    return undefined;
  }

  private fromMaker(run: Run, maker: TextMaker, min: number, max: number): string | undefined {
    const hasLengths = (): boolean =>
      Boolean(unlessTooComplex(() => maker.language?.()?.usualLengths(min, max).length));
    const lastEffort = simulationEffort() + MOVES_FOR_A_MAKER;
    for (let attempt = 0; attempt < maker.tries && simulationEffort() < lastEffort; attempt++) {
      const effort = simulationEffort();
      const text = maker.make(run, attempt, min, max);
      if (this.fits(text, min, max) && (maker.proven || this.isInFormat(run, text))) return text;
      run.budget.spend((this.mayStall() ? 4 + Math.floor(min / 8) : 0) + Math.floor(min / 100));
      run.budget.spend(Math.floor((simulationEffort() - effort) / MOVES_IN_AN_ATTEMPT));
      if (min > LONG && run.budget.isExhausted) break;
      if (text === undefined && maker.language && !hasLengths()) break;
    }
    return undefined;
  }

  /** Only the formats are in question: other rules that reject the text are left to the search around this node. */
  private isInFormat(run: Run, text: string): boolean {
    const { spec } = this;
    run.budget.spend(0.5 + text.length / 100);
    const { error } = askAndUse(run, spec, text);
    return !error || (spec.checked && spec.opaque.length > 0 && !error.code?.startsWith('string.'));
  }

  /** Goes through a small language whole, as nearly all of it may be excluded. */
  private notExcluded(run: Run, stream: number): Drawn {
    const all = this.excluded.size > 0 ? this.domain() : undefined;
    if (!all?.complete || all.size > this.excluded.size * 64) return undefined;
    for (let i = 0; i < all.size; i++) {
      const text = all.at(i, run, stream);
      if (!failed(text)) return text;
    }
    return fail('contradiction', 'any.invalid', 'every text that matches is excluded');
  }
}

export const compileString: Compile<StringSpec> = (spec, hint, { policy }) => {
  const drawer = new StringDrawer(spec, hint, policy);
  return {
    spec,
    // Texts are made trimmed, and in their case and normal form.
    converts: false,
    draw: (run, stream, _, range) => drawer.draw(run, stream, range),
    domain: drawer.domain,
  };
};
