// What a record is: by what it was called, by its schema's own names, by the key that it is under, and last by its keys.

import { GENERAL, isVagueNoun, subjectByClues, subjectNamed } from '../subjects/index.ts';
import type { About } from '../subjects/subject.ts';
import type { Hint } from '../types.ts';
import { aboutIn, type Reading } from './reading.ts';
import { singular, wordsOf } from './words.ts';

/** These say what a schema is for, or that an object only wraps the record. */
const NO_SUBJECT = new Set(
  `schema schemas joi validation validator validate dto model table tbl create update edit add new get put patch delete save set insert upsert bulk base
  body payload params query data input output request response req res result attribute detail info meta metadata value field option setting config
  configuration default form by id main root object entity record row list seo route router controller env`.split(
    /\s+/,
  ),
);
/** How the words for people who do something end. */
const AGENT = /(er|or|ant|ent|ee|ist|ian|man)$/;
const OF_THINGS = ['description', 'slug', 'code', 'price', 'color', 'icon', 'url', 'type', 'status', 'value', 'key'];

/** The words of a name that may say what a record is. */
export function telling(name: string): string[] {
  const words = wordsOf(name).map(singular);
  // `postUser` posts a user, while `createPost` creates a post.
  return words.filter(
    (word, i) =>
      !NO_SUBJECT.has(word) &&
      !/^\d/.test(word) &&
      !(word === 'post' && i === 0 && aboutIn(words.slice(1))?.subject.isPerson),
  );
}

/** A subject that is not known still gives its word. */
export function aboutWords(words: readonly string[]): About | undefined {
  const noun = words.at(-1);
  return aboutIn(words) ?? (noun === undefined ? undefined : { subject: GENERAL, noun });
}

function cluesIn(readings: readonly Reading[]): Set<string> {
  const clues = new Set<string>();
  for (const { words } of readings) {
    // A product's id is a clue to anything but a product.
    if (words.at(-1) === 'id' && !/^(patient|doctor|device)$/.test(words[0] ?? '')) continue;
    for (const word of [words.join(''), ...words]) clues.add(singular(word));
  }
  return clues;
}

/** A record whose keys all start with one word, as `hotelName` and `hotelId` do, is about that. */
function byOwnKeys(readings: readonly Reading[]): About | undefined {
  if (readings.some(({ words }) => words.length === 1 && (words[0] === 'name' || words[0] === 'title')))
    return undefined;
  return readings.find(
    ({ kind, about, words }) => about && words.length > 1 && ['name', 'title'].includes(kind?.role ?? ''),
  )?.about;
}

/** `names` are the schema's own. */
export function subjectOf(names: readonly string[], outer: Hint, readings: readonly Reading[]): About | undefined {
  const own = names.map((name) => aboutWords(telling(name)));
  const named = outer.isRecord ? [outer.about, ...own] : [...own, outer.about];
  if (outer.guidance?.isSubjectGiven) return outer.about;
  const known = named.find((about) => about && about.subject !== GENERAL);
  if (known && !isVagueNoun(known.noun)) return known;
  const clues = cluesIn(readings);
  // A name that says nothing still makes it likelier that the record is none of the usual ones.
  const found = subjectByClues(clues, named.some(Boolean) ? 3 : 2) ?? known ?? byOwnKeys(readings);
  const isPerson =
    clues.has('email') ||
    (clues.has('phone') && AGENT.test(named.find(Boolean)?.noun ?? '')) ||
    (!named.some(Boolean) && !OF_THINGS.some((word) => clues.has(word)));
  const person = subjectNamed('person');
  return found ?? (isPerson && person && clues.has('name') ? { subject: person, noun: 'person' } : named.find(Boolean));
}
