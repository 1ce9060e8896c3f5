import { entityFor, factory } from '@joinery/core';
import { SeedError, seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { countOf, DATABASES, failure, useDatabase } from './databases.mjs';

const { string, number, date, array, object, boolean, binary, any } = Joi.types();
const int = number.integer();
const user = object.keys({
  id: int,
  email: string.email().required(),
  firstName: string.required(),
  role: string.valid('a', 'b').optional(),
});

afterEach(() => vi.unstubAllEnvs());

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const isPostgres = name === 'postgres' || name === 'pglite';
  const make = (build, table = 'things') => place.db.schema.createTable(table, build);
  const rows = (table = 'things') => place.db(table).orderBy('id');
  const users = () =>
    make((table) => {
      table.increments();
      table.string('email').notNullable().unique({ indexName: 'one_email' });
      table.string('first_name').notNullable();
      table.string('role').defaultTo('none');
    }, 'users');

  describe('writing', () => {
    it('writes exactly count rows, in batches, with defaults for absent keys', async () => {
      await users();
      const onProgress = vi.fn();
      expect(await seedSql(place.db, 'users', user, 250, { seed: 5, batchSize: 100, onProgress })).toEqual({
        inserted: 250,
        seed: 5,
      });
      expect(onProgress.mock.calls.flat()).toEqual(
        [100, 200, 250].map((inserted) => ({ name: 'users', inserted, total: 250 })),
      );
      const expected = factory(user, { seed: 5, unique: ['email'] }).buildList(250);
      expect((await rows('users')).map((row) => [row.email, row.first_name, row.role])).toEqual(
        expected.map((one) => [one.email, one.firstName, one.role ?? 'none']),
      );
    });

    it.each(['UTC', 'America/St_Johns'])('reads back what Joi outputs, in %s', async (zone) => {
      vi.stubEnv('TZ', zone);
      await make((table) => {
        table.increments();
        table.text('text');
        table.boolean('on');
        table.binary('bytes');
        table.datetime('at');
        table.datetime('plain', { useTz: false });
        table.decimal('price', 6, 1);
        table.json('nested');
        table.json('word');
      });
      const text = 'tab\t, line\r\n, \\N, \\., back\\, \'quote\', "double", ? $1 ?? ; -- é😀';
      const schema = object.keys({
        text: string.valid(text),
        on: boolean.truthy('Y'),
        bytes: binary.encoding('hex'),
        at: date.iso(),
        plain: date,
        price: number,
        nested: { list: array.items(string.valid(text)) },
        word: string,
        secret: string.strip(),
      });
      const { records } = await seedSql(place.db, 'things', schema, 3, { seed: 1, returning: true });
      await seedSql(place.db, 'things', schema, 3, { seed: 1 });
      const parse = (json) => (isPostgres || typeof json !== 'string' || !/^["{]/.test(json) ? json : JSON.parse(json));
      const read = (await rows()).map((row) => ({
        ...row,
        id: expect.any(Number),
        on: Boolean(row.on),
        bytes: Buffer.from(row.bytes),
        at: new Date(row.at),
        plain: new Date(row.plain),
        price: Number(row.price),
        nested: parse(row.nested),
        word: parse(row.word),
      }));
      expect([...records, ...records]).toEqual(read);
    });

    it('narrows values to their columns', async () => {
      await make((table) => {
        table.increments();
        table.string('description', 7).notNullable();
        table.string('contact', 22);
        table.specificType('small', 'smallint');
        table.decimal('price', 3, 1);
        table.enu('size', ['s', "m''m"]).notNullable();
        table.date('day');
        table.uuid('token');
        table.integer('anything');
      });
      const schema = object.keys({
        description: string.allow(null, 'far too long').default('also too long').optional(),
        contact: string.email(),
        small: number.min(32_760),
        price: number.min(90),
        size: string.optional(),
        day: date,
        token: string,
        anything: any,
      });
      const { records } = await seedSql(place.db, 'things', schema, 200, { returning: true });
      for (const [i, row] of (await rows()).entries()) {
        expect(row).toMatchObject({
          description: records[i].description,
          contact: records[i].contact,
          small: records[i].small,
          size: records[i].size,
        });
        expect([row.description.length <= 7, Number(row.price), Number.isInteger(row.anything)]).toEqual([
          true,
          records[i].price,
          true,
        ]);
        if (name !== 'sqlite') expect(records[i].day.getTime() % 86_400_000).toBe(0);
      }
    });

    it('refuses what it would have to cut', async () => {
      await make((table) => table.string('code', 3));
      expect(
        (await failure(seedSql(place.db, 'things', { code: string }, 1, { overrides: { code: 'abcd' } }))).message,
      ).toContain('has a length of 4, and the most is 3');
      expect((await failure(seedSql(place.db, 'things', { code: string.min(5).required() }, 1))).message).toContain(
        'min 5 is above max 3',
      );
    });

    it('fills a table of 200 columns', async () => {
      const names = Array.from({ length: 200 }, (_, i) => `c${i}`);
      await make((table) => names.map((column) => table.integer(column)));
      await seedSql(place.db, 'things', Object.fromEntries(names.map((column) => [column, int])), 1200);
      expect(await countOf(place.db, 'things')).toBe(1200);
    });

    it('leaves generated columns alone, and moves the sequence past explicit ids', async () => {
      const id =
        { sqlite: 'integer primary key', mysql: 'int auto_increment primary key' }[name] ??
        'int generated always as identity primary key';
      await place.db.raw(`create table things (id ${id}, n int, twice int generated always as (n * 2) stored)`);
      const { records } = await seedSql(place.db, 'things', { id: int, n: int, twice: int }, 3, {
        returning: true,
        overrides: { id: ({ index }) => 50 + index },
      });
      expect(records.map((one) => [one.id, one.twice])).toEqual(records.map((one, i) => [50 + i, one.n * 2]));
      await place.db('things').insert({ n: 1 });
      expect((await rows()).at(-1).id).toBe(53);
    });

    it('takes a factory with its traits, and an entity class', async () => {
      await users();
      const admins = factory(user, { seed: 9, traits: { b: { role: 'b' } } }).with('b');
      expect((await seedSql(place.db, 'users', admins, 5, { overrides: { firstName: 'Z' } })).seed).toBe(9);
      expect(new Set((await rows('users')).map((row) => row.role + row.first_name))).toEqual(new Set(['bZ']));
      expect((await seedSql(place.db, 'users', entityFor(user), 5)).inserted).toBe(5);
    });
  });

  describe('names', () => {
    it('may be odd, qualified, or given', async () => {
      const quote = (text) => (name === 'mysql' ? `\`${text}\`` : `"${text.replaceAll('"', '""')}"`);
      await place.db.raw(
        `create table ${quote('my "odd" as t.x')} (id int primary key, ${quote('select')} int, ${quote('a.b c')} int unique)`,
      );
      const schema = { id: int, select: int, other: int, dropped: int };
      const options = { seed: 1, columns: { other: 'a.b c', dropped: null }, returning: true };
      const first = await seedSql(place.db, 'my "odd" as t.x', schema, 4, options);
      await seedSql(place.db, `${place.schema ?? 'main'}.my "odd" as t.x`, schema, 4, options);
      await first.cleanup();
      expect(await place.db.select('id').from(place.db.raw(quote('my "odd" as t.x')))).toHaveLength(4);
    });

    it('that do not pair up are all listed before any write', async () => {
      await users();
      const { message } = await failure(seedSql(place.db, 'users', { emial: string, nick: string }, 1));
      for (const part of [
        '"emial" has no column (did you mean "email"?)',
        '"nick" has no column',
        '"email" is required',
        '"first_name" is required',
      ])
        expect(message).toContain(part);
      expect((await failure(seedSql(place.db, 'nope', user, 1))).message).toContain('createTable');
    });
  });

  describe('unique constraints', () => {
    it('let the same seed add count more, again and again', async () => {
      await users();
      for (let round = 0; round < 3; round++) await seedSql(place.db, 'users', user, 300, { seed: 1 });
      await seedSql(place.db, 'users', user, 2, { seed: 1 });
      expect(await countOf(place.db, 'users')).toBe(902);
    });

    it('are filled to the last combination, and then named', async () => {
      await make((table) => {
        table.string('row');
        table.integer('seat');
        table.unique(['row', 'seat'], { indexName: 'one_seat' });
      });
      const seat = { row: string.valid('A', 'B').required(), seat: int.min(1).max(20).required() };
      expect(await failure(seedSql(place.db, 'things', seat, 41))).toMatchObject({ rule: 'one_seat', inserted: 0 });
      for (const seed of [1, 2, 3, 4]) await seedSql(place.db, 'things', seat, 10, { seed });
      expect((await failure(seedSql(place.db, 'things', seat, 1))).message).toContain('"one_seat"');
      expect(await countOf(place.db, 'things')).toBe(40);
    });

    it('hold whatever the case, where the database says so', async () => {
      await make((table) => table.string('code', 1));
      await place.db.raw(`create unique index one_code on things (${name === 'mysql' ? 'code' : 'lower(code)'})`);
      await seedSql(place.db, 'things', { code: string.pattern(/^[a-kA-K]$/).required() }, 11);
      expect(await countOf(place.db, 'things')).toBe(11);
    });
  });

  describe('failure', () => {
    const checked = () =>
      place.db.raw('create table things (id int primary key, n int, constraint not_seven check (n <> 7))');
    const counting = { overrides: { n: ({ index }) => index }, batchSize: 4 };

    it('names the table, the record and the rule, and leaves the table as it was', async () => {
      await checked();
      await place.db('things').insert({ id: -1, n: 0 });
      const error = await failure(
        seedSql(place.db, 'things', { id: int, n: int }, 20, { ...counting, truncate: true }),
      );
      expect(error).toBeInstanceOf(SeedError);
      expect(error).toMatchObject({
        table: 'things',
        record: 7,
        rule: 'not_seven',
        inserted: 0,
        cause: expect.any(Error),
      });
      expect(error.message).toContain('7 records were written and then rolled back');
      expect(await rows()).toEqual([{ id: -1, n: 0 }]);
    });

    it('leaves the caller’s transaction usable, and theirs to end', async () => {
      await checked();
      const trx = await place.db.transaction();
      await seedSql(trx, 'things', { id: int, n: int }, 3, counting);
      await failure(seedSql(trx, 'things', { id: int, n: int }, 20, counting));
      expect(await countOf(trx, 'things')).toBe(3);
      await trx.rollback();
      expect(await countOf(place.db, 'things')).toBe(0);
    });

    it.each([10, 100])('by abort after %i rows rolls back', async (after) => {
      await users();
      const controller = new AbortController();
      const onProgress = ({ inserted }) => inserted >= after && controller.abort();
      expect(
        (await failure(seedSql(place.db, 'users', user, 100, { batchSize: 10, signal: controller.signal, onProgress })))
          .name,
      ).toBe('AbortError');
      expect(await countOf(place.db, 'users')).toBe(0);
    });

    it.runIf(name === 'postgres' || name === 'mysql')('by a killed connection rolls back', async () => {
      await users();
      const trx = await place.db.transaction();
      const id =
        name === 'mysql'
          ? (await trx.raw('select connection_id() as id'))[0][0].id
          : (await trx.raw('select pg_backend_pid() as id')).rows[0].id;
      let killing;
      const onProgress = () => {
        killing ??= place.db.raw(name === 'mysql' ? `kill ${id}` : `select pg_terminate_backend(${id})`).then(() => {});
      };
      expect(await failure(seedSql(trx, 'users', user, 1e6, { onProgress }))).toBeInstanceOf(SeedError);
      await killing;
      await trx.rollback().catch(() => {});
      expect(await countOf(place.db, 'users')).toBe(0);
    });
  });

  it('returns the stored records, and cleans up just those, once', async () => {
    await users();
    await seedSql(place.db, 'users', user, 3, { seed: 1 });
    const before = await rows('users');
    const { records, cleanup } = await seedSql(place.db, 'users', user, 4, {
      seed: 1,
      returning: true,
      chance: { optional: 0 },
    });
    expect(records.map((one) => [one.id, one.email, one.role])).toEqual(
      (await rows('users')).slice(3).map((row) => [row.id, row.email, 'none']),
    );
    await cleanup();
    expect(await rows('users')).toEqual(before);
    await place.db('users').insert({ id: records[0].id, email: 'x', first_name: 'x' });
    await cleanup();
    expect(await countOf(place.db, 'users')).toBe(4);
  });

  it('writes one data set in shards, in any order', async () => {
    await users();
    await seedSql(place.db, 'users', user, 100, { seed: 1 });
    const whole = await rows('users');
    await place.db('users').del();
    for (const index of [3, 1, 2]) await seedSql(place.db, 'users', user, 100, { seed: 1, shard: { index, of: 3 } });
    expect(await rows('users')).toEqual(whole.map((row, i) => ({ ...row, id: i + 1 })));
  });

  it('creates a missing table, and none after a failure', async () => {
    const schema = user.keys({
      at: date,
      tags: array.items(string),
      score: number,
      on: boolean,
      big: int.min(1e12),
      key: binary,
      note: any,
    });
    await failure(seedSql(place.db, 'made', schema, 5, { createTable: true, overrides: { email: 'no' } }));
    expect(await place.db.schema.hasTable('made')).toBe(false);
    for (const seed of [1, 1])
      await seedSql(place.db, 'made', schema, 5, { seed, createTable: true, unique: ['email'] });
    expect(new Set((await rows('made')).map((row) => row.email)).size).toBe(10);
  });

  it.runIf(isPostgres)('writes arrays, enums and defaults that differ from row to row', async () => {
    await place.db.raw("create type mood as enum ('up', 'down')");
    await place.db.raw(
      'create table things (id serial, tags varchar(12)[], grid int[], moods mood[], docs jsonb[], token uuid default gen_random_uuid(), low real)',
    );
    const schema = {
      tags: array.items(string.valid('a "b" \\c,{}', 'NULL', null), string),
      grid: array.items(array.items(int).length(2)),
      moods: array.items(string),
      docs: array.items({ a: int }),
      token: string.guid().optional(),
      low: number,
    };
    expect((await failure(seedSql(place.db, 'things', schema, 1, { returning: true }))).message).toContain(
      'primary key',
    );
    await place.db.raw('alter table things add primary key (id)');
    const { records } = await seedSql(place.db, 'things', schema, 30, { seed: 1, returning: true });
    await seedSql(place.db, 'things', schema, 30, { seed: 1, chance: { optional: 1 } });
    const read = await place.db('things').select('tags', 'grid', 'docs', 'low').orderBy('id');
    expect(read).toEqual([...records, ...records].map(({ tags, grid, docs, low }) => ({ tags, grid, docs, low })));
    expect(new Set(records.map((one) => one.token)).size).toBe(30);
  });
});

describe.each(DATABASES)('%s under wrapIdentifier', (name) => {
  const snake = (text) => text.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const camel = (row) =>
    Object.fromEntries(
      Object.entries(row).map(([key, value]) => [key.replace(/_(.)/g, (_, letter) => letter.toUpperCase()), value]),
    );
  const place = useDatabase(name, {
    wrapIdentifier: (value, wrap) => wrap(snake(value)),
    postProcessResponse: (result) =>
      Array.isArray(result) && result[0]?.constructor === Object ? result.map(camel) : result,
  });

  it('finds tables, columns and parents', async () => {
    await place.db.schema.createTable('teamGroups', (table) => table.increments('groupId'));
    await place.db.schema.createTable('teamMembers', (table) => {
      table.increments('memberId');
      table.string('firstName').unique();
      table.integer('groupId');
    });
    await seedSql(place.db, 'teamGroups', {}, 1);
    const options = { seed: 1, returning: true, references: { groupId: 'teamGroups.groupId' } };
    const schema = { memberId: int, firstName: string, groupId: int };
    const { records } = await seedSql(place.db, 'teamMembers', schema, 3, options);
    await (await seedSql(place.db, 'teamMembers', schema, 3, options)).cleanup();
    expect(await place.db('teamMembers').orderBy('memberId')).toEqual(records);
  });
});

describe('bad input', () => {
  const place = useDatabase('sqlite');

  it.each([
    [['things', undefined, 1], 'You must provide a Joi schema'],
    [['things', string, 1], 'must describe an object'],
    [['things', user, -1], 'count must be a whole number'],
    [['things', user, 1.5], 'count must be a whole number'],
    [['things', user], 'count must be a whole number'],
    [[undefined, user, 1], "The table's name"],
    [['things', user, 1, { batchsize: 1 }], 'did you mean "batchSize"'],
    [['things', user, 1, { shard: { index: 0, of: 2 } }], 'index from 1 to of'],
    [['things', user, 1, { shard: { index: 1, of: 2 }, truncate: true }], 'truncate cannot be combined with shard'],
    [['things', user, 1, { references: { id: 'users' } }], "such as 'users.id'"],
  ])('is refused before the database is asked: %#', async (args, message) => {
    const transaction = vi.spyOn(place.db.client, 'transaction');
    await expect(seedSql(place.db, ...args)).rejects.toThrow(message);
    expect(transaction).not.toHaveBeenCalled();
  });

  it('never shows a connection string', async () => {
    expect((await failure(seedSql('postgres://me:hunter2@host/db', 'things', user, 1))).message).toMatch(
      /^The first argument must be a knex[^@]*$/,
    );
  });

  it('falls back on plain inserts for a database that it does not know', async () => {
    await place.db.schema.createTable('things', (table) => [table.increments(), table.string('description', 9)]);
    const prototype = Object.getPrototypeOf(place.db.client);
    prototype.dialect = 'unheard-of';
    try {
      await seedSql(place.db, 'things', { description: string }, 1200);
    } finally {
      delete prototype.dialect;
    }
    expect(await place.db('things').whereRaw('length(description) <= 9')).toHaveLength(1200);
  });
});
