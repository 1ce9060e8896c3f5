// What the connection brings with it: an open transaction, and the schema that its URL names.

import type { Knex } from 'knex';
import { type Postgres, quote } from './connection.ts';

export async function isInTransaction(db: Postgres): Promise<boolean> {
  const status = db.connection.getTransactionStatus?.();
  if (status) return status !== 'I';
  // A local setting outlasts its statement only in a transaction.
  await db.select("select set_config('joinery.probe', 'open', true)");
  const [found] = await db.catalog<{ probe: string }>("select current_setting('joinery.probe', true) as probe");
  return found?.probe === 'open';
}

/** Prisma's `?schema=`, JDBC's and Go's search paths, which knex and `pg` all pass over. Knex has taken a plain URL apart already. */
function pathInUrl({ config: { connection, searchPath }, connectionSettings }: Knex.Client): string | undefined {
  const settings = { ...Object(connection), ...connectionSettings } as Record<string, string | undefined>;
  const query = new URLSearchParams(settings.connectionString?.split('?')[1]);
  const [schema, ...paths] = ['schema', 'currentSchema', 'search_path'].map(
    (name) => settings[name] ?? query.get(name),
  );
  const named = new Set([schema && quote(schema), ...paths].filter(Boolean));
  if (searchPath) return undefined;
  if (named.size > 1) throw new Error('the URL names a schema and a search path. Keep one of them');
  return [...named][0] ?? undefined;
}

/** Sets the search path for this transaction alone, which also holds behind a pooler. Gives the one that it had. */
export async function followUrlSchema(db: Postgres, client: Knex.Client): Promise<string | undefined> {
  const path = pathInUrl(client);
  if (path === undefined) return undefined;
  const [found] = await db.catalog<{ setting: string; source: string; first: string | null }>(
    "select setting, source, current_schema() as first from pg_settings where name = 'search_path'",
  );
  await setSearchPath(db, path);
  const [now] =
    found?.source === 'session' ? await db.catalog<{ first: string }>('select current_schema() as first') : [];
  if (now && now.first !== found?.first)
    throw new Error(
      `the URL names the schema ${path}, but the connection has set its search path to ${found?.setting}. Take out one of them`,
    );
  return found?.setting;
}

export async function setSearchPath(db: Postgres, path: string): Promise<void> {
  await db.select("select set_config('search_path', $1::text, true)", [path]);
}
