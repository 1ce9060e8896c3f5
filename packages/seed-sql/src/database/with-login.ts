// Adds what a login needs to the tables that are to be filled.

import { SeedProblem } from '@joinery/core/adapter/seeding';
import { idOf, type Table } from '../catalog/table.ts';
import type { Guesser } from '../derive/guess.ts';
import type { Dialect } from '../dialects/dialect.ts';
import { barsLogin, findAccounts, roleHolderIn } from '../login/accounts.ts';
import { type Login, Logins } from '../login/index.ts';
import { checkHash, type Secret } from '../login/password.ts';
import { knownSorts } from '../login/sorts.ts';
import type { Amendment } from './amendment.ts';
import { HAS_ROWS, leaveEmpty, type Survey } from './survey.ts';

export interface PlannedLogin {
  readonly survey: Survey;
  readonly amendment: Amendment;
  /** The id of the accounts' table. A made-up session or profile could keep one that was there from logging in. */
  readonly undisturbed: string;
  /** Once the tables are filled. `note` is told what may still be in the way. */
  result(note: (table: string, text: string) => void): Login;
}

const NO_ACCOUNTS =
  'login found no accounts, which would be a table with a key, a password and an e-mail address or a user name. Do not leave that table out, or else leave login out';

/** `named` are the tables that the user has said something about. */
export async function planLogin(
  dialect: Dialect,
  found: Survey,
  guesser: Guesser,
  secret: Secret,
  named: readonly string[],
): Promise<PlannedLogin> {
  const isOpen = (name: string): boolean =>
    name in found.entries || found.spared.some(([one, why]) => one === name && why === HAS_ROWS);
  const open = new Set([...found.ids].flatMap(([name, id]) => (isOpen(name) ? id : [])));
  const accounts = findAccounts(
    found.tables.filter((table) => open.has(idOf(table))),
    guesser,
  );
  if (!accounts) throw new SeedProblem({ table: '', problem: NO_ACCOUNTS, rule: 'login' });
  await checkHash(dialect, accounts, secret);
  const nameOf = (table: Table): string => [...found.ids].find(([, id]) => id === idOf(table))?.[0] ?? table.name;
  const logins = new Logins(accounts, secret, found.tables, guesser);
  // What the user has said of a table's values stays.
  const isPlain = (table: Table): boolean =>
    Object.keys(found.entries[nameOf(table)] ?? {}).every((option) => option === 'count');
  logins.sorts = await knownSorts(dialect, logins.tables.filter(isPlain));
  const [entries, spared] = [{ ...found.entries }, new Map(found.spared)];
  for (const table of logins.tables.map(nameOf)) {
    entries[table] ??= {};
    spared.delete(table);
  }
  const { people, credentials, link } = accounts;
  const entry = entries[nameOf(credentials)];
  // Each new person gets one, and nobody who was there gets another, which might take the place of their own.
  if (link && entry && entry.count === undefined && !entry.per)
    entries[nameOf(credentials)] = {
      ...entry,
      per: { parent: nameOf(people), min: 1, max: 1, key: entry.schema ? undefined : link.columns[0] },
    };
  for (const table of found.tables.filter((one) => spared.get(nameOf(one)) === HAS_ROWS)) {
    const key = roleHolderIn(table, people);
    if (key === undefined) continue;
    entries[nameOf(table)] = { per: { parent: nameOf(people), min: 1, max: 1, key } };
    spared.delete(nameOf(table));
  }
  for (const table of found.tables.filter((one) => barsLogin(one) && !logins.tables.includes(one)).map(nameOf)) {
    if (!entries[table] || named.includes(table)) continue;
    const why = 'its rows could keep an account from logging in. Name it to have it filled';
    for (const [one, reason] of leaveEmpty({ ...found, entries }, table, why, named)) spared.set(one, reason);
  }
  const { table, column } = accounts.identifier;
  return {
    survey: { ...found, entries, spared: [...spared] },
    amendment: logins,
    undisturbed: idOf(people),
    result(note) {
      if (logins.stuck.length > 0)
        note(
          nameOf(accounts.people),
          `the account may be unable to log in, as ${logins.stuck.join(', ')} could not be set`,
        );
      return { table: nameOf(table), where: { [column.name]: logins.name as string }, password: secret.password };
    },
  };
}
