import { seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { among, DATABASES, failure, row, useDatabase } from './databases.mjs';

const POSTGRES = `smallint, int, bigint, numeric, numeric(3,3), numeric(12,4), real, double precision, money, oid, boolean, text, varchar(1),
  char(2), "char", name, uuid, bytea, date, timestamp(0), timestamptz, time, timetz, interval, interval year, interval day, interval(0),
  json, jsonb, jsonpath, xml, inet, cidr, macaddr, macaddr8, bit, bit(9), varbit(5), point, line, lseg, box, path, polygon, circle,
  tsvector, tsquery, int4range, int8range, numrange, daterange, tsrange, tstzrange, int4multirange, datemultirange, pg_lsn, pg_snapshot,
  txid_snapshot, xid, xid8, cid, tid, regclass, regcollation, regconfig, regdictionary, regnamespace, regoper, regoperator, regproc,
  regprocedure, regrole, regtype, int[], varchar(3)[], inet[], box[], daterange[], jsonb[], time[]`;
const TYPES = {
  postgres: POSTGRES,
  pglite: POSTGRES,
  mysql: `tinyint, tinyint(1), tinyint unsigned, mediumint, bigint unsigned, decimal(4,4), float, double, bit, bit(12), year, date, time(3),
    datetime, timestamp, char(3), tinytext, binary(16), varbinary(3), blob, enum('a','b'), set('x','y','z'), json, uuid, inet4, inet6,
    geometry, point, linestring, polygon, multipoint, multilinestring, multipolygon, geometrycollection`,
  sqlite:
    'integer, real, text, blob, numeric, boolean, varchar(2), decimal(4,2), date, datetime, time, json, uuid, whatever',
};

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);

  it('fills a column of every type', async () => {
    const types = TYPES[name].split(/,\s+/);
    await place.run(`create table t (${types.map((type, i) => `c${i} ${type} not null`)})`);
    expect(await seedSql(place.db, 't', 20, { seed: 1 })).toEqual({ inserted: 20, seed: 1 });
  });

  it('goes by names and defaults', async () => {
    await place.run(`create table products (id SERIAL, email varchar(80) not null, status varchar(20) not null default 'live', stock smallint not null,
      is_new int not null, created_at bigint not null, deleted_at date, note text)`);
    await seedTables(place.db, { products: { count: 60 } }, { seed: 1 });
    const rows = await place.db('products');
    for (const one of rows) {
      expect(one).toMatchObject({ email: expect.stringContaining('@'), status: 'live', deleted_at: null });
      expect([0, 1]).toContain(one.is_new);
      expect(one.stock).toBeGreaterThanOrEqual(0);
      expect([2023, 2024]).toContain(new Date(one.created_at * 1000).getUTCFullYear());
    }
    expect(new Set(rows.map(({ note }) => note === null))).toEqual(new Set([true, false]));
  });

  it('takes overrides, and leaves out what columns says', async () => {
    await place.run('create table t (id SERIAL, first_name varchar(20) not null, note text)');
    const options = { overrides: { firstName: 'Ada' }, columns: { note: null }, returning: true };
    const { records } = await seedSql(place.db, 't', 2, options);
    expect(records).toEqual([1, 2].map((id) => ({ id, firstName: 'Ada' })));
  });

  it('takes a schema that is undefined for a mistake', async () => {
    expect((await failure(seedSql(place.db, 't', undefined, 2))).message).toMatch(/must provide a Joi schema/);
    expect((await failure(seedTables(place.db, { t: { schema: undefined, count: 2 } }))).message).toMatch(
      /must provide/,
    );
  });
});

describe.each(among('postgres', 'pglite'))('%s', (name) => {
  const place = useDatabase(name);

  it('fills composite types by their fields, and takes objects for them', async () => {
    await place.run(
      "create type mood as enum ('up', 'down')",
      'create type inner_part as (mood mood, tags text[])',
      'create type address as (zip varchar(5), since date, part inner_part)',
      'create table t (id SERIAL, home address not null, others address[] not null)',
    );
    await seedSql(place.db, 't', 10, { seed: 1 });
    expect(await place.db('t').whereRaw('(home).zip is not null and ((home).part).mood is not null')).toHaveLength(10);
    const home = { zip: 'a",\\b', part: { tags: ['x"y', '(,)'] } };
    await seedSql(place.db, 't', 1, { overrides: { id: 99, home } });
    const { rows } = await place.db.raw('select to_jsonb(home) as home from t where id = 99');
    expect(rows[0].home).toMatchObject({ ...home, since: null });
  });

  it("gives a plain string the form of its column's type", async () => {
    await place.run('create table t (a inet, b interval, c tsrange, d time)');
    await seedSql(place.db, 't', row({ a: Joi.string(), b: Joi.string(), c: Joi.string(), d: Joi.string() }), 10);
    expect(await place.db('t').whereRaw('t is not null')).toHaveLength(10);
  });

  it('leaves a type that it does not know to null or its default', async () => {
    await place.run("create table t (id SERIAL, a aclitem, b gtsvector, c aclitem[] not null default '{}')");
    await seedSql(place.db, 't', 3);
    expect(await place.db('t').whereRaw('a is null and b is null and cardinality(c) = 0')).toHaveLength(3);
  });

  it.runIf(name === 'postgres')('fills the types of the common extensions', async () => {
    // An extension is the whole database's, so it lasts only as long as this transaction.
    const trx = await place.db.transaction();
    try {
      for (const extension of ['citext', 'hstore', 'ltree', 'cube']) await trx.raw(`create extension ${extension}`);
      await trx.raw('create table t (a citext not null unique, b hstore not null, c ltree not null, d cube not null)');
      await seedSql(trx, 't', 20, { seed: 1 });
      await seedSql(trx, 't', 1, { overrides: { b: { 'k"': 'a, "b"', n: null } } });
      const { rows } = await trx.raw("select hstore_to_json(b) as b from t where exist(b, 'n')");
      expect(rows).toEqual([{ b: { 'k"': 'a, "b"', n: null } }]);
    } finally {
      await trx.rollback();
    }
  });
});

describe('a date in SQLite', () => {
  const place = useDatabase('sqlite');
  const TEXT = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/;

  it.each([
    ['datetime not null', undefined, TEXT],
    ['date not null', undefined, /^\d{4}-\d\d-\d\d$/],
    ['timestamp not null default current_timestamp', undefined, TEXT],
    ["datetime not null default (strftime('%s', 'now'))", undefined, /^1\d{9}$/],
    ["datetime not null default (julianday('now'))", undefined, /^24\d{5}\.\d+$/],
    ['datetime not null', 1700000000000, /^1\d{12}$/],
    ['datetime not null', '2020-01-01T10:00:00.000Z', /^[\d-]{10}T[\d:]{8}\.000Z$/],
  ])('declared %s, beside a row with %s', async (type, stored, form) => {
    await place.run(`create table t (at ${type})`);
    if (stored) await place.db('t').insert({ at: stored });
    await seedSql(place.db, 't', 5, { seed: 1 });
    for (const at of await place.db('t').pluck('at')) expect(String(at)).toMatch(form);
  });

  it('stays in milliseconds under a schema', async () => {
    await place.run('create table t (at datetime)');
    await seedSql(place.db, 't', row({ at: Joi.date() }), 1, { seed: 1 });
    expect(String((await place.db('t').first()).at)).toMatch(/^1\d{12}$/);
  });
});
