// The parts of requests: addresses, headers and query strings.
import { DIGITS, LOWER, UPPER } from '../../text/alphabet.ts';
import type { Kind } from '../types.ts';
import { joined, made, oneOf, small, usually, whole } from './kind.ts';
import { slug } from './prose.ts';

export const origin = joined('https://example.', oneOf('com', 'org', 'net'));
export const ALPHANUMERIC: string = LOWER + UPPER + DIGITS;
export const token = made((random) => random.text(ALPHANUMERIC, 32));
const route = joined('/', slug);

export const WEB: readonly Kind[] = [
  {
    names: 'url uri link href website homepage webhook endpoint referer referrer callback',
    forms: [joined(origin, '/', slug), origin],
  },
  {
    names: 'origin baseurl baseuri siteurl appurl frontendurl clienturl issuer',
    forms: [origin],
    numbered: (text, index) => `https://app${index || ''}.${text.replace('https://', '')}`,
    link: { path: oneOf('') },
  },
  { names: 'redirect redirectto returnto pathname startpage landingpage', forms: [route, joined(origin, route)] },
  { names: 'method httpmethod verb', forms: [oneOf('GET', 'POST', 'PUT', 'PATCH', 'DELETE')] },
  { names: 'protocol scheme', forms: [oneOf('https', 'http')] },
  { names: 'statuscode httpstatus httpcode', number: whole(200, 204) },
  {
    names: 'useragent',
    forms: [
      oneOf(
        'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0',
        'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36',
        'curl/8.7.1',
      ),
    ],
  },
  { names: 'authorization', forms: [joined('Bearer ', token)] },
  {
    names: 'scope permission',
    forms: [joined(oneOf('read:', 'write:'), oneOf('users', 'orders', 'posts', 'files', 'billing', 'settings'))],
  },
  {
    names: 'sortby sort orderby sortfield sortkey groupby',
    forms: [oneOf('createdAt', 'updatedAt', 'name', 'title', 'price', 'status')],
    number: whole(0, 50),
  },
  { names: 'sortorder direction sortdir orderdir', forms: [oneOf('asc', 'desc')], number: whole(0, 50) },
  { names: 'order displayorder ordering', forms: [oneOf('asc', 'desc')], number: whole(0, 20) },
  { names: 'page pagenumber', number: whole(1, 10) },
  { names: 'limit pagesize perpage batchsize take', ...usually(10, 10, 20, 25, 50, 100) },
  small('offset skip index rank sequence step', 0, 12),
];
