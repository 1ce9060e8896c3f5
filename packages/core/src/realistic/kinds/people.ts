import { hashText } from '../../random/hash.ts';
import { DIGITS, LOWER, UPPER } from '../../text/alphabet.ts';
import { before, inPhone } from '../numbering.ts';
import { bySex, isFemale, loginOf, namesOf } from '../person.ts';
import { capital, type Form, joined, type Kind, listed, made, mapped, oneOf, whole } from './kind.ts';
import { latinAdjective, latinNoun } from './words.ts';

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

function username(...separators: string[]): Form {
  return (lexicon, hint) => {
    const login = loginOf(lexicon, hint, separators);
    return (setting, attempt) =>
      login(setting, attempt) + (setting.random.chance(0.5) ? setting.random.int(1, 99) : '');
  };
}

const sex: Form = (lexicon, hint) => {
  const [female = 'female', male = 'male'] = lexicon.list('person.sex');
  return (setting) => (isFemale(setting, hint) ? female : male);
};

export const email: Form = (lexicon, hint) =>
  joined(() => loginOf(lexicon, hint, ['.', '.', '_', '']), '@example.', oneOf('com', 'org', 'net'))(lexicon, hint);

const AREA_CODES = [
  '202',
  '212',
  '213',
  '305',
  '312',
  '404',
  '415',
  '503',
  '512',
  '602',
  '617',
  '646',
  '702',
  '713',
  '720',
  '808',
];

/** 555-0100 to 555-0199 are kept for fiction in every North American area code. Other locales have Faker's formats. */
function phone(style: string, layout: string): Form {
  const fictional = made((random) =>
    layout.replace('AAA', random.pick(AREA_CODES)).replace('NN', random.text(DIGITS, 2)),
  );
  return (lexicon, hint) =>
    (lexicon.entry('phone_number.format') ? listed(`phone_number.format.${style}`) : fictional)(lexicon, hint);
}

const twoDigits = made((random) => String(random.int(10, 99)));
const passphrase = joined(mapped(latinAdjective, capital), mapped(latinNoun, capital), twoDigits);
const compact = made((random) => random.pick(UPPER) + random.text(LOWER, 4) + random.text(DIGITS, 2));
const symbol = oneOf('!', '@', '$');

export const PEOPLE: readonly Kind[] = [
  { names: 'firstname givenname forename fname', forms: [firstName] },
  { names: 'lastname surname familyname lname', forms: [lastName] },
  {
    names: 'middlename',
    forms: [(lexicon, hint) => bySex(lexicon, 'person.first_name', hint, hashText('middle name'))],
  },
  {
    names:
      'fullname name displayname author owner customer recipient contact cardholder holder person manager assignee guest passenger attendee maintainer creator reviewer',
    forms: [fullName, firstName],
  },
  {
    names: 'username login handle nickname screenname user createdby updatedby modifiedby',
    forms: [username('.', '_', ''), username('_', ''), username('')],
    bearsNumber: true,
  },
  {
    names: 'email emailaddress mail',
    forms: [email],
    numbered: before(/@/),
    bearsNumber: true,
  },
  {
    names: 'password passwd pwd pass passphrase passwordconfirmation passwordconfirm passwordrepeat passwordagain',
    forms: [joined(passphrase, symbol), passphrase, joined(compact, symbol), joined(compact, oneOf('a', 'e', 'o'))],
  },
  {
    names: 'phone phonenumber phoneno mobile mobilenumber telephone tel fax cell cellphone contactnumber msisdn',
    forms: [
      phone('international', '+1AAA55501NN'),
      phone('national', 'AAA-555-01NN'),
      phone('national', '(AAA) 555-01NN'),
      phone('national', 'AAA55501NN'),
    ],
    numbered: inPhone,
    number: { min: 2_025_550_100, max: 2_025_550_199, places: 0 },
  },
  { names: 'gender sex', forms: [sex, mapped(sex, (text) => text.charAt(0).toUpperCase())] },
  { names: 'salutation honorific', forms: [(lexicon, hint) => bySex(lexicon, 'person.prefix', hint, 0)] },
  {
    names: 'jobtitle job occupation profession designation',
    forms: [listed('person.job_title_pattern'), listed('person.job_type')],
  },
  { names: 'position', forms: [listed('person.job_title_pattern'), listed('person.job_type')], number: whole(0, 50) },
  {
    names: 'skill',
    forms: [oneOf('JavaScript', 'SQL', 'Python', 'Design', 'Marketing', 'Accounting', 'Writing', 'Sales')],
  },
  {
    names: 'twitter github linkedin facebook instagram youtube tiktok',
    forms: [username('_', ''), username(''), joined('https://example.com/', username(''))],
  },
  { names: 'age', number: { min: 18, max: 80, places: 0 } },
];
