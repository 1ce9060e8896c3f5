// One object is one person. The names come from the object's own stream, so every key that needs them agrees on them
// without depending on which other keys there are.

import { fork, hashText } from '../random/hash.ts';
import type { Random } from '../random/random.ts';
import { BoundedMap, cached } from '../util/memo.ts';
import type { Hint } from './hint.ts';
import { ENGLISH, type Lexicon } from './lexicon.ts';
import type { Setting, Text } from './setting.ts';

const SEX = hashText('sex');
const FIRST = hashText('first name');
const LAST = hashText('last name');

export function isFemale(setting: Setting, hint: Hint): boolean {
  return setting.aside(fork(setting.owner, hint.group ^ SEX)).chance(0.5);
}

/** Picks from a list that Faker has by sex. Retries leave the person and pick afresh. */
export function bySex(lexicon: Lexicon, path: string, hint: Hint, label: number): Text {
  const [female, male] = [lexicon.list(path, 'female'), lexicon.list(path, 'male')];
  const same = female.length === male.length && female[0] === male[0];
  return (setting, attempt) => {
    const list = same || isFemale(setting, hint) ? female : male;
    const random =
      attempt > 0 || setting.isRetry ? setting.random : setting.aside(fork(setting.owner, hint.group ^ label));
    // `pick` meets lists of every kind, which makes it slower than this.
    return list[random.below(list.length)] as string;
  };
}

/** The person's first and last name: what the object holds, if it has them, as they may have been overridden. */
export function namesOf(lexicon: Lexicon, hint: Hint): [first: Text, last: Text] {
  const name = (path: string, label: number, key: string | undefined): Text => {
    const drawn = bySex(lexicon, path, hint, label);
    return (setting, attempt) => {
      const held = key === undefined ? undefined : setting.parent?.[key];
      return typeof held === 'string' && held ? held : drawn(setting, attempt);
    };
  };
  return [name('person.first_name', FIRST, hint.related.first), name('person.last_name', LAST, hint.related.last)];
}

const SPELLINGS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  ø: 'o',
  œ: 'oe',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  þ: 'th',
  ð: 'd',
};

export function toAscii(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text
    .normalize('NFD')
    .replace(/[^ -~]/gu, (char) => SPELLINGS[char] ?? SPELLINGS[char.toLowerCase()]?.toUpperCase() ?? '');
}

const handles = new BoundedMap<string, string>(10_000);

/** Spells words in lower-case ASCII letters, which leaves nothing of other scripts. A person's keys ask for the same word in a row. */
function handleMaker(): (word: string) => string {
  let [last, handle] = ['', ''];
  const spell = (): string =>
    toAscii(last)
      .toLowerCase()
      .replace(/[^a-z]/g, '')
      .slice(0, 19);
  return (word) => {
    if (word === last) return handle;
    last = word;
    handle = handles.get(word) ?? cached(handles, word, spell);
    return handle;
  };
}

const [firstHandle, lastHandle] = [handleMaker(), handleMaker()];

/** The person's names joined as in an address or a username. Later attempts are shorter. */
export function loginOf(lexicon: Lexicon, hint: Hint, separators: readonly string[]): Text {
  const [first, last] = namesOf(lexicon, hint);
  const [latinFirst, latinLast] = namesOf(ENGLISH, { ...hint, related: {} });
  const join = (random: Random, a: string, b: string, attempt: number): string => {
    if (attempt > 2) return `${a[0]}${b}`.slice(0, random.int(2, 8));
    return attempt === 2 ? `${a[0]}${b}` : a + random.pick(separators) + b;
  };
  return (setting, attempt) => {
    const a = firstHandle(first(setting, 0)) || firstHandle(latinFirst(setting, 0));
    return join(setting.random, a, lastHandle(last(setting, 0)) || lastHandle(latinLast(setting, 0)), attempt);
  };
}
