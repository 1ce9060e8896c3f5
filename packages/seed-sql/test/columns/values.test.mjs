import { seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { among, countOf, DATABASES, failure, row, useDatabase } from '../databases.mjs';

beforeEach(() => vi.stubEnv('TZ', 'America/New_York'));
afterEach(() => vi.unstubAllEnvs());

const NOON = new Date('2024-07-01T12:00:00Z');
const POSTGRES = ['postgres', 'pglite'];
const SERVERS = [...POSTGRES, 'mysql'];
const store = (db, v) => seedSql(db, 't', {}, 1, { overrides: { v } });

/** The databases, a column's type, a value, and what the driver then reads. */
const STORED = [
  [['mysql'], "enum('0', '1', '2')", 2, '2'],
  [['mysql'], "set('a', 'b')", ['a', 'b'], 'a,b'],
  [['mysql'], 'bit(9)', 257, Buffer.from([1, 1])],
  [['mysql'], 'datetime', '2024-07-01T17:30:00+05:30', NOON],
  [['mysql'], 'int(6) zerofill', 42, 42],
  [['postgres'], 'timestamp', '2024-07-01T12:00:00.000Z', NOON],
  [POSTGRES, 'timestamptz', '2024-07-01T08:00:00', NOON],
  [POSTGRES, 'interval(1)', '1.5 seconds', expect.anything()],
  [SERVERS, 'time', '09:30', '09:30:00'],
  [SERVERS, 'decimal(4, 2)', '.50', '0.50'],
  [['postgres', 'mysql'], 'date', '2020/01/02', new Date('2020-01-02T05:00Z')],
  [POSTGRES, 'money', '$1,200.50', expect.stringMatching(/1.?200.50/)],
  [DATABASES, 'text', true, 'true'],
  [DATABASES, 'text', 5, '5'],
  [POSTGRES, 'boolean', 't', true],
  [POSTGRES, 'boolean', '0', false],
  [['sqlite'], 'real', Infinity, Infinity],
  [['sqlite'], 'string', 'Agent 007', 'Agent 007'],
  [['sqlite'], 'datetime', NOON, NOON.getTime()],
];

/** The databases, a column's type, a value, and why it is refused. */
const REFUSED = [
  [POSTGRES, 'timestamptz(0)', '2024-12-31T23:59:59.900Z', 'would lose its time of day'],
  [POSTGRES, 'timestamptz', '2024-12-31T23:59:59.1234567Z', 'would lose its time of day'],
  [POSTGRES, 'timestamp', '2024-11-03T06:30:00Z', 'the local clock repeats'],
  [POSTGRES, 'money', 1.005, 'would be rounded'],
  [POSTGRES, 'interval(0)', '1.5 seconds', 'would cut or round'],
  [POSTGRES, 'numeric(3, 1)[]', [[1.25]], 'would be rounded'],
  [POSTGRES, 'name', 'n'.repeat(64), 'the most is 63'],
  [SERVERS, 'date', '2024-07-01T12:00:00Z', 'would lose its time of day'],
  [SERVERS, 'date', '2024-02-30', 'ISO form'],
  [SERVERS, 'time', '2024-07-01T12:00:00Z', 'is not a time of day'],
  [SERVERS, 'char(5)', 'a ', 'spaces at its end'],
  [['mysql'], 'binary(4)', Buffer.from('ab'), 'would be padded'],
  [['mysql'], "set('a', 'b')", 'b,a', 'in the order a,b'],
  [['mysql'], 'year', 24, 'is outside 1901'],
  [['sqlite'], 'string', '007', 'turned into a number'],
  [['sqlite'], 'uuid', '1e10', 'turned into a number'],
  [['sqlite'], 'integer', '9223372036854775808', 'is outside'],
  [DATABASES, 'int', '007', 'plain digits'],
  [DATABASES, 'decimal(30, 2)', '1.000000000000000000001', 'would be rounded'],
  [DATABASES, 'text', '\ud83d', 'surrogate'],
  [DATABASES, 'text', Promise.resolve('hash'), 'is a promise'],
  [DATABASES, 'int', Promise.resolve(1), 'is a promise'],
  [DATABASES, 'json', { hash: Promise.resolve('hash') }, 'holds a promise'],
  [DATABASES, 'json', new Set([1]), 'is a Set'],
];

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const own = (cases) => cases.filter(([names]) => names.includes(name)).map(([, ...rest]) => rest);

  it.each(own(STORED))('stores in %s: %j', async (type, value, stored) => {
    await place.run(`create table t (v ${type})`);
    await store(place.db, value);
    expect(await place.db('t').pluck('v')).toEqual([stored]);
  });

  it.each(own(REFUSED))('refuses for %s: %j', async (type, value, reason) => {
    await place.run(`create table t (v ${type})`);
    expect((await failure(store(place.db, value))).message).toContain(reason);
    expect(await countOf(place.db, 't')).toBe(0);
  });

  it.skipIf(name === 'sqlite')('draws ISO strings that a day or a whole second can hold', async () => {
    await place.run('create table t (id SERIAL, day date unique, at timestamp(0) null unique)');
    const iso = Joi.string().isoDate();
    const { records } = await seedSql(place.db, 't', row({ day: iso, at: iso }), 300, { returning: true });
    expect(records.filter(({ day, at }) => day.endsWith('T00:00:00.000Z') && at.endsWith('.000Z'))).toHaveLength(300);
  });

  it.runIf(POSTGRES.includes(name)).each([false, true])(
    'narrows to nested domains and their arrays (returning: %s)',
    async (returning) => {
      await place.run(
        'create domain a as varchar(3)',
        'create domain b as a not null',
        'create domain prices as numeric(3, 1)[]',
        'create domain bs as b[]',
        'create table t (id SERIAL, one b, many b[], prices prices, wrapped bs, cash money)',
      );
      const texts = Joi.array().items(Joi.string());
      const schema = {
        one: Joi.string().optional(),
        many: texts,
        wrapped: texts,
        prices: Joi.array().items(Joi.number()),
        cash: Joi.number().precision(4),
      };
      const { inserted, records = [] } = await seedSql(place.db, 't', schema, 30, { seed: 1, returning });
      const { rows } = await place.db.raw(
        "select to_jsonb(t) || jsonb_build_object('cash', cash::numeric) as row from t order by id",
      );
      expect([inserted, records]).toEqual([30, returning ? rows.map((one) => one.row) : []]);
    },
  );

  it.skipIf(name === 'sqlite').each([
    [0.001, 0.005],
    [0, 1],
    [-9e6, -2e6],
    [1e12, Infinity],
  ])('draws from %d to %d for a float of single precision', async (min, max) => {
    await place.run(`create table t (id SERIAL, v ${name === 'mysql' ? 'float' : 'real'})`);
    const v = max < Infinity ? Joi.number().min(min).max(max) : Joi.number().min(min);
    const { records } = await seedSql(place.db, 't', row({ v }), 30, { seed: 1, returning: true });
    expect(records).toEqual(await place.db('t').orderBy('id'));
    expect(new Set(records.map((one) => one.v)).size).toBeGreaterThan(20);
  });

  it.runIf(name === 'mysql')('fills fixed binary to its length', async () => {
    await place.run('create table t (id SERIAL, v binary(16))');
    const { records } = await seedSql(place.db, 't', row({ v: Joi.binary() }), 9, { returning: true });
    expect(records).toEqual(await place.db('t'));
  });
});

