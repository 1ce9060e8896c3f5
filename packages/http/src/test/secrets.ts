// Keeps tokens and passwords out of a report.
import { type Route, secretsHeldBy, withoutPasswords } from '@joinery/core/adapter/schemas';
import { PARTS } from '../route.ts';
import { isSecretInRequest, isSecretPath, MASK, mapSecrets } from '../secrets.ts';

const JWT = /eyJ[\w-]+\.[\w-]+\.[\w-]*/g;
const SHORTEST = 4;
/** A message may have been cut short in the middle of a secret, so this much of one is masked too. */
const TELLING_START = 12;

/** A case may have changed the secret's capitals. */
function withoutSecret(text: string, secret: string): string {
  const fold = (one: string): string => one.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
  const [within, wanted] = [fold(text), fold(secret)];
  const start = wanted.slice(0, TELLING_START);
  let [masked, done] = ['', 0];
  for (let at = within.indexOf(start); at >= 0; at = within.indexOf(start, done)) {
    masked += text.slice(done, at) + MASK;
    done = at + start.length;
    while (done - at < wanted.length && within[done] === wanted[done - at]) done++;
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
    const longestFirst = [...this.known].sort((a, b) => b.length - a.length);
    return withoutPasswords(longestFirst.reduce(withoutSecret, text.replace(JWT, MASK)));
  }
}
