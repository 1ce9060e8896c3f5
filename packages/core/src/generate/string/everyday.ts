// Makers of believable texts, which are then held to the rules. Each gives none where it would not suit.
import { afterPrefix, beforeSuffix, fixedEnd } from '../../realistic/affix.ts';
import { calendarText, layoutFor } from '../../realistic/calendar.ts';
import { type Believable, believableTexts, filler, timeFor, wordsFor } from '../../realistic/text.ts';
import type { Hint } from '../../realistic/types.ts';
import { parse, spanOf } from '../../regex/pattern.ts';
import type { Pattern } from '../../spec/types.ts';
import type { FormatBuilder } from '../../text/formats/types.ts';
import { spellerOf } from '../../text/speller.ts';
import type { Policy } from '../draw/policy.ts';
import type { Run } from '../state/run.ts';
import { LONG, type TextMaker } from './maker.ts';
import type { Requirements } from './requirements.ts';

/** A format's own everyday text, such as an e-mail address of the object's person. */
export function fromFormat(format: FormatBuilder, needs: Requirements, hint: Hint, policy: Policy): TextMaker[] {
  const { make, numbered, capacity } = format;
  if (!make) return [];
  const words = wordsFor(hint, policy);
  const maker: TextMaker = {
    make: (run, attempt) => needs.fitted(make(run.random, words(run, attempt))),
    numbered: numbered && ((run, index, attempt) => needs.fitted(numbered(run.random, words(run, attempt), index))),
    capacity,
    bearsNumber: true,
    tries: 4,
    proven: needs.unproven.every(
      (other) => other === format && !format.unsure && (!needs.spec.casing || format.caseless),
    ),
  };
  return needs.shareOf(maker) > 0 ? [maker] : [];
}

function makerOf(text: Believable, needs: Requirements): TextMaker {
  return {
    make: (run, attempt) => needs.fitted(text.make(run, attempt)),
    numbered: (run, index, attempt) => needs.fitted(text.numbered(run, index, attempt)),
    capacity: text.capacity,
    bearsNumber: text.bearsNumber,
    tries: 12,
    proven: true,
  };
}

/** What the key's name suggests, in the form that fits best. */
export function fromName(needs: Requirements, hint: Hint, policy: Policy): TextMaker[] {
  const isNarrow = needs.patterns.length > 0 || needs.min > 1 || needs.max < 40;
  let best: { maker: TextMaker; share: number; named: boolean } | undefined;
  for (const text of believableTexts(hint, policy, isNarrow)) {
    // A form that fits now and then will do, unless another natural one fits more often and so needs fewer attempts.
    if (best?.named && best.share >= 0.25 && !text.natural) break;
    const maker = makerOf(text, needs);
    const share = needs.shareOf(maker, !text.natural);
    const [least, enough] = text.named ? [0, 0.75] : [0.2, 0.6];
    if (share > (best?.share ?? least)) best = { maker, share, named: text.named };
    if (share >= enough || (best && text.last)) break;
  }
  return best ? [best.maker] : [];
}

/** A real date or time, for patterns that have the shape of one. */
export function fromCalendar(
  patterns: readonly Pattern[],
  needs: Requirements,
  hint: Hint,
  policy: Policy,
): TextMaker[] | undefined {
  const shaped = patterns.filter(({ regex }) => /\d|\\d/.test(regex.source));
  if (shaped.length === 0) return undefined;
  const shortest = Math.max(...shaped.map(({ regex }) => spanOf(parse(regex).alternatives).min));
  const layout = layoutFor(shortest, (text) => needs.matches(text));
  if (!layout) return undefined;
  const text = calendarText(layout, hint, timeFor(hint, policy));
  return [{ make: (run, attempt) => needs.fitted(text(run, attempt)), tries: 12, proven: true }];
}

/** The rest of a text whose pattern fixes only its start or its end. */
export function fromFixedEnd({ regex }: Pattern, needs: Requirements, hint: Hint, policy: Policy): TextMaker[] {
  const parsed = parse(regex);
  const end = fixedEnd(parsed);
  if (!end) return [];
  const speller = spellerOf(parsed, needs.rules);
  const words = wordsFor(hint, policy);
  const isEmail = needs.spec.formats.some(({ name }) => name === 'email');
  const whole = (run: Run, attempt: number, min: number, max: number): string => {
    const part = speller(run.random, 1);
    if (end === 'end') return beforeSuffix(part, words(run, attempt), isEmail);
    return afterPrefix(part, run, words(run, attempt), Math.min(max - part.length, Math.max(min - part.length, 24)));
  };
  const numbered: TextMaker['numbered'] = (run, index, attempt) =>
    needs.fitted(whole(run, attempt, needs.min, needs.max - 8) + index);
  return [
    {
      make: (run, attempt, min, max) => (min > LONG ? undefined : needs.fitted(whole(run, attempt, min, max))),
      numbered: end === 'start' ? numbered : undefined,
      tries: 3,
      proven: needs.unproven.length === 0,
    },
  ];
}

/** Words that run to the length that is asked for. */
export function fromFiller(needs: Requirements, hint: Hint, policy: Policy): TextMaker[] {
  const maker: TextMaker = {
    make: (run, _, min, max) => needs.fitted(filler(hint, policy, run, min, max)),
    tries: 2,
    proven: true,
  };
  const isWorthIt =
    needs.patterns.length === 0 || (needs.min <= Math.min(needs.max, 1000) && needs.shareOf(maker) > 0.5);
  return isWorthIt ? [maker] : [];
}
