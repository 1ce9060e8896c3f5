// From a URL to a seeder. The drivers are the user's own.
import { existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, type PlanOptions, type PlanResult } from '@joinery/core/adapter/seeding';
import { type CollectionPlan, seedCollections } from '@joinery/seed-mongo';
import {
  type DatabaseResult,
  type SeedDatabaseOptions,
  seedDatabase,
  seedTables,
  type TablePlan,
} from '@joinery/seed-sql';
import type { Knex } from 'knex';
import type { MongoClient } from 'mongodb';
import { hide } from '../report.ts';
import { isLocal, shownUrl } from './confirm.ts';
import { readKnexfile, type Settings } from './knexfile.ts';
import { connectionsFor, sqliteFileIn } from './url.ts';

export interface Database {
  /** What it is called in the summary. It has no password in it. */
  readonly name: string;
  readonly noun: 'row' | 'document';
  /** Whether it is on this machine. */
  readonly isLocal: boolean;
  /** Connects, seeds and disconnects. After a failure, what was written is gone again. */
  seed(plan: unknown, options: PlanOptions, create: boolean): Promise<PlanResult>;
  /** Absent where a database does not describe its records. */
  seedWhole?(options: SeedDatabaseOptions, create: boolean): Promise<DatabaseResult>;
}

/** The options that name a database. */
export interface DatabaseOptions {
  readonly db?: string;
  readonly dbEnv?: string | true;
  readonly knexfile?: string | true;
  readonly env?: string;
}

const CONNECT_MS = 10_000;
const DRIVERS = ['pg', 'mysql', 'mysql2', 'better-sqlite3', 'sqlite3'];
const SILENT = { warn() {}, error() {}, deprecate() {}, debug() {} };

/** Loads packages from the project, or from beside this one. */
function installed(...names: string[]): unknown[] {
  const places = [resolve('package.json'), import.meta.url].map((from) => createRequire(from));
  const placeOf = (name: string) =>
    places.find((place) => place.resolve.paths(name)?.some((folder) => existsSync(resolve(folder, name))));
  const missing = names.filter((name) => !placeOf(name));
  if (missing.length > 0)
    throw new Error(
      `This database needs ${missing.join(' and ')}. Install with: npm install --save-dev ${missing.join(' ')}`,
    );
  return names.map((name) => placeOf(name)?.(name));
}

function unreachable(name: string): (cause: unknown) => never {
  return (cause) => {
    throw new Error(
      `Could not connect to ${name}: ${messageOf(cause).replace(/\.?$/, '.')} Check --db, and that the database is there.`,
      { cause },
    );
  };
}

async function connect({ config, withoutTls, name }: Pick<Settings, 'config' | 'withoutTls' | 'name'>): Promise<Knex> {
  const driver = DRIVERS.filter((one) => one === config.client);
  const [knex] = installed('knex', ...driver) as [(config: Knex.Config) => Knex];
  const db = knex({ useNullAsDefault: true, acquireConnectionTimeout: CONNECT_MS, ...config, log: SILENT });
  try {
    await db.raw('select 1');
    return db;
  } catch (error) {
    await db.destroy().catch(() => {});
    const hasNoTls = withoutTls && /does not support (SSL|secure)/i.test(messageOf(error));
    return hasNoTls ? connect({ config: { ...config, connection: withoutTls }, name }) : unreachable(name)(error);
  }
}

function sql(settings: Settings): Database {
  const { name, isLocal, file } = settings;
  async function connected<T>(create: boolean, work: (db: Knex) => Promise<T>): Promise<T> {
    const isNew = file !== undefined && !existsSync(file);
    if (isNew && !create)
      throw new Error(
        `There is no file ${name}. Pass --create with a plan to make it and its tables, or check its path.`,
      );
    let db: Knex | undefined;
    let result: T | undefined;
    try {
      db = await connect(settings);
      result = await work(db);
      return result;
    } finally {
      await db?.destroy().catch(() => {});
      if (isNew && !result) rmSync(file, { force: true });
    }
  }
  return {
    name,
    isLocal,
    noun: 'row',
    seed: (plan, options, createTable) =>
      connected(createTable, (db) => seedTables(db, plan as TablePlan, { ...options, createTable })),
    seedWhole: (options, createTable) => connected(createTable, (db) => seedDatabase(db, { ...options, createTable })),
  };
}

function mongo(name: string, url: string): Database {
  if (!/^[^/]+\/\/[^/]+\/[^?]/.test(url))
    throw new Error('--db names no database. Add one after the host, as in mongodb://localhost/shop.');
  return {
    name,
    noun: 'document',
    isLocal: isLocal(url),
    async seed(plan, options) {
      const [driver] = installed('mongodb') as [{ MongoClient: typeof MongoClient }];
      const patience = /serverSelectionTimeoutMS/i.test(url) ? {} : { serverSelectionTimeoutMS: CONNECT_MS };
      const client = await driver.MongoClient.connect(url, patience).catch(unreachable(name));
      return seedCollections(client.db(), plan as CollectionPlan, { ...options, rollback: true }).finally(() =>
        client.close(),
      );
    },
  };
}

function databaseAt(url: string): Database {
  const scheme = /^([a-z][a-z\d+]+):/i.exec(url)?.[1]?.toLowerCase();
  if (scheme === 'sqlite' || scheme === 'file' || (!scheme && /\.(sqlite3?|db)$/i.test(url))) {
    const plain = scheme ? sqliteFileIn(url) : url;
    const file = plain.startsWith('file://') ? fileURLToPath(plain) : plain.replace(/^(sqlite|file):(\/\/)?/i, '');
    if (file)
      return sql({
        config: { client: 'better-sqlite3', connection: { filename: resolve(file) } },
        name: file,
        isLocal: true,
        file,
      });
  }
  return serverAt(url, scheme);
}

function serverAt(url: string, scheme: string | undefined): Database {
  const name = shownUrl(url);
  if (scheme === 'mongodb' || scheme === 'mongodb+srv') return mongo(name, url);
  const client =
    scheme === 'postgres' || scheme === 'postgresql'
      ? 'pg'
      : scheme === 'mysql' || scheme === 'mariadb'
        ? 'mysql2'
        : undefined;
  if (!client) throw new Error('--db must begin with postgres://, mysql://, mongodb:// or sqlite:.');
  if (!URL.canParse(url.replace('@/', '@host/')) || url.includes('#'))
    throw new Error('--db is not a valid URL. Percent-encode any of # / ? @ in the password.');
  const [connection, withoutTls] = connectionsFor(client, url);
  return sql({ config: { client, connection }, withoutTls, name, isLocal: isLocal(url) });
}

function urlIn(variable: string): string {
  const url = process.env[variable];
  if (!url) throw new Error(`The environment has no ${variable}. Set it, or pass --db <url>.`);
  hide(url);
  return url;
}

export const isNamed = ({ db, dbEnv, knexfile }: DatabaseOptions): boolean => (db ?? dbEnv ?? knexfile) !== undefined;

/** Where none is named, it is a SQLite file in this folder. */
export async function databaseOf({ db, dbEnv, knexfile, env }: DatabaseOptions): Promise<Database> {
  if (knexfile !== undefined) return sql(await readKnexfile(knexfile, env));
  if (env !== undefined) throw new Error('--env chooses among the environments of a knexfile. Add --knexfile.');
  return databaseAt(dbEnv === undefined ? (db ?? 'joinery.sqlite') : urlIn(dbEnv === true ? 'DATABASE_URL' : dbEnv));
}
