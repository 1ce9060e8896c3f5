// Texts with more bytes than characters, for a spec that limits both.
import { wholeEnds } from '../../spec/range.ts';
import { LOWER } from '../../text/alphabet.ts';
import type { TextMaker } from './maker.ts';
import type { Requirements } from './requirements.ts';

/** Letters of one, two and three bytes in UTF-8. The wider ones have no case, and are in every normal form. */
const LETTERS = [LOWER, 'אבגדהוזחט', '山川田中本木水'];

export function byBytes(needs: Requirements): TextMaker[] {
  const [fewest, most] = wholeEnds(needs.spec.bytes, 1);
  if (needs.spec.utf8 || fewest <= needs.max) return [];
  const make: TextMaker['make'] = ({ random }, _, min, max) => {
    const length = random.int(Math.min(max, Math.max(min, Math.ceil(fewest / 3))), max);
    let extra = random.int(fewest, Math.max(fewest, Math.min(most, length * 3))) - length;
    const letters = Array.from({ length }, () => {
      const wider = Math.min(extra, 2);
      extra -= wider;
      return random.pick(LETTERS[wider] as string);
    });
    return needs.fitted(letters.join(''));
  };
  return [{ make, tries: 3, proven: needs.unproven.length === 0 }];
}
