// Believable numbers for a key. Whoever asks for them still holds them to the rules.
import type { Range } from '../spec/range.ts';
import { derivedAmount } from './agreement/amounts.ts';
import { timelineFor } from './agreement/timeline.ts';
import type { Style, Suggestion } from './setting.ts';
import { ANCHOR, EDGE, SECOND, windowIn } from './time.ts';
import type { Hint, NumberStyle } from './types.ts';

/** A small number passes for a count, a code, a length of time or a position. */
const UNKNOWN: NumberStyle = { min: 1, max: 12, places: 0 };
/** A range up to this wide was chosen for the key, and a wider one only says what its type can hold. */
const CHOSEN = 1000;

/** The milliseconds in one unit of a time that is a number. JavaScript counts those, where the range lets it. */
function timeUnitOf({ words }: Hint, { max }: Range): number {
  return max < ANCHOR || words.some((word) => /^(unix|epoch|sec|seconds|exp|iat|nbf)$/.test(word)) ? SECOND : 1;
}

/** Numbers that the rules leave no room for give way to those near the rules' own least. */
function movedInto(range: Range, usual: NumberStyle): NumberStyle {
  if (range.min < usual.max || range.min <= 0) return usual;
  return { min: range.min, max: Math.min(range.max, range.min * 20), places: usual.places };
}

/** A rate that may be 1 at most is a share, and not a percentage. */
function asShare(suggest: Suggestion | undefined, { min, max }: NumberStyle): Suggestion {
  return (setting) => (suggest?.(setting) ?? setting.random.int(min, max)) / 100;
}

/** The everyday numbers of a key. */
export function numberStyle(hint: Hint, range: Range, style?: Style): NumberStyle | undefined {
  const { kind, about, words } = hint;
  if (kind?.date) {
    const [min, max] = windowIn(-EDGE, EDGE, style?.now ?? ANCHOR, kind.date).map((time) =>
      Math.floor(time / timeUnitOf(hint, range)),
    );
    return { min: min as number, max: max as number, places: 0 };
  }
  if (!kind?.number) {
    if (words.length === 0) return undefined;
    return range.max - range.min <= CHOSEN ? { ...range, places: 0 } : movedInto(range, UNKNOWN);
  }
  const [min, max] = (kind.scale && about?.subject[kind.scale]) || [kind.number.min, kind.number.max];
  return movedInto(range, { min, max, places: kind.isPercentage && range.max === 1 ? 2 : kind.number.places });
}

/** The number that a key's kind, or the keys beside it, make likely. */
export function suggestionFor(hint: Hint, range: Range, style: Style): Suggestion | undefined {
  const { kind } = hint;
  const usual = numberStyle(hint, range, style);
  if (!usual) return undefined;
  if (kind?.date) {
    const [timeline, unit] = [timelineFor(hint, style), timeUnitOf(hint, range)];
    return (setting) => Math.floor(timeline(setting, [usual.min * unit, usual.max * unit], SECOND) / unit);
  }
  const [derived, own] = [derivedAmount(hint, usual), kind?.suggest?.(hint, usual, style)];
  if (range.max === 1 && kind?.isPercentage) return asShare(own, usual);
  return derived && own ? (setting) => derived(setting) ?? own(setting) : (derived ?? own);
}
