import { DIGITS, HEX, UPPER } from '../../text/alphabet.ts';
import { randomUuid } from '../../text/formats/identifiers.ts';
import { asIp, asMac, asVersion, before, countingFrom, inTail } from '../numbering.ts';
import type { Form, Kind } from '../types.ts';
import { joined, made, mostlySmall, usually, whole } from './kind.ts';
import { latinNoun, slug } from './prose.ts';
import { ALPHANUMERIC, token } from './web.ts';

const hex = (length: number): Form => made((random) => random.text(HEX, length));
const digits = (length: number): Form => made((random) => random.int(1, 9) + random.text(DIGITS, length - 1));
export const uuid = made(randomUuid);
export const objectId = hex(24);

export const TECHNICAL: readonly Kind[] = [
  {
    names: 'id uuid guid uid identifier',
    forms: [uuid, objectId, hex(16), hex(10), digits(5)],
    number: whole(1, 5000),
    numbered: inTail,
  },
  { names: 'objectid mongoid', forms: [objectId], numbered: inTail },
  { names: 'domain host hostname', isNamed: true, forms: [joined(latinNoun, '.example.com')], numbered: before(/\./) },
  { names: 'ip ipaddress ipv4', forms: [made((random) => `203.0.113.${random.int(1, 254)}`)], numbered: asIp },
  { names: 'mac macaddress', forms: [made((random) => `00:00:5e:00:53:${random.text(HEX, 2)}`)], numbered: asMac },
  { names: 'port', ...usually(3000, 4000, 5000, 8000, 8080, 9000) },
  {
    names:
      'token secret apikey accesskey secretkey privatekey publickey encryptionkey signingkey nonce salt signature cursor',
    forms: [token],
    alphabet: ALPHANUMERIC,
  },
  { names: 'accesskeyid', forms: [made((random) => `${random.text(UPPER, 13)}EXAMPLE`)], alphabet: UPPER },
  { names: 'key', forms: [slug, latinNoun], number: whole(1, 1000) },
  { names: 'hash passwordhash hashedpassword checksum digest sha256 etag', forms: [hex(64), hex(32)], alphabet: HEX },
  { names: 'sha sha1 commit commithash', forms: [hex(40), hex(7)], alphabet: HEX },
  {
    names: 'otp totp otpcode verificationcode smscode mfacode',
    numbered: countingFrom(100_000),
    forms: [digits(6)],
    number: whole(100_000, 999_999),
    alphabet: DIGITS,
  },
  { names: 'pin last4', numbered: countingFrom(1000), forms: [digits(4)], number: whole(1000, 9999), alphabet: DIGITS },
  {
    names: 'accountnumber idnumber nationalid taxid taxnumber ssn routingnumber',
    numbered: countingFrom(1e9),
    forms: [digits(10)],
    number: whole(10_000_000, 99_999_999),
    alphabet: DIGITS,
  },
  {
    names: 'number',
    numbered: countingFrom(1000),
    forms: [digits(6)],
    number: whole(1, 60),
    suggest: mostlySmall,
    alphabet: DIGITS,
  },
  {
    names: 'version semver firmware revision revisionnumber',
    forms: [made((random) => `${random.below(5)}.${random.below(20)}.${random.below(10)}`)],
    numbered: asVersion,
    number: whole(1, 10),
  },
];
