import type { Knex } from 'knex';
import type { Queries } from '../queries.ts';
import type { Dialect } from './dialect.ts';
import { generic } from './generic.ts';
import { mysql } from './mysql.ts';
import { postgres } from './postgres.ts';
import { sqlite } from './sqlite.ts';

export type Family = 'postgresql' | 'mysql' | 'sqlite3' | 'other';

export function familyOf({ client }: Knex): Family {
  return ['postgresql', 'mysql', 'sqlite3'].includes(client.dialect) ? client.dialect : 'other';
}

export async function dialectOf(transaction: Knex, queries: Queries): Promise<Dialect> {
  const family = familyOf(transaction);
  if (family === 'other') return generic(queries);
  // A transaction's client hands out the one connection that it holds.
  const connection = await transaction.client.acquireConnection();
  return family === 'postgresql' ? postgres(connection) : family === 'mysql' ? mysql(connection) : sqlite(connection);
}
