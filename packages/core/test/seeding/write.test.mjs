import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { column, distinct, failure, memory, rowsOf } from './memory.mjs';
import { between, date, entry, id, text } from './schemas.mjs';

const blog = (users = {}) => memory({ users, posts: { links: { user_id: 'users' } } });
const writes = (db) => db.log.filter((line) => line.startsWith('write')).map((line) => Number(line.split(' ')[2]));
const failsAfter = (count) => () => {
  if (count-- === 0) throw new Error('disk full at postgres://app:hunter2@db/x');
};

describe('batches', () => {
  it('have their size, and are reported', async () => {
    const [db, progress] = [blog(), []];
    await db.seed({ users: entry(7) }, { batchSize: 3, onProgress: (one) => progress.push(one) });
    expect(writes(db)).toEqual([3, 3, 1]);
    expect(progress).toEqual([3, 6, 7].map((inserted) => ({ name: 'users', inserted, total: 7 })));
  });

  it('do not change the records', async () => {
    const [a, b] = [blog(), blog()];
    await a.seed({ users: entry(9, { name: text }) }, { batchSize: 2 });
    await b.seed({ users: entry(9, { name: text }) });
    expect(a.rows('users')).toEqual(b.rows('users'));
  });

  it.each([['x'.repeat(3e6)], [{ inner: [Buffer.alloc(3e6)] }]])(
    'end early when they are heavy: case %#',
    async (body) => {
      const db = blog();
      await db.seed({ users: entry(5, { body: Joi.any() }, { overrides: { body: () => body } }) });
      expect(writes(db)).toEqual([3, 2]);
    },
  );

  it('start small where the table may refuse', async () => {
    const db = blog({ checks: { rule: { all: [] }, mayRefuse: true } });
    await db.seed({ users: entry(50) });
    expect(writes(db)).toEqual([16, 34]);
  });

  it('stop at an abort, with a true count', async () => {
    const [db, controller] = [blog(), new AbortController()];
    const error = await failure(
      db.seed({ users: entry(50) }, { batchSize: 5, signal: controller.signal, onProgress: () => controller.abort() }),
    );
    expect(error).toMatchObject({ name: 'AbortError', inserted: db.rows('users').length });
    expect(error.inserted).toBeLessThanOrEqual(10);
  });
});

describe('collisions', () => {
  const stored = rowsOf(30, (i) => ({ n: i + 1 }));

  it.each([[true], [false]])('with stored rows are redrawn, to the last free value: case %#', async (looksFirst) => {
    const db = Object.assign(blog({ unique: ['n'], rows: stored }), { looksFirst });
    await db.seed({ users: entry(10, { n: between(1, 40) }) });
    expect(distinct(db.rows('users'), 'n')).toBe(40);
    expect(db.times('collision') === 0).toBe(looksFirst);
  });

  it('end with the rule’s name once no value is left', async () => {
    const db = blog({ unique: ['n'], rows: stored });
    const error = await failure(db.seed({ users: entry(5, { n: between(1, 33) }) }));
    expect(error).toMatchObject({ rule: 'n', inserted: 3 });
    expect(error.message).toContain('the unique constraint "n" has too few values left');
  });

  it('that the engine cannot count end too', async () => {
    const db = Object.assign(blog({ unique: ['n'], rows: stored }), { looksFirst: true });
    await expect(db.seed({ users: entry(1, { n: id }, { beforeInsert: () => ({ n: 1 }) }) })).rejects.toThrow(
      'has no values left',
    );
  });

  it('under a partial rule are avoided only where the values suffice', async () => {
    const db = blog({ unique: ['n?'] });
    await db.seed({ users: entry(20, { n: between(1, 20) }) });
    expect(distinct(db.rows('users'), 'n')).toBe(20);
    expect((await db.seed({ users: entry(30, { n: between(1, 20) }) })).inserted).toEqual({ users: 30 });
  });
});

