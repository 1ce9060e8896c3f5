// npm run measure-database -- <url> [count…] fills a database at each count of rows a table, and rolls back each time.
import { seedDatabase } from '@joinery/seed-sql';
import knex from 'knex';
import { ratio, table, whole } from './measure.mjs';

const [url, ...given] = process.argv.slice(2);
const counts = given.length > 0 ? given.map(Number) : [50];
if (!url || !counts.every((count) => Number.isInteger(count) && count > 0))
  throw new Error('Give a URL such as postgres://localhost/shop or sqlite:shop.db, and then any counts of rows.');

const db = knex(
  url.startsWith('sqlite:')
    ? { client: 'better-sqlite3', connection: { filename: url.slice('sqlite:'.length) }, useNullAsDefault: true }
    : { client: url.startsWith('postgres') ? 'pg' : 'mysql2', connection: url },
);

/** The rows are counted in the database, and not taken from the result. */
async function measure(count) {
  const transaction = await db.transaction();
  try {
    const start = performance.now();
    const { inserted, skipped } = await seedDatabase(transaction, { count, seed: 1 });
    const seconds = (performance.now() - start) / 1000;
    const rows = [];
    for (const name of new Set([...Object.keys(inserted), ...skipped.map((one) => one.table)]))
      rows.push(Number((await transaction(name).count({ total: '*' }))[0].total));
    return { count, seconds, rows, total: rows.reduce((sum, one) => sum + one, 0), skipped };
  } finally {
    await transaction.rollback();
  }
}

const runs = [];
try {
  for (const count of counts) runs.push(await measure(count));
} finally {
  await db.destroy();
}

const perRow = ({ seconds, total }) => seconds / total;
table(
  'Filling the empty tables',
  ['Count', 'Tables', 'With rows', 'With all their rows', 'Rows', 'Time', 'Time a row, against the first'],
  runs.map((run) => [
    whole(run.count),
    run.rows.length,
    run.rows.filter(Boolean).length,
    run.rows.filter((rows) => rows >= run.count).length,
    whole(run.total),
    `${run.seconds.toFixed(1)} s`,
    ratio(perRow(run) / perRow(runs[0])),
  ]),
);
for (const { table: name, reason } of runs[0].skipped) console.log(`\nSkipped ${name}: ${reason}`);