describe.each(among('mysql'))('a connection to %s', (name) => {
  const place = useDatabase(name);

  it.each(['', 'NO_BACKSLASH_ESCAPES,ANSI_QUOTES'])('is strict meanwhile under the sql_mode "%s"', async (mode) => {
    await place.run('create table t (v varchar(20) character set latin1 primary key)');
    const db = place.another();
    await db.raw(`set sql_mode = '${mode}'`);
    const modeNow = async () => (await db.raw('select @@sql_mode as mode'))[0][0].mode;
    const before = await modeNow();
    await expect(store(db, '日本')).rejects.toThrow('Incorrect string value');
    const { cleanup } = await seedSql(db, 't', {}, 1, { returning: true, overrides: { v: "\\' or ''='" } });
    expect([await place.db('t').pluck('v'), await modeNow()]).toEqual([["\\' or ''='"], before]);
    await cleanup();
    expect(await countOf(place.db, 't')).toBe(0);
  });

  it('loses no character that its own character set lacks', async () => {
    await place.run('create table t (v text character set utf8mb4)');
    await store(place.another({ charset: 'latin1' }), '日本😀');
    expect(await place.db('t').pluck('v')).toEqual(['日本😀']);
  });
});

describe.each(among('postgres'))('on %s', (name) => {
  const place = useDatabase(name);

  it('narrows the items of an array in every dimension', async () => {
    await place.run('create table t (v smallint[][])');
    const pair = (item) => Joi.array().items(item).length(2);
    await seedSql(place.db, 't', row({ v: pair(pair(Joi.number())) }), 20, { seed: 1 });
    expect((await place.db('t').pluck('v')).flat(2).filter(Number.isInteger)).toHaveLength(80);
  });

  it('stores the default of a time under any DateStyle', async () => {
    await place.run("create table t (v timestamptz default '2024-07-01 12:00+00')");
    const db = place.another();
    await db.raw("set datestyle = 'SQL, DMY'; set timezone = 'Asia/Kolkata'");
    await seedSql(db, 't', { v: Joi.date() }, 1, { overrides: { v: undefined } });
    expect(await place.db('t').pluck('v')).toEqual([NOON]);
  });

  it.each([
    ['float8', 0.1 + 0.2, '0.3'],
    ['real', 0.1, '0.10000001'],
  ])('cleans up by a %s key where floats are printed rounded', async (type, v, neighbour) => {
    await place.run(`create table t (v ${type} primary key)`, `insert into t values (${neighbour})`);
    const db = place.another();
    await db.raw('set extra_float_digits = 0');
    await (await seedSql(db, 't', {}, 1, { overrides: { v }, returning: true })).cleanup();
    expect(await place.db('t').pluck('v')).toEqual([Number(neighbour)]);
  });

  it('returns and cleans up by a domain over an enum', async () => {
    await place.run("create type size as enum ('s', 'm')", 'create domain fit as size');
    await place.run('create table t (v fit primary key)', "insert into t values ('s')");
    const { records, cleanup } = await seedSql(place.db, 't', row({ v: Joi.string() }), 1, { returning: true });
    await cleanup();
    expect([records, await place.db('t').pluck('v')]).toEqual([[{ v: 'm' }], ['s']]);
  });
});
