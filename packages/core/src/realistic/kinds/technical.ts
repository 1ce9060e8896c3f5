import { DIGITS, HEX, UPPER } from '../../text/alphabet.ts';
import { randomUuid } from '../../text/formats/identifiers.ts';
import { asIp, asMac, asVersion, before, countingFrom, inTail } from '../numbering.ts';
import { type Form, joined, type Kind, made, whole } from './kind.ts';
import { ALPHANUMERIC, token } from './web.ts';
import { latinNoun, slug } from './words.ts';

const hex = (length: number): Form => made((random) => random.text(HEX, length));
const digits = (length: number): Form => made((random) => random.int(1, 9) + random.text(DIGITS, length - 1));
const uuid = made(randomUuid);
const objectId = hex(24);

export const TECHNICAL: readonly Kind[] = [
  {
    names: 'id uuid guid uid',
    forms: [uuid, objectId, made((random) => String(random.int(1, 99_999)))],
    number: whole(1, 100_000),
    numbered: inTail,
  },
  { names: 'objectid mongoid', forms: [objectId], numbered: inTail },
  { names: 'domain host hostname', forms: [joined(latinNoun, '.example.com')], numbered: before(/\./) },
  { names: 'ip ipaddress ipv4', forms: [made((random) => `203.0.113.${random.int(1, 254)}`)], numbered: asIp },
  { names: 'mac macaddress', forms: [made((random) => `00:00:5e:00:53:${random.text(HEX, 2)}`)], numbered: asMac },
  { names: 'port', number: whole(1024, 9999) },
  {
    names:
      'token secret apikey accesskey secretkey privatekey publickey encryptionkey signingkey nonce salt signature cursor',
    forms: [token],
    alphabet: ALPHANUMERIC,
  },
  { names: 'accesskeyid', forms: [made((random) => `${random.text(UPPER, 13)}EXAMPLE`)], alphabet: UPPER },
  { names: 'key', forms: [slug, latinNoun], number: whole(1, 1000) },
  { names: 'hash checksum digest sha256 etag', forms: [hex(64), hex(32)], alphabet: HEX },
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
    names: 'accountnumber accountno',
    numbered: countingFrom(1e9),
    forms: [digits(10)],
    number: whole(10_000_000, 99_999_999),
    alphabet: DIGITS,
  },
  { names: 'number no num', numbered: countingFrom(1000), number: whole(1, 9999), alphabet: DIGITS },
  {
    names: 'version semver',
    forms: [made((random) => `${random.below(5)}.${random.below(20)}.${random.below(10)}`)],
    numbered: asVersion,
    number: whole(1, 10),
  },
];
