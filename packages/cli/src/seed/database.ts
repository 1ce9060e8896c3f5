// From a URL to a seeder. The drivers are the user's own.
import { existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, type PlanOptions, type PlanResult } from '@joinery/core/adapter';
import { type CollectionPlan, seedCollections } from '@joinery/seed-mongo';
import { seedTables, type TablePlan } from '@joinery/seed-sql';
import type { Knex } from 'knex';
import type { MongoClient } from 'mongodb';
import { isLocal } from './confirm.ts';

export interface Database {
  /** What it is called in the summary. It has no password in it. */
  readonly name: string;
  readonly noun: 'row' | 'document';
  /** Whether it is on this machine. */
  readonly isLocal: boolean;
  /** Connects, seeds and disconnects. After a failure, what was written is gone again. */
  seed(plan: unknown, options: PlanOptions, create: boolean): Promise<PlanResult>;
}

const CONNECT_MS = 10_000;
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

function sql(
  name: string,
  client: string,
  connection: Knex.Config['connection'],
  file?: string,
): Omit<Database, 'isLocal'> {
  return {
    name,
    noun: 'row',
    async seed(plan, options, createTable) {
      const isNew = file !== undefined && !existsSync(file);
      if (isNew && !createTable) throw new Error(`There is no file ${name}. Pass --create to make it and its tables.`);
      const [knex] = installed('knex', client) as [(config: Knex.Config) => Knex];
      const db = knex({
        client,
        connection,
        useNullAsDefault: true,
        acquireConnectionTimeout: CONNECT_MS,
        log: SILENT,
      });
      let result: PlanResult | undefined;
      try {
        await db.raw('select 1').catch(unreachable(name));
        result = await seedTables(db, plan as TablePlan, { ...options, createTable });
        return result;
      } finally {
        await db.destroy().catch(() => {});
        if (isNew && !result) rmSync(file, { force: true });
      }
    },
  };
}

function mongo(name: string, url: string): Omit<Database, 'isLocal'> {
  if (!/^[^/]+\/\/[^/]+\/[^?]/.test(url))
    throw new Error('--db names no database. Add one after the host, as in mongodb://localhost/shop.');
  return {
    name,
    noun: 'document',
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

export function databaseAt(url: string): Database {
  const scheme = /^([a-z][a-z\d+]+):/i.exec(url)?.[1]?.toLowerCase();
  if (scheme === 'sqlite' || scheme === 'file' || (!scheme && /\.(sqlite3?|db)$/i.test(url))) {
    const file = url.startsWith('file://') ? fileURLToPath(url) : url.replace(/^(sqlite|file):(\/\/)?/i, '');
    if (file) return { ...sql(file, 'better-sqlite3', { filename: resolve(file) }, file), isLocal: true };
  }
  return { ...serverAt(url, scheme), isLocal: isLocal(url) };
}

function serverAt(url: string, scheme: string | undefined): Omit<Database, 'isLocal'> {
  const name = url.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '');
  if (scheme === 'mongodb' || scheme === 'mongodb+srv') return mongo(name, url);
  const client =
    scheme === 'postgres' || scheme === 'postgresql'
      ? 'pg'
      : scheme === 'mysql' || scheme === 'mariadb'
        ? 'mysql2'
        : undefined;
  if (!client) throw new Error('--db must begin with postgres://, mysql://, mongodb:// or sqlite:.');
  if (!URL.canParse(url.replace('@/', '@host/')))
    throw new Error('--db is not a valid URL. Percent-encode any of # / ? @ in the password.');
  return sql(name, client, client === 'pg' ? { connectionString: url } : ({ uri: url } as Knex.MySql2ConnectionConfig));
}
