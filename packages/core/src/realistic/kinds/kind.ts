// The parts that the tables of kinds are put together from.
import type { Random } from '../../random/random.ts';
import type { Form, Kind, NumberStyle } from '../types.ts';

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

/** A kind of whole number that is mostly small. */
export function small(names: string, min: number, max: number): Kind {
  return { names, number: whole(min, max), suggest: mostlySmall };
}
