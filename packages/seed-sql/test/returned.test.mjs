import { seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { among, countOf, DATABASES, failure, row, useDatabase } from './databases.mjs';

const named = row({ name: Joi.string().max(10) });
const byName = (records) => records.map(({ id, name }) => `${name} ${id}`).sort();
const numbered = { name: ({ index }) => `n${index}` };

describe.each(DATABASES)('returned records on %s', (name) => {
  const place = useDatabase(name);
  const trigger = {
    sqlite: ['create trigger g after insert on t begin update t set name = upper(name) where id = new.id; end'],
    mysql: ['create trigger g before insert on t for each row set new.name = upper(new.name)'],
  }[name] ?? [
    'create function f() returns trigger language plpgsql as $$begin update t set name = upper(name) where id = new.id; return null; end$$',
    'create trigger g after insert on t for each row execute function f()',
  ];

  it('have the values that a trigger changed, and keep the rest as they were made', async () => {
    await place.run('create table t (id SERIAL, name text, price decimal(6, 2), day date, tags json)', ...trigger);
    const overrides = { name: 'ada', price: '1.5', day: '2024-03-04', tags: { b: [1], a: null } };
    const { records } = await seedSql(place.db, 't', {}, 1, { returning: true, overrides });
    expect(records).toEqual([{ ...overrides, id: 1, name: 'ADA' }]);
  });

  it.each([undefined, { index: 1, of: 2 }])('keep a key that is named as another column (shard: %j)', async (shard) => {
    await place.run(
      'create table users (id int primary key)',
      'insert into users values (7)',
      'create table t (id SERIAL, code text, name text, owner int not null, foreign key (owner) references users (id))',
    );
    const schema = row({ id: Joi.string().valid('abc'), owner: Joi.string().valid('ada') });
    const options = { returning: true, shard, columns: { id: 'code', owner: 'name' } };
    const { records } = await seedSql(place.db, 't', schema, shard ? 2 : 1, options);
    expect(records).toEqual([{ id: 'abc', owner: 'ada', _id: 1, _owner: 7 }]);
    expect(await place.db('t')).toEqual([{ id: 1, code: 'abc', name: 'ada', owner: 7 }]);
  });

  it('have what the column holds where a key was not written', async () => {
    await place.run("create table t (id SERIAL, name text, flag varchar(5) default 'true')");
    const schema = named.append({ flag: Joi.boolean() });
    const { records } = await seedSql(place.db, 't', schema, 1, {
      returning: true,
      columns: { name: null, flag: null },
    });
    expect(records).toEqual([{ id: 1, name: null, flag: true }]);
  });

  it.runIf(name === 'sqlite')('come from a virtual table too', async () => {
    await place.run('create virtual table t using fts5(name)', "insert into t values ('real')");
    const { records, cleanup } = await seedSql(place.db, 't', named, 2, { returning: true, overrides: numbered });
    await cleanup();
    expect([records, await place.db('t')]).toEqual([[{ name: 'n0' }, { name: 'n1' }], [{ name: 'real' }]]);
  });

  it('have their own ids where only some were given', async () => {
    await place.run('create table t (id SERIAL, name text)');
    const overrides = { ...numbered, id: ({ index }) => (index % 3 === 1 ? 1000 * index : undefined) };
    const { records } = await seedSql(place.db, 't', named.append({ id: Joi.number().optional() }), 12, {
      returning: true,
      overrides,
    });
    expect(byName(records)).toEqual(byName(await place.db('t')));
  });

  it('have no parent that a cycle did not give them', async () => {
    await place.run('create table a (id SERIAL, b int)', 'create table b (id SERIAL, a int not null)');
    const plan = {
      a: { schema: row({ b: Joi.number() }), count: 5, references: { b: 'b.id' } },
      b: { schema: {}, count: 5, references: { a: 'a.id' } },
    };
    const { records } = await seedTables(place.db, plan, { returning: true });
    expect(records).toEqual({ a: await place.db('a').orderBy('id'), b: await place.db('b').orderBy('id') });
  });

  it.runIf(name === 'sqlite')('have a key that a trigger sets afterwards', async () => {
    await place.run(
      'create table t (id text primary key, name text)',
      'create trigger g after insert on t begin update t set id = hex(randomblob(8)) where rowid = new.rowid; end',
    );
    const { records, cleanup } = await seedSql(place.db, 't', named, 5, { returning: true, overrides: numbered });
    expect(byName(records)).toEqual(byName(await place.db('t')));
    await cleanup();
    expect(await countOf(place.db, 't')).toBe(0);
  });
});

describe.each(among('mysql').flatMap(() => ['the server', 'a server without RETURNING']))('keys from %s', (server) => {
  const place = useDatabase('mysql');

  /** A connection whose queries can be rewritten. MariaDB before 10.5 has no RETURNING, like MySQL. */
  async function connect(driver, rewrite = (sql) => sql) {
    const db = place.another(driver);
    const connection = await db.client.acquireConnection();
    const query = connection.query.bind(connection);
    const version =
      server === 'the server' ? 'version()' : "replace(version(), substring_index(version(), '-', 1), '5.7.0')";
    connection.query = (options, ...rest) =>
      query(options.sql ? { ...options, sql: rewrite(options.sql.replace('version()', version)) } : options, ...rest);
    await db.client.releaseConnection(connection);
    return db;
  }

  async function expectStoredRows(db, schema, overrides) {
    const before = await db('t');
    const { records, cleanup } = await seedSql(db, 't', schema, 20, {
      seed: 1,
      returning: true,
      overrides: { ...numbered, ...overrides },
    });
    expect(byName([...before, ...records])).toEqual(byName(await db('t')));
    await cleanup();
    expect(await db('t')).toEqual(before);
  }

  it.each([{}, { supportBigNumbers: true, bigNumberStrings: true }])(
    'are right with the settings %j',
    async (driver) => {
      await place.run(
        'create table t (id bigint auto_increment primary key, name text)',
        "insert into t values (11, 'real')",
      );
      const db = await connect(driver);
      await db.raw('set auto_increment_increment = 3');
      await expectStoredRows(db, named);
    },
  );

  it('are right where only some are given', async () => {
    await place.run('create table t (id SERIAL, name text)', "insert into t values (5, 'real')");
    const id = ({ index }) => (index % 3 === 1 ? 1000 * index : undefined);
    await expectStoredRows(await connect(), named.append({ id: Joi.number().optional() }), { id });
  });

  it('are right where a trigger sets the id', async () => {
    await place.run(
      'create table t (id SERIAL, name text)',
      "insert into t values (1, 'real')",
      'create trigger g before insert on t for each row set new.id = 500 - substring(new.name, 2) * 7',
    );
    await expectStoredRows(await connect(), named);
  });

  it('are right where a trigger sets a key of text, and another key is given', async () => {
    await place.run(
      'create table t (id char(36) primary key, name varchar(10) unique)',
      'create trigger g before insert on t for each row set new.id = uuid()',
    );
    await expectStoredRows(await connect(), named);
  });

  it.skipIf(server === 'the server')('are refused where nothing tells the rows apart', async () => {
    await place.run('create table t (id char(36) default (uuid()) primary key, name text)');
    const error = await failure(seedSql(await connect(), 't', named, 2, { returning: true }));
    expect([error.message, await countOf(place.db, 't')]).toEqual([
      expect.stringContaining('does not say which key'),
      0,
    ]);
  });

  it('do not come from a functional index', async () => {
    await place.run('create table t (name varchar(10) not null unique)', "insert into t values ('real')");
    // MySQL 8 lists the part of such an index without a column.
    const db = await connect({}, (sql) => sql.replace('column_name as col, sub_part', 'null as col, sub_part'));
    await expect(seedSql(db, 't', named, 2, { returning: true })).rejects.toThrow('needs a primary key');
    expect((await seedSql(db, 't', named, 2)).inserted).toBe(2);
  });
});
