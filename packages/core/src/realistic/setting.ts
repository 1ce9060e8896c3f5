import type { Random } from '../random/random.ts';
import type { Dictionary } from '../util/values.ts';
import type { Lexicon } from './lexicon.ts';

/** All that a believable value may depend on, besides its key's name. */
export interface Setting {
  /** At the start of the value's own stream. */
  readonly random: Random;
  /** The numbers of another stream, without losing one's place in `random`. */
  aside(stream: number): Random;
  /** The stream of the object that the value belongs to, which all its keys can consult. */
  readonly owner: number;
  /** That object, with the keys drawn so far. */
  readonly parent: Dictionary | undefined;
  /** Whether an earlier value for this place, or for one around it, was turned down. */
  readonly isRetry: boolean;
}

/** Writes one value. Later attempts are shorter or less usual. */
export type Text = (setting: Setting, attempt: number) => string;

/** What the user's options say about believable values. */
export interface Style {
  readonly lexicon: Lexicon;
  /** The time that dates are placed around, if one was given. */
  readonly now: number | undefined;
}
