// The foreign keys that a table's rows are written without, to break a cycle of required ones.
import type { Column, ForeignKey, Table } from '../catalog/table.ts';
import type { Dialect, Lifted } from '../dialects/dialect.ts';

/** A number counts down from the column's largest, where it is in the way of no parent's. */
export function placeholderFor({ kind, max = 0 }: Column, index: number): number | undefined {
  return kind === 'integer' ? max - (index % max) : undefined;
}

export class Lift {
  private readonly keys: readonly ForeignKey[];
  private readonly table: Table;
  /** Set from the first write until the rows are verified. */
  private lifted: Lifted | undefined;

  constructor(table: Table, keys: readonly ForeignKey[]) {
    this.keys = keys;
    this.table = table;
  }

  async around<T>({ lifting }: Dialect, write: () => Promise<T>): Promise<T> {
    if (this.keys.length > 0) this.lifted ??= await lifting?.lift(this.table, this.keys);
    return this.lifted ? this.lifted.around(write) : write();
  }

  async verify(): Promise<void> {
    const { lifted } = this;
    this.lifted = undefined;
    await lifted?.verify();
  }
}
