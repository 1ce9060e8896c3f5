import type { Knex } from 'knex';
import type { Dialect, Host } from './dialect.ts';
import { mysql } from './mysql/index.ts';
import { postgres } from './postgres/index.ts';
import { sqlite } from './sqlite/index.ts';

const DIALECTS = { postgresql: postgres, mysql, sqlite3: sqlite };

export type Family = keyof typeof DIALECTS;

/** `undefined` for a database that only knex knows. */
export function familyOf({ client }: Knex): Family | undefined {
  return Object.hasOwn(DIALECTS, client.dialect) ? client.dialect : undefined;
}

/** The dialect for a driver's own connection. */
export async function dialectOn(family: Family, connection: unknown, host: Host): Promise<Dialect> {
  return { ...(await DIALECTS[family](connection as never, host)), isShared: host.isShared };
}
