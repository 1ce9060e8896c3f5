// For each database: how to reach it, and the fastest way to load rows that are already made and encoded.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';

const inChunks = (list, size) =>
  Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));
const cellsOf = (row, encode) => Object.values(row).map(encode);

/** `encode` is not timed. It returns the function that is, which gets the transaction's own connection. */
export const DATABASES = {
  SQLite: {
    config: {
      client: 'better-sqlite3',
      connection: { filename: join(tmpdir(), `joinery-bench-${process.pid}.sqlite`) },
      useNullAsDefault: true,
    },
    chunkSizes: [25, 50, 100, 250, 500],
    encode(table, rows) {
      const cells = rows.map((row) => cellsOf(row, (value) => (typeof value === 'string' ? value : Number(value))));
      return (connection) => {
        const statement = connection.prepare(`insert into ${table} values (${cells[0].map(() => '?')})`);
        for (const row of cells) statement.run(row);
      };
    },
  },
  PostgreSQL: {
    config: process.env.POSTGRES_URL && { client: 'pg', connection: process.env.POSTGRES_URL },
    chunkSizes: [100, 250, 500, 1000, 2500, 5000],
    encode(table, rows) {
      const lines = rows.map((row) => `${cellsOf(row, (value) => value.toISOString?.() ?? value).join('\t')}\n`);
      const buffers = inChunks(lines, 1000).map((chunk) => Buffer.from(chunk.join('')));
      return (connection) => pipeline(Readable.from(buffers), connection.query(copyFrom(`copy ${table} from stdin`)));
    },
  },
  MariaDB: {
    config: process.env.MYSQL_URL && { client: 'mysql2', connection: process.env.MYSQL_URL },
    chunkSizes: [100, 250, 500, 1000, 2500, 5000],
    encode(table, rows, db) {
      const statements = inChunks(rows, 2500).map((chunk) => db(table).insert(chunk).toString());
      return async (connection) => {
        for (const sql of statements) await connection.promise().query(sql);
      };
    },
  },
};
