import type { Random } from '../../random/random.ts';
import type { DateStyle, Hint, NumberStyle } from '../hint.ts';
import type { Lexicon } from '../lexicon.ts';
import type { Numbering } from '../numbering.ts';
import type { Style, Suggestion, Text } from '../setting.ts';

/** One way to write a kind of value, such as a country's name or its code. */
export type Form = (lexicon: Lexicon, hint: Hint) => Text;

/** What keys of some names usually hold. */
export interface Kind {
  /** The words in such keys, in lower case and without separators. The first is the kind's name. */
  readonly names: string;
  /** What it is to the keys that it has to agree with (`../keys/relate.ts`). */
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

/** A form that draws from Faker's data. */
export function listed(path: string, part?: string): Form {
  return (lexicon) => {
    const phrase = lexicon.phrase(path, part);
    return (setting) => phrase(setting.random);
  };
}

/** A form that needs no words. */
export function made(make: (random: Random) => string): Form {
  return () => (setting) => make(setting.random);
}

export function oneOf(...texts: string[]): Form {
  return made((random) => random.pick(texts));
}

/** Forms and fixed texts, one after another. */
export function joined(...parts: (Form | string)[]): Form {
  return (lexicon, hint) => {
    const texts = parts.map((part) => (typeof part === 'string' ? part : part(lexicon, hint)));
    return (setting, attempt) => {
      let whole = '';
      for (const text of texts) whole += typeof text === 'string' ? text : text(setting, attempt);
      return whole;
    };
  };
}

export function mapped(form: Form, change: (text: string) => string): Form {
  return (lexicon, hint) => {
    const text = form(lexicon, hint);
    return (setting, attempt) => change(text(setting, attempt));
  };
}

export function whole(min: number, max: number): NumberStyle {
  return { min, max, places: 0 };
}

/** Small numbers are the most common, and large ones are round. */
export const mostlySmall: NonNullable<Kind['suggest']> =
  (_, { min, max }) =>
  ({ random }) => {
    const number = min + (max - min) * random.float() ** 2;
    return number < 1000 ? number : Number(number.toPrecision(number < 10_000 ? 2 : 3));
  };

/** A kind of number that is nearly always one of a few. */
export function usually(...numbers: number[]): Pick<Kind, 'number' | 'suggest'> {
  const places = numbers.every(Number.isInteger) ? 0 : 2;
  return {
    number: { min: Math.min(...numbers), max: Math.max(...numbers), places },
    suggest: () => (setting) => setting.random.pick(numbers),
  };
}

export function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A kind of whole number that is mostly small. */
export function small(names: string, min: number, max: number): Kind {
  return { names, number: whole(min, max), suggest: mostlySmall };
}
