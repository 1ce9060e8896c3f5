import type { Chance, Generators, SizeLimits } from '../../options/types.ts';
import type { Lexicon } from '../../realistic/lexicon.ts';

/** The options that shape compiled nodes. */
export interface Policy {
  /** Felicity's habits: default functions are called, each item comes in order, `single()` is always bare. */
  readonly felicity: boolean;
  readonly chance: Required<Chance>;
  readonly generators: Generators | undefined;
  readonly limits: Required<SizeLimits>;
  readonly lexicon: Lexicon;
  /** The time that dates are placed around, if one was given. */
  readonly now: number | undefined;
}
