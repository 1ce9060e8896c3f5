import type { Language } from '../../text/language.ts';
import type { Run } from '../state/run.ts';

/** One way to make texts for a string spec. */
export interface TextMaker {
  /** A text that satisfies the patterns, or `undefined`. Its length and the excluded values are the caller's to test. */
  make(run: Run, attempt: number, min: number, max: number): string | undefined;
  readonly tries: number;
  /** Whether its texts are known to be in the spec's formats. */
  readonly proven: boolean;
  /** The same with a number in it, so that different numbers give different texts. */
  readonly numbered?: ((run: Run, index: number, attempt: number) => string | undefined) | undefined;
  /** Whether its numbered texts are as believable as its others, as e-mail addresses are. */
  readonly bearsNumber?: boolean;
  /** How many numbers `numbered` takes, if there is an end to them. */
  readonly capacity?: number | undefined;
  /** All the texts that it can make, if it is an automaton. */
  readonly language?: () => Language | undefined;
}

/** Past this length a text is spelled out directly, if it can be: an automaton needs memory for each character. */
export const LONG = 20_000;
