// Which tables a whole database's call may fill and empty.
import { seedDatabase, seedSql } from '@joinery/seed-sql';
import { describe, expect, it } from 'vitest';
import { among, countOf, failure, ownDatabase, useDatabase } from '../databases.mjs';

describe.each(among('postgres'))('%s', () => {
  const TWO = [
    'create schema test',
    'create table test.users (id SERIAL, name text)',
    'create table users (id SERIAL, name text)',
    "insert into users (name) values ('real')",
  ];
  const options = { count: 2, truncate: true };
  const expectOnlyTest = async (db) => {
    expect(await db('public.users').pluck('name')).toEqual(['real']);
    expect(await countOf(db, 'test.users')).toBe(2);
  };

  it.each(['alter database DATABASE set', 'alter role current_user in database DATABASE set'])(
    'keeps to a search path from %s',
    async (setter) => {
      const { connect } = await ownDatabase(...TWO, `${setter} search_path = test`);
      await seedDatabase(connect(), options);
      await expectOnlyTest(connect());
    },
  );

  it.each([(url) => url, (connectionString) => ({ connectionString })])(
    "follows Prisma's ?schema= (%#)",
    async (form) => {
      const { db, url, connect } = await ownDatabase(...TWO);
      await seedDatabase(connect({ connection: form(`${url}?schema=test`) }), options);
      await expectOnlyTest(db);
    },
  );

  it.each(['search_path=test', 'currentSchema=absent,test'])('follows ?%s', async (query) => {
    const { db, url, connect } = await ownDatabase(...TWO);
    await seedDatabase(connect({ connection: `${url}?${query}` }), options);
    await expectOnlyTest(db);
  });

  it("gives the caller's transaction its search path back, and refuses one that disagrees with the URL", async () => {
    const { url, connect } = await ownDatabase(...TWO);
    const db = connect({ connection: `${url}?schema=test` });
    await db.transaction(async (transaction) => {
      await seedSql(transaction, 'users', 2);
      expect(await transaction('users').pluck('name')).toEqual(['real']);
    });
    await db.raw('set search_path = public');
    expect((await failure(seedDatabase(db, options))).message).toMatch(/the URL names the schema "test"/);
    await expectOnlyTest(db);
  });

  describe("a platform's schemas", () => {
    const SUPABASE = [
      'create schema auth; create schema storage',
      'create table auth.users (id uuid primary key, email text, raw_app_meta_data jsonb)',
      'create table auth.sessions (id uuid primary key, user_id uuid not null references auth.users)',
      "create table storage.buckets (id text primary key); insert into storage.buckets values ('avatars')",
      'create table notes (id SERIAL, reviewer uuid references auth.users)',
    ];
    const PROFILES = 'create table profiles (id uuid primary key references auth.users)';

    it('are neither emptied nor filled', async () => {
      const { db } = await ownDatabase(...SUPABASE);
      const { inserted, notes } = await seedDatabase(db, options);
      expect(inserted).toEqual({ notes: 2 });
      expect(notes['auth.*']).toMatch(/belongs to Supabase/);
      expect(await db('storage.buckets').pluck('id')).toEqual(['avatars']);
    });

    it.each([undefined, ['public']])(
      'get the rows that a table requires, and keep them (search path: %j)',
      async (searchPath) => {
        const db = (await ownDatabase(...SUPABASE, PROFILES)).connect({ searchPath });
        expect((await seedDatabase(db, options)).inserted).toEqual({ notes: 2, profiles: 2, 'auth.users': 2 });
        const users = await db('auth.users');
        expect((await seedDatabase(db, options)).inserted).toEqual({ notes: 2, profiles: 2 });
        expect(await db('auth.users')).toEqual(users);
      },
    );

    it('are not named by coming after a schema that is missing', async () => {
      const { db, connect } = await ownDatabase(...SUPABASE);
      await seedDatabase(connect({ searchPath: ['absent', 'storage', 'public'] }), { count: 1, truncate: true });
      expect(await db('storage.buckets').pluck('id')).toEqual(['avatars']);
    });

    it('are filled where they are named', async () => {
      const { db } = await ownDatabase(...SUPABASE);
      expect(
        (await seedDatabase(db, { count: 2, tables: { 'storage.buckets': {} } })).inserted['storage.buckets'],
      ).toBe(2);
    });

    it("do not include an application's own auth", async () => {
      const { db } = await ownDatabase('create schema auth', 'create table auth.users (id SERIAL, email text)');
      expect((await seedDatabase(db, options)).inserted).toEqual({ 'auth.users': 2 });
    });
  });

  it('passes over a schema that the role may not use', async () => {
    const { db } = await ownDatabase(
      'create schema private; create table private.keys (id SERIAL)',
      'create table t (id SERIAL, k int references private.keys)',
      'create table needy (k int not null references private.keys)',
      'grant all on t, needy, t_id_seq to pg_database_owner; set role pg_database_owner',
    );
    expect(await seedDatabase(db, options)).toMatchObject({
      inserted: { t: 2 },
      skipped: [{ table: 'needy', reason: expect.stringMatching(/may not be read/) }],
    });
  });
});

describe("a migration tool's table", () => {
  const place = useDatabase('sqlite');

  it.each([
    'VersionInfo (Version int, AppliedOn datetime, Description text)',
    'migrate_version (repository_id text, repository_path text, version int)',
    'queue_phinxlog (version int, migration_name text, start_time datetime, end_time datetime, breakpoint boolean)',
    'strapi_database_schema (id integer primary key, schema json, time datetime, hash text)',
  ])('is known while it is empty: %s', async (table) => {
    await place.run(`create table ${table}`);
    expect((await seedDatabase(place.db)).inserted).toEqual({});
  });

  it.each([
    ['d1_migrations', 'id integer primary key, name text, applied_at datetime', 'first'],
    ['payload_migrations', 'id integer primary key, name text, batch int, updated_at datetime', 'first'],
    ['directus_migrations', 'version text, name text, timestamp datetime', 'first'],
    ['MigrationLog', 'id integer primary key, name text', 'first'],
    ['steps', 'name text, checksum text, executed_at datetime', 'first'],
    ['history', 'id integer primary key, timestamp bigint, name text', 'CreateUsers1706659200000'],
    ['meta', 'name text', '20240131120000-create-users.js'],
  ])('is known as %s (%s), and filled only if it is named', async (table, columns, step) => {
    await place.run(`create table ${table} (${columns})`, `insert into ${table} (name) values ('${step}')`);
    expect((await seedDatabase(place.db, { truncate: true })).inserted).toEqual({});
    expect(await place.db(table).pluck('name')).toEqual([step]);
    expect((await seedDatabase(place.db, { tables: { [table]: { count: 1 } } })).inserted).toEqual({ [table]: 1 });
  });

  it.each([
    ['bird_migrations', 'id integer primary key, species text, distance int'],
    ['applications', 'id integer primary key, name text, applied_at datetime'],
    ['changelog', 'id integer primary key, version text, description text'],
    ['events', 'id integer primary key, timestamp bigint, name text'],
  ])('is not %s (%s)', async (table, columns) => {
    await place.run(`create table ${table} (${columns})`);
    expect((await seedDatabase(place.db, { count: 2 })).inserted).toEqual({ [table]: 2 });
  });
});