describe('shards', () => {
  async function inShards(make, plan, of = 3) {
    const all = rowsOf(of, make);
    for (const [i, db] of all.entries()) await db.seed(plan, { shard: { index: i + 1, of } });
    return all;
  }

  it('write together what one call does', async () => {
    const plan = {
      users: entry(10, { name: text }),
      posts: entry({ parent: 'users', min: 0, max: 4 }, { title: text }),
    };
    const [whole, parts] = [blog(), await inShards(() => blog(), plan)];
    await whole.seed(plan);
    expect(parts.flatMap((db) => column(db.rows('users'), 'name'))).toEqual(column(whole.rows('users'), 'name'));
    expect(parts.flatMap((db) => column(db.rows('posts'), 'title'))).toEqual(column(whole.rows('posts'), 'title'));
  });

  it('share out stored parents under per', async () => {
    const parts = await inShards(() => blog({ rows: rowsOf(7) }), {
      posts: entry({ parent: 'users', min: 1, max: 1 }),
    });
    expect(parts.map((db) => column(db.rows('posts'), 'user_id'))).toEqual([
      [1, 2],
      [3, 4],
      [5, 6, 7],
    ]);
  });

  it('never redraw to the same spare values, though they cannot see each other', async () => {
    const make = () => blog({ unique: ['n'], limits: { n: { fits: (n) => n % 2 === 0 } } });
    const parts = await inShards(make, { users: entry(60, { n: between(1, 100_000) }) });
    expect(
      distinct(
        parts.flatMap((db) => db.rows('users')),
        'n',
      ),
    ).toBe(60);
  });

  it('refer only to the parents that they wrote themselves', async () => {
    const db = blog({ rows: rowsOf(50) });
    await db.seed({ users: entry(4), posts: entry(40) }, { shard: { index: 2, of: 2 } });
    expect(new Set(column(db.rows('posts'), 'user_id'))).toEqual(new Set([51, 52]));
  });
});

describe('a rule that cannot be read', () => {
  const limits = { a: { type: 'string' }, b: { type: 'string' }, n: { type: 'number' }, at: { type: 'date' } };
  const keys = { a: text, b: text.allow(null), n: id, at: date };
  const guarded = (holds, said) => blog({ limits, refuses: (row) => !holds(row) && said });

  it.each([
    ['passes now and then', ({ n }) => n % 2 === 0, { keys: ['n'] }],
    ['wants a value that it mentions', ({ a }) => a === 'open', { keys: ['a'], mentions: ['open'] }],
    ['wants a prefix', ({ a }) => /^SKU-./.test(a), { keys: ['a'], mentions: ['SKU-'] }],
    ['wants a length', ({ a }) => a.length === 77, { keys: ['a'], mentions: [77] }],
    ['wants a number beyond one that it mentions', ({ n }) => n < -5000, { keys: ['n'], mentions: [-5000] }],
    ['wants a large number', ({ n }) => n > 1e7, { keys: ['n'] }],
    ['wants a version', ({ a }) => /^\d\.\d\.\d+$/.test(a), { keys: ['a'] }],
    ['wants two keys alike', ({ a, b }) => a === b, { keys: ['a', 'b'] }],
    ['wants a null', ({ a, b }) => b === null && a === 'x', { keys: ['a', 'b'], mentions: ['x'] }],
    ['wants the future', ({ at }) => at > Date.now() + 4e10, { keys: ['at'] }],
    ['wants the distant past', ({ at }) => at < Date.UTC(2001, 0), { keys: ['at'] }],
    ['wants this week', ({ at }) => at > Date.now() && at < Date.now() + 6e8, { keys: ['at'], readsClock: true }],
    ['names no keys', ({ a }) => a === 'open', { mentions: ['open'] }],
  ])('is met where it %s', async (_, holds, said) => {
    expect((await guarded(holds, said).seed({ users: entry(12, keys) })).inserted).toEqual({ users: 12 });
  });

  it('is given up on, with an example that shows no secret', async () => {
    const db = blog({ refuses: () => ({ keys: ['n', 'password'] }) });
    const error = await failure(db.seed({ users: entry(20, { n: between(4, 4), password: text }) }));
    expect(error.message).toMatch(
      /the rule refused \d+ tries, such as \{ n: 4, password: \*\*\* \}\. Give values that it accepts: \{ overrides: \{ n: …, password: … \} \}/,
    );
    expect(error).toMatchObject({ rule: 'rule', cause: { message: 'refused' } });
    expect(db.times('refusal')).toBeLessThan(600);
  });

  it('is not retried where only an override is at fault', async () => {
    const db = guarded(() => false, { keys: ['n'] });
    await expect(db.seed({ users: entry(1, keys, { overrides: { n: 3 } }) })).rejects.toThrow(
      'the rule refused { n: 3 }. Change that override',
    );
    expect(db.times('refusal')).toBe(1);
  });

  it('gets other unique values, where those may be at fault', async () => {
    const db = blog({ unique: ['n'], refuses: ({ n }) => n % 2 && { keys: ['n'] } });
    expect((await db.seed({ users: entry(20, { n: between(1, 1000) }) })).inserted).toEqual({ users: 20 });
  });
});

