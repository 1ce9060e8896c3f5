import type { Random } from '../../random/random.ts';
import type { Format } from '../../spec/types.ts';

/** Lower-case ASCII words for the parts of a format that people choose. */
export interface Words {
  word(): string;
  /** The part of an e-mail address before the `@`. It never ends in a digit. */
  mailbox(): string;
  /** The scheme of a URL whose schema leaves it open, if it is not the web's. */
  readonly scheme?: string | undefined;
  /** The path of a URL, with its first slash. An origin has none. */
  path(): string;
  /** A time, in milliseconds. */
  time(): number;
}

/** How to construct one of Joi's string formats. */
export interface FormatBuilder {
  /** Patterns that together are the format. Nothing else is needed for it. */
  readonly exactly?: readonly RegExp[];
  /** An everyday text that Joi is sure to accept. */
  make?(random: Random, words: Words): string;
  /** Whether Joi has to check what `make` gives after all. */
  readonly unsure?: boolean;
  /** Whether a text stays valid in upper and in lower case. */
  readonly caseless?: boolean;
  /** The same with a number in it, so that different numbers give different texts. */
  numbered?(random: Random, words: Words, index: number): string;
  /** How many numbers `numbered` takes, if there is an end to them. */
  readonly capacity?: number;
  /** Patterns for when `make` does not fit the other rules, the most everyday first. Joi checks their texts. */
  shapes?(): readonly (readonly RegExp[])[];
  /** Makes a text of one of the shapes satisfy what a pattern cannot say. */
  repair?(text: string): string;
  readonly shortest?: number;
  readonly longest?: number;
  /** No longer text is tried, though Joi might accept one. */
  readonly longestTried?: number;
}

export type BuilderFor = (format: Format) => FormatBuilder;
