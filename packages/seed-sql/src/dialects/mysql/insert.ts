// Writes rows with multi-row inserts. A statement that fails leaves no trace, so no savepoint is needed.

import type { Column, Table } from '../../catalog/table.ts';
import type { Inserter, Part, Row } from '../dialect.ts';
import type { SqlRows } from '../rows.ts';
import { qualified } from '../syntax.ts';
import { type Mysql, quote } from './connection.ts';
import { keyReaderFor } from './keys.ts';
import { Loader } from './load.ts';

/** A statement stays well under the packet limit, and small enough for the server to begin while the rest is made. */
const STATEMENT_BYTES = 1_000_000;
const STATEMENT_ROWS = 250;
const DATA_TOO_LONG = 1406;

export function inserterFor(
  db: Mysql,
  rows: SqlRows,
  table: Table,
  columns: readonly Column[],
  key: readonly Column[] | undefined,
): Inserter {
  const head = `insert into ${qualified(table, quote)} (${columns.map(({ name }) => quote(name)).join(', ')}) values `;
  // A character takes up to three bytes.
  const room = Math.min(STATEMENT_BYTES, db.server.packet / 4);
  // Here `default` would be the id 0.
  const absent = columns.map(({ serial }) => (serial ? 'null' : 'default'));
  const cellsOf = (row: Row): string =>
    columns.map((column, i) => (row[i] === undefined ? absent[i] : db.literal(column, row[i]))).join(',');

  function checkSize(sql: string): void {
    if (sql.length <= room || Buffer.byteLength(sql) < db.server.packet) return;
    const message = `the row is larger than the server's max_allowed_packet of ${db.server.packet} bytes`;
    throw Object.assign(new Error(message), { errno: DATA_TOO_LONG });
  }

  function* inserts(all: readonly Row[]): Generator<Part> {
    const reader = key && keyReaderFor(db, rows, table, columns, key, all);
    // Without transactions, a statement that fails would leave the rows before the bad one.
    const most = table.ignoresRollback || reader?.oneByOne ? 1 : STATEMENT_ROWS;
    for (let start = 0, end = 0; start < all.length; start = end) {
      const tuples: string[] = [];
      let size = 0;
      do {
        const cells = cellsOf(all[end] as Row);
        if (end > start && size + cells.length > room) break;
        tuples.push(cells);
        size += cells.length + 3;
      } while (++end < all.length && end - start < most);
      const sql = `${head}(${tuples.join('),(')})`;
      const held = all.slice(start, end);
      yield {
        size: held.length,
        async write() {
          checkSize(sql);
          if (!reader) return { count: await db.change(sql) };
          return { count: held.length, keys: await reader.insert(sql, held) };
        },
      };
    }
  }

  const loader = new Loader(db, table, columns);
  return function* (all): Generator<Part> {
    let start = 0;
    for (let next = key ? [] : loader.nextOf(all, 0); next.length > 0; next = loader.nextOf(all, start)) {
      const held = next;
      start += held.length;
      yield { size: held.length, write: () => loader.load(held) };
    }
    yield* inserts(start === 0 ? all : all.slice(start));
  };
}