describe('beforeInsert', () => {
  const through = async (beforeInsert, db = blog()) => {
    await db.seed({ users: entry(10, { password: text }, { beforeInsert }) });
    return db.rows('users');
  };

  it.each([
    ['an object', async (_, { index }) => ({ hash: index })],
    ['a map', (_, { index }) => new Map([['hash', index]])],
    ['an instance', (_, { index }) => Object.assign(new (class User {})(), { hash: index })],
    ['nothing', (user, { index }) => void (delete user.password && Object.assign(user, { hash: index }))],
  ])('may give %s', async (_, hook) => {
    expect(await through(hook)).toEqual(rowsOf(10, (i) => ({ id: i + 1, hash: i })));
  });

  it.each([
    [() => 5, 'a value of type number'],
    [() => [{}], 'a value of type array'],
    [() => new Map([[1, 2]]), 'an instance of Map'],
    [
      () =>
        Object.assign(
          new (class Doc {
            toJSON() {}
          })(),
          { _doc: {} },
        ),
      'an instance of Doc, whose own keys are not its data',
    ],
    [() => Promise.reject(new Error('no salt')), 'no salt'],
    [() => ({ password: null }), 'after beforeInsert, password does not fit'],
  ])('fails the call with the reason: case %#', async (hook, message) => {
    await expect(through(hook, blog({ limits: { password: { required: true } } }))).rejects.toThrow(message);
  });
});

describe('totals', () => {
  const shop = (orders) =>
    memory({ users: {}, orders: { links: { user_id: 'users' }, ...orders }, lines: { links: { order_id: 'orders' } } });
  const per = (parent, min, max = min) => ({ parent, min, max });
  const plan = (total, price = 0.1, more = {}) => ({
    users: entry(2, { spent: Joi.number() }, { totals: { spent: { sum: 'orders.total' } } }),
    orders: entry(
      per('users', 2),
      { total, ...more },
      { totals: { total: { sum: 'lines.price' }, size: { count: 'lines' } } },
    ),
    lines: entry(per('orders', 3), { price: Joi.any() }, { overrides: { price } }),
  });

  it('are exact, and summed in turn from the children up', async () => {
    const db = shop();
    await db.seed(plan(Joi.number()));
    expect(db.rows('orders')).toMatchObject(rowsOf(4, () => ({ total: 0.3, size: 3 })));
    expect(column(db.rows('users'), 'spent')).toEqual([0.6, 0.6]);
  });

  it.each([
    ['-0.05', '-0.15'],
    [1e-7, '0.0000003'],
    ['33333333333333333.5', '100000000000000000.5'],
    [10n, '30'],
    [null, '0'],
  ])('sum %s to a text', async (price, total) => {
    const db = shop();
    await db.seed({ ...plan(text, price), users: entry(1) });
    expect(db.rows('orders')[0].total).toBe(total);
  });

  it.each([
    [plan(Joi.number().min(1)), {}, 'total comes to 0.3, which its schema does not accept'],
    [
      plan(Joi.number().min(0)),
      { limits: { total: { fits: (total) => total !== 0.3 } } },
      'which its column cannot hold',
    ],
    [
      plan(Joi.number().min(Joi.ref('least')), 0.1, { least: between(1, 1) }),
      {},
      'with its totals a record is not valid',
    ],
    [plan(Joi.number().required()), { unique: ['total'] }, 'the totals break the unique constraint "total"'],
    [plan(Joi.number(), 'free'), {}, 'totals cannot sum "lines.price"'],
    [
      { users: entry(1, { n: id }, { totals: { n: { count: 'orders' } } }) },
      {},
      'neither a list of the record nor a table of the plan',
    ],
    [
      { ...plan(Joi.number()), users: entry(1, { n: id }, { totals: { n: { count: 'lines' } } }) },
      {},
      'no key there refers to "users"',
    ],
    [
      { users: entry(1, { n: id }, { totals: { n: { count: 'orders' } }, overrides: { n: 1 } }) },
      {},
      'in both totals and overrides',
    ],
  ])('are refused where they cannot be kept: case %#', async (tables, orders, message) => {
    await expect(shop(orders).seed(tables)).rejects.toThrow(message);
  });

  it('go by the key that is named, where several refer to the parent', async () => {
    const db = memory({ users: {}, mails: { links: { from_id: 'users', to_id: 'users' } } });
    const mails = entry({ ...per('users', 0), max: 0, key: 'to_id' });
    const counted = (key) => ({
      users: entry(3, { n: id }, { totals: { n: { count: 'mails', key } } }),
      mails: { ...mails, per: { ...per('users', 4), key: 'to_id' } },
    });
    await expect(db.seed(counted())).rejects.toThrow('Choose one with key: from_id, to_id');
    await db.seed(counted('to_id'));
    expect(column(db.rows('users'), 'n')).toEqual([4, 4, 4]);
  });

  it('of a record’s own list need no second write', async () => {
    const db = blog();
    const items = Joi.array()
      .items({ price: Joi.valid(0.1).required() })
      .length(3)
      .required();
    await db.seed({
      users: entry(
        1,
        { items, total: Joi.number(), n: id },
        { totals: { total: { sum: 'items.price' }, n: { count: 'items' } } },
      ),
    });
    expect(db.rows('users')[0]).toMatchObject({ total: 0.3, n: 3 });
    await expect(
      db.seed({ users: entry(1, { items, n: id }, { totals: { n: { sum: 'items.cost' } } }) }),
    ).rejects.toThrow('has no such key');
  });
});

