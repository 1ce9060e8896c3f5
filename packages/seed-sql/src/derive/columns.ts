// Which columns of a table get drawn values, where no schema says.

import type { KeyTest } from '@joinery/core/adapter/seeding';
import { type Check, type Column, isRequired, type Table } from '../catalog/table.ts';
import { triggerFacts } from '../catalog/triggers.ts';
import { checksOf, testsIn, valuesInIndexes } from '../checks/index.ts';
import type { ColumnType } from '../columns/type.ts';
import { isAlwaysSet, marksAsGone, namesOwner, namesParent } from './names.ts';

const EMPTY_DEFAULT = /^\(?(''|NULL)/i;

export function isDrawable(type: ColumnType): boolean {
  if (type.items) return isDrawable(type.items);
  return type.kind !== 'other' || Boolean(type.shape ?? type.sample ?? type.fields ?? type.affinity);
}

/** MariaDB gives every JSON column such a check. */
const asksOnlyForJson = ({ sql }: Check): boolean => /^json_valid\([^()]*\)$/i.test(sql);

export const isChecked = (table: Table, { name, kind }: Column): boolean =>
  checksOf(table).some((check) => check.columns.includes(name) && !(kind === 'json' && asksOnlyForJson(check)));

/** Whether a check or a trigger has a say in its values, so that they have to be free to change. */
export const isWatched = (table: Table, column: Column): boolean =>
  isChecked(table, column) || triggerFacts(table).columns.includes(column.name);

export const isUnique = (table: Table, { name }: Column): boolean =>
  table.unique.some(({ columns }) => columns.includes(name));

/** Whether a counter's numbers might not pass a check, as under `id = 1`. */
function outgrowsCounter(table: Table, { name }: Column): boolean {
  const isHarmless = (test: KeyTest): boolean =>
    test.is === 'compared'
      ? test.rule === 'min'
        ? test.limit <= 1
        : test.rule === 'greater' && test.limit < 1
      : test.is !== 'among';
  return checksOf(table).some(
    ({ rule, columns }) => columns.length === 1 && testsIn(rule).some((test) => test.key === name && !isHarmless(test)),
  );
}

/** A default for free text or JSON is what the application knows how to read, and a drawn value would not be. */
function prefersDefault(table: Table, column: Column): boolean {
  const { default: sql, kind, values } = column;
  if (sql === undefined) return false;
  if (/nextval/i.test(sql)) return true;
  const isFreeForm = ['text', 'json', 'array', 'binary', 'other'].includes(kind) && !values && !EMPTY_DEFAULT.test(sql);
  // A constant cannot be unique, and a random key would give other relations in each run.
  const isUnfit = /^\(?'|rand|uuid|cuid|nanoid/i.test(sql) && isUnique(table, column);
  return isFreeForm && !isUnfit;
}

export function isDerived(table: Table, column: Column): boolean {
  if (column.generated) return false;
  if (column.serial) return outgrowsCounter(table, column);
  // A trigger may be what fills a column whose type is unknown.
  if (!isDrawable(column)) return isRequired(column) && !table.triggers.includes('insert');
  if (isRequired(column) || column.expected || isWatched(table, column)) return true;
  if (valuesInIndexes(table, column).length > 0 && !marksAsGone(column)) return true;
  return !prefersDefault(table, column) && !marksAsGone(column);
}

/** Whether some rows should be left to the column's default, which is often the usual value. */
export function isSometimesLeft(table: Table, column: Column): boolean {
  if (column.default === undefined || isUnique(table, column)) return false;
  // A default by the clock would differ from run to run.
  const isNumber = ['integer', 'decimal', 'float'].includes(column.kind) && !/[a-z]\(/i.test(column.default);
  const isTied = checksOf(table).some(({ columns }) => columns.length > 1 && columns.includes(column.name));
  return !isTied && (prefersDefault(table, column) || isNumber);
}

/** Whether a nullable column is one in which the application would never store null. `parent` is the table that it refers to. */
export function isNeverNull(table: Table, column: Column, parent?: string): boolean {
  if (isWatched(table, column)) return false;
  if (parent !== undefined) return parent !== table.name && (namesOwner(column) || namesParent(column, parent));
  return isAlwaysSet(column) || (column.default !== undefined && !/^\(?NULL/i.test(column.default));
}
