import { seedDatabase, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { among, countOf, DATABASES, failure, refusing, row, triggered, useDatabase } from './databases.mjs';

const key = (column, table) => `foreign key (${column}) references ${table} (id)`;
const HOPELESS = 'create table bad (id SERIAL, n int not null, constraint never check (n * n < 0))';

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const seed = (options) => seedDatabase(place.db, { seed: 1, count: 10, ...options });
  const shop = () =>
    place.run(
      'create table users (id SERIAL, email varchar(80) not null unique)',
      `create table orders (id SERIAL, buyer int not null, ${key('buyer', 'users')})`,
    );

  describe('the tables', () => {
    it('get 50 rows, and their children more', async () => {
      await shop();
      expect(await seedDatabase(place.db, { seed: 1 })).toEqual({
        inserted: { users: 50, orders: 150 },
        skipped: [],
        seed: 1,
      });
      expect(await countOf(place.db, 'orders')).toBe(150);
    });

    it('that have rows are only parents, unless they are named', async () => {
      await shop();
      await place.db('users').insert({ id: 777, email: 'mine' });
      const result = await seed();
      expect([result.inserted, result.notes]).toEqual([{ orders: 10 }, { users: 'it has rows already' }]);
      expect(await place.db('orders').distinct().pluck('buyer')).toEqual([777]);
      expect((await seed({ tables: { users: {} } })).inserted).toEqual({ users: 10 });
      expect(await countOf(place.db, 'users')).toBe(11);
    });

    it('of migration tools and views are never touched', async () => {
      await shop();
      const kept = ['knex_migrations', '_prisma_migrations', 'schema_migrations', 'my_own'];
      await place.run(
        ...kept.slice(0, 3).map((table) => `create table ${table} (a int)`),
        'create view v as select * from users',
      );
      await place.run(
        'create table my_own (id SERIAL, name text, batch int, migration_time date)',
        'insert into knex_migrations values (1)',
      );
      expect((await seed({ truncate: true })).inserted).toEqual({ users: 10, orders: 10 });
      expect(await Promise.all(kept.map((table) => countOf(place.db, table)))).toEqual([1, 0, 0, 0]);
      for (const table of ['v', 'knex_migrations'])
        expect((await failure(seed({ tables: { [table]: {} } }))).message).toMatch(/a call of its own/);
    });

    it('can be refined, and a schema may lack required columns', async () => {
      await shop();
      await place.run('create table notes (a int not null, b int not null)', 'create table logs (a int)');
      const notes = { schema: row({ a: Joi.valid(7) }), count: 2 };
      const { inserted } = await seed({
        tables: { notes, logs: false, orders: { per: { parent: 'users', min: 3, max: 3 } } },
      });
      expect(inserted).toEqual({ users: 10, orders: 30, notes: 2 });
      expect(await place.db('notes').pluck('a')).toEqual([7, 7]);
    });

    it.each([
      [{ tables: { user: false } }, /no table "user".*"users"/],
      [{ only: ['order'] }, /no table "order"/],
      [{ tables: { users: { overrides: { mail: 'x' } } } }, /"mail" has no column/],
      [{ tables: { users: true } }, /tables.*or false/],
      [{ shard: { index: 1, of: 2 } }, /shard cannot be used/],
    ])('are left alone after %j', async (options, message) => {
      await shop();
      expect((await failure(seed(options))).message).toMatch(message);
      expect(await countOf(place.db, 'users')).toBe(0);
    });

    it('get the same rows for the same seed', async () => {
      await place.run(
        'create table t (a varchar(30), b int, c date, check ((a is null) <> (b is null) and (b * b) % 10 = 1))',
      );
      const fill = () => seed({ truncate: true }).then(() => place.db('t').orderBy(['a', 'b']));
      expect(await fill()).toEqual(await fill());
    });
  });

  describe('a table that cannot be filled', () => {
    const broken = async () => {
      await shop();
      await place.run(
        HOPELESS,
        `create table child (bad_ref int not null, ${key('bad_ref', 'bad')})`,
        `create table loose (bad_ref int, ${key('bad_ref', 'bad')})`,
      );
    };

    it('is skipped with those that require it', async () => {
      await broken();
      const { inserted, skipped } = await seed();
      expect(inserted).toEqual({ users: 10, orders: 10, loose: 10 });
      expect(skipped).toEqual([
        {
          table: 'bad',
          reason: expect.stringMatching(/"never" \(.*n.* < 0.*such as \{ n: \d+ \}.*overrides: \{ n: … \}/),
        },
        { table: 'child', reason: 'it requires "bad", which was skipped.' },
      ]);
      expect(await countOf(place.db, 'orders')).toBe(10);
    });

    it('is named as the cause where only a trigger requires it', async () => {
      await place.run(
        HOPELESS,
        'create table t (r int not null)',
        ...refusing(name, 't', 'not exists (select 1 from bad where id = new.r)'),
      );
      expect((await seed()).skipped[1]).toEqual({ table: 't', reason: 'it requires "bad", which was skipped.' });
    });

    it('is an error with strict, which lists only a few tables', async () => {
      await broken();
      for (let i = 0; i < 12; i++)
        await place.run(`create table more${i} (r int not null, ${key('r', 'bad')})`, `create table fine${i} (a int)`);
      const error = await failure(seed({ strict: true }));
      expect(error).toMatchObject({ table: 'bad', rule: 'never', inserted: 0 });
      expect(error.message.match(/(more|fine)\d/g).length).toBeLessThan(11);
      expect(await countOf(place.db, 'users')).toBe(0);
    });

    it('does not hide an abort, or an error in onProgress', async () => {
      await shop();
      const controller = new AbortController();
      expect((await failure(seed({ signal: controller.signal, onProgress: () => controller.abort() }))).name).toBe(
        'AbortError',
      );
      expect((await failure(seed({ onProgress: () => Promise.reject(new Error('mine')) }))).message).toMatch(/mine/);
      expect(await countOf(place.db, 'users')).toBe(0);
    });

    it.runIf(name === 'sqlite')('is noted if a trigger drops its rows', async () => {
      await place.run('create table t (a int)', ...triggered(name, 't', 'before', 'select raise(ignore)'));
      expect((await seed()).notes).toEqual({ t: 'a trigger or a rule dropped the other rows' });
    });

    it.runIf(name === 'sqlite')('may end the whole transaction', async () => {
      await shop();
      await place.run(
        'create table zed (a int)',
        ...triggered(name, 'zed', 'before', "select raise(rollback, 'closed')"),
      );
      expect(await seed()).toMatchObject({
        inserted: { users: 10, orders: 10 },
        skipped: [{ table: 'zed', reason: 'closed.' }],
      });
      expect(await countOf(place.db, 'users')).toBe(10);
    });
  });

  describe('relations', () => {
    it('are guessed from names, where the types fit', async () => {
      await place.run(
        'create table categories (id int primary key)',
        'insert into categories values (4242)',
        'create table users (id SERIAL)',
      );
      await place.run(
        'create table a_posts (category_id int not null, user_id int not null, main_category_id varchar(9) not null)',
      );
      await seed();
      const posts = await place.db('a_posts');
      expect(
        posts.filter((post) => post.category_id !== 4242 || post.user_id > 10 || post.main_category_id === '4242'),
      ).toEqual([]);
    });

    it('that are guessed do without parents that cannot be had', async () => {
      await place.run(HOPELESS, 'create table t (bad_id int not null)');
      const { inserted, notes } = await seed();
      expect([inserted, notes.t]).toEqual([{ t: 10 }, expect.stringMatching(/bad_id refers to no row/)]);
    });

    it('give a table fewer rows when its keys allow no more', async () => {
      await shop();
      await place.run(
        `create table profiles (who int primary key, ${key('who', 'users')})`,
        `create table desks (who int unique, ${key('who', 'users')})`,
        'create table settings (id SERIAL, a int)',
        'create table single (id int primary key check (id = 1))',
        'create table flags (a boolean not null, b boolean not null, unique (a, b))',
      );
      const { inserted, skipped } = await seed({ tables: { users: { count: 3 }, settings: false } });
      expect([inserted, skipped]).toEqual([{ users: 3, orders: 10, profiles: 3, desks: 10, single: 1, flags: 4 }, []]);
      expect(await place.db('desks').whereNotNull('who')).toHaveLength(3);
    });

    it('put the tables that a trigger reads first', async () => {
      await place.run(
        'create table a (n int)',
        'create table z (n int)',
        ...refusing(name, 'a', '(select count(*) from z) = 0'),
      );
      expect((await seed()).inserted).toEqual({ a: 10, z: 10 });
    });

    it('count the rows that a trigger made', async () => {
      await shop();
      await place.run(
        `create table counters (who int primary key, ${key('who', 'users')})`,
        'create table audit (a int)',
      );
      await place.run(
        ...triggered(name, 'users', 'after', 'insert into counters values (new.id); insert into audit values (1)'),
      );
      expect((await seed({ tables: { audit: { count: 14 } } })).inserted).toEqual({
        users: 10,
        orders: 10,
        counters: 10,
        audit: 14,
      });
      const plan = { users: { count: 5 }, counters: { schema: Joi.object(), count: 5 } };
      expect((await seedTables(place.db, plan)).inserted).toEqual({ users: 5, counters: 5 });
      expect([await countOf(place.db, 'counters'), await countOf(place.db, 'audit')]).toEqual([15, 19]);
    });

    it('return and clean up the rows that a trigger made', async () => {
      await place.run(
        'create table users (id SERIAL)',
        `create table profiles (id SERIAL, who int not null unique, ${key('who', 'users')})`,
      );
      await place.run(
        ...triggered(name, 'users', 'after', 'insert into profiles (who) values (new.id)'),
        'insert into users values (500)',
      );
      const { records, cleanup } = await seed({ returning: true, tables: { users: {}, profiles: {} } });
      expect(records.profiles.map(({ who }) => who)).toEqual(records.users.map(({ id }) => id));
      await cleanup();
      expect(await place.db('profiles').pluck('who')).toEqual([500]);
    });

    it('are the same for the same seed, though a key has a random default', async () => {
      const random = { sqlite: 'hex(randomblob(8))', mysql: 'uuid()' }[name] ?? 'gen_random_uuid()::text';
      await place.run(`create table u (id varchar(40) primary key default (${random}))`);
      const fill = () => seed({ truncate: true }).then(() => place.db('u').orderBy('id'));
      expect(await fill()).toEqual(await fill());
    });

    it("leave it to a trigger to make a row's own parent", async () => {
      await place.run(
        'create table things (id int primary key)',
        `create table cars (id int primary key, ${key('id', 'things')})`,
      );
      await place.run(...triggered(name, 'cars', 'before', 'insert into things values (new.id)'));
      expect((await seed()).inserted).toEqual({ things: 10, cars: 10 });
    });

    it('keep a one-to-one parent for a row that is refused for something else', async () => {
      await place.run(
        'create table users (id SERIAL)',
        `create table cards (who int primary key, n int not null, ${key('who', 'users')})`,
      );
      await place.run(...refusing(name, 'cards', 'new.n % 3 > 0'));
      expect((await seed()).inserted).toEqual({ users: 10, cards: 10 });
    });
  });

  describe('a cycle of required keys', () => {
    const cycle = (deferrable = name.includes('p') ? 'deferrable' : '') =>
      place.run(
        `create table stores (id SERIAL, manager int not null unique${name === 'sqlite' ? ' references staff' : ''})`,
        `create table staff (id SERIAL, store int not null, ${key('store', 'stores')})`,
        ...(name === 'sqlite' ? [] : [`alter table stores add ${key('manager', 'staff')} ${deferrable}`]),
      );

    it('is written, and cleaned up', async () => {
      await cycle();
      const { records, cleanup } = await seed({ returning: true });
      expect(await place.db('stores').join('staff', 'staff.id', 'manager')).toHaveLength(10);
      expect(records.stores.map(({ manager }) => manager).sort()).toEqual(records.staff.map(({ id }) => id).sort());
      await cleanup();
      expect([await countOf(place.db, 'stores'), await countOf(place.db, 'staff')]).toEqual([0, 0]);
    });

    it("leaves the keys enforced in the caller's transaction", async () => {
      await cycle();
      const trx = await place.db.transaction();
      await seedTables(trx, { stores: { count: 3 }, staff: { count: 5 } });
      const error = await failure(trx('stores').insert({ manager: 999 }));
      await trx.rollback();
      expect(error.message).toMatch(/foreign key/i);
    });

    it('is skipped whole if one of its tables is', async () => {
      await cycle();
      await place.run(
        'create table other (a int)',
        ...refusing(name, 'staff', '1 = 1'),
        ...refusing(name, 'stores', '1 = 2'),
      );
      const { inserted, skipped } = await seed();
      expect([inserted, skipped.map(({ table }) => table).sort()]).toEqual([{ other: 10 }, ['staff', 'stores']]);
      expect(await countOf(place.db, 'stores')).toBe(0);
    });

    it.runIf(name.includes('p'))('is skipped if PostgreSQL cannot defer it', async () => {
      await cycle('');
      expect((await seed()).skipped.map(({ reason }) => /cycle.*deferrable/.test(reason))).toEqual([true, true]);
    });
  });
});

