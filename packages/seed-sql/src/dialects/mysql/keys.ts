// Learns the keys of inserted rows. MariaDB says what it stored. MySQL does not, so there each row is found again by
// something that is known to be its own.

import { isEmpty, type Tuple, Verbatim } from '@joinery/core/adapter/seeding';
import { type Column, columnsOf, type Table } from '../../catalog/table.ts';
import type { Row } from '../dialect.ts';
import type { SqlRows } from '../rows.ts';
import { exactList, exactValues } from '../syntax.ts';
import type { Mysql } from './connection.ts';
import { isMariaDb } from './constraints.ts';

export interface KeyReader {
  /** Whether each row needs a statement of its own. */
  readonly oneByOne: boolean;
  /** Runs an insert, and gives the key of each of its rows. */
  insert(sql: string, rows: readonly Row[]): Promise<Tuple[]>;
}

const CURE =
  'Give every row a value of a unique key that no trigger changes, or give the table an auto-increment column';

function hasReturning(db: Mysql): boolean {
  const [major = 0, minor = 0] = db.server.version.split('.').map(Number);
  return isMariaDb(db) && (major > 10 || (major === 10 && minor >= 5));
}

function allFound(keys: readonly (Tuple | undefined)[], rows: readonly Row[]): Tuple[] {
  if (keys.length === rows.length && keys.every(Boolean)) return keys as Tuple[];
  throw new Error(`a trigger changed or skipped rows, so that they cannot be found again. ${CURE}`);
}

const verbatim = (parameter: unknown): Verbatim => new Verbatim(parameter, []);

export function keyReaderFor(
  db: Mysql,
  rows: SqlRows,
  table: Table,
  columns: readonly Column[],
  key: readonly Column[],
  all: readonly Row[],
): KeyReader {
  const cellOf = (row: Row, name: string): unknown => row[columns.findIndex((column) => column.name === name)];
  const isTriggered = table.triggers.includes('insert');

  const byReturning = (): KeyReader => ({
    oneByOne: false,
    async insert(sql, held) {
      const returned = await db.select(`${sql} returning ${exactList(db, key)}`);
      return allFound(
        returned.map((row) => exactValues(db, key, row)),
        held,
      );
    },
  });

  /** InnoDB numbers the rows of one statement without gaps, unless some have an id already. */
  const byInsertId = (serial: Column): KeyReader => ({
    oneByOne: isTriggered || all.some((row) => !isEmpty(cellOf(row, serial.name))),
    async insert(sql, held) {
      const { insertId } = await db.run(sql);
      const first =
        serial.min === 0 ? BigInt.asUintN(64, BigInt(String(insertId))) : BigInt.asIntN(64, BigInt(String(insertId)));
      const ids = held.map((_, i) => [verbatim(String(first + BigInt(i * db.server.stride)))]);
      return allFound(await rows.find(table, [serial], ids, key), held);
    },
  });

  const byGivenKey = (given: readonly Column[]): KeyReader => ({
    oneByOne: false,
    async insert(sql, held) {
      const tuples = held.map((row) => given.map(({ name }) => verbatim(cellOf(row, name))));
      const before = isTriggered ? await rows.find(table, given, tuples, []) : [];
      await db.run(sql);
      // A row that had the key before is not this call's, so a trigger must have given the new one another.
      const found = await rows.find(table, given, tuples, key);
      return allFound(
        found.map((one, i) => (before[i] ? undefined : one)),
        held,
      );
    },
  });

  if (hasReturning(db)) return byReturning();
  const serial = table.columns.find((column) => column.serial);
  const isGiven = (name: string): boolean => all.every((row) => !isEmpty(cellOf(row, name)));
  // A trigger is more likely to set the primary key than another.
  const [index] = table.unique
    .filter(({ partial, primary, columns: names }) => (primary || !partial) && names.every(isGiven))
    .toSorted((a, b) => Number(a.primary) - Number(b.primary));
  if (index && !(serial && isTriggered)) return byGivenKey(columnsOf(table, index.columns));
  if (serial && table.unique.some(({ columns: names }) => names.join() === serial.name)) return byInsertId(serial);
  throw new Error(`MySQL does not say which key it gave a row. ${CURE}`);
}
