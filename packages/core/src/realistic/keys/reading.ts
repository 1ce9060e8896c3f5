// What one key is, by its name, the type of its value and the subject of its record.
import { BoundedMap, cached } from '../../util/memo.ts';
import { stageOfWord } from '../agreement/stages.ts';
import { kindNamed } from '../kinds/index.ts';
import { timeKindOf } from '../kinds/times.ts';
import { GENERAL, isVagueNoun, subjectNamed } from '../subjects/index.ts';
import type { About } from '../subjects/subject.ts';
import type { Kind } from '../types.ts';
import { singular, wordsOf } from './words.ts';

export type ValueType = 'string' | 'number' | 'date' | 'boolean' | 'object' | 'any';

export interface Reading {
  readonly words: readonly string[];
  readonly kind: Kind | undefined;
  /** The words that do not name the kind, such as `billing`. */
  readonly qualifier: readonly string[];
  /** The subject that the key names itself, as `productName` and `customer` do. */
  readonly about: About | undefined;
  /** Which end of a pair it is, and what the two have in common. */
  readonly side: 'low' | 'high' | undefined;
  readonly stem: string;
  /** The word for what has happened, as in `deletedAt` and `isDeleted`. */
  readonly event: string | undefined;
  readonly isFlag: boolean;
}

const set = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));
const LOW = set(
  'min low lower lowest from start starts started starting begin begins beginning since after open opening opens checkin pickup departure depart effective',
);
const HIGH = set(
  'max high upper highest to end ends ended ending finish until till before close closing closes checkout dropoff arrival arrive return',
);
const ONLY_IN_TIMES = set(
  'open opening opens close closing closes pickup dropoff departure depart arrival arrive return effective checkin checkout',
);
const IN_STEM = set('date time at on datetime timestamp');
/** These say how a value is written or held, and not what it is. */
const NOISE = set(
  'str string text value val info data list array arr json html raw en field input obj object optional confirmation',
);
const FLAG_STARTS = set('is has can should allow was use show enable');
const COUNTING = set('number count total');
/** Records are called these, while a key that is does not hold a record's name. */
const ONLY_RECORDS = set(
  `form request visit goal register registration signup return line case session match part schedule availability activity log right
  purchase delivery shipping attendance checkout sale leave entry test application stay mark result grade treatment training complaint work home`,
);

const ofKind = (name: string): Kind => kindNamed(name) as Kind;

function suits(kind: Kind, type: ValueType): boolean {
  if (type === 'number') return kind.number !== undefined;
  return type === 'date' ? kind.date !== undefined : type !== 'boolean';
}

/** `dateOfBirth` is read as `birthDate`, `pricePerNight` as `price`, and `checkIn` as one word. */
function inUsualOrder(given: readonly string[]): string[] {
  const joined = given
    .join(' ')
    .replace(/\b(check|pick|drop|sign|log) (in|out|up|off)\b/g, '$1$2')
    .replace(/\blong (?=[a-z])/, 'lengthy ')
    .replace(/^(?:total )?(?:number|count) (?!plate)(?:of )?([a-z].*)/, '$1 count');
  const [, head, link, tail] = /^(.+?) (of|for|per) (.+)$/.exec(joined) ?? [];
  const words = (
    head ? (link === 'per' && !kindNamed(`per${tail}`) ? head : link === 'per' ? joined : `${tail} ${head}`) : joined
  ).split(' ');
  while (endsInNoise(words)) words.pop();
  return words;
}

/** The `text` of `reviewText` adds nothing, nor does the `amount` of `vatAmount`, while that of `editedText` does. */
function endsInNoise(words: readonly string[]): boolean {
  const [before, last = ''] = [singular(words.at(-2) ?? ''), words.at(-1)];
  if (words.length < 2 || kindNamed(words.slice(-2).join(''))) return false;
  if (last === 'url' || last === 'link')
    return kindNamed(before)?.link !== undefined && kindNamed(before)?.numbered !== undefined;
  if (last === 'amount') return kindNamed(before)?.suggest !== undefined && kindNamed(before)?.role !== 'total';
  const isTelling = last === 'text' || last === 'info';
  return NOISE.has(last) && (!isTelling || kindNamed(before) !== undefined || subjectNamed(before) !== undefined);
}

/** The last word that names a subject. A `leaveApplication` is a leave. */
export function aboutIn(words: readonly string[]): About | undefined {
  const last = lastSubjectIn(words);
  const isVague = last && isVagueNoun(last.noun) && !/^(item|line)$/.test(last.noun);
  return (isVague && lastSubjectIn(words.filter((word) => singular(word) !== last.noun))) || last;
}

function lastSubjectIn(words: readonly string[]): About | undefined {
  for (let end = words.length; end > 0; end--) {
    for (const start of [end - 2, end - 1].filter((one) => one >= 0)) {
      const noun = singular(words.slice(start, end).join(''));
      const subject = subjectNamed(noun);
      if (subject) return { subject, noun: singular(words[end - 1] as string) };
    }
  }
  return undefined;
}

type Match = Pick<Reading, 'kind' | 'qualifier' | 'about'>;

