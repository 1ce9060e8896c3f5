import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { ownDatabase } from '../../seed-sql/test/databases.mjs';
import { shownUrl, withoutLogin } from '../src/seed/confirm.ts';
import { connectionsFor, sqliteFileIn } from '../src/seed/url.ts';
import { outcomeOf, project } from './helpers.mjs';

const PG = 'postgres://me@localhost/shop';
const MYSQL = 'mysql://me@localhost/shop';

describe("a URL's parameters", () => {
  it.each([
    ['sslmode=require&connection_limit=1&pgbouncer=true', [{ connectionString: `${PG}?sslmode=require` }]],
    ['ssl=true', [{ connectionString: `${PG}?sslmode=require` }]],
    ['ssl=false', [{ connectionString: PG, ssl: false }]],
    ['sslaccept=strict', [{ connectionString: `${PG}?sslmode=verify-full` }]],
    ['sslmode=require&sslaccept=accept_invalid_certs', [{ connectionString: `${PG}?sslmode=no-verify` }]],
    ['channel_binding=require', [{ connectionString: `${PG}?sslmode=verify-full`, enableChannelBinding: true }]],
    ['sslmode=prefer', [{ connectionString: `${PG}?sslmode=prefer` }, { connectionString: PG, ssl: false }]],
    [
      'dbname=other&connect_timeout=3',
      [{ connectionString: 'postgres://me@localhost/other', connectionTimeoutMillis: 3000 }],
    ],
    ['currentSchema=a,b', [{ connectionString: `${PG}?options=-c%20search_path%3Da%2Cb` }]],
  ])('are followed on PostgreSQL: %s', (query, settings) => {
    expect(connectionsFor('pg', `${PG}?${query}`)).toEqual(settings);
  });

  const tls = (rejectUnauthorized, verifyIdentity) => ({ uri: MYSQL, ssl: { rejectUnauthorized, verifyIdentity } });

  it.each([
    ['ssl-mode=REQUIRED', [tls(false, false)]],
    ['ssl-mode=VERIFY_IDENTITY', [tls(true, true)]],
    ['sslaccept=strict', [tls(true, true)]],
    ['ssl=true', [tls(true, false)]],
    ['ssl={"rejectUnauthorized":false}', [tls(false, false)]],
    ['sslmode=PREFERRED', [tls(false, false), { uri: MYSQL }]],
    ['ssl-mode=DISABLED&timezone=Z&socket=/run/db', [{ uri: `${MYSQL}?timezone=Z`, socketPath: '/run/db' }]],
  ])('are followed on MySQL: %s', (query, settings) => {
    expect(connectionsFor('mysql2', `${MYSQL}?${query}`)).toEqual(settings);
  });

  it.each([
    ['pg', 'shema=test', '"shema" cannot be followed (did you mean "schema"?)'],
    ['pg', 'hostaddr=127.0.0.2', '"hostaddr" cannot be followed'],
    ['pg', 'sslmode=required', 'sslmode cannot be followed'],
    ['pg', 'sslmode=disable&ssl=true', 'both asks for TLS and turns it off'],
    ['pg', 'schema=a&schema=b', 'several values for schema'],
    ['pg', 'schema=a&options=-csearch_path%3Db', 'a schema and a search path'],
    ['pg', 'sslrootcert=missing.pem', 'cannot be read'],
    ['mysql2', 'host=localhost', '"host" cannot be followed'],
    ['mysql2', 'database=other', '"database" cannot be followed'],
  ])('are refused on %s: %s', (client, query, message) => {
    expect(() => connectionsFor(client, `${client === 'pg' ? PG : MYSQL}?${query}`)).toThrow(message);
  });

  it('are shown where they say which rows are meant', () => {
    expect(shownUrl(`${PG}?password=x&dbname=real&schema=test&sslmode=require`)).toBe(
      'postgres://localhost/real?schema=test',
    );
  });

  it('are no part of the name of a SQLite file', () => {
    expect(sqliteFileIn('file:dev.db?connection_limit=1')).toBe('file:dev.db');
    expect(() => sqliteFileIn('file:dev.db?mode=ro')).toThrow('mode cannot be followed');
  });
});

it.each([
  ['postgres://localhost:5432/shop?password=ab@cd', 'postgres://localhost:5432/shop'],
  ['postgres://me:a@b?c@localhost/shop?sslmode=require', 'postgres://localhost/shop'],
  ['postgres://me:ab?c=d@localhost/shop', 'postgres://me'],
  ['mongodb://me:ab@localhost:1,localhost:2/shop', 'mongodb://localhost:1,localhost:2/shop'],
  ['postgres://me:ab@[::1]:5432/shop', 'postgres://[::1]:5432/shop'],
])('%s is shown without its password', (url, shown) => {
  expect(withoutLogin(url)).toBe(shown);
});

describe.runIf(process.env.POSTGRES_URL)('on PostgreSQL', () => {
  const TWO = [
    'create schema test',
    'create table test.users (name text)',
    'create table users (name text)',
    "insert into users values ('real')",
  ];

  it.each(['--db URL?schema=test', '--db URL?search_path=test', '--knexfile'])(
    '--truncate keeps to the schema that is named: %s',
    async (flags) => {
      const { db, url } = await ownDatabase(...TWO);
      const { run } = project({
        'knexfile.cjs': `module.exports = { client: 'pg', connection: '${url}?schema=test' };`,
      });
      expect((await run(`seed ${flags.replace('URL', url)} -n 2 --truncate --yes`)).code).toBe(0);
      expect(await db('public.users').pluck('name')).toEqual(['real']);
      expect(await db('test.users')).toHaveLength(2);
    },
  );

  it('refuses a knexfile whose URL and searchPath disagree', async () => {
    const { db, url } = await ownDatabase(...TWO);
    const { run } = project({
      'knexfile.cjs': `module.exports = { client: 'pg', connection: '${url}?schema=test', searchPath: ['public'] };`,
    });
    expect((await run('seed --knexfile --truncate --yes')).err).toContain('and its searchPath "public"');
    expect(await db('public.users').pluck('name')).toEqual(['real']);
  });

  it('Ctrl-C ends the wait for a lock', async () => {
    const { db, url, connect } = await ownDatabase(...TWO);
    const holder = await connect().transaction();
    await holder.raw('lock table users');
    const child = project({}).start(`seed --db ${url} --truncate --yes`);
    while (
      (await db('pg_stat_activity').whereRaw("wait_event_type = 'Lock' and datname = current_database()")).length === 0
    )
      await sleep(50);
    child.kill('SIGINT');
    expect((await outcomeOf(child)).code).toBe(130);
    await holder.rollback();
    expect(await db('users').pluck('name')).toEqual(['real']);
  });
});
