import { inspect } from 'node:util';
import { seedDatabase } from '@joinery/seed-sql';
import { compareSync, hashSync } from 'bcryptjs';
import { describe, expect, it } from 'vitest';
import { countOf, DATABASES, failure, triggeredAfter, useDatabase } from '../databases.mjs';

const plainly = { password: 'open sesame', hash: async (password) => `plain:${password}` };

describe.each(DATABASES)('a login on %s', (name) => {
  const place = useDatabase(name);
  const seed = (login, options) => seedDatabase(place.db, { seed: 1, login, ...options });
  const accountOf = ({ table, where }) => place.db(table).where(where);

  it('is added beside an admin, who stays as before', async () => {
    await place.run('create table users (id SERIAL, email text, password_hash text, is_locked boolean)');
    await place.db('users').insert({ email: 'admin@example.org', password_hash: hashSync('mine', 4), is_locked: true });
    await place.run('create table sessions (id SERIAL, user_id int)');
    const before = await place.db('users');
    const { login, inserted } = await seed(true);
    expect(inserted).toEqual({ users: 50, sessions: 150 });
    expect(await place.db('sessions').where({ user_id: 1 })).toEqual([]);
    expect(compareSync(login.password, (await accountOf(login).first()).password_hash)).toBe(true);
    expect(await place.db('users').where({ id: 1 })).toEqual(before);
  });

  it('has a password that does not follow from the seed', async () => {
    await place.run('create table users (id SERIAL, username text, password text)');
    const [first, second] = [await seed({ hash: String }), await seed({ hash: String }, { truncate: true })];
    expect(first.login.where).toEqual(second.login.where);
    expect(first.login.password).not.toBe(second.login.password);
  });

  it('is active and verified, has no second factor, and owns much', async () => {
    await place.run(
      `create table users (id SERIAL, email text, password text, is_active boolean default false, two_factor_enabled boolean default true,
        otp_secret varchar(40) default 'x', failed_attempts int default 9, email_verified_at timestamp null,
        status varchar(20) default 'invited' check (status in ('invited', 'enabled')))`,
      'create table posts (id SERIAL, user_id int)',
      'create table totp_devices (id SERIAL, user_id int)',
    );
    const { login, records } = await seed(plainly, { chance: { allowed: 1 }, returning: true });
    const [account] = await accountOf(login).where({ is_active: true, two_factor_enabled: false });
    expect(account).toMatchObject({
      password: 'plain:open sesame',
      otp_secret: null,
      failed_attempts: 0,
      status: 'enabled',
    });
    expect(account.email_verified_at).not.toBeNull();
    expect(records.users.find(({ id }) => id === account.id).status).toBe('enabled');
    expect((await place.db('posts').where({ user_id: account.id })).length).toBeGreaterThan(3);
    expect(await countOf(place.db, 'totp_devices')).toBe(0);
  });

  it('may have its password in a table of its own, and never opens an old account', async () => {
    await place.run(
      'create table smtp_settings (id SERIAL, username text, password text)',
      'create table users (id SERIAL, email text)',
      'create table credentials (id SERIAL, user_id int not null, password_digest text)',
      "insert into users (email) values ('admin@example.org')",
    );
    const { login } = await seed(plainly, { count: 2, tables: { credentials: { count: 30 } } });
    const hashesOf = async (user_id) =>
      new Set(await place.db('credentials').where({ user_id }).pluck('password_digest'));
    expect(await hashesOf((await accountOf(login).first()).id)).toEqual(new Set(['plain:open sesame']));
    expect(await hashesOf(1)).not.toContain('plain:open sesame');
  });

  it('gives each new person one credential, and nobody else', async () => {
    await place.run(
      'create table users (id SERIAL, email text)',
      'create table account (id SERIAL, user_id int not null, provider_id text not null, password text)',
      "insert into users (email) values ('admin@example.org')",
    );
    const { login } = await seed(plainly, { count: 3 });
    expect(await place.db('account').orderBy('user_id').pluck('user_id')).toEqual([2, 3, 4]);
    const user_id = (await accountOf(login).first()).id;
    expect(await place.db('account').where({ user_id }).pluck('provider_id')).toEqual(['credential']);
  });

  it('takes its type from a stored account, and gets a role and one name', async () => {
    await place.run(
      'create table user_account (id SERIAL, identifier varchar(99) not null)',
      'create table auth_method (id SERIAL, user_id int not null, type varchar(20) not null, identifier varchar(99), password text)',
      'create table roles (id SERIAL)',
      'create table grants (role int, who int, created_by int, foreign key (role) references roles (id), foreign key (who) references user_account (id))',
      "insert into user_account (identifier) values ('root')",
      "insert into auth_method (user_id, type) values (1, 'Native')",
      'insert into roles values (1)',
      'insert into grants values (1, 1, 1)',
    );
    const { login } = await seed(plainly, { count: 2 });
    const { user_id, type } = await accountOf(login).first();
    expect(type).toBe('Native');
    expect(await place.db('user_account').where(login.where).pluck('id')).toEqual([user_id]);
    expect(await place.db('grants').orderBy('who').pluck('who')).toEqual([1, 2, 3]);
  });

  it('reads negations and expiry dates, and leaves keys alone', async () => {
    await place.run(
      'create table services (id SERIAL)',
      `create table users (id SERIAL, email text, password text, service_id int not null, account_non_locked boolean default false,
        password_expires_at date not null, state varchar(9) not null check (state in ('BANNED', 'ACTIVE')))`,
    );
    const { login } = await seed(plainly);
    const [account] = await accountOf(login).where({ account_non_locked: true, state: 'ACTIVE' });
    expect(new Date(account.password_expires_at).getFullYear()).toBeGreaterThan(2036);
    expect(account.service_id).toBeGreaterThan(0);
  });

  it("is not a user's password for something else", async () => {
    await place.run(
      'create table users (id SERIAL, email text)',
      'create table imap_connections (id SERIAL, user_id int, username text, password text)',
      'create table admins (id SERIAL, email text, password text)',
    );
    expect((await seed(plainly)).login.table).toBe('admins');
  });

  it('has a name of its own after a call with the same seed', async () => {
    await place.run('create table users (id SERIAL, email text, password text)');
    await seed(false);
    expect(await accountOf((await seed(plainly)).login)).toMatchObject([{ password: 'plain:open sesame' }]);
  });

  it('counts and cleans up the rows that its updates have a trigger make', async () => {
    await place.run(
      'create table users (id SERIAL, email text, password text)',
      'create table changes (id SERIAL, who int not null, foreign key (who) references users (id))',
      ...triggeredAfter(name, 'users', 'update', 'insert into changes (who) values (new.id)'),
    );
    const { inserted, cleanup } = await seed(plainly, { count: 5, returning: true });
    expect(inserted.changes).toBe(await countOf(place.db, 'changes'));
    await cleanup();
    expect(await countOf(place.db, 'users')).toBe(0);
  });

  it('leaves what requires a ban empty too', async () => {
    await place.run(
      'create table users (id SERIAL, email text, password text)',
      'create table bans (id SERIAL, user_id int)',
      'create table appeals (id SERIAL, ban_id int not null, foreign key (ban_id) references bans (id))',
    );
    expect((await seed(plainly, { strict: true })).notes.appeals).toMatch(/requires bans/);
  });

  it.each([
    ['create table users (id SERIAL, email text, password text, is_superuser boolean, date_joined date)', [], /Django/],
    ['create table users (id SERIAL, email text)', [], /found no accounts/],
    ['create table users (id SERIAL, email text, password varchar(32))', [], /too short for a hash/],
    [
      'create table users (id SERIAL, email text, password text)',
      [{ password: '$argon2id$v=19$c2VjcmV0' }],
      /with argon2.*\{ login: \{ hash \} \}/,
    ],
  ])('is refused with the cure, and nothing is written: case %#', async (table, rows, message) => {
    await place.run(table);
    for (const one of rows) await place.db('users').insert(one);
    const error = await failure(seed({ password: 'open sesame' }));
    expect(error.message).toMatch(message);
    expect(inspect(error)).not.toMatch(/open sesame|c2VjcmV0/);
    expect(await countOf(place.db, 'users')).toBe(rows.length);
  });
});

describe('the option login', () => {
  const place = useDatabase('sqlite');

  it.each([
    ['hunter2', /must be true, or/],
    [{ password: 1234567 }, /login.password must be a string/],
    [{ pasword: 'hunter2' }, /did you mean "password"/],
    [{ password: 'hunter2'.repeat(11) }, /over 72 bytes/],
    [{ hash() {} }, /must give the text/],
  ])('is checked, and no password is shown: case %#', async (login, message) => {
    const error = await failure(seedDatabase(place.db, { login }));
    expect(error.message).toMatch(message);
    expect(error.message).not.toMatch(/hunter2|1234567/);
  });
});
