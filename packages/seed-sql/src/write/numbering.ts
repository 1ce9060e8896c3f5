// The column that the database numbers, and the two cases in which rows bring their own numbers all the same.

import { type BadValue, type Dictionary, isEmpty } from '@joinery/core/adapter/seeding';
import { columnsOf, type ForeignKey, idOf, type Table } from '../catalog/table.ts';
import { namedParents, onlyReads, triggerFacts } from '../catalog/triggers.ts';
import { checksOf } from '../checks/index.ts';
import type { Dialect } from '../dialects/dialect.ts';
import { type Binding, badValueOf } from '../plan/bindings.ts';

const SMALL_COLUMN = 2 ** 16;

/** The ids of the tables whose rows a check, a trigger or a small column may know by their numbers, as in `role_id in (1, 2)`. */
export function knownByNumber(tables: readonly Table[]): Set<string> {
  const ids = tables.flatMap((table) => {
    const hasNumbers = triggerFacts(table).mentions.some((value) => Number.isInteger(value) && Number(value) > 0);
    const checked = checksOf(table).flatMap(({ columns, mentions }) =>
      mentions.some(Number.isInteger) ? columns : [],
    );
    const watched = [...checked, ...(hasNumbers ? triggerFacts(table).columns : [])];
    const isLimited = ({ columns }: ForeignKey): boolean =>
      columnsOf(table, columns).some(({ name, max = Infinity }) => watched.includes(name) || max < SMALL_COLUMN);
    const read = hasNumbers ? tables.filter((other) => onlyReads(table, idOf(other))) : [];
    const limited = table.foreignKeys.filter(isLimited).map((key) => idOf(key.table));
    return [...limited, ...namedParents(table, tables), ...read.map(idOf)];
  });
  return new Set(ids);
}

export class Numbering {
  readonly binding: Binding;
  private readonly table: Table;
  /** What the schema drew for each record. That is never written. */
  private readonly drawn = new WeakMap<Dictionary, unknown>();
  private readonly setByHook = new WeakSet<Dictionary>();
  /** The numbers that the counter has passed, and that the table's first rows take. `undefined` until that is known. */
  private passed: number | undefined;
  private used = 0;

  /** With `startsAtOne`, the rows of an empty table get the numbers that they would in a new one. */
  constructor(table: Table, binding: Binding, startsAtOne: boolean) {
    this.table = table;
    this.binding = binding;
    this.passed = startsAtOne ? undefined : 0;
  }

  /** Is shown each record before and after `beforeInsert`. */
  inspect(record: Dictionary, isDraft: boolean): BadValue | undefined {
    const value = record[this.binding.key];
    if (isDraft) this.drawn.set(record, value);
    if (isEmpty(value) || value === this.drawn.get(record)) return undefined;
    this.setByHook.add(record);
    return badValueOf(this.binding, value);
  }

  /** Leaves a number in just the records that are to bring one, and gives the column if there are any. */
  async number(dialect: Dialect, records: readonly Dictionary[]): Promise<Binding[]> {
    const { table, binding } = this;
    this.passed ??= (await dialect.rows.isEmpty(table))
      ? ((await dialect.passedNumbers?.(table, binding.column)) ?? 0)
      : 0;
    const set = records.filter((record) => this.setByHook.has(record)).length;
    if (set === 0 && this.used >= this.passed) return [];
    // A hook that numbers the rows may now and then hit on the very number that was drawn.
    const keepsAll = set > records.length * 0.9;
    for (const record of keepsAll ? [] : records.filter((one) => !this.setByHook.has(one))) {
      if (this.used < this.passed) record[binding.key] = ++this.used;
      else delete record[binding.key];
    }
    return [binding];
  }
}
