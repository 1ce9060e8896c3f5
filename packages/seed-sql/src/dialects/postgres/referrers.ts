// The foreign keys that lead to the tables which are being emptied, and indexes for those that would make it slow.

import { idOf, type Table } from '../../catalog/table.ts';
import { groupBy } from '../../lists.ts';
import { type Incoming, SLOW_PAIRS } from '../emptying.ts';
import { qualified } from '../syntax.ts';
import { KEY_COLUMNS } from './catalog.ts';
import { type Postgres, type PostgresTable, quote } from './connection.ts';
import { withPartitions } from './constraints.ts';

export const GIVEN = `unnest(string_to_array($1::text, ',')::oid[]) given`;
export const EMPTIED = `select relid from ${GIVEN}, lateral (${withPartitions('given')}) parts (relid)`;

export const oidsOf = (tables: readonly Table[]): string => (tables as PostgresTable[]).map(({ oid }) => oid).join();

// A partitioned referrer is listed by its partitions. An index on just the first column of a key, such as a tenant, is no help.
const INCOMING = `
  select given::text as "toOid", json_build_object('schema', n.nspname, 'name', c.relname) as from, ${KEY_COLUMNS},
    c.oid in (${EMPTIED}) as "isEmptied", pg_relation_size(c.oid) as bytes, pg_has_role(c.relowner, 'usage') as "isOwned",
    has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select') and not row_security_active(c.oid) as "isReadable",
    exists (select from pg_index where indrelid = c.oid and indisvalid and indpred is null and (indkey[0] = k.conkey[cardinality(k.conkey)]
      or (indkey::int2[])[0:cardinality(k.conkey) - 1] @> k.conkey)) as "isIndexed",
    case when k.condeferred then format('%I.%I', n.nspname, k.conname) end as "deferredAs"
  from ${GIVEN}, lateral (${withPartitions('given')} union select relid from pg_partition_ancestors(given)) parts (relid)
    join pg_constraint k on k.confrelid = relid and k.contype = 'f'
    join pg_class c on c.oid = k.conrelid and c.relkind = 'r' join pg_namespace n on n.oid = c.relnamespace
  order by c.relname`;

/** Dead rows are read too, so a table counts as having at least one row for so many bytes. */
const BYTES_A_ROW = 300;

export interface PostgresIncoming extends Incoming {
  readonly isEmptied: boolean;
  readonly bytes: number;
  readonly isOwned: boolean;
  /** Whether the role may see all of the referrer's rows. */
  readonly isReadable: boolean;
  readonly isIndexed: boolean;
  readonly deferredAs: string | null;
}

export async function readIncoming(db: Postgres, tables: readonly PostgresTable[]): Promise<PostgresIncoming[]> {
  const byOid = new Map(tables.map((table) => [table.oid, table]));
  const rows = await db.catalog<Omit<PostgresIncoming, 'to'> & { toOid: string }>(INCOMING, oidsOf(tables));
  const distinct = groupBy(rows, ({ toOid, from, columns }) => JSON.stringify([toOid, from, columns]));
  return distinct.map(([{ toOid, ...key }]) => ({ ...key, to: byOid.get(toOid) as Table }));
}

export async function slowKeysAmong(
  keys: readonly PostgresIncoming[],
  tables: readonly Table[],
  count: (table: Table) => Promise<number>,
): Promise<PostgresIncoming[]> {
  const byId = new Map(tables.map((table) => [idOf(table), table]));
  const slow: PostgresIncoming[] = [];
  for (const key of keys.filter(({ isIndexed, bytes }) => !isIndexed && bytes > 0)) {
    const child = byId.get(idOf(key.from));
    const children = Math.max(key.bytes / BYTES_A_ROW, child ? await count(child) : 0);
    if ((await count(key.to)) * children >= SLOW_PAIRS) slow.push(key);
  }
  return slow;
}

/** Indexes that last until the call ends. Dropping one earlier would keep even the table's readers waiting until then. */
export class Scaffolding {
  private readonly db: Postgres;
  private readonly indexes: { readonly name: string; readonly key: PostgresIncoming }[] = [];

  constructor(db: Postgres) {
    this.db = db;
  }

  /** Says whether the role was allowed to. */
  async index(key: PostgresIncoming): Promise<boolean> {
    const { db } = this;
    if (!key.isOwned) return false;
    const name = `joinery_emptying_${db.connection.processID ?? 0}_${this.indexes.length}`;
    const sql = `create index ${name} on ${qualified(key.from, quote)} (${key.columns.map(quote)})`;
    const isMade = await unlessRefused(db, () => db.change(sql).then(() => true));
    if (isMade) this.indexes.push({ name: qualified({ schema: key.from.schema, name }, quote), key });
    return isMade === true;
  }

  async remove(): Promise<void> {
    const { db } = this;
    for (const { name, key } of this.indexes.splice(0)) {
      // The checks that wait for the commit need the index too. One that fails now is left to the commit.
      const setTo = (mode: string) => db.change(`set constraints ${key.deferredAs} ${mode}`);
      if (key.deferredAs) await unlessRefused(db, () => setTo('immediate').then(() => setTo('deferred')));
      await db.change(`drop index ${name}`);
    }
  }
}

/** For a short cut that the work can do without. A deadlock or a cancelled statement still ends it. */
export function unlessRefused<T>(db: Postgres, work: () => Promise<T>): Promise<T | undefined> {
  return db
    .atomically(work)
    .catch((error: unknown) =>
      /^(0A|2|42|55006|P0)/.test(Object(error).code ?? '') ? undefined : Promise.reject(error),
    );
}
