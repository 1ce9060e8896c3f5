// What other connections write during a call is never taken for the call's own.
import { seedDatabase, seedSql, seedTables } from '@joinery/seed-sql';
import { describe, expect, it } from 'vitest';
import { among, countOf, DATABASES, statementsOf, triggered, triggeredAfter, useDatabase } from '../databases.mjs';

const CHAIN = [
  'create table teams (id SERIAL, name varchar(40), members int not null default 0)',
  'create table users (id SERIAL, team int not null, foreign key (team) references teams (id))',
];
const PROFILES = [
  'create table users (id SERIAL)',
  'create table profiles (id SERIAL, who int unique, seen int, foreign key (who) references users (id))',
];

function once(work) {
  let done;
  return () => (done ??= work().then());
}

describe.each(among('postgres', 'mysql'))('%s', (name) => {
  const place = useDatabase(name);
  async function reading(isolation) {
    const db = place.another();
    await db.raw(
      `set session ${name === 'mysql' ? '' : 'characteristics as'} transaction isolation level ${isolation}`,
    );
    return db;
  }

  describe.each(['read committed', 'repeatable read'])('under %s', (isolation) => {
    const plan = { users: { count: 3 }, profiles: { count: 3 } };

    it("returns and cleans up a trigger's rows, and not another connection's", async () => {
      await place.run(...PROFILES, ...triggered(name, 'users', 'after', 'insert into profiles (who) values (new.id)'));
      const onProgress = once(() => place.db('profiles').insert({ seen: 77 }));
      const { inserted, records, cleanup } = await seedTables(await reading(isolation), plan, {
        returning: true,
        onProgress,
      });
      expect(inserted).toEqual({ users: 3, profiles: 3 });
      expect(records.profiles.map(({ who }) => who)).toEqual([1, 2, 3]);
      await cleanup();
      expect(await place.db('profiles').pluck('seen')).toEqual([77]);
    });

    it("does not take another's new row for its own because a trigger has updated it", async () => {
      const body = 'insert into profiles (who) values (new.id); update profiles set seen = coalesce(seen, 0) + 1';
      await place.run(...PROFILES, ...triggered(name, 'users', 'after', body));
      const beforeInsert = once(() => place.db('profiles').insert({ id: 77 }));
      const hooked = { ...plan, users: { count: 3, beforeInsert: async () => void (await beforeInsert()) } };
      const { inserted, cleanup } = await seedTables(await reading(isolation), hooked, { returning: true });
      expect(inserted).toEqual({ users: 3, profiles: 3 });
      await cleanup();
      expect(await place.db('profiles').pluck('id')).toEqual([77]);
    });

    it("does not count another's rows in a table without a key", async () => {
      await place.run('create table users (id SERIAL)', 'create table log (n int)');
      await place.run(...triggered(name, 'users', 'after', 'insert into log values (1)'));
      const onProgress = once(() => place.db('log').insert([{ n: 77 }, { n: 77 }]));
      const { inserted } = await seedDatabase(await reading(isolation), { count: 3, onProgress });
      expect(inserted).toEqual({ users: 3, log: 3 });
    });
  });

  it.each(['insert', 'update'])('lets four workers share tables that have a trigger on %s', async (event) => {
    await place.run(
      ...CHAIN,
      ...triggeredAfter(name, 'users', event, 'update teams set members = members + 1 where id = new.team'),
    );
    await place.db('teams').insert({ name: 'real' });
    async function work(worker) {
      const db = place.another();
      for (let call = 0; call < 10; call++) {
        const { inserted, records, parents, cleanup } = await seedSql(db, 'users', 1, {
          seed: `${worker}/${call}`,
          parents: true,
          returning: true,
        });
        expect(inserted).toBe(1);
        expect(parents.teams.map(({ id }) => id)).toEqual([records[0].team]);
        await cleanup();
      }
    }
    await Promise.all([1, 2, 3, 4].map(work));
    expect(await place.db('teams').pluck('name')).toEqual(['real']);
    expect(await countOf(place.db, 'users')).toBe(0);
  });

  it('sends as many statements beside 3,000 rows as beside one', async () => {
    await place.run(...CHAIN, ...triggered(name, 'users', 'after', 'update teams set members = 1 where id = new.team'));
    const db = place.another();
    const sent = async () =>
      (await statementsOf(db, () => seedSql(db, 'users', 1, { seed: 1, parents: true, returning: true }))).length;
    await sent();
    const few = await sent();
    await place.db('teams').insert(Array(3000).fill({ name: 'real' }));
    expect(await sent()).toBe(few);
  });
});

describe.each(DATABASES)('cleanup() on %s', (name) => {
  const place = useDatabase(name);
  const seed = (db, more) =>
    seedSql(db, 't', 2, { returning: true, overrides: { id: ({ index }) => index + 1 }, ...more });

  it('leaves a table alone that was emptied since, as its keys are other rows’ by now', async () => {
    await place.run('create table t (id int primary key)');
    const first = await seed(place.db);
    await place.db.transaction((transaction) => seed(transaction, { truncate: true }));
    await first.cleanup();
    expect(await countOf(place.db, 't')).toBe(2);
  });

  it('still works if that was rolled back', async () => {
    await place.run('create table t (id int primary key)');
    const first = await seed(place.db);
    const transaction = await place.db.transaction();
    await seed(transaction, { truncate: true });
    await transaction.rollback();
    await first.cleanup();
    expect(await countOf(place.db, 't')).toBe(0);
  });
});

describe.each(DATABASES)('a trigger that changes keys, on %s', (name) => {
  const place = useDatabase(name);

  it("does not make the user's row the call's", async () => {
    const body = "update feed set note = note, place = place + 100; insert into feed values (1, 'new')";
    await place.run('create table feed (place int primary key, note text)', "insert into feed values (1, 'mine')");
    await place.run('create table posts (id SERIAL)', ...triggered(name, 'posts', 'after', body));
    const { cleanup } = await seedTables(place.db, { posts: { count: 1 }, feed: { count: 0 } }, { returning: true });
    await cleanup();
    expect(await place.db('feed').pluck('note')).toContain('mine');
  });
});
