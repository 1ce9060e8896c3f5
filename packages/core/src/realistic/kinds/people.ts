import { hashText } from '../../random/hash.ts';
import { DIGITS, LOWER, UPPER } from '../../text/alphabet.ts';
import { capital } from '../../util/text.ts';
import { bySex, isFemale, loginOf, namesOf, saysFemale } from '../agreement/person.ts';
import { ageAt } from '../agreement/timeline.ts';
import { before } from '../numbering.ts';
import type { Form, Kind } from '../types.ts';
import { joined, made, mapped, oneOf, whole } from './kind.ts';
import { among, inLanguage, JOBS, latinAdjective, latinNoun } from './prose.ts';

const firstName: Form = (lexicon, hint) => namesOf(lexicon, hint)[0];
const lastName: Form = (lexicon, hint) => namesOf(lexicon, hint)[1];

const fullName: Form = (lexicon, hint) => {
  const [first, last] = namesOf(lexicon, hint);
  const usual = lexicon
    .list('person.name')
    .find((pattern) => /first/i.test(pattern) && /last/i.test(pattern) && !/fix|middle/i.test(pattern));
  const lastFirst = /last.*\}\}(.*)\{\{.*first/i.exec(usual ?? '');
  return (setting, attempt) =>
    lastFirst
      ? last(setting, attempt) + lastFirst[1] + first(setting, attempt)
      : `${first(setting, attempt)} ${last(setting, attempt)}`;
};

/** Half of all usernames end in a number. */
const ENDINGS = Array.from({ length: 200 }, (_, i) => (i > 100 ? String(i - 100) : ''));

function username(...separators: string[]): Form {
  return (lexicon, hint) => {
    const login = loginOf(lexicon, hint, separators);
    return (setting, attempt) => login(setting, attempt) + (ENDINGS[setting.random.below(200)] ?? '');
  };
}

/** Faker's locales list the two words in either order. */
const sex: Form = (lexicon, hint) => {
  const words = lexicon.list('person.sex');
  const [female = 'female', male = 'male'] = [true, false].map((is) => words.find((word) => saysFemale(word) === is));
  return (setting) => (isFemale(setting, lexicon, hint) ? female : male);
};
const sexLetter: Form = (lexicon, hint) => (setting) => (isFemale(setting, lexicon, hint) ? 'F' : 'M');

export const email: Form = (lexicon, hint) =>
  joined(() => loginOf(lexicon, hint, ['.', '.', '_', '']), '@example.', oneOf('com', 'org', 'net'))(lexicon, hint);

const twoDigits = made((random) => String(random.int(10, 99)));
const passphrase = joined(mapped(latinAdjective, capital), mapped(latinNoun, capital), twoDigits);
const compact = made((random) => random.pick(UPPER) + random.text(LOWER, 4) + random.text(DIGITS, 2));
const symbol = oneOf('!', '@', '$');
const handles = [username('.', '_', ''), username('_', ''), username('')];

export const PEOPLE: readonly Kind[] = [
  { names: 'firstname givenname forename fname', role: 'firstname', forms: [firstName] },
  { names: 'lastname surname familyname lname', role: 'lastname', forms: [lastName] },
  {
    names: 'middlename',
    role: 'middlename',
    forms: [(lexicon, hint) => bySex(lexicon, 'person.first_name', hint, hashText('middle name'))],
  },
  { names: 'initial', forms: [made((random) => random.pick('ABCDEJKLMRST'))] },
  { names: 'fullname contactperson', role: 'fullname', forms: [fullName, firstName] },
  {
    names: 'username login loginid handle nickname screenname mention',
    role: 'username',
    forms: handles,
    bearsNumber: true,
  },
  { names: 'by assignedto', forms: [fullName, ...handles], number: whole(1, 500) },
  { names: 'email emailaddress emailid mail', role: 'email', forms: [email], numbered: before(/@/), bearsNumber: true },
  {
    names: 'password passwd pwd pass passphrase passcode',
    role: 'password',
    forms: [joined(passphrase, symbol), passphrase, joined(compact, symbol), joined(compact, oneOf('a', 'e', 'o'))],
  },
  { names: 'gender sex', role: 'gender', forms: [sex, sexLetter], number: whole(0, 1) },
  {
    names: 'salutation honorific',
    role: 'salutation',
    forms: [(lexicon, hint) => bySex(lexicon, 'person.prefix', hint, 0)],
  },
  { names: 'suffix', forms: [oneOf('Jr.', 'Sr.', 'II', 'III')] },
  {
    names: 'jobtitle occupation profession designation',
    isNamed: true,
    forms: [inLanguage(JOBS, 'jobs'), inLanguage('Manager; Analyst; Engineer; Clerk', 'jobs')],
  },
  { names: 'position', forms: [inLanguage(JOBS, 'jobs')], number: whole(0, 20) },
  {
    names: 'twitter github linkedin facebook instagram youtube tiktok skype telegram',
    forms: [username('_', ''), username(''), joined('https://example.com/', username(''))],
  },
  {
    names: 'age',
    role: 'age',
    number: whole(18, 80),
    scale: 'age',
    suggest: (hint, _, style) => (hint.related.birth ? (setting) => ageAt(setting, hint, style) : undefined),
  },
  among(
    'skill technology expertise',
    'JavaScript; SQL; Python; Design; Marketing; Accounting; Writing; Sales; Leadership; Data Analysis',
  ),
  among(
    'degree qualification education',
    'Bachelor of (Science|Arts|Engineering); Master of (Science|Business Administration); High School Diploma',
  ),
  among(
    'major study discipline',
    'Computer Science; Economics; Biology; History; Mathematics; Physics; English; Chemistry',
  ),
  among('relationship relation', 'Spouse; Parent; Sibling; Friend; Child'),
  among(
    'specialty speciality specialization',
    'Cardiology; Pediatrics; Dermatology; Family Medicine; Orthopedics; Neurology',
  ),
  among('allergy allergen', 'Peanuts; Penicillin; Pollen; Shellfish; Latex; Dairy'),
  among(
    'diagnosis disease illness medicalhistory',
    'Hypertension; Asthma; Migraine; Type 2 diabetes; Seasonal allergies; Bronchitis',
  ),
  among('symptom reaction sideeffect', 'Headache; Cough; Fever; Fatigue; Back pain; Sore throat'),
  among('breed', 'Labrador; Beagle; Poodle; Border Collie; Siamese; Maine Coon'),
  among('species', 'Dog; Cat; Rabbit; Parrot'),
  { names: 'maritalstatus', forms: [oneOf('single', 'married', 'married', 'divorced'), oneOf('S', 'M')] },
  { names: 'bloodtype bloodgroup', forms: [oneOf('O+', 'O+', 'A+', 'A+', 'B+', 'AB+', 'O-', 'A-')] },
  { names: 'dosage dose strength', forms: [oneOf('5 mg', '10 mg', '20 mg', '250 mg', '500 mg')], number: whole(1, 4) },
  { names: 'bloodpressure', forms: [made((random) => `${random.int(105, 140)}/${random.int(65, 90)}`)] },
  { names: 'heartrate pulse', number: whole(58, 100) },
  { names: 'grade', forms: [oneOf('A', 'A-', 'B+', 'B', 'C'), oneOf('A', 'B', 'C')], number: whole(1, 12) },
  { names: 'gpa cgpa', number: { min: 2.2, max: 4, places: 2 } },
  { names: 'credits', number: whole(1, 6) },
];
