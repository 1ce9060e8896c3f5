import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { column, failure, memory, rowsOf } from './memory.mjs';
import { between, entry, id, idOrNull, text } from './schemas.mjs';

const shop = () =>
  memory({
    users: { unique: ['email'] },
    orders: { links: { user_id: 'users' } },
    lines: { links: { order_id: 'orders' } },
  });
const writeOrder = (db) => [
  ...new Set(db.log.filter((line) => line.startsWith('write')).map((line) => line.split(' ')[1])),
];

describe('a call', () => {
  it.each([
    [{ users: Joi.object() }, {}, 'must be { schema, count }'],
    [{ users: null }, {}, 'must be { schema, count }'],
    [{ users: { schema: Joi.object() } }, {}, 'needs either count or per'],
    [{ users: entry(1, {}, { per: { parent: 'a', min: 1, max: 1 } }) }, {}, 'needs either count or per'],
    [{ users: entry({ parent: 'a', min: 2, max: 1 }) }, {}, 'with min no more than max'],
    [{ users: entry({ min: 1, max: 1 }) }, {}, '{ parent, min, max }'],
    [{ users: { schema: Joi.string(), count: 1 } }, {}, 'must describe an object, but it is of type string'],
    [{ users: { schema: Joi.function(), count: 1 } }, {}, 'must describe an object'],
    [{ users: entry(1, {}, { references: { a: 'users' } }) }, {}, 'a table and a column'],
    [{ users: entry(1, {}, { references: { a: { skew: 1 } } }) }, {}, '{ to, skew }'],
    [{ users: entry(1, {}, { references: { a: { to: 'a.b', skew: 11 } } }) }, {}, 'from 0 to 10'],
    [{ users: entry(1, {}, { references: { a: { to: 'a.b', skew: -1 } } }) }, {}, 'from 0 to 10'],
    [{ users: entry(1, {}, { totals: { a: { sum: 'b.c', count: 'b' } } }) }, {}, "{ sum: 'lines.amount' } or"],
    [{ users: entry(1, {}, { totals: { a: {} } }) }, {}, "{ sum: 'lines.amount' } or"],
    [{ users: entry(1) }, { shard: { index: 3, of: 2 } }, 'with index from 1 to of'],
    [{ users: entry(1) }, { shard: { index: 0, of: 2 } }, 'with index from 1 to of'],
    [{ users: entry(1) }, { shard: { index: 1, of: 2 }, truncate: true }, 'truncate cannot be combined with shard'],
    [{ users: entry(1) }, { signal: {} }, 'an AbortSignal'],
    [{ users: entry(1) }, { scope: ['team_id', ''] }, 'a list of columns'],
    [{ users: entry(1) }, { overrides: {} }, 'overrides'],
  ])('is refused before the database is asked: case %#', async (plan, options, message) => {
    const db = shop();
    await expect(db.seed(plan, options)).rejects.toThrow(message);
    expect(db.log).toEqual([]);
  });

  it('gives tables with alike keys different values', async () => {
    const db = memory({ a: {}, b: {} });
    await db.seed({ a: entry(5, { name: text }), b: entry(5, { name: text }) });
    expect(db.rows('a')).not.toEqual(db.rows('b'));
  });
});

describe('the order of tables', () => {
  it('has parents first, and the result in the order of the call', async () => {
    const db = shop();
    const { inserted } = await db.seed({ lines: entry(9), orders: entry(5), users: entry(2) });
    expect(writeOrder(db)).toEqual(['users', 'orders', 'lines']);
    expect(Object.entries(inserted)).toEqual([
      ['lines', 9],
      ['orders', 5],
      ['users', 2],
    ]);
  });

  it('has a table after the one whose trigger writes to it, and before one whose trigger reads it', async () => {
    const db = memory({
      log: {},
      users: { triggers: { events: [], writesTo: ['log', 'users'], reads: ['settings'] } },
      settings: {},
    });
    await db.seed({ log: entry(1), users: entry(1), settings: entry(1) });
    expect(writeOrder(db)).toEqual(['settings', 'users', 'log']);
  });

  it('waits for a table that holds a part of the parents', async () => {
    const db = memory({
      posts: { links: { user_id: 'users' } },
      users: { rows: [{}] },
      admins: { overlaps: ['users'] },
    });
    await db.seed({ posts: entry(1), admins: entry(1) });
    expect(writeOrder(db)).toEqual(['admins', 'posts']);
  });

  it('breaks a cycle inside it, and not at a table that only hangs from it', async () => {
    const db = memory({ notes: { links: { a_id: 'a?' } }, b: { links: { a_id: 'a' } }, a: { links: { b_id: 'b?' } } });
    const { plans } = await db.seed({ notes: entry(2, { a_id: id }), b: entry(2), a: entry(2, { b_id: id }) });
    expect(plans.map(({ job, later }) => [job.name, later.length])).toEqual([
      ['a', 1],
      ['notes', 0],
      ['b', 0],
    ]);
  });

  it('prefers an empty key to a lifted constraint', async () => {
    const db = memory({ a: { links: { b_id: { table: 'b', liftable: true } } }, b: { links: { a_id: 'a?' } } });
    await db.seed({ a: entry(2, { b_id: id }), b: entry(2, { a_id: id }) });
    expect(writeOrder(db)).toEqual(['b', 'a']);
  });

  it('names the keys of a cycle that cannot be broken', async () => {
    const db = memory({ c: { links: { a_id: 'a' } }, a: { links: { b_id: 'b' } }, b: { links: { a_id: 'a' } } });
    const error = await failure(db.seed({ c: entry(1), a: entry(1), b: entry(1) }));
    expect(error.message).toContain('written first: a.b_id → b, b.a_id → a. Let');
    expect(error.table).toBe('a');
  });
});

