// Parents are chosen by their position, so they need an order that is the same in every run.
import { type Column, columnsOf, type Table } from '../catalog/table.ts';

const SORTABLE = ['text', 'integer', 'decimal', 'float', 'boolean', 'date', 'timestamp'];
/** So many columns tell nearly all rows apart. */
const MOST_COLUMNS = 8;

/** Whether a column's values may differ from run to run: by a default such as a UUID, or as those of such a parent. */
export function mayBeRandom(table: Table, { name, kind, serial, default: sql }: Column): boolean {
  const isReferring = table.foreignKeys.some(({ columns }) => columns.includes(name));
  if (isReferring && (kind === 'uuid' || kind === 'text')) return true;
  return !serial && sql !== undefined && /\w\(|^\(?(current_|local)/i.test(sql.replace(/::[\w ]+\(.*?\)|'.*?'/g, ''));
}

/** The columns to sort by before a key, if that has no steady order of its own. */
export function steadyColumns(table: Table, key: readonly string[]): Column[] {
  if (!columnsOf(table, key).some((column) => mayBeRandom(table, column))) return [];
  const steady = table.columns.filter((column) => SORTABLE.includes(column.kind) && !mayBeRandom(table, column));
  // A trigger may set a time by the clock.
  const rank = ({ serial, kind }: Column): number => (serial ? 0 : kind === 'timestamp' ? 2 : 1);
  return steady.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_COLUMNS);
}
