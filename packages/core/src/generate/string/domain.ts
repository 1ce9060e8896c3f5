// Numbers the texts of a string spec, for `unique`: by putting the number into the text, or by counting a language.

import { parse } from '../../regex/pattern.ts';
import type { StringSpec } from '../../spec/types.ts';
import { enumerate } from '../../text/enumerate.ts';
import { unlessTooComplex } from '../../text/language.ts';
import type { Domain } from '../draw/node.ts';
import { accepts } from '../draw/verify.ts';
import { fail } from '../state/failure.ts';
import { idleRun, type Run } from '../state/run.ts';
import type { TextMaker } from './maker.ts';
import type { TextPlan } from './plan.ts';

/** Whether a text has an allowed length and is not excluded. */
export type Fits = (text: string | undefined) => text is string;

/** A number as long as any that `unique` is likely to put into a text. */
const LARGE_INDEX = 99_999_999;
/** A domain this large will do, so the later makers need not be prepared. */
const PLENTY = 1e8;

function numberedDomain({ numbered, capacity = 2 ** 52, proven }: TextMaker, fits: Fits): Domain | undefined {
  if (!numbered || !proven) return undefined;
  // Small and large numbers both have to fit most of the time.
  const probe = idleRun();
  const large = Math.min(LARGE_INDEX, capacity - 1);
  const hits = Array.from(
    { length: 12 },
    (_, i) => probe.random.seek(i) && fits(numbered(probe, i % 2 ? large : i, 1)),
  );
  const [even = 0, odd = 0] = [0, 1].map((parity) => hits.filter((hit, i) => hit && i % 2 === parity).length);
  if (even + odd < 8 || Math.min(even, odd) < 3) return undefined;
  const at: Domain['at'] = (index, run, stream) => {
    run.random.seek(stream);
    for (let attempt = 0; attempt < 200; attempt++) {
      const text = numbered(run, index, attempt);
      if (fits(text)) return text;
    }
    return fail('search', 'any.unique', `no text with the number ${index} in it fits`);
  };
  return { size: capacity, usual: capacity, complete: false, numbered: true, at };
}

/** Characters that are each in a normal form may not be so together, and an automaton cannot do the rest. */
function isBeyondCounting(regex: RegExp, { normalize }: StringSpec): boolean {
  const { backreferences, beyondAscii } = parse(regex);
  return backreferences || (beyondAscii && normalize !== undefined);
}

function countedDomain(spec: StringSpec, maker: TextMaker, { needs }: TextPlan, fits: Fits): Domain | undefined {
  const language = maker.language?.();
  const texts = language && unlessTooComplex(() => enumerate(language, needs.min, needs.max));
  if (!texts?.size) return undefined;
  const excludes = spec.excluded.literals.some((value) => typeof value === 'string');
  const gaps = !maker.proven || excludes || spec.patterns.some(({ regex }) => isBeyondCounting(regex, spec));
  const at: Domain['at'] = (index, run) => {
    const text = texts.at(index);
    const isValid = fits(text) && needs.matches(text) && (maker.proven || accepts(run, spec, text));
    return isValid ? text : fail('search', 'any.unique', 'the other rules reject the text with this number');
  };
  return { ...texts, complete: texts.complete && language === needs.language() && !spec.emptyAllowed, gaps, at };
}

/** The domain of the first maker that has plenty of texts, or else the largest. */
export function textDomain(spec: StringSpec, plan: TextPlan, fits: Fits): Domain | undefined {
  const { first, needs } = plan;
  const sample = (run: Run, attempt: number): string | undefined => {
    const text = first?.make(run, attempt, needs.min, needs.max);
    return fits(text) ? text : undefined;
  };
  let best: Domain | undefined;
  for (const maker of plan.makers()) {
    const found = numberedDomain(maker, fits) ?? countedDomain(spec, maker, plan, fits);
    const needsNoSample = !first || (found?.numbered && maker.bearsNumber);
    if (found && found.size > (best?.size ?? 0)) best = needsNoSample ? found : { ...found, sample };
    if (best && best.size >= PLENTY) break;
  }
  return best;
}
