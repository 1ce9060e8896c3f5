// Keeps tokens and passwords out of a report.
import { type Route, secretsHeldBy, withoutPasswords } from '@joinery/core/adapter/schemas';
import { PARTS } from '../route.ts';
import { isSecretInRequest, isSecretPath, MASK, mapSecrets } from '../secrets.ts';

const JWT = /eyJ[\w-]+\.[\w-]+\.[\w-]*/g;
const SHORTEST = 4;
/** A message may have been cut short in the middle of a secret, so this much of one is masked too. */
const TELLING_START = 12;

type Span = readonly [start: number, end: number];

/** A case may have changed the secret's capitals. */
const fold = (text: string): string => text.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());

function spansOf(secret: string, text: string): Span[] {
  const start = secret.slice(0, TELLING_START);
  const spans: Span[] = [];
  for (let at = text.indexOf(start), end = 0; at >= 0; at = text.indexOf(start, end)) {
    end = at + start.length;
    while (end - at < secret.length && text[end] === secret[end - at]) end++;
    spans.push([at, end]);
  }
  return spans;
}

/** All are found before any is masked, as one that starts like another would leave the other's end standing. */
function withoutSecrets(text: string, secrets: readonly string[]): string {
  const within = fold(text);
  const spans = secrets.flatMap((secret) => spansOf(fold(secret), within)).sort(([a], [b]) => a - b);
  let [masked, done] = ['', 0];
  for (const [start, end] of spans) {
    if (start >= done) masked += text.slice(done, start) + MASK;
    done = Math.max(done, end);
  }
  return masked + text.slice(done);
}

export class Secrets {
  private readonly known = new Set<string>();

  /** A header's value, and each token in it. */
  addHeader(value: string): void {
    const tokens = value
      .replace(/^(bearer|token|basic|jwt) /i, '')
      .split(/;\s*/)
      .map((part) => part.replace(/^[\w.-]+=(?=[^=])/, ''));
    const password = /^basic /i.test(value)
      ? Buffer.from(value.slice(6), 'base64').toString().replace(/^.*?:/, '')
      : '';
    for (const text of [value, ...tokens, password]) this.add(text);
  }

  private add(text: string): void {
    if (text.length >= SHORTEST)
      for (const form of [text, encodeURIComponent(Buffer.from(text).toString()), JSON.stringify(text).slice(1, -1)])
        this.known.add(form);
  }

  /** The values inside an object whose keys say that they are secret. What only echoes a request's made-up `payload` is not, nor is the code of an error. */
  addFrom(value: unknown, payload?: string): void {
    const note = (secret: unknown): unknown => {
      if (!payload?.includes(String(secret))) this.add(String(secret));
      return secret;
    };
    mapSecrets(value, [], note, { isSecret: payload === undefined ? isSecretInRequest : isSecretPath });
  }

  /** What a route's schemas list or fall back on for their secret keys. */
  addHeldBy(route: Route): void {
    const ofRequest = PARTS.flatMap((part) => (route[part] ? secretsHeldBy(route[part]) : []));
    const ofResponses = Object.values(route.responses ?? {}).flatMap((schema) => secretsHeldBy(schema));
    for (const { path, value = '' } of [...ofRequest, ...ofResponses.filter((one) => isSecretPath(one.path))]) {
      // To mask the word "password" would hide the key's name too.
      if (String(value).toLowerCase() !== path.at(-1)) this.add(String(value));
    }
  }

  masked(text: string): string {
    return withoutPasswords(withoutSecrets(text.replace(JWT, MASK), [...this.known]));
  }
}
