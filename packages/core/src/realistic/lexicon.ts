import type { Random } from '../random/random.ts';
import { UPPER } from '../text/alphabet.ts';
import { BoundedMap, cached, numberOf, once } from '../util/memo.ts';
import { type Dictionary, isPlainObject, reach } from '../util/values.ts';
import { data } from './data/english.ts';

/** A Faker locale definition such as `de`, several to fall back through, or a Faker instance. */
export type Locale = object | readonly object[];

export type Phrase = (random: Random) => string;

/** Where the data is for those of Faker's methods that its templates call. The first path with any data is used. */
const METHODS: Record<string, readonly string[]> = {
  'location.city': ['location.city_name', 'location.city_pattern'],
  'location.street': ['location.street_name', 'location.street_pattern'],
  'location.zipCode': ['location.postcode'],
};

/** The entries in which `#` is a digit, `!` one from 2 to 9, and `?` a letter. */
const SYMBOLIC = /postcode|zipCode|building_?number|secondary_?address|street_?address|phone_number/i;

const english = once((): object => JSON.parse(data));

function metadataOf(locales: readonly object[], field: string): string | undefined {
  return locales.map((locale) => reach(locale, ['metadata', field])).find((value) => typeof value === 'string');
}

/** The words of some Faker locales, with English behind them. */
export class Lexicon {
  readonly id: string;
  /** Whether the user chose it. */
  readonly isGiven: boolean;
  readonly language: string;
  readonly isEnglish: boolean;
  readonly isLatin: boolean;
  /** The country that its records are in. */
  readonly country: string;
  private readonly locales: readonly object[];
  private readonly lists = new Map<string, readonly string[]>();
  private readonly phrases = new Map<string, Phrase | null>();

  constructor(id: string, locales: readonly object[]) {
    this.id = id;
    this.locales = locales;
    this.isGiven = locales.length > 0;
    this.language = metadataOf(locales, 'language') ?? 'en';
    this.isEnglish = this.language === 'en';
    this.isLatin = (metadataOf(locales, 'script') ?? 'Latn') === 'Latn';
    const likely = (): string | undefined => (this.isEnglish ? 'US' : new Intl.Locale(this.language).maximize().region);
    this.country = metadataOf(locales, 'country') ?? likely() ?? 'US';
  }

  /** Whether the locale has an entry in its own language. */
  has(path: string): boolean {
    const isOwn = (locale: object): boolean => (metadataOf([locale], 'language') ?? this.language) === this.language;
    return this.entry(path, this.locales.filter(isOwn)) !== undefined;
  }

  /** The entry at a path in the first locale that has one. */
  private entry(path: string, locales = [...this.locales, english()]): unknown {
    const paths = METHODS[path] ?? [path, path.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)];
    for (const locale of locales) {
      const found = paths
        .map((one) => reach(locale, one.split('.')))
        .find((entry) => entry && Object.keys(entry).length > 0);
      if (found) return found;
    }
    return undefined;
  }

  /** The texts at a path. `part` picks a field of each item, or a group such as `female`, which is joined by `generic`. */
  list(path: string, part?: string): readonly string[] {
    return cached(this.lists, `${path}/${part}`, () => textsIn(this.entry(path), part));
  }

  /** Draws from the texts at a path, with their templates filled in. Those that cannot be filled in are left out. */
  phrase(path: string, part?: string): Phrase {
    return this.compile(path, part, 0) ?? (this.isGiven ? ENGLISH.phrase(path, part) : () => '');
  }

  private compile(path: string, part: string | undefined, depth: number): Phrase | undefined {
    if (depth > 6) return undefined;
    const make = (): Phrase | null => {
      const texts = this.list(path, part);
      const symbolic = SYMBOLIC.test(path);
      if (!symbolic && !texts.some((text) => text.includes('{{')))
        return texts.length > 0 ? (random) => random.pick(texts) : null;
      const options = texts.flatMap((text) => this.template(text, symbolic, depth) ?? []);
      return options.length > 0 ? (random) => random.pick(options)(random) : null;
    };
    return cached(this.phrases, `${path}/${part}`, make) ?? undefined;
  }

  private template(text: string, symbolic: boolean, depth: number): Phrase | undefined {
    const parts = text.split(/\{\{(.*?)\}\}(?!\))/).map((piece, i): Phrase | undefined => {
      if (i % 2 === 0) return symbolic && /[#!?]/.test(piece) ? symbols(piece) : () => piece;
      return piece.startsWith('number.int')
        ? (random) => String(random.int(1, 9))
        : this.compile(piece, undefined, depth + 1);
    });
    if (parts.includes(undefined)) return undefined;
    return (random) => {
      let whole = '';
      for (const part of parts as Phrase[]) whole += part(random);
      return whole;
    };
  }
}

function symbols(pattern: string): Phrase {
  return (random) => {
    let text = '';
    for (const char of pattern) {
      if (char === '#') text += random.int(text ? 0 : 1, 9);
      else text += char === '!' ? random.int(2, 9) : char === '?' ? random.pick(UPPER) : char;
    }
    return text;
  };
}

function textsIn(entry: unknown, part: string | undefined): string[] {
  if (typeof entry === 'string') return [entry];
  if (Array.isArray(entry) && entry.every((item) => typeof item === 'string')) return entry.slice();
  if (Array.isArray(entry))
    return entry.flatMap((item) => textsIn(isPlainObject(item) ? item[part ?? 'value'] : item, undefined));
  if (!isPlainObject(entry)) return [];
  const own = part ? textsIn(entry[part], undefined).concat(textsIn(entry.generic, undefined)) : [];
  return own.length > 0 ? own : Object.values(entry).flatMap((group) => textsIn(group, undefined));
}

export const ENGLISH: Lexicon = new Lexicon('en', []);

const lexicons = new BoundedMap<string, Lexicon>(100);

export function lexiconOf(locale: Locale | undefined): Lexicon {
  if (!locale) return ENGLISH;
  const locales = [locale].flat().map((one) => ((one as Dictionary).rawDefinitions ?? one) as object);
  const id = locales.map(numberOf).join();
  return cached(lexicons, id, () => new Lexicon(id, locales));
}
