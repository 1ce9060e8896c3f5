import type { Tuple } from '@joinery/core/adapter/seeding';
import type { Column, Table } from '../../catalog/table.ts';
import { SqlRows } from '../rows.ts';
import type { Postgres } from './connection.ts';

export class PostgresRows extends SqlRows {
  private readonly db: Postgres;

  constructor(db: Postgres) {
    super(db);
    this.db = db;
  }

  override isEmpty(table: Table): Promise<boolean> {
    return this.db.withoutTrace(() => super.isEmpty(table));
  }

  override count(table: Table, key?: readonly Column[], tuples?: readonly Tuple[]): Promise<number> {
    return this.db.withoutTrace(() => super.count(table, key, tuples));
  }
}
