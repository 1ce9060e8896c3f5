import { factory } from '@joinery/core';
import { seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import workloads from '../packages/core/test/schemas/workloads.cjs';
import { drizzleUsers } from './drizzle.mjs';
import { onEachDatabase } from './loaders.mjs';
import { inNewProcess, medianTimes, ratio, table, whole } from './measure.mjs';
import { fakerUser } from './peers.mjs';

const ROWS = 100_000;
const TABLE = `joinery_bench_${process.pid}`;
const user = workloads.buildUser(Joi);

async function emptyTable(db) {
  await db.schema.dropTableIfExists(TABLE);
  await db.schema.createTable(TABLE, (columns) => {
    columns.uuid('id').primary();
    for (const name of ['username', 'firstName', 'lastName']) columns.string(name, 50).notNullable();
    columns.string('email').notNullable().unique();
    columns.integer('age').notNullable();
    columns.string('role', 10).notNullable();
    columns.boolean('active').notNullable();
    columns.decimal('balance', 8, 2).notNullable();
    columns.datetime('createdAt', { precision: 3 }).notNullable();
  });
}

/** The time that each takes to fill an empty table. The rows are then counted. */
function timed(db, count, contenders, rounds) {
  async function check() {
    const [{ total }] = await db(TABLE).count({ total: '*' });
    if (Number(total) !== count) throw new Error(`${total} rows were written, not ${count}`);
  }
  return medianTimes(contenders, () => emptyTable(db), check, rounds);
}

function byHand(db, count, chunkSize) {
  const rows = Array.from({ length: count }, (_, i) => {
    const row = fakerUser();
    return Object.assign(row, { email: `${i}${row.email}` });
  });
  return db.batchInsert(TABLE, rows, chunkSize);
}

async function bestChunkSize(db, sizes) {
  const times = await timed(
    db,
    ROWS / 5,
    sizes.map((size) => () => byHand(db, ROWS / 5, size)),
    1,
  );
  return sizes[times.indexOf(Math.min(...times))];
}

async function speed(name, db, { chunkSizes, encode }) {
  const chunkSize = await bestChunkSize(db, chunkSizes);
  const load = encode(TABLE, factory(user, { seed: 1, unique: ['id', 'email'] }).buildList(ROWS), db);
  const [faker, drizzle, limit, ours] = await timed(
    db,
    ROWS,
    [
      () => byHand(db, ROWS, chunkSize),
      drizzleUsers(name, db, TABLE, ROWS),
      () => db.transaction(async (transaction) => load(await transaction.client.acquireConnection())),
      () => seedSql(db, TABLE, user, ROWS, { seed: 1 }),
    ],
    5,
  );
  for (const row of await db(TABLE).limit(500)) Joi.assert({ ...row, active: Boolean(row.active) }, user);
  return [whole((ROWS / ours) * 1000), ratio(faker / ours), ratio(drizzle / ours), `${whole((limit / ours) * 100)}%`];
}

async function peakMemory(db, config, count) {
  await emptyTable(db);
  return inNewProcess(`const db = require('knex')(${JSON.stringify(config)});
    const user = require('../packages/core/test/schemas/workloads.cjs').buildUser(require('joi'));
    require('@joinery/seed-sql').seedSql(db, '${TABLE}', user, ${count}, { seed: 1 })
      .then(() => db.destroy()).then(() => console.log(process.resourceUsage().maxRSS / 1024));`);
}

export default async function seed() {
  const [speeds, memories] = [[], []];
  await onEachDatabase([TABLE], async (name, db, database) => {
    speeds.push([name, ...(await speed(name, db, database))]);
    const [few, many] = [await peakMemory(db, database.config, ROWS), await peakMemory(db, database.config, ROWS * 10)];
    memories.push([name, `${whole(few)} MB`, `${whole(many)} MB`, ratio(many / few)]);
  });
  const head = ['Database', 'Rows a second', 'Over Faker with batchInsert', 'Over drizzle-seed', 'Share of ready-made'];
  table('Seeding 100,000 users', head, speeds);
  table('Peak memory while seeding', ['Database', '100,000 rows', '1,000,000 rows', 'Ratio'], memories);
}
