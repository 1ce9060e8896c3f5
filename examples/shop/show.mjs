// Reads the seeded file back, validates every row and shows one of each table.
import Database from 'better-sqlite3';
import Joi from 'joi';
import plan from './plan.mjs';

const db = new Database('joinery.sqlite', { readonly: true });

/** SQLite keeps JSON as text, and has NULL for a key that was left out. */
function toRecord(row, columns) {
  const filled = columns.filter(({ name }) => row[name] !== null);
  return Object.fromEntries(
    filled.map(({ name, type }) => [name, type === 'json' ? JSON.parse(row[name]) : row[name]]),
  );
}

for (const [table, { schema }] of Object.entries(plan)) {
  const select = db.prepare(`select * from ${table}`);
  const records = select.all().map((row) => Joi.attempt(toRecord(row, select.columns()), schema));
  console.log(`\n${table}: ${records.length} rows, all valid. The first:`);
  console.dir(records[0], { depth: null });
}
