// Gives the seeded accounts a password, and makes the one that owns the most ready to log in.

import { formOf, isEmpty, printOf, printOfAll, SeedProblem, type Tuple } from '@joinery/core/adapter/seeding';
import { columnsOf, identityOf, idOf, type Table } from '../catalog/table.ts';
import type { Amendment, OwnRows } from '../database/amendment.ts';
import { isUnique } from '../derive/columns.ts';
import type { Guesser } from '../derive/guess.ts';
import type { Accounts } from './accounts.ts';
import type { Secret } from './password.ts';
import type { KnownSort } from './sorts.ts';
import { usableValue } from './usable.ts';

/** How to log in to the seeded application. */
export interface Login {
  readonly table: string;
  /** What one types beside the password, under its column's name. It finds the account's row in `table`. */
  readonly where: Readonly<Record<string, string>>;
  readonly password: string;
}

/** The keys of one new account's rows, and what it logs in as. */
interface Account {
  readonly person: Tuple;
  readonly credential: Tuple;
  readonly name: unknown;
}

export class Logins implements Amendment {
  readonly tables: readonly Table[];
  sorts: readonly KnownSort[] = [];
  /** Once it has been applied. */
  name: string | undefined;
  /** The columns that the database would not let be changed, and that may keep the account from logging in. */
  readonly stuck: string[] = [];
  private readonly accounts: Accounts;
  private readonly secret: Secret;
  private readonly all: readonly Table[];
  private readonly guesser: Guesser;

  constructor(accounts: Accounts, secret: Secret, all: readonly Table[], guesser: Guesser) {
    this.tables = [...new Set([accounts.people, accounts.credentials])];
    this.accounts = accounts;
    this.secret = secret;
    this.all = all;
    this.guesser = guesser;
  }

  private refusal(why: string): SeedProblem {
    return new SeedProblem({
      table: this.accounts.credentials.name,
      problem: `nobody could log in, as ${why}`,
      rule: 'login',
    });
  }

  /** A new credential may belong to a person who was there before. That is no account to open. */
  private async newAccounts(own: OwnRows): Promise<Account[]> {
    const { people, credentials, link, identifier } = this.accounts;
    const names = await own.read(identifier.table, [identifier.column]);
    const nameOf = new Map(names.map(({ key, values: [name] }) => [printOfAll(key), formOf(name)]));
    if (!link) return names.map(({ key }) => ({ person: key, credential: key, name: nameOf.get(printOfAll(key)) }));
    const persons = await own.read(people, columnsOf(people, link.references));
    const byLink = new Map(persons.map(({ key, values }) => [printOfAll(values), key]));
    return (await own.read(credentials, columnsOf(credentials, link.columns))).flatMap(
      ({ key: credential, values }) => {
        const person = byLink.get(printOfAll(values));
        const named = identifier.table === people ? person : credential;
        return person && named ? [{ person, credential, name: nameOf.get(printOfAll(named)) }] : [];
      },
    );
  }

  /** Its name, made its own if another row has it too, as after an earlier call with the same seed. */
  private async ownName(own: OwnRows, { name, person, credential }: Account): Promise<string> {
    const { table, column } = this.accounts.identifier;
    const key = table === this.accounts.people ? person : credential;
    const namesakes = (await own.dialect.rows.having(table, [column], [[name]], [])).length;
    if (namesakes === 1) return String(name);
    const numbered = String(name).replace(/(?=@)|$/, String(await own.dialect.rows.count(table)));
    if (await own.update(table, [column], [{ key, values: [numbered] }])) return numbered;
    throw this.refusal(`no new row has an ${column.name} of its own. Let those differ`);
  }

