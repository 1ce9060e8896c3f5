// The checks and partition bounds of a MySQL table.

import type { Check, TableName } from '../../catalog/table.ts';
import { checksIn } from '../../catalog/tokens.ts';
import { qualified } from '../syntax.ts';
import { type Mysql, quote } from './connection.ts';

const NO_SUCH_TABLE = [1109, 1146];

export const isMariaDb = ({ server }: Mysql): boolean => server.version.includes('MariaDB');

/** A test on two columns of a catalog table that name a schema and a table. */
export function naming(db: Mysql, { schema = '', name }: TableName, schemaColumn: string, nameColumn: string): string {
  return `${schemaColumn} = ${db.text(schema)} and ${nameColumn} = ${db.text(name)}`;
}

export const isTable = (db: Mysql, table: TableName): string => naming(db, table, 'table_schema', 'table_name');

/** MySQL names a check's table only elsewhere, and escapes its text once more. Before 8.0.16 it has no checks. */
async function readDeclared(db: Mysql, table: TableName): Promise<Check[]> {
  const select = 'select constraint_name as name, check_clause as `sql` from information_schema.check_constraints';
  if (isMariaDb(db))
    return db.catalog<Check>(`${select} where ${naming(db, table, 'constraint_schema', 'table_name')} order by name`);
  const own = `select constraint_name from information_schema.table_constraints where ${isTable(db, table)} and constraint_type = 'CHECK'`;
  const checks = await db
    .catalog<Check>(
      `${select} where constraint_schema = ${db.text(table.schema ?? '')} and constraint_name in (${own}) order by name`,
    )
    .catch((error: { errno: number }) => (NO_SUCH_TABLE.includes(error.errno) ? [] : Promise.reject(error)));
  const unescaped = (sql: string): string => (/^[^']*\\'/.test(sql) ? sql.replace(/\\(['\\])/g, '$1') : sql);
  // Its catalog gives each byte of a text beyond ASCII as a character.
  const shown = checks.some(({ sql }) => /\P{ASCII}/u.test(sql)) ? await readShown(db, table) : [];
  return checks.map(({ name, sql }) => shown.find((check) => check.name === name) ?? { name, sql: unescaped(sql) });
}

async function readShown(db: Mysql, table: TableName): Promise<Check[]> {
  const [found] = await db.catalog<{ 'Create Table': string }>(`show create table ${qualified(table, quote)}`);
  return checksIn(found?.['Create Table'] ?? '', 'backslashes');
}

async function readBounds(db: Mysql, table: TableName): Promise<Check[]> {
  const parts = await db.catalog<{ method: string; subject: string; bound: string }>(`
    select partition_method as method, partition_expression as subject, partition_description as bound
    from information_schema.partitions where ${isTable(db, table)} and partition_method regexp '^(RANGE|LIST)'
    order by partition_ordinal_position`);
  const last = parts.at(-1);
  if (!last || parts.some(({ bound }) => /^(MAXVALUE|DEFAULT)/.test(bound ?? 'DEFAULT'))) return [];
  const { method, subject, bound } = last;
  const sql = method.startsWith('RANGE')
    ? `(${subject}) < (${bound})`
    : `(${subject}) in (${parts.map((part) => part.bound)})`;
  return [{ name: 'partition', sql, branches: [sql] }];
}

export async function readChecks(db: Mysql, table: TableName, isPartitioned: boolean): Promise<Check[]> {
  return [...(await readDeclared(db, table)), ...(isPartitioned ? await readBounds(db, table) : [])];
}
