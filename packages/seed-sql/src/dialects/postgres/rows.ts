import type { Tuple } from '@joinery/core/adapter';
import type { Column, Table } from '../../table.ts';
import { SqlRows } from '../rows.ts';
import type { Postgres } from './connection.ts';

/**
 * A query locks every index of its table until the transaction ends, and a server has room for only some thousand locks.
 * So the queries that are asked of every table of a database give theirs back.
 */
export class PostgresRows extends SqlRows {
  private readonly db: Postgres;

  constructor(db: Postgres) {
    super(db);
    this.db = db;
  }

  private async withoutKeepingLocks<T>(read: () => Promise<T>): Promise<T> {
    await this.db.change('savepoint joinery_read');
    const result = await read();
    await this.db.change('rollback to savepoint joinery_read');
    await this.db.change('release savepoint joinery_read');
    return result;
  }

  override isEmpty(table: Table): Promise<boolean> {
    return this.withoutKeepingLocks(() => super.isEmpty(table));
  }

  override count(table: Table, key?: readonly Column[], tuples?: readonly Tuple[]): Promise<number> {
    return this.withoutKeepingLocks(() => super.count(table, key, tuples));
  }
}