describe.each(among('postgres', 'pglite'))('%s', (name) => {
  const place = useDatabase(name);

  it('redraws the rows that a deferred trigger refuses, or skips their table', async () => {
    const deferred = (table, condition) => [
      `create table ${table} (n int not null)`,
      `create function ${table}() returns trigger language plpgsql as $$ begin if ${condition} then raise 'no'; end if; return null; end $$`,
      `create constraint trigger ${table} after insert on ${table} initially deferred for each row execute function ${table}()`,
    ];
    await place.run(...deferred('picky', 'new.n % 2 = 1'), ...deferred('shut', 'true'));
    expect(await seedDatabase(place.db, { seed: 1 })).toMatchObject({
      inserted: { picky: 50 },
      skipped: [{ table: 'shut' }],
    });
    expect(await countOf(place.db, 'picky')).toBe(50);
  });

  it('does not count the rows that a deferred trigger deletes', async () => {
    await place.run(
      'create table other (n int)',
      'create table queue (n int)',
      'create function drain() returns trigger language plpgsql as $$ begin delete from queue; return null; end $$',
      'create constraint trigger drain after insert on queue initially deferred for each row execute function drain()',
    );
    const { inserted, notes } = await seedDatabase(place.db);
    expect([inserted, notes]).toEqual([{ other: 50, queue: 0 }, { queue: 'a trigger deleted rows again' }]);
  });

  it('says at once that a table has no partitions', async () => {
    await place.run('create table t (n int) partition by list (n)');
    expect((await seedDatabase(place.db)).skipped).toEqual([
      { table: 't', reason: 'it has no partitions. Create one.' },
    ]);
  });

  it("leaves an extension's table alone", async () => {
    const trx = await place.db.transaction();
    await trx.raw('create table theirs (a int)');
    await trx.raw('alter extension plpgsql add table theirs');
    await trx.raw('create table mine (a int)');
    const { inserted } = await seedDatabase(trx).finally(() => trx.rollback());
    expect(inserted).toEqual({ mine: 50 });
  });
});
