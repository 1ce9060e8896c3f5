// One object is in one place. It comes from the object's own stream, unless the keys that have a value say otherwise.
import { hashText } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';
import { cached, once } from '../../util/memo.ts';
import type { Lexicon } from '../lexicon.ts';
import { type Setting, sharedRandom } from '../setting.ts';
import type { Hint } from '../types.ts';
import { allPlaces, countries, type Locality, PLACE_PARTS, type PlacePart, placesWith } from './gazetteer.ts';

export type Placer = (setting: Setting, attempt: number) => Locality;

const PLACE = hashText('place');
/** The countries that an application's records are mostly in, the more often the more they are listed. */
const COMMON = 'US US US US US US GB GB DE DE CA CA FR AU IN ES IT NL BR MX JP SE CH'.split(' ');
/** The gazetteer has these under their English names. */
const LOCAL_NAMES: Record<string, string | undefined> = {
  ...{
    Munich: 'München',
    Cologne: 'Köln',
    Nuremberg: 'Nürnberg',
    Frankfurt: 'Frankfurt am Main',
    Vienna: 'Wien',
    Geneva: 'Genève',
  },
  ...{
    Rome: 'Roma',
    Milan: 'Milano',
    Naples: 'Napoli',
    Turin: 'Torino',
    Florence: 'Firenze',
    Genoa: 'Genova',
    Venice: 'Venezia',
  },
  ...{
    Lisbon: 'Lisboa',
    Seville: 'Sevilla',
    'Mexico City': 'Ciudad de México',
    'The Hague': 'Den Haag',
    Brussels: 'Bruxelles',
  },
  ...{ Warsaw: 'Warszawa', Prague: 'Praha', Copenhagen: 'København', Gothenburg: 'Göteborg', Bucharest: 'București' },
};

const OWN_NAMES: Record<PlacePart, (place: Locality, value: unknown) => boolean> = {
  city: ({ city }, value) => value === city,
  state: ({ state, stateCode }, value) => value === state || value === stateCode,
  country: ({ country }, value) => value === country.name || value === country.code,
  currency: ({ country }, value) => value === country.currency,
  timezone: ({ timeZone }, value) => value === timeZone,
  zip: ({ postcodes }, value) => postcodes.includes(value as string),
};

const placesIn = (code: string): readonly Locality[] => countries().get(code)?.places ?? allPlaces();

export const cityName = ({ city }: Locality, { isEnglish }: Lexicon): string =>
  (!isEnglish && LOCAL_NAMES[city]) || city;

function placesNamed(part: PlacePart, value: unknown): ReadonlySet<Locality> | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value);
  const english = (): string => Object.keys(LOCAL_NAMES).find((name) => LOCAL_NAMES[name] === text) ?? '';
  return placesWith(part, text) ?? (part === 'city' ? placesWith(part, english()) : undefined);
}

/** For each key that has a value, the places that it allows. */
function cluesIn(setting: Setting, { related }: Hint): ReadonlySet<Locality>[] {
  const clues: ReadonlySet<Locality>[] = [];
  for (const part of PLACE_PARTS) {
    const found = related[part] === undefined ? undefined : placesNamed(part, setting.sibling(related[part]));
    if (found) clues.push(found);
  }
  return clues;
}

function nearest(latitude: number, longitude: number): Locality {
  const away = (place: Locality): number =>
    Math.hypot(place.latitude - latitude, place.longitude - longitude) || Infinity;
  return allPlaces().reduce((best, place) => (away(place) < away(best) ? place : best));
}

/** One of the places that the clues allow, at home or in a common country if it can be. A clue that leaves none is let go. */
function placeFor(clues: readonly ReadonlySet<Locality>[], home: string, random: Random): Locality {
  const [first, ...others] = clues.toSorted((a, b) => a.size - b.size);
  let places = [...(first ?? [])];
  const tests = [
    ...others.map((clue) => (place: Locality) => clue.has(place)),
    ({ country }: Locality) => country.code === home,
    ({ country }: Locality) => COMMON.includes(country.code),
  ];
  for (const test of tests) if (places.some(test)) places = places.filter(test);
  return random.pick(places);
}

/** Where a record may be anywhere: it has no street or region, which would be in the locale's language. */
function isAbroad({ kind, related }: Hint, lexicon: Lexicon): boolean {
  const isLocal = (part: string): boolean => related[part] !== undefined || kind?.role === part;
  const isInternational = ['country', 'currency', 'timezone'].some(isLocal);
  return !lexicon.isGiven && isInternational && !['state', 'zip', 'street', 'phone'].some(isLocal);
}

export function placerFor(lexicon: Lexicon, hint: Hint): Placer {
  const { related, group } = hint;
  const abroad = isAbroad(hint, lexicon);
  const widens = ['country', 'currency', 'timezone'].includes(hint.kind?.role ?? '');
  const home = once(() => placesIn(lexicon.country));
  const told = PLACE_PARTS.flatMap((part) =>
    related[part] === undefined ? [] : [{ key: related[part], isOwn: OWN_NAMES[part] }],
  );
  const usual = (random: Random, attempt: number): Locality => {
    if (widens && attempt > 0) return random.pick(random.pick([...countries().values()]).places);
    const places = abroad ? placesIn(random.pick(COMMON)) : home();
    // Larger cities come first, and more often.
    const share = random.float();
    return places[Math.floor(share * Math.sqrt(share) * places.length)] as Locality;
  };
  /** Nearly always the other keys have written this very place, which is quicker to see than to look them up. */
  const isContradicted = (setting: Setting, place: Locality): boolean =>
    told.some(({ key, isOwn }) => {
      const value = setting.sibling(key);
      return value !== undefined && !isOwn(place, value);
    });
  return (setting, attempt) => {
    const random = sharedRandom(setting, PLACE ^ group, attempt);
    const place = usual(random, attempt);
    const clues = isContradicted(setting, place) ? cluesIn(setting, hint) : undefined;
    if (clues?.length) return clues.every((clue) => clue.has(place)) ? place : placeFor(clues, lexicon.country, random);
    const latitude = setting.sibling(related.latitude);
    const longitude = setting.sibling(related.longitude);
    const isElsewhere =
      typeof latitude === 'number' && typeof longitude === 'number' && !(Math.abs(latitude - place.latitude) < 0.1);
    return isElsewhere ? nearest(latitude, longitude) : place;
  };
}

/** Whether a listed value of some part goes with the keys that have one. */
export function suitsPlace(setting: Setting, hint: Hint, part: PlacePart, value: unknown): boolean {
  const own = placesNamed(part, value);
  const clues = own ? cluesIn(setting, hint) : [];
  return clues.length === 0 || [...(own ?? [])].some((place) => clues.every((clue) => clue.has(place)));
}

const displayNames = new Map<string, Intl.DisplayNames>();

export function countryName({ country }: Locality, { language, isEnglish }: Lexicon): string {
  if (isEnglish) return country.name;
  if (country.language === language) return country.localName;
  const names = cached(displayNames, language, () => new Intl.DisplayNames([language, 'en'], { type: 'region' }));
  return names.of(country.code) ?? country.name;
}
