// The tables of the seeding benchmarks as drizzle-seed would have them written.
import * as mysql from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { seed } from 'drizzle-seed';

const DIALECTS = {
  SQLite: {
    driver: 'better-sqlite3',
    table: sqlite.sqliteTable,
    ...{ uuid: sqlite.text, text: sqlite.text, integer: sqlite.integer, decimal: sqlite.real },
    boolean: () => sqlite.integer({ mode: 'boolean' }),
    time: () => sqlite.integer({ mode: 'timestamp_ms' }),
  },
  PostgreSQL: {
    driver: 'node-postgres',
    table: pg.pgTable,
    ...{ uuid: pg.uuid, text: pg.text, integer: pg.integer, decimal: pg.real, boolean: pg.boolean, time: pg.timestamp },
  },
  MariaDB: {
    driver: 'mysql2',
    table: mysql.mysqlTable,
    ...{ uuid: mysql.text, text: mysql.text, integer: mysql.int, decimal: mysql.real, boolean: mysql.boolean },
    time: mysql.datetime,
  },
};

/** Seeds on knex's own connection, in one transaction, as the others do. */
function seeder(name, db, schema, refine) {
  return () =>
    db.transaction(async (transaction) => {
      const { drizzle } = await import(`drizzle-orm/${DIALECTS[name].driver}`);
      await seed(drizzle({ client: await transaction.client.acquireConnection() }), schema, { seed: 1 }).refine(refine);
    });
}

export function drizzleUsers(name, db, tableName, count) {
  const { table, uuid, text, integer, decimal, boolean, time } = DIALECTS[name];
  const users = table(tableName, {
    ...{ id: uuid().primaryKey(), username: text(), firstName: text(), lastName: text(), email: text().unique() },
    ...{ age: integer(), role: text(), active: boolean(), balance: decimal(), createdAt: time() },
  });
  return seeder(name, db, { users }, (make) => {
    const columns = {
      ...{ id: make.uuid(), username: make.firstName(), firstName: make.firstName(), lastName: make.lastName() },
      email: make.email(),
      age: make.int({ minValue: 18, maxValue: 120 }),
      role: make.valuesFromArray({ values: ['user', 'editor', 'admin'] }),
      balance: make.number({ minValue: 0, maxValue: 10_000, precision: 100 }),
    };
    return { users: { count, columns } };
  });
}

export function drizzleShop(name, db, names, counts) {
  const { table, text, integer, time } = DIALECTS[name];
  const id = () => integer().primaryKey();
  const parent = (other) =>
    integer()
      .notNull()
      .references(() => other.id);
  const users = table(names.users, { id: id(), name: text(), email: text().unique(), createdAt: time() });
  const orders = table(names.orders, { id: id(), userId: parent(users), status: text(), createdAt: time() });
  const lines = table(names.lines, { id: id(), orderId: parent(orders), quantity: integer() });
  return seeder(name, db, { users, orders, lines }, (make) => ({
    users: { count: counts.users, columns: { name: make.fullName(), email: make.email() } },
    orders: {
      count: counts.orders,
      columns: { status: make.valuesFromArray({ values: ['placed', 'paid', 'shipped'] }) },
    },
    lines: { count: counts.lines, columns: { quantity: make.int({ minValue: 1, maxValue: 5 }) } },
  }));
}
