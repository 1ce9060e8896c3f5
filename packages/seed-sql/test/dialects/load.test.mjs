import { seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it, vi } from 'vitest';
import { among, countOf, row, useDatabase } from '../databases.mjs';

describe.skipIf(among('mysql').length === 0)('a large batch on MySQL', () => {
  const place = useDatabase('mysql');
  const statusOf = async (db, variable) => (await db.raw('show session status like ?', [variable]))[0][0].Value;
  const loadsOf = async (db) => Number(await statusOf(db, 'Com_load'));
  const serverLoads = async () => (await place.db.raw('select @@local_infile + 0 as allowed'))[0][0].allowed === 1;

  const TEXTS = ['a\tb', 'a\nb', 'a\r\n', '\\', '\\N', 'NULL', '', ' x ', '\0', '"\'', 'é🧪', '\\t', null];
  const schema = row({
    text: Joi.valid(...TEXTS),
    price: Joi.number().precision(2).min(-99).max(99),
    flag: Joi.boolean(),
    at: Joi.date(),
    day: Joi.date(),
    data: Joi.object({ note: Joi.valid(...TEXTS) }),
    rare: Joi.number().integer().max(9).optional(),
  });
  const columns = 'text text, price decimal(4, 2), flag boolean, at datetime(3), day date, data json, rare int';

  it.each(['', 'NO_BACKSLASH_ESCAPES'])('is stored just as by inserts, under the mode "%s"', async (mode) => {
    await place.run(`create table t (id SERIAL, ${columns}) charset utf8mb4`);
    const [loading, inserting] = [place.another(), place.another({ flags: ['-LOCAL_FILES'] })];
    await loading.raw('set sql_mode = ?', [mode]);
    const seededBy = async (db) => {
      await place.run('truncate t');
      await seedSql(db, 't', schema, 1600, { seed: 1 });
      return place.db('t').orderBy('id');
    };
    const stored = await seededBy(loading);
    expect(stored).toEqual(await seededBy(inserting));
    expect(new Set(stored.map(({ text }) => text))).toEqual(new Set(TEXTS));
    expect(stored.at(-1).id).toBe(1600);
    expect([await loadsOf(loading), await loadsOf(inserting)]).toEqual([(await serverLoads()) ? 2 : 0, 0]);
  });

  it('is undone if the server warns, so that no row is lost or changed', async () => {
    await place.run('create table t (n int not null, check (crc32(n) % 50 <> 0))', 'create table u (n int unique)');
    await place.db('u').insert({ n: 600 });
    const overrides = { n: ({ index }) => index };
    await seedSql(place.db, 't', row({ n: Joi.number().integer().min(1).max(1e6) }), 1100, { seed: 1 });
    await seedSql(place.db, 'u', row({ n: Joi.number() }), 1100, { overrides });
    expect([await countOf(place.db, 't'), await countOf(place.db, 'u')]).toEqual([1100, 1101]);
  });

  it("never asks the connection's own source of files", async () => {
    await place.run('create table t (n int)');
    const infileStreamFactory = vi.fn();
    await seedSql(place.another({ infileStreamFactory }), 't', row({ n: Joi.number() }), 600);
    expect([await countOf(place.db, 't'), infileStreamFactory.mock.calls]).toEqual([600, []]);
  });
});
