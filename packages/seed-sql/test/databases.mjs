import { PGlite } from '@electric-sql/pglite';
import Joi from 'joi';
import knex from 'knex';
import PGliteClient from 'knex-pglite';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';

const { POSTGRES_URL, MYSQL_URL, REQUIRE_SERVERS } = process.env;
const scratch = () => `joinery_${process.pid}_${Math.random().toString(36).slice(2, 8)}`;

/** PGlite takes seconds to start, so the suites of a worker share one. */
let pglite;
class KeptOpen extends PGliteClient {
  async destroyRawConnection() {}
}

/** Each opens an empty place of its own, so that the tests touch nothing else on a server. */
const ALL = {
  sqlite: {
    available: true,
    async open(config) {
      const db = knex({
        client: 'better-sqlite3',
        connection: { filename: ':memory:' },
        useNullAsDefault: true,
        ...config,
      });
      const empty = async () => {
        await db.raw('pragma foreign_keys = off');
        for (const { type, name } of await db.raw(
          "select type, name from sqlite_master where type in ('table', 'view') and name not like 'sqlite_%'",
        )) {
          await db.raw(`drop ${type} if exists "${name.replaceAll('"', '""')}"`);
        }
        await db.raw('pragma foreign_keys = on');
      };
      return { db, empty, close: () => db.destroy() };
    },
  },
  pglite: {
    available: true,
    async open(config) {
      pglite ??= new PGlite();
      const db = knex({ client: KeptOpen, connection: { pglite }, ...config });
      const empty = () => db.raw('drop schema public cascade').then(() => db.raw('create schema public'));
      return { db, empty, close: () => db.raw('discard all').finally(() => db.destroy()), schema: 'public' };
    },
  },
  postgres: {
    available: POSTGRES_URL,
    async open(config) {
      const schema = scratch();
      const connect = (driver, more) =>
        knex({
          client: 'pg',
          connection: { connectionString: POSTGRES_URL, ...driver },
          searchPath: [schema],
          ...config,
          ...more,
        });
      const db = connect();
      const drop = () => db.raw(`drop schema if exists ${schema} cascade`);
      return {
        db,
        schema,
        connect,
        empty: () => drop().then(() => db.raw(`create schema ${schema}`)),
        close: () => drop().finally(() => db.destroy()),
      };
    },
  },
  mysql: {
    available: MYSQL_URL,
    async open(config) {
      const schema = scratch();
      const admin = knex({ client: 'mysql2', connection: MYSQL_URL });
      await admin.raw(`create database ${schema}`);
      const uri = Object.assign(new URL(MYSQL_URL), { pathname: schema }).href;
      const connect = (driver, more) => knex({ client: 'mysql2', connection: { uri, ...driver }, ...config, ...more });
      const db = connect();
      const empty = async () => {
        const [tables] = await admin.raw(
          'select table_name as name, table_type as type from information_schema.tables where table_schema = ?',
          [schema],
        );
        await db.transaction(async (trx) => {
          await trx.raw('set foreign_key_checks = 0');
          for (const { name, type } of tables)
            await trx.raw(`drop ${type === 'VIEW' ? 'view' : 'table'} \`${name.replaceAll('`', '``')}\``);
          await trx.raw('set foreign_key_checks = 1');
        });
      };
      const close = () =>
        admin.raw(`drop database ${schema}`).finally(() => Promise.all([db.destroy(), admin.destroy()]));
      return { db, schema, connect, empty, close };
    },
  },
};

const missing = Object.keys(ALL).filter((name) => !ALL[name].available);
if (missing.length > 0) {
  const message = `SKIPPED: the tests on a real ${missing.join(' and ')} server. Set POSTGRES_URL and MYSQL_URL to run them.`;
  if (REQUIRE_SERVERS) throw new Error(message);
  process.stderr.write(`\n${'!'.repeat(message.length)}\n${message}\n${'!'.repeat(message.length)}\n\n`);
}

export const DATABASES = Object.keys(ALL).filter((name) => ALL[name].available);

/** Those of some databases that can be tested here. */
export const among = (...names) => DATABASES.filter((name) => names.includes(name));

const SERIAL = { sqlite: 'integer primary key', mysql: 'int auto_increment primary key' };

/** An empty database for each test of a suite. */
export function useDatabase(name, config = {}) {
  const place = {
    /** Runs statements in turn. `SERIAL` stands for an auto-increment primary key. */
    async run(...statements) {
      for (const sql of statements) await place.db.raw(sql.replaceAll('SERIAL', SERIAL[name] ?? 'serial primary key'));
    },
    /** Another knex on the same tables of a server, with one connection and some settings of the driver. */
    another(driver) {
      const db = place.connect(driver, { pool: { min: 1, max: 1 }, log: { warn() {} } });
      onTestFinished(() => db.destroy());
      return db;
    },
  };
  beforeAll(async () => void Object.assign(place, await ALL[name].open(config)));
  beforeEach(() => place.empty());
  afterAll(() => place.close());
  return place;
}

/** An object schema in which every key is required. */
export const row = (keys) => Joi.object(keys).prefs({ presence: 'required' });

export const countOf = async (db, table) => Number((await db(table).count({ total: '*' }))[0].total);

/** The error that a promise rejects with. */
export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('Expected a failure')),
    (error) => error,
  );

