// Writes rows with COPY where it can, and else with INSERT.

import { finished } from 'node:stream/promises';
import { chunksOf } from '@joinery/core/adapter/seeding';
import copyStreams from 'pg-copy-streams';
import { type Inserted, type Inserter, type Row, WriteInHalves } from '../dialect.ts';
import { exactList, exactValues, qualified } from '../syntax.ts';
import { type Postgres, type PostgresColumn, type PostgresTable, quote } from './connection.ts';
import { toCopyField, toText } from './text.ts';

/** PGlite counts parameters in a signed 16-bit number. */
const MOST_PARAMETERS = 30_000;
const COPY_CHUNK = 32_000;
/** Defaults that are the same for every row of a transaction. */
const CONSTANT =
  /^\(?(?:'(?:[^']|'')*'|-?[\d.]+|true|false|NULL|ARRAY\[\]|now\(\)|CURRENT_(?:TIMESTAMP|DATE)(?:\(\d\))?)\)?(?:::[\w ."[\](),]+)?$/i;

const INSERTED_IN_HEIRS = `
  with recursive heirs (oid) as (
    select inhrelid from pg_inherits where inhparent = $1::text::oid
    union select inhrelid from pg_inherits join heirs on inhparent = heirs.oid
  )
  select sum(pg_stat_get_xact_tuples_inserted(oid)) as total from heirs`;

const listOf = (columns: readonly PostgresColumn[]): string => columns.map(({ name }) => quote(name)).join(', ');

