// Keeps tokens and passwords out of a report.
import { isPlainObject, withoutPasswords } from '@joinery/core/adapter';
import { isSecretName } from '../secret-names.ts';

const JWT = /eyJ[\w-]+\.[\w-]+\.[\w-]*/g;
const SHORTEST = 4;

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
  addFrom(value: unknown, isSecret = false, payload?: string): void {
    if (typeof value === 'string' && isSecret && !payload?.includes(value)) this.add(value);
    if (isPlainObject(value) || Array.isArray(value))
      for (const [key, part] of Object.entries(value))
        this.addFrom(
          part,
          Array.isArray(value) ? isSecret : isSecretName(key) && !(payload !== undefined && /^(code|key)$/.test(key)),
          payload,
        );
  }

  masked(text: string): string {
    const longestFirst = [...this.known].filter((secret) => text.includes(secret)).sort((a, b) => b.length - a.length);
    return withoutPasswords(
      longestFirst.reduce((all, secret) => all.replaceAll(secret, '***'), text).replace(JWT, '***'),
    );
  }
}
