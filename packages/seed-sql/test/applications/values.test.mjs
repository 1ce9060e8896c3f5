// Columns without a schema get values that an application can read.
import { seedDatabase, seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { among, DATABASES, row, useDatabase } from '../databases.mjs';

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const fill = async (options, ...statements) => {
    await place.run(...statements);
    expect((await seedDatabase(place.db, { seed: 1, ...options })).skipped).toEqual([]);
  };
  const valuesOf = async (column, table = 't') => new Set(await place.db(table).pluck(column));
  const asText = async (column) =>
    new Set((await place.db('t').pluck(column)).map((one) => (typeof one === 'string' ? one : JSON.stringify(one))));

  it('keeps JSON empty, also as text', async () => {
    await fill(
      {},
      'create table t (id SERIAL, events json, stopwatch json, settings json, tag_ids text, metadata text, filters text, notes text)',
    );
    for (const list of ['events', 'tag_ids', 'filters']) expect(await asText(list), list).toEqual(new Set(['[]']));
    for (const object of ['stopwatch', 'settings', 'metadata'])
      expect(await asText(object), object).toEqual(new Set(['{}']));
    expect(await asText('notes')).not.toContain('[]');
  });

  it('takes a required text among varchars for serialised, unless its name says what it is', async () => {
    await fill({}, 'create table t (id SERIAL, code varchar(20), handler text not null, url text not null)');
    expect(await valuesOf('handler')).toEqual(new Set(['{}']));
    expect(await valuesOf('url')).not.toContain('{}');
  });

  it('leaves a text of which nothing is known null, if it may be', async () => {
    await fill({}, 'create table t (id SERIAL, zork text, blorb text not null)');
    expect(await valuesOf('zork')).toEqual(new Set([null]));
    expect(await valuesOf('blorb')).not.toContain('');
  });

  it('mostly keeps the default of a flag', async () => {
    await fill(
      { count: 200 },
      'create table t (id SERIAL, shown boolean default true, pinned int default 0, is_level int default 5)',
    );
    const shares = await Promise.all(
      [{ shown: true }, { pinned: 0 }].map(async (where) => (await place.db('t').where(where)).length),
    );
    expect(shares.filter((share) => share < 160 || share === 200)).toEqual([]);
    expect(await valuesOf('pinned')).toEqual(new Set([0, 1]));
    expect((await valuesOf('is_level')).size).toBeGreaterThan(2);
  });

  it('stores no null that an application would not, and no handle twice', async () => {
    await fill(
      { count: 150 },
      'create table users (id SERIAL, email text, username text, password text)',
      'create table t (id SERIAL, title text, slug varchar(20), created_at timestamp null, user_id int, editor_id int, foreign key (editor_id) references users (id))',
    );
    for (const column of ['title', 'created_at', 'user_id']) expect(await valuesOf(column), column).not.toContain(null);
    for (const column of ['email', 'username', 'password'])
      expect((await valuesOf(column, 'users')).size, column).toBe(150);
    expect((await valuesOf('slug')).size).toBe(150);
    expect(await valuesOf('editor_id')).toContain(null);
    expect((await place.db('users').first()).password).toMatch(/^\$2b\$10\$[./\w]{53}$/);
  });

  it.each([
    [0, 0, 0],
    [0.5, 35, 65],
    [1, 100, 100],
  ])('leaves a foreign key null by a chance of %d', async (allowed, least, most) => {
    await fill(
      { count: 100, chance: { allowed } },
      'create table users (id SERIAL)',
      'create table t (id SERIAL, editor_id int, foreign key (editor_id) references users (id))',
    );
    const { length } = await place.db('t').whereNull('editor_id');
    expect(length).toBeGreaterThanOrEqual(least);
    expect(length).toBeLessThanOrEqual(most);
  });

  it('works out an SQL expression for each row, with or without a schema', async () => {
    await place.run('create table t (id SERIAL, email text, n int)');
    const overrides = { email: place.db.raw('lower(?)', ["O'NEIL"]), n: ({ index }) => place.db.raw('2 * ?', [index]) };
    await seedSql(place.db, 't', 2, { overrides });
    const options = { overrides: { email: overrides.email }, returning: true };
    const { records } = await seedSql(place.db, 't', row({ email: Joi.string().email() }), 1, options);
    expect(records).toMatchObject([{ email: "o'neil" }]);
    expect(await place.db('t').orderBy('id')).toMatchObject([{ email: "o'neil", n: 0 }, { email: "o'neil", n: 2 }, {}]);
  });

  it.runIf(among('sqlite', 'postgres', 'pglite').includes(name))(
    'takes the values that an index names, but for a unique one',
    async () => {
      await fill(
        {},
        "create table t (id SERIAL, kind text not null, phase text default 'new', n int)",
        "create index kinds on t (id) where kind in ('shown', 'folded', 'main') and phase = 'done'",
        "create unique index one_main on t (n) where kind = 'main'",
      );
      expect(await valuesOf('kind')).toEqual(new Set(['shown', 'folded']));
      expect(await valuesOf('phase')).toEqual(new Set(['new', 'done']));
    },
  );
});