/** A key that is just the word for a subject holds its name, or as a number its id. */
function thingAt(words: readonly string[], end: number, type: ValueType): Match | undefined {
  const noun = singular(words[end - 1] as string);
  const about = subjectNamed(noun) && !ONLY_RECORDS.has(noun) && aboutIn(words.slice(0, end));
  if (!about || type === 'date' || type === 'boolean') return undefined;
  if (type === 'number') return end === words.length ? { kind: ofKind('id'), qualifier: words, about } : undefined;
  return { kind: ofKind(about.subject.isPerson ? 'fullname' : 'name'), qualifier: words.slice(0, end), about };
}

/** The longest run of words that names a kind, as near to the key's end as there is one. */
function bestMatch(words: readonly string[], type: ValueType): Match | undefined {
  for (let end = words.length; end > 0; end--) {
    for (let start = Math.max(0, end - 4); start < end; start++) {
      const name = words.slice(start, end).join('');
      const kind =
        kindNamed(name) ??
        (type === 'number' && end === words.length && isCount(words) ? undefined : kindNamed(singular(name)));
      const qualifier = [...words.slice(0, start), ...words.slice(end)];
      if (kind && suits(kind, type)) return { kind, qualifier, about: aboutIn(qualifier) };
    }
    const thing = type === 'number' && isCount(words) ? undefined : thingAt(words, end, type);
    if (thing) return thing;
    if (type === 'number' && isCount(words)) return { kind: ofKind('howmany'), qualifier: words, about: undefined };
  }
  return undefined;
}

/** `seats` and `numberOfGuests` count something, while `fees` is a sum of money. */
function isCount(words: readonly string[]): boolean {
  const last = words.at(-1) ?? '';
  return singular(last) !== last && !kindNamed(singular(last))?.number?.places;
}

/** What a `name` is the name of: `cityName` is a city, and `ownersName` a person's. */
function asName({ qualifier, about }: Match): Match {
  const noun = singular(qualifier.at(-1) ?? '');
  const own = kindNamed(noun);
  if (own?.isNamed) return { kind: own, qualifier: qualifier.slice(0, -1), about: aboutIn(qualifier.slice(0, -1)) };
  if (about?.subject.isPerson || /^(billing|shipping|real|legal|emergency|maiden|preferred)$/.test(noun))
    return { kind: ofKind('fullname'), qualifier, about };
  const isPlain =
    qualifier.length === 0 || /^(display|short|lengthy|new|old|official|friendly|unique|search)$/.test(noun);
  return {
    kind: ofKind('name'),
    qualifier: isPlain ? [] : qualifier,
    about: about ?? (isPlain ? undefined : { subject: GENERAL, noun }),
  };
}

/** The kind of a key that counts something, as `totalSeats` and `bedroomCount` do. */
function countIn(words: readonly string[], type: ValueType): Kind | undefined {
  const [first = '', last = ''] = [words[0], words.at(-1)];
  const counted = COUNTING.has(last) ? words.at(-2) : COUNTING.has(first) ? last : undefined;
  if (!counted || !(last === 'count' || (type === 'number' && isCount([counted])))) return undefined;
  const own = kindNamed(`${singular(counted)}s`) ?? kindNamed(words.slice(-2).join(''));
  return own?.number ? own : ofKind('howmany');
}

function matchOf(words: readonly string[], side: Reading['side'], type: ValueType): Match | undefined {
  const time = type === 'boolean' ? undefined : timeKindOf(words, side, type);
  if (time) return { kind: time, qualifier: words.slice(0, -2), about: undefined };
  const count = countIn(words, type);
  if (count) return { kind: count, qualifier: words, about: undefined };
  const bare = words.filter((word, i) => !/^\d/.test(word) || kindNamed(`${words[i - 1]}${word}`));
  const found = bestMatch(bare, type);
  return found?.kind === ofKind('name') && words.at(-1) === 'name' ? asName(found) : found;
}

function read(given: readonly string[], type: ValueType): Reading {
  const words = inUsualOrder(given);
  const end = words.find((word) => LOW.has(word) || HIGH.has(word));
  const side = end === undefined ? undefined : LOW.has(end) ? 'low' : 'high';
  const isFlag =
    type === 'boolean' ||
    (type !== 'object' && (FLAG_STARTS.has(words[0] ?? '') || words.at(-1) === 'flag') && words.length > 1);
  const match =
    isFlag && type !== 'date'
      ? { kind: type === 'boolean' ? undefined : ofKind('flag'), qualifier: [], about: undefined }
      : matchOf(words, side, type);
  const { kind, qualifier = words, about } = match ?? {};
  return {
    ...{ words, kind, qualifier, about, isFlag },
    side: end !== undefined && ONLY_IN_TIMES.has(end) && !kind?.date ? undefined : side,
    stem: words
      .filter((word) => word !== end && !IN_STEM.has(word))
      .toSorted()
      .join(),
    event: words.find((word) => stageOfWord(word) !== undefined),
  };
}

const readings = new BoundedMap<string, Reading>(5000);

/** With `isList`, the reading is that of one item. */
export function readKey(key: string, type: ValueType, isList = false): Reading {
  return cached(readings, `${type}${isList ? '*' : ' '}${key}`, () => {
    const words = key === '_id' ? ['objectid'] : wordsOf(key);
    const trimmed = isList ? inUsualOrder(words) : words;
    return read(isList ? [...trimmed.slice(0, -1), singular(trimmed.at(-1) ?? '')] : words, type);
  });
}
