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

/** Prisma's `?schema=`, which knex and `pg` both pass over. Knex has taken a plain URL apart already. */
function schemaInUrl({ config: { connection, searchPath }, connectionSettings }: Knex.Client): string | undefined {
  const { schema, connectionString = '' } = { ...Object(connection), ...connectionSettings } as Record<
    string,
    string | undefined
  >;
  const named = schema ?? new URLSearchParams(connectionString.split('?')[1]).get('schema');
  return (!searchPath && named) || undefined;
}

/** Sets the search path for this transaction alone, which also holds behind a pooler. Gives the one that it had. */
export async function followUrlSchema(db: Postgres, client: Knex.Client): Promise<string | undefined> {
  const schema = schemaInUrl(client);
  if (schema === undefined) return undefined;
  const [found] = await db.catalog<{ setting: string; source: string; first: string | null }>(
    "select setting, source, current_schema() as first from pg_settings where name = 'search_path'",
  );
  if (found?.source === 'session' && found.first !== schema)
    throw new Error(
      `the URL names the schema "${schema}", but the connection has set its search path to ${found.setting}. Take out one of them`,
    );
  await setSearchPath(db, quote(schema));
  return found?.setting;
}

export async function setSearchPath(db: Postgres, path: string): Promise<void> {
  await db.select("select set_config('search_path', $1::text, true)", [path]);
}
