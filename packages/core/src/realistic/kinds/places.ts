import { DIGITS, UPPER } from '../../text/alphabet.ts';
import type { Locality } from '../agreement/gazetteer.ts';
import { cityName, countryName, placerFor } from '../agreement/place.ts';
import type { Lexicon } from '../lexicon.ts';
import { asPostcode, inPhone } from '../numbering.ts';
import type { Setting } from '../setting.ts';
import type { Form, Kind } from '../types.ts';
import { STREETS } from '../vocabulary.ts';
import { joined, listed, made, mostlySmall, oneOf, whole } from './kind.ts';
import { inLanguage } from './prose.ts';

/** A form that writes a part of the object's place. */
function ofPlace(write: (place: Locality, lexicon: Lexicon, setting: Setting, attempt: number) => string): Form {
  return (lexicon, hint) => {
    const placer = placerFor(lexicon, hint);
    return (setting, attempt) => write(placer(setting, attempt), lexicon, setting, attempt);
  };
}

/** The gazetteer is in Latin letters, so another script has Faker's own names. */
const inScript =
  (form: Form, path: string): Form =>
  (lexicon, hint) =>
    (!lexicon.isLatin && lexicon.has(path) ? listed(path) : form)(lexicon, hint);

const city = inScript(ofPlace(cityName), 'location.city');
const state = inScript(
  ofPlace((place, { isEnglish }) => (isEnglish ? place.state : place.localState)),
  'location.state',
);
const airport = oneOf(...'JFK LAX ORD SFO ATL DFW SEA MIA BOS LHR CDG FRA AMS MAD DXB SIN NRT SYD YYZ DEL'.split(' '));
const stateCode = ofPlace(({ stateCode: code, localState }) => code || localState.slice(0, 2).toUpperCase());
const alpha2 = ofPlace(({ country }) => country.code);
const alpha3 = ofPlace(({ country }) => country.longCode);

const postcode = ofPlace(({ postcodes, country }, _, { random }, attempt) => {
  if (postcodes.length === 0 || attempt > 6) return String(random.int(10_000, 99_999));
  const code = random.pick(postcodes);
  return country.code === 'US' ? code : code.replace(/\d(?=\D*$)/, String(random.int(1, 9)));
});

const ROADS = [' Street', ' Avenue', ' Road', ' Drive', ' Lane', ' Boulevard'];
const HIGHEST_NUMBERS = [99, 999, 4999];
const englishStreet = made((random) => random.pick(STREETS) + random.pick(ROADS));
const streetName: Form = (lexicon, hint) =>
  (lexicon.has('location.street') && !lexicon.isEnglish ? listed('location.street') : englishStreet)(lexicon, hint);
const street: Form = (lexicon, hint) =>
  (lexicon.has('location.street') && !lexicon.isEnglish
    ? listed('location.street_address.normal')
    : joined(
        made((random) => String(random.int(10, HIGHEST_NUMBERS[random.below(3)] as number))),
        ' ',
        englishStreet,
      ))(lexicon, hint);

/** A whole address, unless the object has the rest in other keys. */
const address: Form = (lexicon, hint) => {
  if (hint.related.city) return street(lexicon, hint);
  const rest = lexicon.country === 'US' ? [city, ', ', stateCode, ' ', postcode] : [postcode, ' ', city];
  return joined(street, ', ', ...rest)(lexicon, hint);
};

const AREA_CODES = '202 212 213 305 312 404 415 503 512 602 617 646 702 713 720 808'.split(' ');

/** 555-0100 to 555-0199 are kept for fiction in every North American area code. Elsewhere a sample number is varied. */
function phone(layout: string): Form {
  const fictional = made((random) =>
    layout.replace('AAA', random.pick(AREA_CODES)).replace('NN', random.text(DIGITS, 2)),
  );
  return (lexicon, hint) => {
    const american = fictional(lexicon, hint);
    if (lexicon.country === 'US' && !hint.related.country && !hint.related.city) return american;
    const placer = placerFor(lexicon, hint);
    return (setting, attempt) => {
      const { internationalPhone, nationalPhone } = placer(setting, 0).country;
      if (internationalPhone.startsWith('+1')) return american(setting, attempt);
      const sample = layout.startsWith('+')
        ? internationalPhone
        : /\W/.test(layout)
          ? nationalPhone
          : nationalPhone.replace(/\D/g, '');
      return sample.replace(/\d(?=(\D*\d){0,3}$)/g, () => setting.random.pick(DIGITS));
    };
  };
}

function coordinate(part: 'latitude' | 'longitude'): Kind['suggest'] {
  return (hint, _, { lexicon }) => {
    const placer = placerFor(lexicon, hint);
    return (setting) => placer(setting, 0)[part] + (setting.random.float() - 0.5) * 0.06 || undefined;
  };
}

const currencyNames = (language: string) => new Intl.DisplayNames([language, 'en'], { type: 'currency' });
const currency = ofPlace(({ country }) => country.currency);
const currencyName: Form = (lexicon, hint) => {
  const [code, names] = [
    currency(lexicon, hint),
    hint.words.at(-1) === 'name' ? currencyNames(lexicon.language) : undefined,
  ];
  return names ? (setting, attempt) => names.of(code(setting, attempt)) as string : code;
};

