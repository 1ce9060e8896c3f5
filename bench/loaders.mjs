// For each database: how to reach it, and the fastest way to load rows that are already made and encoded.
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import knex from 'knex';
import { from as copyFrom } from 'pg-copy-streams';

const inChunks = (list, size) =>
  Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));
const cellsOf = (row, encode) => Object.values(row).map(encode);
const asLines = (rows, encode) =>
  inChunks(rows, 500).map((chunk) => Buffer.from(chunk.map((row) => `${cellsOf(row, encode).join('\t')}\n`).join('')));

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
        for (const row of cells) statement.run(...row);
      };
    },
  },
  PostgreSQL: {
    config: process.env.POSTGRES_URL && { client: 'pg', connection: process.env.POSTGRES_URL },
    chunkSizes: [100, 250, 500, 1000, 2500, 5000],
    encode(table, rows) {
      const buffers = asLines(rows, (value) => value.toISOString?.() ?? value);
      return (connection) => pipeline(Readable.from(buffers), connection.query(copyFrom(`copy ${table} from stdin`)));
    },
  },
  MariaDB: {
    config: process.env.MYSQL_URL && { client: 'mysql2', connection: process.env.MYSQL_URL },
    chunkSizes: [100, 250, 500, 1000, 2500, 5000],
    encode(table, rows, db) {
      const textOf = (value) =>
        value instanceof Date
          ? db.raw('?', [value]).toString().slice(1, -1)
          : typeof value === 'boolean'
            ? Number(value)
            : value;
      const buffers = asLines(rows, textOf);
      const infileStreamFactory = () => Readable.from(buffers);
      return (connection) =>
        connection.promise().query({ sql: `load data local infile 'rows' into table ${table}`, infileStreamFactory });
    },
  },
};

/** Runs some work on each database that can be reached, and then drops the tables that it names. */
export async function onEachDatabase(tables, work) {
  for (const [name, database] of Object.entries(DATABASES)) {
    const { config } = database;
    if (!config) {
      console.log(`\nSKIPPED: ${name}. Set POSTGRES_URL and MYSQL_URL to measure the servers.`);
      continue;
    }
    const db = knex(config);
    try {
      await work(name, db, database);
    } finally {
      for (const table of tables) await db.schema.dropTableIfExists(table);
      await db.destroy();
      if (config.connection.filename) rmSync(config.connection.filename, { force: true });
    }
  }
}
