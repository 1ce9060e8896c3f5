// Turns a request's values into what is sent.
import { type Dictionary, isPlainObject, type Route } from '@joinery/core/adapter/schemas';

export const MEDIA_TYPES = {
  json: 'application/json',
  form: 'application/x-www-form-urlencoded',
  multipart: 'multipart/form-data',
};
export type BodyType = NonNullable<Route['bodyType']>;

/** A request as values. */
export interface Draft {
  readonly method: string;
  /** With parameters in braces. */
  readonly path: string;
  readonly params: Dictionary;
  readonly query: Dictionary;
  readonly headers: Dictionary;
  readonly body: unknown;
  readonly bodyType: BodyType;
  /** The fields that a multipart body has a file for. */
  readonly files?: readonly string[] | undefined;
}

export interface Wire {
  readonly method: string;
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly payload: string | undefined;
}

/** Servers refuse more than about this before any route sees it. */
const LONGEST = { url: 4000, payload: 90_000, header: 8000 };
const BOUNDARY = 'joinery-7d0c1f';

export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return isPlainObject(value) || Array.isArray(value) ? JSON.stringify(value) : String(value ?? '');
}

/** Lists repeat their key, and objects use brackets. */
function pairsOf(value: unknown, name = ''): [string, unknown][] {
  if (Array.isArray(value))
    return value.flatMap((item, i) => pairsOf(item, isPlainObject(item) ? `${name}[${i}]` : name));
  if (!isPlainObject(value)) return value === undefined ? [] : [[name, value]];
  return Object.entries(value).flatMap(([key, part]) => pairsOf(part, name ? `${name}[${key}]` : key));
}

const encoded = (value: unknown): string =>
  pairsOf(value)
    .map((pair) => pair.map((part) => encodeURIComponent(textOf(part))).join('='))
    .join('&');

/** Services filter uploads by their type, and most want an image. */
const fileFor = (name: string): string =>
  /csv|import|text|doc/i.test(name)
    ? '; filename="file.txt"\r\nContent-Type: text/plain'
    : '; filename="file.png"\r\nContent-Type: image/png';

function multipart(body: unknown, files: readonly string[]): string {
  const uploads = files.map((name) => [name, Buffer.from('A test file.')] as const);
  const parts = [...pairsOf(body), ...uploads].map(([name, value]) => {
    const file = Buffer.isBuffer(value) ? fileFor(name) : '';
    return `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name.replace(/["\r\n]/g, encodeURIComponent)}"${file}\r\n\r\n${textOf(value)}\r\n`;
  });
  return `${parts.join('')}--${BOUNDARY}--\r\n`;
}

function payloadOf({ body, bodyType, files = [] }: Draft): string | undefined {
  if (body === undefined) return undefined;
  if (bodyType === 'json') return JSON.stringify(body);
  if (!isPlainObject(body)) throw new TypeError('a form is made of keys');
  return bodyType === 'form' ? encoded(body) : multipart(body, files);
}

function segmentOf(value: unknown): string {
  const text = textOf(value);
  // Each of these would lead to another route.
  if (/^\.{0,2}$/.test(text)) throw new TypeError('a segment of a path cannot be empty');
  return encodeURIComponent(text);
}

function encode(draft: Draft): Wire {
  const [query, payload] = [encoded(draft.query), payloadOf(draft)];
  const type = `${MEDIA_TYPES[draft.bodyType]}${draft.bodyType === 'multipart' ? `; boundary=${BOUNDARY}` : ''}`;
  const own = Object.entries(draft.headers).flatMap(([name, value]) =>
    value === undefined ? [] : [[name.toLowerCase(), textOf(value)]],
  );
  return {
    method: draft.method,
    url:
      draft.path.replace(/\{([^}]+)\}/g, (_, name: string) => segmentOf(draft.params[name])) + (query && `?${query}`),
    headers: { ...(payload !== undefined && { 'content-type': type }), ...Object.fromEntries(own) },
    payload,
  };
}

/** `undefined` for a request that HTTP cannot carry as it is. */
export function wireOf(draft: Draft): Wire | undefined {
  try {
    const wire = encode(draft);
    const isHeader = ([name, value]: [string, string]): boolean =>
      /^[\w-]+$/.test(name) && /^[ -~]*$/.test(value) && value.length <= LONGEST.header;
    const fits = wire.url.length <= LONGEST.url && Buffer.byteLength(wire.payload ?? '') <= LONGEST.payload;
    return fits && Object.entries(wire.headers).every(isHeader) ? wire : undefined;
  } catch {
    return undefined;
  }
}
