import { seedDatabase, seedSql, seedTables } from '@joinery/seed-sql';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { countOf, DATABASES, failure, useDatabase } from './databases.mjs';

const { number, date, array, object } = Joi.types();
const dated = object.keys({ createdAt: date.required() });
const bare = (count, more) => ({ schema: object.keys({}), count, ...more });

describe.each(DATABASES)('%s', (name) => {
  const place = useDatabase(name);
  const seed = (plan, options) => seedTables(place.db, plan, { seed: 1, ...options });
  const byId = async (table) => new Map((await place.db(table)).map((row) => [row.id, row]));
  const sizes = async (table, column) =>
    (await place.db(table).groupBy(column).count({ size: '*' })).map(({ size }) => Number(size)).sort((a, b) => b - a);

  /** `refers` names the table of each column. A `?` after it lets the column be null. */
  const make = (table, refers = {}, more = () => {}) =>
    place.db.schema.createTable(table, (columns) => {
      columns.increments();
      for (const [column, to] of Object.entries(refers))
        columns
          .integer(column)
          .unsigned()
          .references(`${to.replace('?', '')}.id`)
          [to.endsWith('?') ? 'nullable' : 'notNullable']();
      more(columns);
    });
  const created = (columns) => columns.datetime('created_at');

  describe('a row is no older', () => {
    const olderThanParent = async (table, column, parent) => {
      const parents = await byId(parent);
      return (await place.db(table)).filter(
        (row) => row[column] && row.created_at < parents.get(row[column]).created_at,
      );
    };

    it.each([
      ['a count', { count: 200 }],
      ['per', { per: { parent: 'users', min: 1, max: 4 } }],
      ['an override', { count: 50, overrides: { userId: 7 } }],
      ['an override function', { count: 50, overrides: { userId: ({ index }) => 1 + (index % 40) } }],
    ])('than its parent, under %s', async (_, amount) => {
      await make('users', {}, created);
      await make('orders', { user_id: 'users' }, created);
      await seedSql(place.db, 'users', dated, 40, { seed: 1 });
      await seed({ orders: { schema: dated, ...amount } });
      expect(await olderThanParent('orders', 'user_id', 'users')).toEqual([]);
    });

    it('than its parent in a tree', async () => {
      await make('comments', { parent_id: 'comments?' }, created);
      await seed({ comments: { schema: dated.keys({ parentId: number.allow(null) }), count: 200 } });
      expect(await olderThanParent('comments', 'parent_id', 'comments')).toEqual([]);
      expect(await place.db('comments').whereNotNull('parent_id')).toSatisfy((rows) => rows.length > 120);
    });

    it('unless its schema leaves no room', async () => {
      await make('users', {}, created);
      await make('orders', { user_id: 'users' }, created);
      const schema = object.keys({ createdAt: date.max('2010-01-01') });
      expect((await seed({ users: { schema: dated, count: 5 }, orders: { schema, count: 20 } })).inserted.orders).toBe(
        20,
      );
    });
  });

  describe('a row and its parents share a tenant', () => {
    async function teams() {
      await make('teams');
      await make('users', { team_id: 'teams' });
      await make('boards', { team_id: 'teams' });
    }
    /** How many rows have parents of several teams. */
    async function mixed(table, refers) {
      const parents = await Promise.all(Object.values(refers).map(byId));
      const teamsOf = (row) => Object.keys(refers).map((column, i) => parents[i].get(row[column])?.team_id);
      return (await place.db(table)).filter((row) => new Set([row.team_id, ...teamsOf(row)].filter(Boolean)).size > 1)
        .length;
    }
    const PARENTS = { teams: bare(12), users: bare(30), boards: bare(30) };
    const BOTH = { user_id: 'users', board_id: 'boards' };

    it.each([
      ['a count', { count: 200 }],
      ['an override', { count: 50, overrides: { userId: 3 } }],
      ['a skew', { count: 50, references: { userId: { to: 'users.id', skew: 1 } } }],
    ])('under %s', async (_, amount) => {
      await teams();
      await make('tasks', { team_id: 'teams', ...BOTH });
      await seed({ ...PARENTS, boards: bare(100), tasks: { schema: object.keys({}), ...amount } });
      expect(await mixed('tasks', BOTH)).toBe(0);
    });

    it('under per, and with shards', async () => {
      await teams();
      await make('tasks', BOTH);
      const per = (parent) => ({ schema: object.keys({}), per: { parent, min: 1, max: 3 } });
      const plan = { teams: bare(12), users: per('teams'), boards: per('teams'), tasks: per('boards') };
      for (const index of [2, 1]) await seed(plan, { shard: { index, of: 2 } });
      expect(await mixed('tasks', BOTH)).toBe(0);
      expect(await countOf(place.db, 'tasks')).toBeGreaterThan(20);
    });

    it('through two levels', async () => {
      await teams();
      await make('tasks', { board_id: 'boards' });
      await make('comments', { task_id: 'tasks', user_id: 'users' });
      await seed({ ...PARENTS, tasks: bare(60), comments: bare(200) });
      const joined = place
        .db('comments as c')
        .join('tasks as t', 't.id', 'c.task_id')
        .join('boards as b', 'b.id', 't.board_id')
        .join('users as u', 'u.id', 'c.user_id');
      expect(await joined.whereRaw('u.team_id <> b.team_id').select('c.id')).toEqual([]);
    });

    it('in a join table, until those pairs run out', async () => {
      await teams();
      await make('members', BOTH, (columns) => columns.unique(['user_id', 'board_id']));
      await seed({ ...PARENTS, members: bare(50) });
      expect(await mixed('members', BOTH)).toBe(0);
      await seed({ members: bare(900, { truncate: true }) });
      expect(await countOf(place.db, 'members')).toBe(900);
    });

    it('in a tree', async () => {
      await make('teams');
      await make('users', { team_id: 'teams', boss_id: 'users?' });
      await seed({ teams: bare(6), users: { schema: { bossId: number.allow(null) }, count: 150 } });
      expect(await mixed('users', { boss_id: 'users' })).toBe(0);
      expect(await place.db('users').whereNotNull('boss_id')).toSatisfy((rows) => rows.length > 80);
    });

    it('in a cycle', async () => {
      await make('teams');
      await make('users', { team_id: 'teams' });
      await place.db.schema.alterTable('teams', (columns) =>
        columns.integer('owner_id').unsigned().references('users.id'),
      );
      await seed({ teams: { schema: { ownerId: number }, count: 8 }, users: bare(80) });
      const users = await byId('users');
      expect((await place.db('teams')).filter((team) => users.get(team.owner_id).team_id !== team.id)).toEqual([]);
    });

    it('without a foreign key, by the names in scope', async () => {
      await make('users', {}, (columns) => columns.integer('zone'));
      await make('tasks', { user_id: 'users' }, (columns) => columns.integer('zone'));
      const schema = { zone: number.integer().min(1).max(500) };
      await seed({ users: { schema, count: 20 }, tasks: { schema, count: 100 } }, { scope: ['zone'] });
      const users = await byId('users');
      expect((await place.db('tasks')).filter((task) => users.get(task.user_id).zone !== task.zone)).toEqual([]);
    });

    it('unless scope is empty, and an unknown name is an error', async () => {
      await teams();
      await make('tasks', BOTH);
      const plan = { ...PARENTS, tasks: bare(100) };
      expect((await failure(seed(plan, { scope: ['tem_id'] }))).message).toContain('scope names "tem_id"');
      await seed(plan, { scope: [] });
      expect(await mixed('tasks', BOTH)).toBeGreaterThan(50);
    });

    it('but not a user, nor an account that is one', async () => {
      await make('accounts', {}, (columns) => columns.string('username'));
      await make('posts', { account_id: 'accounts' });
      await make('likes', { account_id: 'accounts', post_id: 'posts' });
      await seed({ accounts: bare(10), posts: bare(30), likes: bare(100) });
      const posts = await byId('posts');
      expect(
        (await place.db('likes')).filter((like) => posts.get(like.post_id).account_id !== like.account_id).length,
      ).toBeGreaterThan(60);
    });
  });

  describe('a shop', () => {
    async function shop() {
      await make('products', {}, (columns) => columns.decimal('unit_price', 8, 2));
      await make('orders', {}, (columns) => [columns.decimal('total', 10, 2), columns.integer('line_count')]);
      await make('lines', { order_id: 'orders', product_id: 'products' }, (columns) => columns.decimal('amount', 8, 2));
    }
    const products = { schema: { unitPrice: number.positive().precision(2) }, count: 50 };
    const lines = { schema: { amount: number }, per: { parent: 'orders', min: 1, max: 9 } };
    const totals = { total: { sum: 'lines.amount' }, lineCount: { count: 'lines' } };

    it('has lines that read their product, and orders that sum their lines', async () => {
      await shop();
      const overrides = { amount: ({ related }) => related.productId.unitPrice * 2 };
      const plan = {
        products,
        orders: { schema: { total: number.positive() }, count: 30, totals },
        lines: { ...lines, overrides },
      };
      const { records } = await seed(plan, { returning: true });
      const [prices, stored] = [await byId('products'), await place.db('lines')];
      for (const line of stored) expect(Number(line.amount)).toBe(prices.get(line.product_id).unit_price * 2);
      for (const order of await place.db('orders')) {
        const own = stored.filter((line) => line.order_id === order.id);
        expect(order.line_count).toBe(own.length);
        expect(Number(order.total)).toBeCloseTo(
          own.reduce((sum, line) => sum + Number(line.amount), 0),
          6,
        );
        expect(records.orders.find(({ id }) => id === order.id).total).toBe(Number(order.total));
      }
    });

    it.each([
      [{ total: number.max(1) }, totals, 'which its schema does not accept'],
      [{ total: number, lineCount: number.greater(Joi.ref('total')) }, totals, 'is not valid'],
      [{ total: number }, { total: { sum: 'line.amount' } }, 'nor a table of the plan'],
      [{ total: number }, { total: { sum: 'lines.amont' } }, 'has no such key'],
      [{ total: number }, { total: { count: 'products' } }, 'no key there refers to "orders"'],
    ])('refuses totals that cannot hold (%#)', async (schema, given, message) => {
      await shop();
      const error = await failure(seed({ products, orders: { schema, count: 5, totals: given }, lines }));
      expect(error.message).toContain(message);
      expect(await countOf(place.db, 'orders')).toBe(0);
    });

    it('sums a list of the record itself', async () => {
      await make('orders', {}, (columns) => [columns.integer('total'), columns.json('lines')]);
      const schema = { total: number.integer(), lines: array.items({ points: number.integer() }) };
      const { records } = await seedSql(place.db, 'orders', schema, 20, {
        totals: { total: { sum: 'lines.points' } },
        returning: true,
      });
      for (const order of records) expect(order.total).toBe(order.lines.reduce((sum, { points }) => sum + points, 0));
    });

    it('has best sellers and mostly short orders under a skew', async () => {
      await shop();
      const references = { productId: { to: 'products.id', skew: 1.2 } };
      await seed({ products, orders: bare(200), lines: { ...lines, references, per: { ...lines.per, skew: 1.5 } } });
      const [byProduct, byOrder] = [await sizes('lines', 'product_id'), await sizes('lines', 'order_id')];
      expect(byProduct[0]).toBeGreaterThan(byProduct[20] * 10);
      expect([byOrder[0] > 6, byOrder[100] <= 2]).toEqual([true, true]);
    });

    it('refuses a skew that could have no effect', async () => {
      await shop();
      const references = { orderId: { to: 'orders.id', skew: 1 } };
      expect((await failure(seed({ orders: bare(2), products, lines: { ...lines, references } }))).message).toContain(
        'Give the skew to per',
      );
    });
  });

  it('gives a whole database few lookups and many children, unless there is a count', async () => {
    await make('statuses');
    await make('users', { status_id: 'statuses' });
    await make('profiles', { user_id: 'users' }, (columns) => columns.unique('user_id'));
    await make('posts', { user_id: 'users' });
    expect((await seedDatabase(place.db, { seed: 1 })).inserted).toEqual({
      statuses: 12,
      users: 50,
      profiles: 50,
      posts: 150,
    });
    expect((await sizes('posts', 'user_id'))[0]).toBeGreaterThan(8);
    expect(Object.values((await seedDatabase(place.db, { count: 5, truncate: true })).inserted)).toEqual([5, 5, 5, 5]);
  });
});
