// Finds the records that would collide before they are written, as a refused batch costs far more than a query.

import { type Dictionary, ITSELF, isEmpty, printOf } from '@joinery/core/adapter/seeding';
import type { Table } from '../catalog/table.ts';
import type { Dialect } from '../dialects/dialect.ts';
import type { Binding } from '../plan/bindings.ts';

/** So many records tell whether this data has been written before. */
const TASTE = 20;

export class Duplicates {
  /** Whether records may collide, so that it pays to look first. */
  isCrowded: boolean | undefined;
  private readonly dialect: Dialect;
  private readonly table: Table;
  private readonly indexes: readonly { readonly name: string; readonly bindings: readonly Binding[] }[];

  constructor(dialect: Dialect, table: Table, bindings: readonly Binding[]) {
    this.dialect = dialect;
    this.table = table;
    this.indexes = table.unique.flatMap(({ name, columns, partial }) => {
      const own = columns.flatMap((one) => bindings.find(({ column }) => column.name === one) ?? []);
      return partial || own.length < columns.length ? [] : [{ name, bindings: own }];
    });
  }

  /** For each record, the index in which a stored row or an earlier record has its place. */
  async among(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    if (this.indexes.length === 0) return [];
    this.isCrowded ??= (await this.lookUp(records.slice(0, TASTE))).length > 0;
    return this.isCrowded ? this.lookUp(records) : [];
  }

  private async lookUp(records: readonly Dictionary[]): Promise<(string | undefined)[]> {
    const { dialect, table } = this;
    const taken: (string | undefined)[] = [];
    for (const { name, bindings } of this.indexes) {
      const open = records
        .map((record, position) => ({ position, tuple: bindings.map(({ key }) => record[key]) }))
        .filter(
          ({ position, tuple }) => !taken[position] && !tuple.some((value) => isEmpty(value) || value === ITSELF),
        );
      const find = () =>
        dialect.rows.find(
          table,
          bindings.map(({ column }) => column),
          open.map(({ tuple }) => tuple),
          [],
        );
      // A value of the wrong type fails here as it would when written, and the write reports that better.
      const found = await dialect.atomically(find).catch((error: unknown) => {
        if (dialect.diagnose(error)?.kind === 'transient') throw error;
        return [];
      });
      const seen = new Set<string>();
      for (const [i, { position, tuple }] of open.entries()) {
        const print = tuple.map(printOf).join('\0');
        if (found[i] || seen.has(print)) taken[position] = name;
        seen.add(print);
      }
    }
    return taken;
  }
}
