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
  /** Another key of that object, if it has been drawn or an override gives its value. */
  sibling(key: string | undefined): unknown;
  /** The number of the whole value, and its outermost object as far as that is drawn. */
  readonly index: number;
  readonly record: Dictionary | undefined;
  /** When the newest of the records that this one refers to was made, or `-Infinity`. */
  notBefore(): number;
  /** Whether an earlier value for this place, or for one around it, was turned down. */
  readonly isRetry: boolean;
}

/** Writes one value. Later attempts are shorter or less usual. */
export type Text = (setting: Setting, attempt: number) => string;

/** A number that suits the other keys, if there is one. It gives way to the rules. */
export type Suggestion = (setting: Setting) => number | undefined;

/** What the user's options say about believable values. */
export interface Style {
  readonly lexicon: Lexicon;
  /** The time that dates are placed around, if one was given. */
  readonly now: number | undefined;
}

/** The numbers for something that all keys of an object share. A retry leaves that, and picks afresh. */
export function sharedRandom(setting: Setting, label: number, attempt: number): Random {
  return setting.isRetry ? setting.random : setting.aside(((setting.owner ^ label) + attempt) | 0);
}