/** The statements for a trigger on a table's inserts. `body` is a statement in which `new` is the row. */
export function triggered(name, table, when, body) {
  const head = `create trigger ${table}_${when} ${when} insert on ${table} for each row`;
  if (name === 'sqlite' || name === 'mysql') return [`${head} begin ${body}; end`];
  return [
    `create function ${table}_${when}() returns trigger language plpgsql as $$ begin ${body}; return new; end $$`,
    `${head} execute function ${table}_${when}()`,
  ];
}

/** The statements for a trigger after some other event. `old` is the row. */
export function triggeredAfter(name, table, event, body) {
  const head = `create trigger ${table}_${event} after ${event} on ${table} for each row`;
  if (name === 'sqlite' || name === 'mysql') return [`${head} begin ${body}; end`];
  return [
    `create function ${table}_${event}() returns trigger language plpgsql as $$ begin ${body}; return null; end $$`,
    `${head} execute function ${table}_${event}()`,
  ];
}

/** The statements that some work sends through a knex with one connection to a server. */
export async function statementsOf(db, work) {
  const connection = await db.client.acquireConnection();
  const { query } = connection;
  const sent = [];
  connection.query = (...given) => {
    sent.push(String(given[0].sql ?? given[0].text ?? given[0]));
    return query.apply(connection, given);
  };
  await db.client.releaseConnection(connection);
  await work().finally(() => delete connection.query);
  return sent;
}

/** A knex on the same tables of PostgreSQL, under a role that owns nothing and has all rights on some. */
export async function asPlainRole(place, tables) {
  await place.run(
    `grant usage on schema ${place.schema} to pg_database_owner`,
    `grant all on ${tables} to pg_database_owner`,
  );
  const db = place.another();
  await db.raw('set role pg_database_owner');
  return db;
}

/** A database of PostgreSQL for one test, where a schema will not do. */
export async function ownDatabase(...statements) {
  const [database, admin, opened] = [scratch(), knex({ client: 'pg', connection: POSTGRES_URL }), []];
  await admin.raw(`create database ${database}`);
  const url = Object.assign(new URL(POSTGRES_URL), { pathname: database }).href;
  const connect = (config) =>
    opened[opened.push(knex({ client: 'pg', connection: url, pool: { min: 1, max: 1 }, ...config })) - 1];
  onTestFinished(async () => {
    await Promise.all(opened.map((one) => one.destroy()));
    await admin.raw(`drop database ${database} with (force)`).finally(() => admin.destroy());
  });
  const db = connect();
  for (const sql of statements)
    await db.raw(sql.replaceAll('SERIAL', 'serial primary key').replaceAll('DATABASE', database));
  return { db, url, connect };
}

/** The same for one that refuses a row under a condition. */
export function refusing(name, table, condition) {
  const body = {
    sqlite: `select raise(abort, 'not allowed') where ${condition}`,
    mysql: `if ${condition} then signal sqlstate '45000' set message_text = 'not allowed'; end if`,
  };
  return triggered(name, table, 'before', body[name] ?? `if ${condition} then raise 'not allowed'; end if`);
}