describe('truncate', () => {
  const filled = () => memory({ a: { rows: rowsOf(2) }, b: { rows: rowsOf(3) } });
  const plan = { a: entry(1, {}, { truncate: true }), b: entry(1) };

  it('empties the tables that ask for it, and says so before and after', async () => {
    const [db, told] = [filled(), []];
    const { deleted } = await db.seed(plan, { beforeTruncate: (counts) => told.push(counts) });
    expect(told).toEqual([{ a: 2 }]);
    expect(deleted).toEqual({ a: 2 });
    expect(db.rows('b')).toHaveLength(4);
  });

  it.each([[() => Promise.reject(new Error('no'))], [(controller) => controller.abort()]])(
    'deletes nothing if the hook objects: case %#',
    async (object) => {
      const [db, controller] = [filled(), new AbortController()];
      await expect(
        db.seed(plan, { signal: controller.signal, beforeTruncate: () => object(controller) }),
      ).rejects.toThrow('Nothing was written. Seed');
      expect(db.rows('a')).toHaveLength(2);
    },
  );
});

describe('cleanup', () => {
  it('deletes the call’s records, once, and no others', async () => {
    const db = blog({ rows: rowsOf(2) });
    const { cleanup } = await db.seed({ users: entry(3), posts: entry(5) }, { returning: true });
    await Promise.all([cleanup(), cleanup()]);
    db.tables.users.add({ id: 3 });
    await cleanup();
    expect(column(db.rows('users'), 'id')).toEqual([1, 2, 3]);
    expect(db.rows('posts')).toEqual([]);
  });

  it('leaves the tables that were emptied since', async () => {
    const db = blog();
    const { cleanup, seeding } = await db.seed({ users: entry(3), posts: entry(5) }, { returning: true });
    seeding.forget(({ id: table }) => table === 'users');
    await cleanup();
    expect(db.rows('users')).toHaveLength(3);
    expect(db.rows('posts')).toEqual([]);
  });
});

describe('a failure', () => {
  it('says where, what was written and deleted, and the seed', async () => {
    const db = memory({ users: { rows: rowsOf(1) }, posts: { refuses: failsAfter(2) } });
    const error = await failure(db.seed({ users: entry(3), posts: entry(5) }, { truncate: true, returning: true }));
    expect(error.message).toBe(
      'Seeding "posts" failed at record 2: disk full at postgres://app:***@db/x. 5 records were written (users: 3, posts: 2). 1 record was deleted by truncate (users: 1), for good. Seed: 1.',
    );
    await error.cleanup();
    expect(db.rows('users')).toEqual([]);
  });

  it.each([
    [{}, { undone: true }, '3 records were written (users: 2, posts: 1) and then rolled back. Seed', 0],
    [{}, { undone: true, truncateStays: true }, 'rolled back. 4 records were deleted by truncate, for good', 0],
    [{}, { undone: false, doubt: 'It is not known.' }, 'lost. It is not known. Seed', 3],
    [
      { ignoresRollback: true },
      { undone: true },
      '2 records were written and could not be rolled back, as the storage engine has no transactions. The rest were rolled back. 4 records',
      2,
    ],
  ])('follows how the transaction ended: case %#', async (users, ending, message, inserted) => {
    const { seeding } = await blog({ rows: rowsOf(4), ...users }).seed(
      { users: entry(2), posts: entry(1) },
      { truncate: true },
    );
    seeding.steps.current = 'users';
    const error = seeding.explain(new Error('lost'), ending, () => {});
    expect(error.message).toContain(message);
    expect(error.inserted).toBe(inserted);
    expect(seeding.isIrreversible).toBe(users.ignoresRollback === true);
  });
});

