import type { Chance, Generators, SizeLimits } from '../../options/types.ts';
import type { Style } from '../../realistic/setting.ts';

/** The options that shape compiled nodes. */
export interface Policy extends Style {
  /** Felicity's habits: default functions are called, each item comes in order, `single()` is always bare. */
  readonly felicity: boolean;
  readonly chance: Required<Chance>;
  /** Which of those the user left alone, so that a key's name may change them. */
  readonly followsOdds: Readonly<Record<'optional' | 'allowed' | 'default', boolean>>;
  readonly generators: Generators | undefined;
  readonly limits: Required<SizeLimits>;
}
