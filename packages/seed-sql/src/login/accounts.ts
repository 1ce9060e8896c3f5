// Finds the table in which an application looks up who is logging in.

import { singular, snakeCase } from '@joinery/core/adapter/seeding';
import { type Column, type ForeignKey, identityOf, idOf, type Table } from '../catalog/table.ts';
import { isUnique } from '../derive/columns.ts';
import type { Guesser } from '../derive/guess.ts';
import { isPassword } from '../derive/names.ts';

export interface Accounts {
  /** The rows that the rest of the data belongs to. */
  readonly people: Table;
  /** The same table, or one that refers to it by `link`. */
  readonly credentials: Table;
  readonly link: ForeignKey | undefined;
  readonly password: Column;
  /** What one types beside the password. */
  readonly identifier: { readonly table: Table; readonly column: Column };
}

/** The likeliest come first. */
const PEOPLE = [
  'user',
  'account',
  'member',
  'admin',
  'administrator',
  'customer',
  'person',
  'staff',
  'employee',
  'profile',
];
const IDENTIFIERS = [/^e_?mail(_address)?$/, /^(user_?name|login(_name)?|identifier|handle)$/, /_e_?mail$|_login$/];
/** Tables that hold passwords with which nobody logs in to this application. */
const OF_NO_LOGIN =
  /(^|_)(used|old|previous|history|reset|token|session|invit\w+|share|smtp|mail|server|proxy|webhook|setting|config\w*|log|audit)s?(_|$)/;
const OF_CREDENTIALS = /credential|password|auth(?!or)|login|identit|account|secret|security/;
const BARS_LOGIN = /(^|_)(two_factor|2fa|mfa|totp|otp|webauthn|ban|lockout|suspension)s?(_|$)/;

function rankAsPeople({ name }: Table): number {
  const place = PEOPLE.indexOf(singular(snakeCase(name).split('_').at(-1) as string));
  return place < 0 ? PEOPLE.length : place;
}

/** An e-mail address, unless only the user's name is sure to be there and unique. */
function identifierIn(table: Table): Accounts['identifier'] | undefined {
  const texts = table.columns.filter(({ kind }) => kind === 'text');
  const named = IDENTIFIERS.flatMap((pattern) => texts.filter(({ name }) => pattern.test(snakeCase(name))));
  const isSure = (column: Column): boolean => !column.nullable && isUnique(table, column);
  const column = named.find(isSure) ?? named[0];
  return column && { table, column };
}

function accountsBy(credentials: Table, byId: ReadonlyMap<string, Table>, guesser: Guesser): Accounts[] {
  const isOfCredentials = OF_CREDENTIALS.test(snakeCase(credentials.name));
  const holdsHash = (column: Column): boolean =>
    isPassword(column) || (/^hash$/i.test(column.name) && /password|credential/i.test(credentials.name));
  const password = credentials.columns.find((column) => holdsHash(column) && column.kind === 'text');
  if (!password || OF_NO_LOGIN.test(snakeCase(credentials.name))) return [];
  const own = identifierIn(credentials);
  const parentOf = (key: ForeignKey): Table => byId.get(idOf(key.table)) ?? credentials;
  // A table that has an identifier itself may still belong to a better-named one, as a way of signing in does to a user.
  const isOwner = (table: Table): boolean =>
    table !== credentials && rankAsPeople(table) < (own ? rankAsPeople(credentials) : PEOPLE.length);
  const [toOwner] = guesser
    .allKeysOf(credentials)
    .filter((key) => isOwner(parentOf(key)) && !/_by(_id)?$/.test(snakeCase(key.columns.join())))
    .toSorted((a, b) => rankAsPeople(parentOf(a)) - rankAsPeople(parentOf(b)));
  // Any other table of a user's, such as a mail connection, has a password for something else.
  if (toOwner && !isOfCredentials && rankAsPeople(credentials) === PEOPLE.length) return [];
  const link = isOfCredentials ? toOwner : undefined;
  const people = link ? parentOf(link) : credentials;
  const identifier = own ?? identifierIn(people);
  return identifier && identityOf(people) && identityOf(credentials)
    ? [{ people, credentials, link, password, identifier }]
    : [];
}

export function findAccounts(tables: readonly Table[], guesser: Guesser): Accounts | undefined {
  const byId = new Map(tables.map((table) => [idOf(table), table]));
  const rankOf = ({ people, link }: Accounts): number => 2 * rankAsPeople(people) + (link ? 1 : 0);
  return tables.flatMap((table) => accountsBy(table, byId, guesser)).toSorted((a, b) => rankOf(a) - rankOf(b))[0];
}

/** Whether a row of a table would ask its account for a second factor, or lock it out. */
export const barsLogin = ({ name }: Table): boolean => BARS_LOGIN.test(snakeCase(name));

/** The column for the person, if a table pairs people with their roles, without which they may do nothing. */
export function roleHolderIn({ foreignKeys }: Table, people: Table): string | undefined {
  const [first, second, third] = foreignKeys.filter(({ columns }) => !/_by(_|$)/.test(snakeCase(columns.join())));
  const keys = third ? [] : [first, second];
  const hasRole = keys.some((key) => /^roles?$/i.test(key?.table.name ?? ''));
  return hasRole ? keys.find((key) => key && idOf(key.table) === idOf(people))?.columns[0] : undefined;
}