describe('rows that a trigger makes', () => {
  const triggers = { events: ['insert'], writesTo: ['posts'], reads: [] };
  const welcomed = () => blog({ triggers, afterInsert: ({ id: user_id }, db) => db.tables.posts.add({ user_id }) });

  it('count towards a table without a schema, and are cleaned up', async () => {
    const db = welcomed();
    const { inserted, cleanup } = await db.seed({ posts: { count: 5 }, users: entry(3) }, { returning: true });
    expect(inserted).toEqual({ posts: 5, users: 3 });
    expect(db.rows('posts')).toHaveLength(5);
    await cleanup();
    expect(db.rows('posts')).toEqual([]);
  });

  it('do not count towards one whose records have a schema to meet', async () => {
    const db = welcomed();
    await db.seed({ posts: entry(5), users: entry(3) });
    expect(db.rows('posts')).toHaveLength(8);
  });

  it('are taken off again where a trigger deletes them', async () => {
    const db = memory({
      users: {},
      posts: { triggers: { ...triggers, writesTo: [] }, afterInsert: (_, { tables }) => tables.users.rows.pop() },
    });
    expect(await db.fill({ users: entry(5), posts: entry(2) })).toMatchObject({
      inserted: { users: 3 },
      shortfalls: { users: 'a trigger deleted rows again' },
    });
  });
});

describe('where as many tables as possible are to be filled', () => {
  it('one that fails is undone and skipped, with those that require it', async () => {
    const db = memory({ posts: { links: { user_id: 'users' } }, users: { refuses: failsAfter(2) }, tags: {} });
    const { inserted, skipped } = await db.fill({
      posts: entry(3),
      users: entry(3),
      tags: entry(3),
      gone: { count: 1 },
    });
    expect(inserted).toEqual({ posts: 0, users: 0, tags: 3, gone: 0 });
    expect(Object.keys(skipped)).toEqual(['gone', 'users', 'posts']);
    expect(skipped.posts).toBe('it requires "users", which was skipped');
  });

  it('one that the user has said something about is not skipped for being unreadable', async () => {
    await expect(blog().fill({ gone: entry(1) })).rejects.toThrow('Seeding "gone" failed: there is no such table');
  });

  it('one that fails after others have used it has the call start again', async () => {
    const db = memory({
      a: { links: { b_id: 'b?' }, refuses: ({ b_id }) => b_id && {} },
      b: { links: { a_id: 'a' } },
      c: {},
    });
    const { skipped } = await db.fill({ a: entry(2, { b_id: id }), b: entry(2), c: entry(2) });
    expect(Object.keys(skipped)).toEqual(['a', 'b']);
    expect(db.rows('c')).toHaveLength(2);
  });

  it.each([
    ['its unique values', { unique: ['n'] }, 3],
    ['the unique values that are left', { unique: ['n'], rows: [{ n: 2 }] }, 2],
    ['its numbering', { keys: { areIdentified: true, capacity: 4, isRandom: () => false } }, 4],
  ])('each gets no more records than %s allow', async (_, users, count) => {
    const result = await blog(users).fill({ users: entry(9, { n: between(1, 3) }) });
    expect(result).toMatchObject({ inserted: { users: count }, shortfalls: { users: 'its keys allow no more' } });
  });

  it('a record that is refused again and again is let go', async () => {
    const db = memory({
      users: { rows: rowsOf(5) },
      posts: { links: { user_id: 'users' }, refuses: ({ user_id }) => user_id === 2 && {} },
    });
    const { inserted, shortfalls } = await db.fill({ posts: entry({ parent: 'users', min: 1, max: 1 }) });
    expect(inserted).toEqual({ posts: 4 });
    expect(shortfalls.posts).toContain('the rule refused 61 tries');
  });
});
