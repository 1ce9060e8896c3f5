// How the gazetteer is written. An empty text is a fact that its sources lack.

export type CityRow = readonly [
  name: string,
  state: string,
  stateCode: string,
  localState: string,
  latitude: number,
  longitude: number,
  timeZone: string,
  postcodes: string,
  county: string,
];

export type CountryRow = readonly [
  code: string,
  longCode: string,
  name: string,
  localName: string,
  currency: string,
  language: string,
  internationalPhone: string,
  nationalPhone: string,
  postcodes: string,
  cities: readonly CityRow[],
];
