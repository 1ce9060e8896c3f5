// One object is one person. The names come from the object's own stream, unless the keys that have a value say otherwise.
import { hashText } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';
import { cached } from '../../util/memo.ts';
import { handleMaker } from '../ascii.ts';
import { ENGLISH, type Lexicon } from '../lexicon.ts';
import { type Setting, sharedRandom, type Text } from '../setting.ts';
import type { Hint } from '../types.ts';

const SEX = hashText('sex');
const FIRST = hashText('first name');
const LAST = hashText('last name');

const FEMALE =
  /^(f|w|female|wom[ae]n|girl|she.*|mrs|ms|miss|madame?|mme|mlle|frau|weiblich|fem(me|inino|enino|minile)|mujer|sra|donna|vrouw|kvin\w+|kobieta|benyw|ina|ženski|ayol|女性?|หญิง|عورت|مێ|އަންހެން)\.?$/i;
const MALE =
  /^(m|male|m[ae]n|boy|he(\/.*)?|mr|sir|monsieur|herr|männlich|homme|masc\w+|hombre|sr|uomo|mand?n?|mężczyzna|gwryw|vira|moški|erkak|男性?|ชาย|مرد|نێر|ފިރިހެން)\.?$/i;

/** Whether a gender or a salutation is a woman's, if it tells. */
export function saysFemale(value: unknown): boolean | undefined {
  if (typeof value !== 'string') return undefined;
  return FEMALE.test(value) || (MALE.test(value) ? false : undefined);
}

// `split` takes several times as long as these.
const firstWord = (text: string): string => (text.includes(' ') ? text.slice(0, text.indexOf(' ')) : text);
const lastOfSeveralWords = (text: string): string => (text.includes(' ') ? text.slice(text.lastIndexOf(' ') + 1) : '');

const sexes = new WeakMap<Lexicon, Map<string, boolean | undefined>>();

function isWomansName(lexicon: Lexicon, name: unknown): boolean | undefined {
  if (typeof name !== 'string') return undefined;
  const known = cached(sexes, lexicon, () => {
    const all = new Map<string, boolean | undefined>(
      lexicon.list('person.first_name', 'female').map((one) => [one, true]),
    );
    for (const one of lexicon.list('person.first_name', 'male')) all.set(one, all.has(one) ? undefined : false);
    return all;
  });
  return known.get(firstWord(name));
}

/** What the other keys say of the person's sex. */
export function knownAsFemale(setting: Setting, lexicon: Lexicon, { related }: Hint): boolean | undefined {
  const { gender, salutation, firstname, fullname } = related;
  const said = saysFemale(setting.sibling(gender)) ?? saysFemale(setting.sibling(salutation));
  return said ?? isWomansName(lexicon, setting.sibling(firstname) ?? setting.sibling(fullname));
}

export function isFemale(setting: Setting, lexicon: Lexicon, hint: Hint): boolean {
  const known = hint.hasRelated ? knownAsFemale(setting, lexicon, hint) : undefined;
  return known ?? setting.aside(setting.owner ^ hint.group ^ SEX).chance(0.5);
}

/** Picks from a list that Faker has by sex. Retries leave the person and pick afresh. */
export function bySex(lexicon: Lexicon, path: string, hint: Hint, label: number): Text {
  const [female, male] = [lexicon.list(path, 'female'), lexicon.list(path, 'male')];
  const same = female.length === male.length && female[0] === male[0];
  const { gender, salutation, firstname, fullname } = hint.related;
  const own = { ...hint, hasRelated: Boolean(gender ?? salutation ?? firstname ?? fullname) };
  const stream = hint.group ^ label;
  return (setting, attempt) => {
    const list = same || isFemale(setting, lexicon, own) ? female : male;
    // `pick` meets lists of every kind, which makes it slower than this.
    return list[sharedRandom(setting, stream, attempt).below(list.length)] as string;
  };
}

/** The person's first and last name: what the object holds, if it has them, as they may have been overridden. */
export function namesOf(lexicon: Lexicon, hint: Hint): [first: Text, last: Text] {
  const { firstname, lastname, fullname } = hint.related;
  const name = (path: string, label: number, key: string | undefined, wordOf: (whole: string) => string): Text => {
    const drawn = bySex(lexicon, path, hint, label);
    if (key === undefined && fullname === undefined) return drawn;
    return (setting, attempt) => {
      const held = setting.sibling(key);
      if (typeof held === 'string' && held) return held;
      const whole = attempt === 0 ? setting.sibling(fullname) : undefined;
      return (typeof whole === 'string' && wordOf(whole)) || drawn(setting, attempt);
    };
  };
  return [
    name('person.first_name', FIRST, firstname, firstWord),
    name('person.last_name', LAST, lastname, lastOfSeveralWords),
  ];
}

const [firstHandle, lastHandle] = [handleMaker(), handleMaker()];

/** The person's names joined as in an address or a username. Later attempts are shorter. */
export function loginOf(lexicon: Lexicon, hint: Hint, separators: readonly string[]): Text {
  const [first, last] = namesOf(lexicon, hint);
  const [latinFirst, latinLast] = namesOf(ENGLISH, { ...hint, related: {} });
  const join = (random: Random, a: string, b: string, attempt: number): string => {
    if (attempt > 2) return `${a[0]}${b}`.slice(0, random.int(2, 8));
    return attempt === 2 ? `${a[0]}${b}` : a + separators[random.below(separators.length)] + b;
  };
  return (setting, attempt) => {
    const a = firstHandle(first(setting, 0)) || firstHandle(latinFirst(setting, 0));
    return join(setting.random, a, lastHandle(last(setting, 0)) || lastHandle(latinLast(setting, 0)), attempt);
  };
}
