// The password of the seeded accounts, and its hash.

import { randomInt } from 'node:crypto';
import { aFunction, fields, formOf, isPlainObject, SeedProblem } from '@joinery/core/adapter/seeding';
import type { Dialect } from '../dialects/dialect.ts';
import type { Accounts } from './accounts.ts';

/** How the seeded accounts log in. */
export interface LoginOptions {
  /** Without one, it is random, whatever the seed. */
  readonly password?: string | undefined;
  /** Gives what your application stores for a password. Without it, that is a bcrypt hash. */
  readonly hash?: ((password: string) => string | Promise<string>) | undefined;
}

export interface Secret {
  readonly password: string;
  readonly hash: string;
  readonly isBcrypt: boolean;
}

const BCRYPT = /^\$2[abxy]?\$\d\d\$[./A-Za-z0-9]{53}$/;
const BCRYPT_COST = 10;
/** So many stored hashes are looked at. */
const SAMPLE = 20;

/** These errors do not show what was given, as it may be a password. */
export function checkLogin(value: unknown, name: string): void {
  if (typeof value === 'boolean') return;
  if (!isPlainObject(value)) throw new TypeError(`${name} must be true, or { password, hash }.`);
  const password = (text: unknown): void => {
    if (typeof text !== 'string' || text === '')
      throw new TypeError(`${name}.password must be a string, and not empty.`);
  };
  fields({ password, hash: aFunction })(value, name);
}

/** It has each kind of character that a password rule may ask for, and none that a shell or a reader would trip on. */
function randomPassword(): string {
  const from = (alphabet: string, length: number): string =>
    Array.from({ length }, () => alphabet[randomInt(alphabet.length)]).join('');
  return [from('abcdefghijkmnpqrstuvwxyz', 6), from('ABCDEFGHJKLMNPQRSTUVWXYZ', 5), from('23456789', 4)].join('-');
}

async function bcryptOf(password: string): Promise<string> {
  const { hash, truncates } = await import('bcryptjs');
  if (truncates(password))
    throw new TypeError('login.password is over 72 bytes, where bcrypt would cut it. Shorten it.');
  return hash(password, BCRYPT_COST);
}

export async function secretFor({ password = randomPassword(), hash: own }: LoginOptions): Promise<Secret> {
  const hash: unknown = await (own ?? bcryptOf)(password);
  if (typeof hash !== 'string' || hash === '')
    throw new TypeError('login.hash must give the text that your application stores for the password.');
  return { password, hash, isBcrypt: !own };
}

/** Throws if the application could not read the hash. */
export async function checkHash({ rows }: Dialect, { credentials, password }: Accounts, secret: Secret): Promise<void> {
  const refuse = (why: string): SeedProblem =>
    new SeedProblem({
      table: credentials.name,
      problem: `${why}. Say how your application hashes a password: { login: { hash } }`,
      rule: 'login',
    });
  if (secret.hash.length > (password.maxLength ?? Infinity))
    throw refuse(`${password.name} is too short for a hash of ${secret.hash.length} characters`);
  const has = (name: string): boolean => credentials.columns.some((column) => column.name === name);
  if (secret.isBcrypt && has('is_superuser') && has('date_joined'))
    throw refuse("these are Django's accounts, which have hashes of another form");
  const sample = secret.isBcrypt ? await rows.keys(credentials, [password], SAMPLE) : [];
  const stored = sample.map(([value]) => String(formOf(value))).filter((text) => text.length > 1);
  if (stored.length === 0 || stored.some((text) => BCRYPT.test(text))) return;
  const [kind] = /(?<=^\W?)(argon2|pbkdf2|scrypt|bcrypt(?=\W))/i.exec(stored[0] as string) ?? [];
  throw refuse(
    `the rows that it has keep ${password.name} in another form than bcrypt's${kind ? `, with ${kind}` : ''}`,
  );
}