/** Under another DateStyle than ISO, the catalog's text for a time may be read back as another time. */
function hasConstantDefault({ kind, default: sql = '' }: PostgresColumn): boolean {
  return CONSTANT.test(sql) && !(kind === 'timestamp' && /^\(?'(?!\d{4}-)/.test(sql));
}

class Insertion {
  private readonly db: Postgres;
  private readonly table: PostgresTable;
  private readonly columns: readonly PostgresColumn[];
  private readonly key: readonly PostgresColumn[] | undefined;
  private readonly defaults = new Map<PostgresColumn, string>();

  constructor(
    db: Postgres,
    table: PostgresTable,
    columns: readonly PostgresColumn[],
    key: readonly PostgresColumn[] | undefined,
  ) {
    this.db = db;
    this.table = table;
    this.columns = columns;
    this.key = key;
  }

  private get mayCopy(): boolean {
    const { connection, connectionParameters, pipeline } = this.db.connection;
    // A COPY that the driver gives up on goes on in the server, and its late reply would crash the process.
    const streams = connection?.stream !== undefined && !connectionParameters?.query_timeout && !pipeline;
    const needsCast = this.columns.some(({ cast }) => cast.includes('::money'));
    return streams && this.table.copyable && !this.key && this.columns.length > 0 && !needsCast;
  }

  async write(rows: readonly Row[]): Promise<Inserted> {
    await this.checkLimits(rows);
    // A trigger that moves rows to an heir reports them as skipped.
    const redirects = this.table.hasHeirs && this.table.triggers.includes('insert');
    const before = redirects ? await this.insertedInHeirs() : 0;
    const absent = this.mayCopy ? await this.fillers(rows) : undefined;
    const { count, keys } = absent ? await this.copy(rows, absent) : await this.insert(rows);
    const moved = redirects && count < rows.length ? (await this.insertedInHeirs()) - before : 0;
    if (moved > 0 && this.key)
      throw new Error('a trigger moves its rows to other tables, so they cannot be found again. Seed those tables');
    if (keys && count < rows.length && count > 0) throw new WriteInHalves();
    return { count: Math.min(rows.length, count + moved), keys };
  }

  private async insertedInHeirs(): Promise<number> {
    const [found] = await this.db.catalog<{ total: number | null }>(INSERTED_IN_HEIRS, this.table.oid);
    return found?.total ?? 0;
  }

  /** Asks the database whether a column's limits would change a value, where only it can tell. */
  private async checkLimits(rows: readonly Row[]): Promise<void> {
    for (const [i, column] of this.columns.entries()) {
      if (!column.limitedType) continue;
      const texts = rows.flatMap(({ [i]: value }) =>
        value === undefined || value === null ? [] : toText(column, value),
      );
      const changed = await this.db.select(
        `select from json_array_elements_text($1::text::json) given
         where given${column.cast}::${column.limitedType}::text <> given${column.cast}::text limit 1`,
        [JSON.stringify(texts)],
      );
      if (changed.length === 0) continue;
      const message = `the column "${column.name}" (${column.type}) would cut or round the value`;
      throw Object.assign(new Error(message), { code: '22000', column: column.name });
    }
  }

  /** What to write for an absent value, as `COPY` cannot ask for a default. `undefined` if that differs from row to row. */
  private async fillers(rows: readonly Row[]): Promise<string[] | undefined> {
    for (const [i, column] of this.columns.entries()) {
      const hasDefault = column.default !== undefined || column.serial;
      if (!hasDefault || this.defaults.has(column) || !rows.some((row) => row[i] === undefined)) continue;
      if (!hasConstantDefault(column)) return undefined;
      const value = `(${column.default})${column.cast}`;
      // Other styles than ISO name the zone by letters, which may be read back as another zone.
      const text = column.kind === 'timestamp' ? `to_json(${value}) #>> '{}'` : `${value}::text`;
      const [found] = await this.db.select<{ text: string | null }>(`select ${text} as text`);
      this.defaults.set(column, toCopyField({ kind: 'text' }, found?.text ?? null));
    }
    return this.columns.map((column) => this.defaults.get(column) ?? '\\N');
  }

  private async copy(rows: readonly Row[], absent: readonly string[]): Promise<Inserted> {
    const { columns } = this;
    const stream = copyStreams.from(`copy ${qualified(this.table, quote)} (${listOf(columns)}) from stdin`);
    const done = finished(this.db.copy(stream));
    // It is awaited below, but may fail before then.
    done.catch(() => {});
    let text = '';
    for (const row of rows) {
      for (let i = 0; i < columns.length; i++) {
        const value = row[i];
        text +=
          (i === 0 ? '' : '\t') + (value === undefined ? absent[i] : toCopyField(columns[i] as PostgresColumn, value));
      }
      text += '\n';
      if (text.length < COPY_CHUNK) continue;
      // The server starts on each chunk while the next is written.
      await Promise.race([done, new Promise((resolve) => stream.write(text, resolve))]);
      text = '';
    }
    stream.end(text);
    await done;
    return { count: stream.rowCount };
  }

  private async insert(rows: readonly Row[]): Promise<Inserted> {
    const { db, key } = this;
    const parts: Inserted[] = [];
    for (const part of chunksOf(rows, Math.floor(MOST_PARAMETERS / (this.columns.length || 1)))) {
      const bound: unknown[] = [];
      const sql = this.statementFor(part, bound);
      const returned = key && (await db.select(`${sql} returning ${exactList(db, key)}`, bound));
      const keys = key && returned?.map((row) => exactValues(db, key, row));
      parts.push({ count: keys?.length ?? (await db.change(sql, bound)), keys });
    }
    return {
      count: parts.reduce((sum, { count }) => sum + count, 0),
      keys: key && parts.flatMap(({ keys = [] }) => keys),
    };
  }

  private statementFor(rows: readonly Row[], bound: unknown[]): string {
    const { db, table, columns } = this;
    const cells = (row: Row): string[] =>
      columns.map((column, i) => (row[i] === undefined ? 'default' : db.operand(column, row[i], bound)));
    const values = rows.map((row) => `(${cells(row).join(', ') || 'default'})`);
    const names = listOf(columns.length > 0 ? columns : (table.columns.slice(0, 1) as PostgresColumn[]));
    const overriding = columns.some(({ sequence }) => sequence) ? ' overriding system value' : '';
    return `insert into ${qualified(table, quote)} (${names})${overriding} values ${values.join(', ')}`;
  }
}

export function inserterFor(
  db: Postgres,
  table: PostgresTable,
  columns: readonly PostgresColumn[],
  key: readonly PostgresColumn[] | undefined,
): Inserter {
  const insertion = new Insertion(db, table, columns, key);
  return (rows) => [{ size: rows.length, write: () => db.atomically(() => insertion.write(rows)) }];
}
