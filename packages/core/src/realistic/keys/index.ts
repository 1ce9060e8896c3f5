// The hints for the keys of an object.
import { hashText } from '../../random/hash.ts';
import { namesOfSchema } from '../../spec/internals.ts';
import type { Key, ObjectSpec } from '../../spec/types.ts';
import { BoundedMap, cached } from '../../util/memo.ts';
import { fullIdOf, hintWith } from '../hint.ts';
import { kindNamed, nameOf } from '../kinds/index.ts';
import type { About } from '../subjects/subject.ts';
import type { Hint } from '../types.ts';
import { factsOf, type KeyFacts } from './facts.ts';
import { type Reading, readKey } from './reading.ts';
import { type Member, relate } from './relate.ts';
import { aboutWords, subjectOf, telling } from './subject-of.ts';
import { singular } from './words.ts';

/** Words that say which of a record's details it is, and not whose. */
const NEUTRAL =
  /^(user|primary|work|personal|home|contact|account|login|legal|current|address|location|geo|original|profile|full|unit|main|file|total|grand|item|line)$/;
/** Keys that mean little without the key of their object, as in `country.code`. */
const VAGUE = /^(name|code|url|uri|size|key|min|max|from|to|value|amount|number|type)$/i;

function readingOf({ name, type, isList, isTooSmallForTime }: KeyFacts, outer: Hint): Reading {
  const own = readKey(name, type, isList || type === 'object');
  // A number that is too small for a timestamp is none, whatever it is called.
  if (type === 'number' && own.kind?.date && isTooSmallForTime) return { ...own, kind: undefined };
  if (!outer.kind || (outer.isRecord && !outer.kind.isNamed)) return own;
  const isCompound = kindNamed(`${outer.words.at(-1)}${name.toLowerCase()}`) !== undefined;
  const isVague = VAGUE.test(name) && (outer.kind.isNamed || !outer.about || isCompound);
  // A key that says nothing itself, as in `title.en` and `fees.late`, holds what its object does.
  const isSilent =
    !own.kind &&
    !own.isFlag &&
    type !== 'object' &&
    !outer.isRecord &&
    !outer.kind.isProse &&
    outer.kind.role !== 'street';
  const within = isVague || isSilent ? readKey(`${outer.words.join(' ')} ${name}`, type) : undefined;
  return within?.kind ? { ...within, qualifier: isVague ? [] : own.words } : own;
}

/** Some keys mean one thing for a person, and another for an order. */
function inRecord(reading: Reading, key: KeyFacts, about: About | undefined, all: readonly Reading[]): Reading {
  const { kind, words } = reading;
  const as = (name: string): Reading => ({ ...reading, kind: kindNamed(name) });
  const { isPerson, statuses } = (reading.about ?? about)?.subject ?? {};
  const hasOnlySurname = (): boolean =>
    all.some((one) => one.kind?.role === 'lastname') && !all.some((one) => one.kind?.role === 'firstname');
  if (kind?.role === 'name' && isPerson) return as(hasOnlySurname() ? 'firstname' : 'fullname');
  if (kind?.role === 'title' && isPerson && (key.isListed || key.isShort)) return as('salutation');
  if (kind?.role === 'title' && isPerson && words.length === 1) return { ...as('title'), about };
  const hasMessage = (): boolean =>
    all.some((one) => /^(message|body|content|text|description|html)$/.test(one.words.join()));
  if (words.join() === 'subject')
    return hasMessage() && !/^(course|exam)/.test(about?.subject.nouns ?? '') ? as('topicline') : as('major');
  // A plain `state` is no part of a `shippingAddress`.
  const isOfSamePlace = ({ qualifier }: Reading): boolean =>
    words.length > 1 || qualifier.every((word) => NEUTRAL.test(word));
  const isAlone = (): boolean =>
    !all.some((one) => ['city', 'zip', 'country', 'street'].includes(one.kind?.role ?? '') && isOfSamePlace(one));
  if (words.at(-1) === 'state' && statuses && !isPerson && isAlone()) return as('status');
  // A guest arrives first and then departs.
  if (!kind?.date || !/^(booking|hotel|room)/.test(about?.subject.nouns ?? '')) return reading;
  if (words.includes('arrival')) return { ...as('startdate'), side: 'low' };
  return words.includes('departure') ? { ...as('enddate'), side: 'high' } : reading;
}

