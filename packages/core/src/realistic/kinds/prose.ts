// Forms that write about a record's subject, in the locale's language.

import { hashText } from '../../random/hash.ts';
import { DIGITS } from '../../text/alphabet.ts';
import { cached } from '../../util/memo.ts';
import { capital } from '../../util/text.ts';
import { fileOf } from '../agreement/file.ts';
import { cityName, placerFor } from '../agreement/place.ts';
import { LANGUAGES, type Language } from '../languages.ts';
import type { Lexicon } from '../lexicon.ts';
import { type Setting, sharedRandom } from '../setting.ts';
import { GENERAL } from '../subjects/index.ts';
import { HEALTH_NOTES } from '../subjects/life.ts';
import { optionsIn, type Writer, writersOf } from '../template.ts';
import type { Form, Hint, Kind } from '../types.ts';
import { ADJECTIVES, BRANDS, NOUNS } from '../vocabulary.ts';
import { joined, listed, made, mapped } from './kind.ts';

export const JOBS = `(Senior |Junior |Lead |||)(Software Engineer|Product Manager|Designer|Accountant|Data Analyst|Consultant|Sales Representative);
  (Marketing|Operations|Office|Account|Project|Customer Support) (Manager|Coordinator|Specialist|Assistant)`;
const THING = hashText('thing');

/** For addresses and identifiers, which are ASCII in every locale. */
export const latinNoun = made((random) => random.pick(NOUNS));
export const latinAdjective = made((random) => random.pick(ADJECTIVES));
export const slug = joined(latinAdjective, '-', latinNoun);

type Thing = readonly [name: string, category: string, price: number];

const things = new Map<string, readonly Thing[]>();

function thingsIn(text: string): readonly Thing[] {
  return optionsIn(text).map((option) => {
    const [name = '', category = '', price] = option.split('=');
    return [name, category, Number(price)];
  });
}

/** Finds the particular thing that a record is: the one in its name, or else one that all its keys share. */
export function thingFinder({ about, related }: Hint): (setting: Setting) => Thing | undefined {
  const text = about?.subject.things;
  if (!text) return () => undefined;
  const all = cached(things, text, () => thingsIn(text));
  return (setting) => {
    const name = setting.sibling(related.name);
    const shared = all[sharedRandom(setting, THING, 0).below(all.length)] as Thing;
    if (typeof name !== 'string' || name.includes(shared[0])) return shared;
    return all.find(([own]) => name.includes(own)) ?? shared;
  };
}

function slotsFor(lexicon: Lexicon, hint: Hint): (name: string) => Writer {
  const noun = hint.about?.noun ?? GENERAL.nouns;
  const thingOf = thingFinder(hint);
  const slots: Record<string, () => Writer> = {
    first: () => lexicon.phrase('person.first_name'),
    last: () => lexicon.phrase('person.last_name'),
    person: () => writerOf('{first} {last}', lexicon, hint),
    brand: () => (random) => random.pick(BRANDS),
    d: () => (random) => random.pick(DIGITS.slice(1)),
    noun: () => () => noun,
    Noun: () => () => capital(noun),
    job: () => writerOf(JOBS, lexicon, hint),
    health: () => writerOf(HEALTH_NOTES, lexicon, hint),
    thing: () => (_, setting) => thingOf(setting)?.[0] ?? capital(noun),
    kind: () => (_, setting) => thingOf(setting)?.[1] ?? 'General',
    name: () => (_, setting) => String(setting.sibling(hint.related.name) ?? thingOf(setting)?.[0] ?? `this ${noun}`),
    file: () => (_, setting) => {
      const { stem, type } = fileOf(setting, hint, 0);
      return `${stem}.${type.extension}`;
    },
    city: () => {
      const placer = placerFor(lexicon, hint);
      return (_, setting) => cityName(placer(setting, 0), lexicon);
    },
    otherCity: () => {
      const placer = placerFor(lexicon, hint);
      return (random, setting) => cityName(random.pick(placer(setting, 0).country.places), lexicon);
    },
  };
  return (name) => (slots[name] as () => Writer)();
}

function writerOf(templates: string, lexicon: Lexicon, hint: Hint): Writer {
  const writers = writersOf(templates, slotsFor(lexicon, hint));
  return (random, setting) => random.pick(writers)(random, setting);
}

/** A form for templates that are the same in every locale, as the values of a status are. */
export function written(templates: string | ((hint: Hint) => string)): Form {
  return (lexicon, hint) => {
    const write = writerOf(typeof templates === 'string' ? templates : templates(hint), lexicon, hint);
    return (setting) => write(setting.random, setting);
  };
}

const loremWord = listed('lorem.word');
const loremWords = (count: number): Form =>
  mapped(
    joined(
      loremWord,
      ...Array(count - 1)
        .fill([' ', loremWord])
        .flat(),
    ),
    capital,
  );

/** English templates, and in another language its own texts of some sort, or else filler in its script. */
export function inLanguage(templates: string | ((hint: Hint) => string), sort: keyof Language): Form {
  return (lexicon, hint) => {
    const own = lexicon.isEnglish ? templates : LANGUAGES[lexicon.language]?.[sort];
    const filler = sort === 'sentences' ? joined(loremWords(7), '.') : loremWords(sort === 'categories' ? 1 : 2);
    return (own ? written(own) : filler)(lexicon, hint);
  };
}

type TextField = 'names' | 'descriptions' | 'notes' | 'types' | 'categories' | 'tags' | 'statuses';

export const ofSubject =
  (field: TextField) =>
  ({ about }: Hint): string =>
    about?.subject[field] ?? GENERAL[field];

/** Up to so many sentences, each another. */
export function sentences(templates: (hint: Hint) => string, count: number): Form {
  return (lexicon, hint) => {
    const own = lexicon.isEnglish ? templates(hint) : LANGUAGES[lexicon.language]?.sentences;
    if (!own) return inLanguage('', 'sentences')(lexicon, hint);
    const writers = writersOf(own, slotsFor(lexicon, hint));
    return (setting) => {
      const { random } = setting;
      const start = random.below(writers.length);
      let text = (writers[start] as Writer)(random, setting);
      for (let i = 1; i < Math.min(count, writers.length); i++)
        text += ` ${writers[(start + i) % writers.length]?.(random, setting)}`;
      return text;
    };
  };
}

export const sentence = sentences(ofSubject('descriptions'), 1);
export const noun: Form = (lexicon, hint) =>
  (lexicon.isEnglish ? latinNoun : inLanguage('', 'categories'))(lexicon, hint);
export const twoWords: Form = (lexicon, hint) =>
  (lexicon.isEnglish ? joined(latinAdjective, ' ', latinNoun) : inLanguage('', 'titles'))(lexicon, hint);

/** A kind of text that is one of some templates. */
export function among(names: string, templates: string): Kind {
  return { names, isNamed: true, forms: [inLanguage(templates, 'categories')] };
}
