// Changes to the call's own rows that have to wait until every table is filled.

import { isEmpty, printOfAll, type Tuple } from '@joinery/core/adapter/seeding';
import { type Column, columnsOf, type ForeignKey, identityOf, type Table } from '../catalog/table.ts';
import type { Dialect, RowChange } from '../dialects/dialect.ts';
import { groupBy } from '../lists.ts';
import { applyChanges } from '../write/changes.ts';

export interface Amendment {
  /** The tables whose rows it has to know. Each has a key. */
  readonly tables: readonly Table[];
  apply(own: OwnRows): Promise<void>;
}

const keyOf = (table: Table): readonly Column[] => identityOf(table) as Column[];

/** The rows that the call has written, by their keys. */
export class OwnRows {
  readonly dialect: Dialect;
  readonly keysIn: (table: Table) => Tuple[];

  constructor(dialect: Dialect, keysIn: (table: Table) => Tuple[]) {
    this.dialect = dialect;
    this.keysIn = keysIn;
  }

  /** Each row with its values in some columns. */
  async read(table: Table, columns: readonly Column[]): Promise<RowChange[]> {
    const key = keyOf(table);
    const rows = await this.dialect.rows.having(table, key, this.keysIn(table), columns);
    const byKey = new Map(rows.map((row) => [printOfAll(row.slice(0, key.length)), row.slice(key.length)]));
    return this.keysIn(table).flatMap((own) => {
      const values = byKey.get(printOfAll(own));
      return values ? [{ key: own, values }] : [];
    });
  }

  /** Says whether the database took every change. */
  async update(table: Table, columns: readonly Column[], changes: readonly RowChange[]): Promise<boolean> {
    const { dialect } = this;
    const rules = await applyChanges(dialect, changes, (some) =>
      dialect.rows.update(table, keyOf(table), columns, some),
    );
    return !rules.some(Boolean);
  }

  /** By position, how many rows of a child table refer to each of some parents. */
  async countChildren(child: Table, { columns }: ForeignKey, parents: readonly Tuple[]): Promise<number[]> {
    const { rows, atomically } = this.dialect;
    const known = parents.filter((key) => !key.some(isEmpty));
    const found = await atomically(() => rows.having(child, columnsOf(child, columns), known, []));
    const counts = new Map(groupBy(found, printOfAll).map((group) => [printOfAll(group[0]), group.length]));
    return parents.map((key) => counts.get(printOfAll(key)) ?? 0);
  }
}