/** What the record's subject has to say about a key. */
function forSubject(reading: Reading, about: About | undefined): Reading {
  const { means, isGoods } = about?.subject ?? {};
  const meant =
    reading.words.length === 1
      ? (means?.[singular(reading.words[0] as string)] ?? means?.[nameOf(reading.kind)])
      : undefined;
  if (meant) return { ...reading, kind: kindNamed(meant), about: undefined, qualifier: [] };
  return isGoods && /^(product|item)$/.test(reading.about?.noun ?? '') ? { ...reading, about } : reading;
}

function memberOf(key: KeyFacts, reading: Reading, outer: Hint, about: About | undefined): Member {
  const isOwn = (word: string): boolean => NEUTRAL.test(word) || word === about?.noun;
  const guidance = outer.guidance?.keys?.get(key.name);
  const place = reading.kind?.role === 'city' ? reading.words.filter((word) => word === 'destination').join('') : '';
  // Each field is named, as V8 is many times slower to add fields to a spread.
  return {
    words: reading.words,
    kind: reading.kind,
    qualifier: reading.qualifier,
    about: reading.about,
    side: reading.side,
    stem: reading.stem,
    event: reading.event,
    isFlag: reading.isFlag,
    name: key.name,
    leads: key.isListed || guidance?.leads === true || (key.isSuggested && !reading.kind?.date),
    isList: key.isList,
    isBounded: key.isBounded,
    mayBeEmpty: key.mayBeEmpty,
    group: reading.qualifier.filter((word) => !isOwn(word)).join('') + place,
    related: {},
    follows: guidance?.follows?.slice() ?? [],
    after: [],
    before: [],
    reached: 0,
  };
}

/** An object is about what its key names, or else about what its record is, if the key only wraps it. */
function aboutObject({ name, kind }: Member, about: About | undefined): About | undefined {
  const words = telling(name);
  if (words.length === 0) return about;
  const own = aboutWords(words);
  return kind && !['name', 'fullname'].includes(kind.role ?? '') && own?.subject.nouns === 'item' ? undefined : own;
}

function hintsFor(names: readonly string[], keys: readonly KeyFacts[], outer: Hint): Hint[] {
  const readings = keys.map((key) => readingOf(key, outer));
  const about = subjectOf(names, outer, readings);
  const members = keys.map((key, i) =>
    memberOf(key, inRecord(forSubject(readings[i] as Reading, about), key, about, readings), outer, about),
  );
  relate(members);
  const parents = outer.guidance?.lineage?.keys ?? [];
  return members.map((member, i) => {
    const { name, words, kind, related, after, before, event, reached, isFlag } = member;
    return hintWith({
      key: name,
      words,
      kind,
      related,
      after,
      before,
      event,
      reached,
      isFlag,
      about: keys[i]?.type === 'object' ? aboutObject(member, about) : (member.about ?? about),
      group: hashText(member.group),
      hasRelated: Object.keys(related).length > 0,
      follows: kind?.date ? [...member.follows, ...parents] : member.follows,
      guidance: outer.guidance?.keys?.get(name),
    });
  });
}

/** A schema that is built inside a test or a request is a new one each time, with the same keys. */
const known = new BoundedMap<string, readonly Hint[]>(500);
const MOST_KEYS_KEPT = 100;

/** `outer` is the hint for the object itself. */
export function keyHints(spec: ObjectSpec, keys: readonly Key[], outer: Hint): readonly Hint[] {
  const [names, facts, id] = [namesOfSchema(spec.schema), keys.map(factsOf), fullIdOf(outer)];
  const make = (): Hint[] => hintsFor(names, facts, outer);
  if (id === undefined || keys.length > MOST_KEYS_KEPT) return make();
  return cached(known, JSON.stringify([id, names, facts.map(Object.values)]), make);
}
