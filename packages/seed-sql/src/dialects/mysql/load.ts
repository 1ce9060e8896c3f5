// Writes rows with LOAD DATA LOCAL, which is quicker than inserts but turns errors into warnings. So a load counts only
// if it gave no warning at all. Otherwise it is undone, and inserts take over.

import { Readable } from 'node:stream';
import type { Column, Table } from '../../catalog/table.ts';
import type { ColumnKind } from '../../columns/type.ts';
import { type Inserted, type Row, WriteInHalves } from '../dialect.ts';
import { qualified } from '../syntax.ts';
import { type Mysql, quote } from './connection.ts';

/** A load reserves auto-increment values in runs of 1, 2, 4 and so on. These numbers of rows use them all, and leave no gap. */
export const LOAD_SIZES = [4095, 2047, 1023, 511] as const;

/** These are read from a load's text just as from a literal. */
const KINDS: readonly ColumnKind[] = [
  'text',
  'integer',
  'decimal',
  'float',
  'boolean',
  'date',
  'timestamp',
  'time',
  'json',
  'uuid',
];
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n' };
const SPECIAL = /[\\\t\n]/;
const CHUNK = 16_000;
/** A deadlock has ended the transaction, and a lock that timed out would do so again. */
const WAITED = [1205, 1213];

export class Loader {
  private readonly db: Mysql;
  private readonly columns: readonly Column[];
  private readonly sql: string;
  /** It goes off for good after a load that was refused or undone. */
  private isOn: boolean;

  constructor(db: Mysql, table: Table, columns: readonly Column[]) {
    this.db = db;
    this.columns = columns;
    // In hexadecimal, the separators mean the same in every SQL mode.
    this.sql = `load data local infile 'rows' into table ${qualified(table, quote)} character set utf8mb4
      fields terminated by x'09' escaped by x'5c' lines terminated by x'0a' (${columns.map(({ name }) => quote(name))})`;
    const isPlain = !table.ignoresRollback && !table.isView && !table.triggers.includes('insert');
    this.isOn = db.mayLoad && isPlain && columns.length > 0 && columns.every(({ kind }) => KINDS.includes(kind));
  }

  /** A load cannot ask for a default, and has no text for bytes. */
  private takes(row: Row): boolean {
    return this.columns.every((column, i) => {
      const value = row[i];
      if (value === undefined) return column.serial ? !column.sequence : column.default === undefined;
      return typeof value === 'string'
        ? value.length < CHUNK
        : typeof value !== 'object' || !value || value instanceof Date;
    });
  }

  private fieldOf(column: Column, value: Row[number]): string {
    if (typeof value === 'string')
      return SPECIAL.test(value) ? value.replace(/[\\\t\n]/g, (char) => ESCAPES[char] as string) : value;
    if (value === undefined || value === null) return '\\N';
    return typeof value === 'object'
      ? this.db.literal(column, value).slice(1, -1)
      : String(typeof value === 'boolean' ? Number(value) : value);
  }

  /** The server starts on each chunk while the next is written. */
  private *chunksOf(rows: readonly Row[]): Generator<Buffer> {
    const { columns } = this;
    let text = '';
    for (const row of rows) {
      for (let i = 0; i < columns.length; i++)
        text += (i === 0 ? '' : '\t') + this.fieldOf(columns[i] as Column, row[i]);
      text += '\n';
      if (text.length < CHUNK) continue;
      yield Buffer.from(text);
      text = '';
    }
    // An empty packet would end the file.
    if (text) yield Buffer.from(text);
  }

  /** The rows from `start` that one load can take, which may be none. */
  nextOf(all: readonly Row[], start: number): readonly Row[] {
    const size = this.isOn ? (LOAD_SIZES.find((one) => one <= all.length - start) ?? 0) : 0;
    const rows = all.slice(start, start + size);
    return rows.every((row) => this.takes(row)) ? rows : [];
  }

  /** Throws `WriteInHalves` if it has stored none of the rows. */
  async load(rows: readonly Row[]): Promise<Inserted> {
    const { db } = this;
    if (!this.isOn) throw new WriteInHalves();
    await db.run('savepoint joinery_load');
    const outcome = await db.load(this.sql, Readable.from(this.chunksOf(rows))).catch((error: unknown) => {
      if (Object(error).fatal || WAITED.includes(Object(error).errno)) throw error;
    });
    this.isOn = outcome?.affectedRows === rows.length && outcome.warningStatus === 0;
    if (this.isOn) return { count: rows.length };
    await db.run('rollback to savepoint joinery_load');
    throw new WriteInHalves();
  }
}
