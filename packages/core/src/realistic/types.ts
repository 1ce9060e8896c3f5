// What the tables are written in, and what they are told of a value. It imports no table.
import type { Dictionary } from '../util/values.ts';
import type { Lexicon } from './lexicon.ts';
import type { Numbering } from './numbering.ts';
import type { Setting, Style, Suggestion, Text } from './setting.ts';
import type { About } from './subjects/subject.ts';

export interface NumberStyle {
  readonly min: number;
  readonly max: number;
  readonly places: number;
}

/** In years from now. */
export interface DateStyle {
  readonly from: number;
  readonly to: number;
  readonly days?: boolean;
}

/** What a seeder knows of the records that one refers to. */
export interface Lineage {
  /** The keys that refer to those whose times are known. */
  readonly keys: readonly string[];
  /** When the newest was made. */
  notBefore(record: Dictionary): number;
  /** For each key that refers to one, how to find it. */
  readonly related: ReadonlyMap<string, (record: Dictionary) => unknown>;
  /** Throws if `related` has yet to be read from the database. The seeder then reads it, and draws the record again. */
  needRelated(): void;
  /** Calls the user's function for one place in a record, unless that was done before the record had to be drawn again. */
  callOnce(index: number, stream: number, call: () => unknown): unknown;
}

/** What options and seeders say about a value and those inside it. */
export interface Guidance {
  /** Equal for guidance that gives the same values. */
  readonly id: string;
  readonly keys?: ReadonlyMap<string, Guidance> | undefined;
  readonly weights?: Readonly<Record<string, number>> | undefined;
  /** Picks one of the listed values, or leaves that to chance. */
  readonly choose?: ((setting: Setting) => unknown) | undefined;
  /** Other keys that have to be drawn first. */
  readonly follows?: readonly string[] | undefined;
  /** Whether an override or `unique` decides the value. */
  readonly leads?: boolean | undefined;
  /** For a whole record. */
  readonly isSubjectGiven?: boolean | undefined;
  readonly lineage?: Lineage | undefined;
}

/** What is known of a value from its name and its place. */
export interface Hint {
  /** Equal for hints that give the same values. */
  readonly id: string;
  readonly key: string | undefined;
  readonly words: readonly string[];
  readonly kind: Kind | undefined;
  /** What the value is about: an object itself, and anything else as a part of its record. */
  readonly about: About | undefined;
  /** Tells the people or places of one object apart. */
  readonly group: number;
  /** The keys that it has to agree with, by what they are to it. */
  readonly related: Readonly<Record<string, string | undefined>>;
  readonly hasRelated: boolean;
  /** The times that it comes after, and before. */
  readonly after: readonly string[];
  readonly before: readonly string[];
  /** The keys to draw before it. */
  readonly follows: readonly string[];
  /** The word for what has happened, and for a status the stage that the record's dates say it has reached. */
  readonly event: string | undefined;
  readonly reached: number;
  readonly isFlag: boolean;
  /** Whether the value is a whole record with a name of its own, or is to be a key. */
  readonly isRecord: boolean;
  readonly isKey: boolean;
  readonly guidance: Guidance | undefined;
}

/** One way to write a kind of value, such as a country's name or its code. */
export type Form = (lexicon: Lexicon, hint: Hint) => Text;

/** What keys of some names usually hold. */
export interface Kind {
  /** The words in such keys, in lower case and without separators. The first is the kind's name. */
  readonly names: string;
  /** What it is to the keys that it has to agree with (`keys/relate.ts`). */
  readonly role?: string;
  /** Whether its `name` is a value of the kind itself, as a city's is. */
  readonly isNamed?: boolean;
  /** The most natural first. The first that the rules allow is used. */
  readonly forms?: readonly Form[];
  readonly number?: NumberStyle;
  /** The field of a subject that has a better range for the number. */
  readonly scale?: 'price' | 'duration' | 'capacity' | 'weight' | 'height' | 'age';
  readonly isPercentage?: boolean;
  /** Picks numbers otherwise than evenly. */
  readonly suggest?: (hint: Hint, usual: NumberStyle, style: Style) => Suggestion | undefined;
  readonly date?: DateStyle;
  /** Puts a number into a text, where appending it would spoil the text. */
  readonly numbered?: Numbering;
  /** Whether real values have numbers in them too, so that unique ones are numbered from the first on. */
  readonly bearsNumber?: boolean;
  /** The characters of a code or a secret, which takes any length that the rules ask for and never holds words. */
  readonly alphabet?: string;
  /** Whether a longer text is made of more sentences. */
  readonly isProse?: boolean;
  /** What sets the kind apart from a web page when the schema asks for a URI. */
  readonly link?: { readonly scheme?: string; readonly path: Form };
}