describe('a plan', () => {
  const plan = (count) => ({
    users: entry(count, { email: text.email() }),
    orders: entry({ parent: 'users', min: 1, max: 3 }, { note: text }),
  });

  it('serves a later call with another seed and count, which opens no table', async () => {
    const { plans } = await shop().seed(plan(3));
    const [again, fresh] = [shop(), shop()];
    await again.seed(plan(7), { seed: 2 }, { plans });
    await fresh.seed(plan(7), { seed: 2 });
    expect(again.times('open')).toBe(0);
    expect(again.rows('users')).toEqual(fresh.rows('users'));
    expect(again.rows('orders')).toEqual(fresh.rows('orders'));
  });

  it('keeps no columns of records that nothing needs', async () => {
    const { plans } = await shop().seed({ users: entry(1), orders: entry(1) });
    expect(column(plans, 'needs')).toEqual(rowsOf(2, () => ({ columns: [], identifies: false, lifted: [] })));
  });

  const messages = () =>
    memory({
      users: { rows: rowsOf(3) },
      teams: {},
      messages: { links: { from_id: 'users', to_id: 'users' }, unique: ['to_id'] },
    });
  const each = { parent: 'users', min: 1, max: 1 };
  const skewed = (key) => ({ references: { [key]: { to: 'users.id', skew: 1 } } });
  it.each([
    [entry(each), 'several keys refer to it. Choose one with per.key: from_id, to_id'],
    [entry({ ...each, parent: 'teams' }), 'per.parent is "teams", but no key refers to it'],
    [entry({ ...each, key: 'by' }, {}, skewed('by')), 'references.by has a skew, but per chooses its parents'],
    [entry(1, {}, { ...skewed('by'), overrides: { by: 1 } }), 'an override sets the key'],
    [entry(1, {}, skewed('to_id')), 'the key is unique'],
  ])('is refused where an option could not be followed: case %#', async (one, message) => {
    await expect(messages().seed({ messages: one })).rejects.toThrow(message);
  });

  it.each([
    ['returning', { a: entry(1) }, { returning: true }],
    ['totals', { a: entry(1, { n: id }, { totals: { n: { count: 'b' } } }), b: entry(1) }, {}],
    ['a reference that is filled in later', { a: entry(1, { b_id: idOrNull }), b: entry(1) }, {}],
  ])('needs a primary key for %s', async (purpose, tables, options) => {
    const keys = { areIdentified: false, isRandom: () => false };
    const db = memory({ a: { keys, links: { b_id: 'b?' } }, b: { links: { a_id: 'a' } } });
    await expect(db.seed(tables, options)).rejects.toThrow(
      `it needs a primary key for ${purpose}, and has none. Nothing was written`,
    );
  });

  it('is tried out before the first table is written or emptied', async () => {
    const db = memory({ users: { rows: rowsOf(2) }, tags: { unique: ['n'] } });
    const error = await failure(db.seed({ users: entry(5), tags: entry(4, { n: between(1, 3) }) }, { truncate: true }));
    expect(error).toMatchObject({ table: 'tags', rule: 'n', inserted: 0 });
    expect(db.rows('users')).toHaveLength(2);
  });

  it('is tried out with the parents that are outside it', async () => {
    const db = shop();
    db.tables.lines.relations = [];
    db.tables.lines.add({});
    await expect(db.seed({ lines: entry(1), orders: entry(1) }, { truncate: true })).rejects.toThrow(
      'there are no records there',
    );
    expect(db.rows('lines')).toHaveLength(1);
  });
});
