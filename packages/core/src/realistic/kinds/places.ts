import { asPostcode } from '../numbering.ts';
import { joined, type Kind, listed, oneOf } from './kind.ts';

const street = listed('location.street_address.normal');
const city = listed('location.city');
const postcode = listed('location.postcode');
const alpha2 = listed('location.country_code', 'alpha2');
const alpha3 = listed('location.country_code', 'alpha3');
const stateCode = listed('location.state_abbr');
const languageCode = listed('location.language', 'alpha2');

export const PLACES: readonly Kind[] = [
  {
    names: 'street streetaddress address1 addressline addressline1 line1 street1',
    forms: [street, listed('location.street')],
  },
  { names: 'address', forms: [joined(street, ', ', city), street] },
  { names: 'streetname road', forms: [listed('location.street')] },
  { names: 'address2 addressline2 line2 street2 apartment suite', forms: [listed('location.secondary_address')] },
  {
    names: 'housenumber buildingnumber streetnumber',
    forms: [listed('location.building_number')],
    number: { min: 1, max: 300, places: 0 },
  },
  { names: 'city cityname town locality location hometown', forms: [city] },
  { names: 'state statename province region', forms: [listed('location.state'), stateCode] },
  { names: 'statecode provincecode', forms: [stateCode] },
  { names: 'county district', forms: [listed('location.county')] },
  {
    names: 'zip zipcode postcode postalcode postal pincode',
    forms: [postcode],
    numbered: asPostcode,
    number: { min: 10_000, max: 99_999, places: 0 },
  },
  { names: 'country countryname nationality', forms: [listed('location.country'), alpha2, alpha3] },
  { names: 'countrycode countryiso', forms: [alpha2, alpha3] },
  { names: 'latitude lat', number: { min: -60, max: 70, places: 6 } },
  { names: 'longitude lng lon', number: { min: -180, max: 180, places: 6 } },
  // Within the range of both latitude and longitude, as a pair comes in either order.
  { names: 'coordinate coord', number: { min: -60, max: 70, places: 6 } },
  { names: 'radius distance', number: { min: 1, max: 100, places: 0 } },
  { names: 'timezone tz', forms: [listed('location.time_zone')] },
  { names: 'language lang languagecode', forms: [languageCode, listed('location.language', 'name')] },
  { names: 'locale', forms: [oneOf('en-US', 'en-GB', 'de-DE', 'fr-FR', 'es-ES', 'pt-BR', 'ja-JP'), languageCode] },
];
