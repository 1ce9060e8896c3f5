// InnoDB does not say who wrote a row, and even a snapshot shows another's new row once a trigger has updated it.

import { once } from '@joinery/core/adapter/seeding';
import type { Table } from '../../catalog/table.ts';
import type { Host, Rows, Tally } from '../dialect.ts';
import { uncommitted } from '../outside.ts';
import { SqlRows } from '../rows.ts';
import { type Mysql, type MysqlConnection, mysqlOn } from './connection.ts';

async function isolationOf(db: Mysql): Promise<string> {
  const [found] = await db.catalog<{ Value: string }>(
    "show variables where variable_name in ('tx_isolation', 'transaction_isolation')",
  );
  return found?.Value ?? '';
}

async function openOutside(connection: MysqlConnection): Promise<Rows> {
  const db = await mysqlOn(connection, () => {});
  await db.run('set lock_wait_timeout = 2');
  await db.run('set session transaction isolation level read committed');
  return new SqlRows(db);
}

export async function tally(db: Mysql, rows: Rows, host: Host, table: Table): Promise<Tally> {
  const before = await rows.count(table);
  const isolation = once(() => isolationOf(db));
  const hasSnapshot = async (): Promise<boolean> => !(await isolation()).startsWith('READ');
  return {
    before,
    gain: async () => (await rows.count(table)) - before,
    isOwnGain: hasSnapshot,
    async ownKeys(key, isNew) {
      if ((await isolation()) === 'READ-UNCOMMITTED') return undefined;
      const added = (await rows.keys(table, key, Infinity)).filter(isNew);
      return uncommitted(host, openOutside, table, key, added).catch(async () =>
        (await hasSnapshot()) ? added : undefined,
      );
    },
  };
}
