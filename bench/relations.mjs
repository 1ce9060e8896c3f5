import { seedTables } from '@joinery/seed-sql';
import { drizzleShop } from './drizzle.mjs';
import { onEachDatabase } from './loaders.mjs';
import { inNewProcess, medianTimes, ratio, table, whole } from './measure.mjs';
import { countsAt, planFor } from './shop.cjs';

const NAMES = Object.fromEntries(['users', 'orders', 'lines'].map((name) => [name, `joinery_${process.pid}_${name}`]));
const CHILDREN_FIRST = Object.values(NAMES).toReversed();

async function emptyTables(db) {
  for (const name of CHILDREN_FIRST) await db.schema.dropTableIfExists(name);
  const create = (name, more) => db.schema.createTable(name, (columns) => more(columns, columns.increments('id')));
  const parent = (columns, name, other) =>
    columns.integer(name).unsigned().notNullable().references('id').inTable(other);
  await create(NAMES.users, (columns) => {
    columns.string('name').notNullable();
    columns.string('email').notNullable().unique();
    columns.datetime('createdAt', { precision: 3 }).notNullable();
  });
  await create(NAMES.orders, (columns) => {
    parent(columns, 'userId', NAMES.users);
    columns.string('status').notNullable();
    columns.datetime('createdAt', { precision: 3 }).notNullable();
  });
  await create(NAMES.lines, (columns) => {
    parent(columns, 'orderId', NAMES.orders);
    columns.integer('quantity').notNullable();
  });
}

async function checkCounts(db, counts) {
  for (const [name, count] of Object.entries(counts)) {
    const [{ total }] = await db(NAMES[name]).count({ total: '*' });
    if (Number(total) !== count) throw new Error(`${total} ${name} were written, not ${count}`);
  }
}

async function peakMemory(db, config, counts) {
  await emptyTables(db);
  const megabytes = inNewProcess(`const db = require('knex')(${JSON.stringify(config)});
    const plan = require('./shop.cjs').planFor(${JSON.stringify(NAMES)}, ${JSON.stringify(counts)});
    require('@joinery/seed-sql').seedTables(db, plan, { seed: 1 })
      .then(() => db.destroy()).then(() => console.log(process.resourceUsage().maxRSS / 1024));`);
  await checkCounts(db, counts);
  return megabytes;
}

export default async function relations() {
  const [rows, counts] = [[], countsAt(1)];
  await onEachDatabase(CHILDREN_FIRST, async (name, db, { config }) => {
    const contenders = [
      () => seedTables(db, planFor(NAMES, counts), { seed: 1 }),
      drizzleShop(name, db, NAMES, counts),
    ];
    const [ours, theirs] = await medianTimes(
      contenders,
      () => emptyTables(db),
      () => checkCounts(db, counts),
    );
    const [few, many] = [await peakMemory(db, config, counts), await peakMemory(db, config, countsAt(10))];
    rows.push([name, whole(1e8 / ours), ratio(theirs / ours), `${whole(few)} → ${whole(many)} MB`, ratio(many / few)]);
  });
  const head = ['Database', 'Rows a second', 'Over drizzle-seed', 'Peak memory, at ten times the rows', 'Ratio'];
  table('Seeding 100,000 rows of three related tables', head, rows);
}
