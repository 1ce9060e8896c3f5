import { DIGITS, HEX, LOWER, UPPER } from '../../text/alphabet.ts';
import { randomUuid } from '../../text/formats/identifiers.ts';
import { joined, type Kind, made, oneOf } from './kind.ts';
import { latinNoun, slug } from './words.ts';

const origin = joined('https://example.', oneOf('com', 'org', 'net'));
const uuid = made(randomUuid);
const objectId = made((random) => random.text(HEX, 24));
const ALPHANUMERIC = LOWER + UPPER + DIGITS;
const withIndex = (text: string, index: number): string =>
  `${text.slice(0, -12)}${index.toString(16).padStart(12, '0')}`;

export const IMAGE_NAMES =
  'image avatar photo picture logo icon thumbnail imageurl avatarurl photourl pictureurl logourl thumbnailurl';

export const TECHNICAL: readonly Kind[] = [
  {
    names: 'id uuid guid uid',
    forms: [uuid, objectId, made((random) => String(random.int(1, 99_999)))],
    number: { min: 1, max: 100_000, places: 0 },
    numbered: withIndex,
  },
  { names: 'objectid mongoid', forms: [objectId], numbered: withIndex },
  { names: 'url uri link href website homepage site webhook', forms: [joined(origin, '/', slug), origin] },
  { names: IMAGE_NAMES, forms: [joined(origin, '/images/', slug, '.jpg'), joined(slug, '.jpg')] },
  { names: 'domain host hostname', forms: [joined(latinNoun, '.example.com')] },
  { names: 'ip ipaddress ipv4', forms: [made((random) => `203.0.113.${random.int(1, 254)}`)] },
  { names: 'mac macaddress', forms: [made((random) => `00:00:5e:00:53:${random.text(HEX, 2)}`)] },
  { names: 'port', number: { min: 1024, max: 9999, places: 0 } },
  { names: 'token secret apikey accesskey secretkey nonce', forms: [made((random) => random.text(ALPHANUMERIC, 32))] },
  {
    names: 'hash checksum digest',
    forms: [made((random) => random.text(HEX, 64)), made((random) => random.text(HEX, 32))],
  },
  { names: 'filename file attachment', forms: [joined(slug, oneOf('.pdf', '.png', '.txt', '.csv'))] },
  { names: 'path filepath directory folder', forms: [joined('/', latinNoun, '/', latinNoun)] },
  {
    names: 'mimetype contenttype mime',
    forms: [oneOf('application/json', 'image/png', 'image/jpeg', 'text/plain', 'application/pdf')],
  },
  {
    names: 'version semver',
    forms: [made((random) => `${random.below(5)}.${random.below(20)}.${random.below(10)}`)],
    number: { min: 1, max: 10, places: 0 },
  },
  { names: 'page', number: { min: 1, max: 10, places: 0 } },
  { names: 'limit pagesize perpage size', number: { min: 1, max: 100, places: 0 } },
  { names: 'offset skip index position order rank', number: { min: 0, max: 50, places: 0 } },
];