  private async setPassword(own: OwnRows, accounts: readonly Account[]): Promise<void> {
    const { credentials, password } = this.accounts;
    const { hash, isBcrypt } = this.secret;
    const changes = accounts.map(({ credential }) => ({ key: credential, values: [hash] }));
    if (!(await own.update(credentials, [password], changes)))
      throw this.refusal(
        `a check or a trigger refuses the hash in ${password.name}. Give one that it takes: { login: { hash } }`,
      );
    const stored = isBcrypt ? await own.read(credentials, [password]) : undefined;
    if (stored?.every(({ values: [value] }) => String(formOf(value)).trimEnd() !== hash))
      throw this.refusal(
        `a trigger changes ${password.name}. If it hashes that itself, pass { login: { hash: (password) => password } }`,
      );
  }

  /** The account with rows in the most tables, and then with the most rows. */
  private async richest(own: OwnRows, accounts: readonly Account[]): Promise<Account> {
    const { people } = this.accounts;
    const key = identityOf(people)
      ?.map(({ name }) => name)
      .join();
    const scores = accounts.map(() => 0);
    for (const child of this.all) {
      for (const link of this.guesser.allKeysOf(child)) {
        if (idOf(link.table) !== idOf(people) || link.references.join() !== key) continue;
        const counts = await own
          .countChildren(
            child,
            link,
            accounts.map(({ person }) => person),
          )
          .catch(() => []);
        for (const [i, count] of counts.entries()) scores[i] = (scores[i] as number) + Math.sqrt(count);
      }
    }
    return accounts[scores.reduce((best, score, i) => (score > (scores[best] as number) ? i : best), 0)] as Account;
  }

  /** A check may tie columns together, so they are first changed all at once. */
  private async makeUsable(own: OwnRows, table: Table, key: Tuple): Promise<void> {
    const { password, identifier } = this.accounts;
    const links = this.guesser.allKeysOf(table).flatMap(({ columns }) => columns);
    const fixed = [password, identifier.column, ...(identityOf(table) ?? [])].map(({ name }) => name).concat(links);
    const open = table.columns.filter(({ name, generated, serial }) => !generated && !serial && !fixed.includes(name));
    const columns = open.filter((column) => usableValue(table, column, null) !== undefined);
    const [drawn = []] =
      columns.length > 0 ? await own.dialect.rows.find(table, identityOf(table) ?? [], [key], columns) : [];
    const changes = columns
      .map((column, i) => ({ column, value: usableValue(table, column, drawn[i]) }))
      .filter(({ value }, i) => printOf(value) !== printOf(drawn[i]));
    const change = (some: typeof changes): Promise<boolean> =>
      own.update(
        table,
        some.map(({ column }) => column),
        [{ key, values: some.map(({ value }) => value) }],
      );
    if (changes.length === 0 || (await change(changes))) return;
    for (const one of changes) if (!(await change([one]))) this.stuck.push(`${table.name}.${one.column.name}`);
  }

  async apply(own: OwnRows): Promise<void> {
    const { people, credentials, password, link, identifier } = this.accounts;
    const accounts = await this.newAccounts(own);
    const named = accounts.filter(({ name }) => !isEmpty(name) && name !== '');
    if (named.length === 0)
      throw this.refusal(
        `it got no rows with an ${identifier.column.name}. Give it a count, or seed it alone to see what is in the way`,
      );
    const chosen = await this.richest(own, named);
    await this.setPassword(own, isUnique(credentials, password) ? [chosen] : accounts);
    await this.makeUsable(own, people, chosen.person);
    if (link) await this.makeUsable(own, credentials, chosen.credential);
    for (const { table, column, value } of this.sorts)
      await own.update(
        table,
        [column],
        own.keysIn(table).map((key) => ({ key, values: [value] })),
      );
    this.name = await this.ownName(own, chosen);
    // The application may look for the name in either table.
    const twins =
      identifier.table === people ? [] : people.columns.filter(({ name }) => name === identifier.column.name);
    if (twins.length > 0) await own.update(people, twins, [{ key: chosen.person, values: [this.name] }]);
  }
}
