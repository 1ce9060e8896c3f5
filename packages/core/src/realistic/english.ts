// The build replaces this module with the data that it exports, so Faker itself is never loaded at run time.
import { base, en } from '@faker-js/faker';

const { person, location, company, commerce, color, word, finance } = en;
const plainWords = (words: readonly string[] | null | undefined): string[] =>
  (words ?? []).filter((one) => /^[a-z]{3,9}$/.test(one));

/** The parts of Faker's English data that are used, in Faker's own layout. */
export const english: object = {
  person: {
    first_name: person?.first_name,
    last_name: person?.last_name,
    prefix: person?.prefix,
    sex: person?.sex,
    job_title_pattern: person?.job_title_pattern,
    job_area: person?.job_area,
    job_descriptor: person?.job_descriptor,
    job_type: person?.job_type,
  },
  location: {
    building_number: location?.building_number,
    city_name: location?.city_name,
    country: location?.country,
    country_code: base.location?.country_code?.map(({ alpha2, alpha3 }) => ({ alpha2, alpha3 })),
    county: location?.county,
    language: location?.language?.map(({ name, alpha2 }) => ({ name, alpha2 })),
    postcode: ['#####'],
    secondary_address: location?.secondary_address,
    state: location?.state,
    state_abbr: location?.state_abbr,
    street_address: location?.street_address,
    street_name: location?.street_name,
    street_suffix: location?.street_suffix,
    time_zone: base.location?.time_zone,
  },
  company: { name_pattern: company?.name_pattern, legal_entity_type: company?.legal_entity_type },
  commerce: { department: commerce?.department, product_name: commerce?.product_name },
  color: { human: color?.human },
  finance: { currency: finance?.currency?.map(({ code, name }) => ({ code, name })) },
  word: { adjective: plainWords(word?.adjective), noun: plainWords(word?.noun), verb: plainWords(word?.verb) },
};
