import { rmSync } from 'node:fs';
import { factory } from '@joinery/core';
import { seedSql } from '@joinery/seed-sql';
import Joi from 'joi';
import knex from 'knex';
import workloads from '../packages/core/test/schemas/workloads.cjs';
import { DATABASES } from './loaders.mjs';
import { inNewProcess, median, ratio, table, whole } from './measure.mjs';
import { fakerUser } from './peers.mjs';

const ROWS = 100_000;
const ROUNDS = 3;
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

/** The milliseconds that it takes to fill an empty table. The rows are then counted, and some are validated. */
async function timed(db, count, fill) {
  await emptyTable(db);
  const start = performance.now();
  await fill();
  const ms = performance.now() - start;
  const [{ total }] = await db(TABLE).count({ total: '*' });
  if (Number(total) !== count) throw new Error(`${total} rows were written, not ${count}`);
  for (const row of await db(TABLE).limit(500)) Joi.assert({ ...row, active: Boolean(row.active) }, user);
  return ms;
}

function byHand(db, count, chunkSize) {
  const rows = Array.from({ length: count }, (_, i) => {
    const row = fakerUser();
    return Object.assign(row, { email: `${i}${row.email}` });
  });
  return db.batchInsert(TABLE, rows, chunkSize);
}

async function bestChunkSize(db, sizes) {
  const times = [];
  for (const size of sizes) times.push(await timed(db, ROWS / 5, () => byHand(db, ROWS / 5, size)));
  return sizes[times.indexOf(Math.min(...times))];
}

async function speed(db, { chunkSizes, encode }) {
  const chunkSize = await bestChunkSize(db, chunkSizes);
  const load = encode(TABLE, factory(user, { seed: 1, unique: ['id', 'email'] }).buildList(ROWS), db);
  const contenders = [
    () => seedSql(db, TABLE, user, ROWS, { seed: 1 }),
    () => byHand(db, ROWS, chunkSize),
    () => db.transaction(async (transaction) => load(await transaction.client.acquireConnection())),
  ];
  const times = contenders.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, fill] of contenders.entries()) times[i].push(await timed(db, ROWS, fill));
  }
  const [ours, theirs, limit] = times.map(median);
  const rate = (ms) => whole((ROWS / ms) * 1000);
  return [
    rate(ours),
    `${rate(theirs)} (${chunkSize})`,
    ratio(theirs / ours),
    rate(limit),
    `${whole((limit / ours) * 100)}%`,
  ];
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
  for (const [name, database] of Object.entries(DATABASES)) {
    const { config } = database;
    if (!config) {
      console.log(`\nSKIPPED: ${name}. Set POSTGRES_URL and MYSQL_URL to measure the servers.`);
      continue;
    }
    const db = knex(config);
    try {
      speeds.push([name, ...(await speed(db, database))]);
      const [few, many] = [await peakMemory(db, config, ROWS), await peakMemory(db, config, ROWS * 10)];
      memories.push([name, `${whole(few)} MB`, `${whole(many)} MB`, ratio(many / few)]);
    } finally {
      await db.schema.dropTableIfExists(TABLE).finally(() => db.destroy());
      if (config.connection.filename) rmSync(config.connection.filename, { force: true });
    }
  }
  const head = ['Database', 'Joinery', 'Faker and batchInsert (chunk)', 'Ratio', 'Ready-made', 'Share of that'];
  table('Seeding 100,000 users, in rows a second', head, speeds);
  table('Peak memory while seeding', ['Database', '100,000 rows', '1,000,000 rows', 'Ratio'], memories);
}
