// The build replaces this module with the data that it exports, so Faker itself is never loaded at run time.
import { en } from '@faker-js/faker';

const { person, location, company, color, lorem } = en;

/** The parts of Faker's English data that are used, in Faker's own layout. */
export const data: string = JSON.stringify({
  person: { first_name: person?.first_name, last_name: person?.last_name, prefix: person?.prefix, sex: person?.sex },
  location: {
    building_number: ['##', '###', '###', '####'],
    language: location?.language?.map(({ name, alpha2 }) => ({ name, alpha2 })),
    secondary_address: location?.secondary_address,
    street_address: { normal: '{{location.buildingNumber}} {{location.street}}' },
  },
  company: { legal_entity_type: company?.legal_entity_type },
  color: { human: color?.human },
  lorem: { word: lorem?.word?.filter((word) => word.length > 3).filter((_, i) => i % 8 === 0) },
});
