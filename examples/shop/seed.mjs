import { seedTables } from '@joinery/seed-sql';
import knex from 'knex';
import plan from './plan.mjs';

const db = knex({ client: 'better-sqlite3', connection: { filename: 'joinery.sqlite' }, useNullAsDefault: true });
await seedTables(db, plan, { seed: 1, createTable: true, truncate: true }).finally(() => db.destroy());