const LANGUAGES = ['en', 'en', 'en', 'es', 'fr', 'de', 'pt', 'it', 'ja', 'zh', 'nl'];
const languageCode: Form = (lexicon, hint) => {
  const any = listed('location.language', 'alpha2')(lexicon, hint);
  return (setting, attempt) =>
    attempt > 0 ? any(setting, attempt) : lexicon.isGiven ? lexicon.language : setting.random.pick(LANGUAGES);
};
const language: Form = (lexicon, hint) => {
  const code = languageCode(lexicon, hint);
  const names =
    hint.words.at(-1) === 'name' ? new Intl.DisplayNames([lexicon.language, 'en'], { type: 'language' }) : undefined;
  return names ? (setting, attempt) => names.of(code(setting, attempt)) as string : code;
};
const locale: Form = (lexicon, hint) =>
  (lexicon.isGiven
    ? oneOf(`${lexicon.language}-${lexicon.country}`)
    : oneOf('en-US', 'en-US', 'en-GB', 'de-DE', 'fr-FR', 'es-ES', 'pt-BR', 'ja-JP'))(lexicon, hint);

export const PLACES: readonly Kind[] = [
  {
    names: 'street streetaddress address1 addressline addressline1 line1 street1',
    role: 'street',
    forms: [street, streetName],
  },
  { names: 'address', role: 'street', forms: [address, joined(street, ', ', city), street] },
  { names: 'streetname road', role: 'street', forms: [streetName] },
  { names: 'address2 addressline2 line2 street2 apartment apt', forms: [listed('location.secondary_address')] },
  { names: 'housenumber buildingnumber streetnumber', number: whole(1, 300) },
  {
    names: 'landmark',
    forms: [inLanguage('(Near|Opposite|Next to) the (station|park|library|post office|town hall)', 'categories')],
  },
  {
    names: 'city town locality location hometown birthplace place destination village municipality',
    role: 'city',
    isNamed: true,
    forms: [city, joined(city, ', ', ofPlace(countryName)), airport],
  },
  { names: 'iata iatacode airportcode', forms: [airport], alphabet: UPPER },
  { names: 'state province region', role: 'state', isNamed: true, forms: [state, stateCode] },
  { names: 'statecode provincecode regioncode', role: 'state', forms: [stateCode] },
  {
    names: 'county district',
    role: 'county',
    isNamed: true,
    forms: [
      inScript(
        ofPlace(({ county, localState }) => county || localState),
        'location.state',
      ),
    ],
  },
  {
    names: 'zip zipcode postcode postalcode postal',
    role: 'zip',
    forms: [postcode],
    numbered: asPostcode,
    number: whole(10_000, 99_999),
    suggest: (hint, _, { lexicon }) => {
      const text = postcode(lexicon, hint);
      return (setting) => Number(text(setting, 0)) || undefined;
    },
  },
  { names: 'pincode', number: whole(110_001, 799_999) },
  {
    names: 'country nationality citizenship countryregion',
    role: 'country',
    isNamed: true,
    forms: [ofPlace(countryName), alpha2, alpha3],
  },
  { names: 'countrycode countryiso iso countryregioncode', role: 'country', forms: [alpha2, alpha3] },
  {
    names: 'dialcode callingcode phonecode',
    forms: [oneOf('+1', '+44', '+49', '+33', '+91', '+61')],
    number: whole(1, 99),
  },
  {
    names: 'latitude lat',
    role: 'latitude',
    number: { min: -60, max: 70, places: 6 },
    suggest: coordinate('latitude'),
  },
  {
    names: 'longitude lng lon long',
    role: 'longitude',
    number: { min: -180, max: 180, places: 6 },
    suggest: coordinate('longitude'),
  },
  // Within the range of both latitude and longitude, as a pair comes in either order.
  { names: 'coordinate coord', number: { min: -60, max: 70, places: 6 } },
  { names: 'radius distance', number: whole(1, 100), suggest: mostlySmall },
  { names: 'timezone tz', role: 'timezone', isNamed: true, forms: [ofPlace(({ timeZone }) => timeZone)] },
  { names: 'currency', role: 'currency', isNamed: true, forms: [currencyName, currency] },
  { names: 'currencycode', role: 'currency', forms: [currency] },
  { names: 'language lang', isNamed: true, forms: [language, listed('location.language', 'name')] },
  { names: 'languagecode', forms: [languageCode] },
  { names: 'locale culture', forms: [locale, languageCode] },
  {
    names:
      'phone phonenumber mobile mobilenumber telephone telephonenumber tel fax faxnumber cell cellphone contactnumber msisdn whatsapp whatsappnumber landline',
    role: 'phone',
    forms: ['+1AAA55501NN', 'AAA-555-01NN', '(AAA) 555-01NN', 'AAA55501NN'].map(phone),
    numbered: inPhone,
    number: whole(2_025_550_100, 2_025_550_199),
  },
];
