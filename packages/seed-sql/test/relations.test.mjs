import { seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { countOf, DATABASES, failure, useDatabase } from './databases.mjs';

const { string, number, object } = Joi.types();
const int = number.integer();
const user = object.keys({ id: int, email: string.email().required() });
const product = object.keys({ id: string.guid().required() });
const order = object.keys({ userId: int.required(), total: int });
const line = object.keys({ productId: string.guid().required() });

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const make = (table, build) => place.db.schema.createTable(table, build);
  const refer = (table, column, to) => table.integer(column).unsigned().references(to);
  const rows = (table) => place.db(table).orderBy('id');
  const counts = async (...tables) => Promise.all(tables.map((table) => countOf(place.db, table)));
  const sizesBy = (list, column) => [
    ...list.reduce((sizes, row) => sizes.set(row[column], (sizes.get(row[column]) ?? 0) + 1), new Map()).values(),
  ];

  async function shop() {
    await make('users', (table) => [table.increments(), table.string('email').unique()]);
    await make('products', (table) => table.uuid('id').primary());
    await make('orders', (table) => [
      table.increments(),
      refer(table, 'user_id', 'users.id').notNullable(),
      table.integer('total'),
    ]);
    await make('items', (table) => {
      refer(table, 'order_id', 'orders.id').notNullable();
      table.uuid('product_id').notNullable().references('products.id');
      table.primary(['order_id', 'product_id']);
    });
  }
  const plan = {
    items: { schema: line, per: { parent: 'orders', min: 1, max: 4 } },
    orders: { schema: order, per: { parent: 'users', min: 2, max: 3 } },
    products: { schema: product, count: 12 },
    users: { schema: user, count: 30 },
  };

  it('follows foreign keys to the rows that are there, as far as the schema allows', async () => {
    await shop();
    expect((await failure(seedSql(place.db, 'orders', order, 1))).message).toContain('there are no records there');
    await seedSql(place.db, 'users', user, 10);
    await seedSql(place.db, 'orders', order.keys({ userId: int.max(3).required() }), 100);
    expect(new Set((await rows('orders')).map((row) => row.user_id))).toEqual(new Set([1, 2, 3]));
    expect((await failure(seedSql(place.db, 'orders', order.keys({ userId: string.guid() }), 1))).message).toContain(
      'accepts none of the 10',
    );
  });

  it('follows references where there is no foreign key, with some nulls where allowed', async () => {
    await shop();
    await make('notes', (table) => [table.increments(), table.string('author')]);
    await seedSql(place.db, 'users', user, 3);
    await seedSql(place.db, 'notes', { author: string.allow(null) }, 200, { references: { author: 'users.email' } });
    expect(new Set((await rows('notes')).map((row) => row.author))).toEqual(
      new Set([null, ...(await rows('users')).map((row) => row.email)]),
    );
  });

  it('orders a plan, and gives each new parent its children', async () => {
    await shop();
    await place.db('users').insert({ email: 'old@example.com' });
    const { inserted } = await seedTables(place.db, plan, { seed: 1 });
    expect(await counts('users', 'products', 'orders', 'items')).toEqual([31, 12, inserted.orders, inserted.items]);
    const [orders, items] = [sizesBy(await rows('orders'), 'user_id'), sizesBy(await place.db('items'), 'order_id')];
    expect([orders.length, new Set(orders), items.length, new Set(items)]).toEqual([
      30,
      new Set([2, 3]),
      inserted.orders,
      new Set([1, 2, 3, 4]),
    ]);
  });

  it('gives stored parents children when the plan has no others', async () => {
    await shop();
    await seedSql(place.db, 'users', user, 5);
    await seedTables(place.db, { orders: { schema: order, per: { parent: 'users', min: 2, max: 2 } } });
    expect(sizesBy(await rows('orders'), 'user_id')).toEqual([2, 2, 2, 2, 2]);
  });

  it('fills a join table with every pair, and undoes the whole plan past that', async () => {
    await shop();
    const pairs = (count) => ({
      users: { schema: user, count: 1 },
      orders: { schema: order, count: 5 },
      products: { schema: product, count: 4 },
      items: { schema: line, count },
    });
    expect((await failure(seedTables(place.db, pairs(21)))).message).toContain('only 20 different values');
    expect(await counts('users', 'orders')).toEqual([0, 0]);
    await seedTables(place.db, pairs(20));
    expect(await counts('items')).toEqual([20]);
  });

  it('truncates, returns and cleans up a plan, children first', async () => {
    await shop();
    await seedTables(place.db, plan, { seed: 1 });
    const { inserted } = await seedTables(place.db, plan, { seed: 2, truncate: true });
    const { records, cleanup } = await seedTables(place.db, plan, { seed: 2, returning: true });
    expect(records.orders[0].userId).toBe(records.users[0].id);
    await cleanup();
    expect(await counts('users', 'products', 'orders', 'items')).toEqual([30, 12, inserted.orders, inserted.items]);
  });

  it('writes a plan in shards that need nothing of each other', async () => {
    await shop();
    const two = { users: plan.users, orders: plan.orders };
    await seedTables(place.db, two, { seed: 1 });
    const whole = [await rows('users'), await rows('orders')];
    for (const table of ['orders', 'users']) await place.db(table).del();
    for (const index of [2, 3, 1]) await seedTables(place.db, two, { seed: 1, shard: { index, of: 3 } });
    expect([await rows('users'), await rows('orders')]).toEqual(whole);
    for (const index of [2, 1]) await seedTables(place.db, plan, { seed: 2, shard: { index, of: 2 } });
    expect(await counts('users', 'products')).toEqual([60, 12]);
  });

  it('makes trees of a table that refers to itself', async () => {
    await make('staff', (table) => [table.increments(), refer(table, 'boss_id', 'staff.id')]);
    const { records, cleanup } = await seedSql(place.db, 'staff', { id: int, bossId: int.allow(null) }, 400, {
      returning: true,
    });
    const all = await rows('staff');
    expect(all.map((row) => row.boss_id)).toEqual(records.map((one) => one.bossId));
    expect(all.filter((row) => row.boss_id >= row.id)).toEqual([]);
    expect(all.filter((row) => row.boss_id !== null).length).toBeGreaterThan(300);
    await cleanup();
    expect(await counts('staff')).toEqual([0]);
  });

  it('lets the first rows be their own parents where one is required', async () => {
    await make('nodes', (table) => [
      table.uuid('id').primary(),
      table.uuid('root').notNullable().references('nodes.id'),
    ]);
    await seedSql(place.db, 'nodes', { id: string.guid(), root: string.guid() }, 5);
    expect(await counts('nodes')).toEqual([5]);
  });

  it('breaks a cycle at its nullable key, and refuses one that has none', async () => {
    await make('teams', (table) => [table.increments(), table.integer('captain_id').unsigned().unique()]);
    await make('players', (table) => [table.increments(), refer(table, 'team_id', 'teams.id').notNullable()]);
    const teams = { schema: { captainId: int.required() }, count: 4, references: { captainId: 'players.id' } };
    const { cleanup } = await seedTables(
      place.db,
      { players: { schema: { teamId: int }, count: 9 }, teams },
      { returning: true },
    );
    expect(await place.db('teams').join('players', 'players.id', 'captain_id')).toHaveLength(4);
    await cleanup();

    await make('eggs', (table) => [table.increments(), table.integer('hen').notNullable()]);
    await make('hens', (table) => [table.increments(), table.integer('egg').notNullable()]);
    const stuck = {
      eggs: { schema: { hen: int }, count: 1, references: { hen: 'hens.id' } },
      hens: { schema: { egg: int }, count: 1, references: { egg: 'eggs.id' } },
    };
    expect((await failure(seedTables(place.db, stuck))).message).toMatch(
      /eggs.hen → hens, hens.egg → eggs.*Nothing was written/,
    );
  });

  it('keeps the columns of a composite key together', async () => {
    await make('seats', (table) => [table.integer('x'), table.integer('y'), table.primary(['x', 'y'])]);
    await make('tickets', (table) => [
      table.integer('x'),
      table.integer('y'),
      table.foreign(['x', 'y']).references(['x', 'y']).inTable('seats'),
      table.unique(['x', 'y']),
    ]);
    const schema = { x: int.required(), y: int.required() };
    await seedTables(place.db, { seats: { schema, count: 20 }, tickets: { schema, count: 20 } });
    expect(await counts('tickets')).toEqual([20]);
  });

  it('creates the tables of a plan with their foreign keys', async () => {
    const references = { userId: 'users.id', productId: 'products.id' };
    await seedTables(
      place.db,
      { sales: { schema: order.concat(line), count: 9, references }, users: plan.users, products: plan.products },
      { createTable: true },
    );
    await expect(place.db('users').del()).rejects.toThrow(/foreign key/i);
  });

  it.each(['CASCADE', 'SET NULL'])('does not let truncate change another table through %s', async (action) => {
    await make('teams', (table) => [table.increments(), table.integer('size')]);
    await make('players', (table) => [table.increments(), refer(table, 'team_id', 'teams.id').onDelete(action)]);
    const teams = { schema: { size: int }, count: 2 };
    await seedTables(place.db, { teams, players: { schema: { teamId: int.required() }, count: 3 } });
    const before = await rows('players');
    await expect(seedTables(place.db, { teams }, { truncate: true })).rejects.toThrow('rows of "players" refer to it');
    expect(await rows('players')).toEqual(before);
    await seedTables(place.db, { teams, players: { schema: {}, count: 0 } }, { truncate: true });
    expect(await counts('teams', 'players')).toEqual([2, 0]);
  });

  it('stores an ISO string in a time column, and a Unix time in seconds', async () => {
    await make('events', (table) => [table.increments(), table.datetime('starts'), table.integer('seen')]);
    const overrides = { starts: '2024-08-30T20:29:36.000Z', seen: 1_700_000_000 };
    const schema = { starts: Joi.string().isoDate(), seen: Joi.date().timestamp('unix') };
    await seedTables(place.db, { events: { schema, count: 1, overrides } });
    const [{ starts, seen }] = await rows('events');
    expect({ starts: new Date(starts).toISOString(), seen }).toEqual(overrides);
  });

  it('follows a reference that is inside a JSON column', async () => {
    const carts = {
      schema: { lines: Joi.array().items(line).min(1).required() },
      count: 9,
      references: { 'lines.productId': 'products.id' },
    };
    await seedTables(place.db, { carts, products: plan.products }, { createTable: true });
    const ids = await place.db('products').pluck('id');
    const lines = (await place.db('carts').pluck('lines')).flatMap((json) =>
      typeof json === 'string' ? JSON.parse(json) : json,
    );
    expect(lines.length).toBeGreaterThan(8);
    expect(ids).toEqual(expect.arrayContaining(lines.map(({ productId }) => productId)));
  });

  it.each([
    [{ users: user }, 'must be { schema, count }'],
    [{ users: { schema: user } }, 'either count or per'],
    [{ users: { schema: user, cuont: 1 } }, 'did you mean "count"'],
    [{ users: { schema: user, per: { parent: 'products', min: 2, max: 1 } } }, 'min no more than max'],
    [{ users: { schema: user, per: { parent: 'products', min: 1, max: 1 } } }, 'no key refers to it'],
  ])('refuses a bad plan: %#', async (bad, message) => {
    await shop();
    await expect(seedTables(place.db, bad)).rejects.toThrow(message);
  });
});
