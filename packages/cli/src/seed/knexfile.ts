// A database's settings from a knexfile, read as knex's own command reads them.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Dictionary, didYouMean, isPlainObject } from '@joinery/core/adapter/seeding';
import type { Knex } from 'knex';
import { load } from '../load.ts';
import { hide } from '../report.ts';
import { isLocal, isLocalHost, shownUrl } from './confirm.ts';
import { connectionsFor } from './url.ts';

export interface Settings {
  readonly config: Knex.Config;
  /** The connection to use instead if the server has no TLS. */
  readonly withoutTls?: Dictionary | undefined;
  /** What the database is called. It has no password in it. */
  readonly name: string;
  readonly isLocal: boolean;
  /** For SQLite, where its file is. */
  readonly file?: string;
}

const USUAL_NAMES = ['js', 'ts', 'cjs', 'mjs'].map((extension) => `knexfile.${extension}`);

const called = async (value: unknown): Promise<unknown> => (typeof value === 'function' ? value() : value);

async function configIn(path: string, environment: string | undefined): Promise<Knex.Config> {
  const exports = await load(path);
  const all = Object((await called(exports.default)) ?? exports) as Dictionary;
  const name = environment ?? process.env.NODE_ENV ?? 'development';
  const config = all[name] ?? (environment === undefined ? all : undefined);
  if (isPlainObject(config) && config.client && config.connection) return config as Knex.Config;
  if (isPlainObject(config) && config.client)
    throw new Error(
      `${path} has an empty connection${config === all ? '' : ` for "${name}"`}. If it comes from an environment variable, set that.`,
    );
  const names = Object.keys(all).filter((key) => isPlainObject(all[key]) && 'client' in all[key]);
  const cure = names.length > 0 ? `Choose one with --env: ${names.join(', ')}.` : 'Export { client, connection }.';
  throw new Error(`${path} has no client and connection for "${name}"${didYouMean(name, names)}. ${cure}`);
}

function serverOf(connection: unknown, client: unknown): Pick<Settings, 'name' | 'isLocal'> {
  const {
    connectionString,
    uri,
    host,
    socketPath,
    database = '',
  } = Object(connection) as Record<string, string | undefined>;
  const url = typeof connection === 'string' ? connection : (connectionString ?? uri);
  if (url !== undefined) {
    hide(url);
    // The drivers differ in whether a host beside the URL goes over it.
    return { name: shownUrl(url), isLocal: isLocal(url) && isLocalHost(host ?? 'localhost') };
  }
  const place = socketPath ?? (host || (/mysql/.test(String(client)) ? undefined : process.env.PGHOST) || 'localhost');
  return { name: `${place}/${database}`, isLocal: isLocalHost(place) };
}

/** A URL's parameters count in a knexfile as they do after --db. */
function withUrlFollowed(config: Knex.Config, connection: unknown): Pick<Settings, 'config' | 'withoutTls'> {
  const { connectionString, uri, ...beside } =
    typeof connection === 'string' ? ({} as Dictionary) : (Object(connection) as Dictionary);
  const url = typeof connection === 'string' ? connection : (connectionString ?? uri);
  const client = /^(pg|postgres(ql)?)$/.test(String(config.client))
    ? 'pg'
    : config.client === 'mysql2'
      ? 'mysql2'
      : undefined;
  if (!client || typeof url !== 'string' || !url.includes('?'))
    return { config: { ...config, connection } as Knex.Config };
  const [, schema] = /[?&](?:schema|currentSchema|search_path)=([^&,]*)/.exec(url) ?? [];
  const [own] = [config.searchPath ?? []].flat();
  if (schema && own && decodeURIComponent(schema) !== own)
    throw new Error(
      `The knexfile's URL names the schema "${schema}", and its searchPath "${own}". Take out one of them.`,
    );
  const [first, withoutTls] = connectionsFor(client, url).map((own) => ({ ...own, ...beside }));
  return { config: { ...config, connection: first } as Knex.Config, withoutTls };
}

/** With `true` for a path, the knexfile is the one in this folder. */
export async function readKnexfile(given: string | true, environment: string | undefined): Promise<Settings> {
  const path = given === true ? USUAL_NAMES.find((name) => existsSync(name)) : given;
  if (path === undefined) throw new Error('There is no knexfile in this folder. Give its path: --knexfile <path>.');
  const config = await configIn(path, environment);
  const connection = await called(config.connection);
  if (!/sqlite/.test(String(config.client)))
    return { ...serverOf(connection, config.client), ...withUrlFollowed(config, connection) };
  const own = (typeof connection === 'string' ? { filename: connection } : connection) as Knex.Sqlite3ConnectionConfig;
  const file = resolve(dirname(path), own.filename);
  return { config: { ...config, connection: { ...own, filename: file } }, name: own.filename, isLocal: true, file };
}
