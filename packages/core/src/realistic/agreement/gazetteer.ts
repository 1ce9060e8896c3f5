// Real countries and cities. They are unpacked when a place is first asked for.
import { cached, once } from '../../util/memo.ts';
import { data } from '../data/gazetteer.ts';
import type { CityRow, CountryRow } from '../data/rows.ts';

export interface Country {
  readonly code: string;
  readonly longCode: string;
  readonly name: string;
  readonly localName: string;
  readonly currency: string;
  readonly language: string;
  readonly internationalPhone: string;
  readonly nationalPhone: string;
  readonly places: readonly Locality[];
}

export interface Locality {
  readonly country: Country;
  readonly city: string;
  readonly state: string;
  readonly stateCode: string;
  readonly localState: string;
  readonly county: string;
  readonly latitude: number;
  readonly longitude: number;
  readonly timeZone: string;
  /** The city's own, else some of its region's or its country's. */
  readonly postcodes: readonly string[];
}

const listIn = (text: string): string[] => (text ? text.split(',') : []);

function placeOf(country: Country, row: CityRow, postcodes: string): Locality {
  const [city, state, stateCode, localState, latitude, longitude, timeZone, own, county] = row;
  const all = listIn(own || postcodes);
  return {
    country,
    city,
    state,
    stateCode,
    localState: localState || state,
    county,
    latitude,
    longitude,
    timeZone,
    postcodes: all,
  };
}

function countryOf(row: CountryRow): Country {
  const [code, longCode, name, localName, currency, language, internationalPhone, nationalPhone, postcodes, cities] =
    row;
  const places: Locality[] = [];
  const country = { code, longCode, name, localName, currency, language, internationalPhone, nationalPhone, places };
  // The smallest countries are about one town.
  const rows: readonly CityRow[] =
    cities.length > 0 ? cities : [[name, name, '', '', Number.NaN, Number.NaN, 'UTC', '', '']];
  places.push(...rows.map((city) => placeOf(country, city, postcodes)));
  return country;
}

export const countries = once(() => new Map((JSON.parse(data) as CountryRow[]).map((row) => [row[0], countryOf(row)])));

export const allPlaces = once(() => [...countries().values()].flatMap(({ places }) => places));

/** What a place is known by, in each of its parts. */
const NAMES = {
  city: ({ city }) => [city],
  state: ({ state, stateCode, localState }) => [state, stateCode, localState],
  country: ({ country }) => [
    country.code,
    country.longCode,
    country.name,
    country.localName,
    ...(ALIASES[country.code] ?? []),
  ],
  currency: ({ country }) => [country.currency],
  timezone: ({ timeZone }) => [timeZone],
  // The first three characters are enough to tell the town.
  zip: ({ postcodes }) => postcodes.flatMap((code) => [code, code.slice(0, 3)]),
} satisfies Record<string, (place: Locality) => string[]>;
const ALIASES: Record<string, string[] | undefined> = {
  US: ['United States of America', 'America'],
  GB: ['UK', 'England'],
  AE: ['UAE'],
};

export type PlacePart = keyof typeof NAMES;
export const PLACE_PARTS = Object.keys(NAMES) as PlacePart[];

const indexes = new Map<PlacePart, Map<string, Set<Locality>>>();

/** The places that a value of some part stands for, if it is known at all. */
export function placesWith(part: PlacePart, value: string): ReadonlySet<Locality> | undefined {
  const index = cached(indexes, part, () => {
    const all = new Map<string, Set<Locality>>();
    for (const place of allPlaces())
      for (const name of NAMES[part](place)) cached(all, name.toLowerCase(), () => new Set()).add(place);
    return all;
  });
  const name = value.toLowerCase();
  return name ? (index.get(name) ?? (part === 'zip' ? index.get(name.slice(0, 3)) : undefined)) : undefined;
}
