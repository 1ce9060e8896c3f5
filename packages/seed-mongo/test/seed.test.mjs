import { factory } from '@joinery/core';
import { SeedError, seedCollections, seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import * as driver7 from 'mongodb';
import * as driver6 from 'mongodb6';
import mongoose from 'mongoose';
import { afterAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { startServer } from './server.mjs';

const { string, number, date, array, object, binary } = Joi.types();
const int = number.integer();
const id = string.hex().length(24);
const user = object.keys({ email: string.email().required(), name: string });
const failure = (promise) =>
  promise.then(
    () => expect.fail('Expected a failure'),
    (error) => error,
  );

const server = await startServer();
const dbName = `joinery_${process.pid}`;
afterAll(() => server.close());

describe.each([
  ['driver 7', driver7],
  ['driver 6', driver6],
])('%s', (_, { MongoClient, ObjectId, Binary }) => {
  const client = new MongoClient(server.url, { monitorCommands: true });
  const db = client.db(dbName);
  const users = db.collection('users');
  const all = (name = 'users') => db.collection(name).find().sort({ _id: 1 }).toArray();
  let inserts = [];
  client.on('commandStarted', ({ command }) => command.insert && inserts.push(command));
  beforeEach(async () => {
    await db.dropDatabase();
    inserts = [];
  });
  afterAll(() => db.dropDatabase().finally(() => client.close()));

  it('fills a missing collection in unordered batches, with the factory’s values', async () => {
    expect(await seedMongo(users, user, 250, { seed: 1, batchSize: 100 })).toEqual({ inserted: 250, seed: 1 });
    expect(inserts.map(({ documents, ordered }) => [documents.length, ordered])).toEqual(
      [100, 100, 50].map((size) => [size, false]),
    );
    expect((await all()).map(({ _id, ...rest }) => rest)).toEqual(factory(user, { seed: 1 }).buildList(250));
  });

  it('gives the same ids for a seed, whole or in shards', async () => {
    await seedMongo(users, user, 50, { seed: 1 });
    const whole = await all();
    await users.deleteMany({});
    for (const index of [2, 3, 1]) await seedMongo(users, user, 50, { seed: 1, shard: { index, of: 3 } });
    expect(await all()).toEqual(whole);
  });

  it('stores ids, dates and binary as BSON’s own', async () => {
    const schema = {
      _id: id,
      owner: string,
      lines: array.items({ product: id }),
      hash: id,
      at: date.iso(),
      key: binary.encoding('hex'),
    };
    await seedMongo(users, schema, 5, { objectIds: ['owner', 'lines.product'] });
    for (const { _id, owner, lines, hash, at, key } of await all()) {
      expect([_id, owner, lines[0].product, hash, at, key].map((value) => value.constructor)).toEqual([
        ObjectId,
        ObjectId,
        ObjectId,
        String,
        Date,
        Binary,
      ]);
    }
  });

  it('adds count more for the same seed', async () => {
    await users.createIndex({ email: 1 }, { unique: true });
    for (let round = 0; round < 3; round++) await seedMongo(users, user, 60, { seed: 1 });
    expect(await users.countDocuments()).toBe(180);
  });

  it('fills a compound index to the end, and then names it', async () => {
    await users.createIndex({ 'at.row': 1, seat: -1 }, { unique: true, name: 'one_seat' });
    const seat = { at: { row: string.valid('A', 'B') }, seat: int.min(1).max(10).optional() };
    expect(await failure(seedMongo(users, seat, 21))).toMatchObject({ rule: 'one_seat', inserted: 0 });
    for (const seed of [1, 2]) await seedMongo(users, seat, 10, { seed });
    expect((await failure(seedMongo(users, seat, 1))).message).toContain('"one_seat"');
  });

  it('lets keys be missing under a sparse index, and repeat outside a partial one', async () => {
    await users.createIndex({ nick: 1 }, { unique: true, sparse: true });
    await users.createIndex({ team: 1 }, { unique: true, partialFilterExpression: { captain: true } });
    await seedMongo(
      users,
      { nick: string.allow(null).optional(), team: int.min(1).max(3), captain: Joi.boolean() },
      100,
    );
    const stored = await all();
    expect([stored.length, stored.filter((one) => one.captain).length, stored.some((one) => !('nick' in one))]).toEqual(
      [100, 3, true],
    );
  });

  it('refuses an index that the schema could not fill', async () => {
    await users.createIndex({ phone: 1 }, { unique: true });
    expect((await failure(seedMongo(users, user, 2))).message).toMatch(
      /phone_1.*the schema lacks.*Nothing was written/,
    );
  });

  it('reports exactly what was written when a validator rejects a document', async () => {
    await db.createCollection('users', { validator: { n: { $ne: 13 } } });
    const error = await failure(
      seedMongo(users, { n: int }, 100, { batchSize: 10, returning: true, overrides: { n: ({ index }) => index } }),
    );
    expect(error).toBeInstanceOf(SeedError);
    expect(error).toMatchObject({
      table: 'users',
      record: 13,
      rule: 'validator',
      inserted: 19,
      cause: { name: 'MongoBulkWriteError' },
    });
    expect(await users.countDocuments()).toBe(19);
    await error.cleanup();
    expect(await users.countDocuments()).toBe(0);
  });

  it.runIf(server.dropReplyTo)('reports exactly what was written when a reply is lost', async () => {
    server.dropReplyTo('insert', 2);
    const error = await failure(seedMongo(users, user, 100, { batchSize: 10 }));
    expect([error.inserted, await users.countDocuments()]).toEqual([30, 30]);
  });

  it('sizes batches by bytes, and refuses a document over 16 MB', async () => {
    await seedMongo(users, { blob: binary.length(5e6) }, 4);
    expect(inserts.map(({ documents }) => documents.length)).toEqual([2, 2]);
    const error = await failure(seedMongo(users, { a: binary.length(9e6), b: binary.length(9e6) }, 1));
    expect(error.message).toMatch(/record 0: .*at most 16 MB/);
  });

  it('works in the caller’s transaction, without a duplicate to abort it', async () => {
    await users.createIndex({ email: 1 }, { unique: true });
    await seedMongo(users, user, 10, { seed: 1 });
    const session = client.startSession();
    session.startTransaction();
    await seedMongo(users, user, 10, { seed: 1, session });
    expect([await users.countDocuments({}, { session }), await users.countDocuments()]).toEqual([20, 10]);
    await session.abortTransaction();
    await session.endSession();
    expect(await users.countDocuments()).toBe(10);
  });

  it('stops at an abort, and says how far it came', async () => {
    const controller = new AbortController();
    const error = await failure(
      seedMongo(users, user, 100, { batchSize: 10, signal: controller.signal, onProgress: () => controller.abort() }),
    );
    expect([error.name, error.inserted]).toEqual(['AbortError', await users.countDocuments()]);
    expect(error.inserted).toBeLessThan(100);
  });

  it('cleans up just its own documents, and truncates only when told', async () => {
    await seedMongo(users, user, 3);
    const before = await all();
    const { records, cleanup } = await seedMongo(users, user, 4, { returning: true });
    expect(await all()).toEqual(expect.arrayContaining(records));
    await cleanup();
    expect(await all()).toEqual(before);
    await seedMongo(users, user, 1, { truncate: true });
    expect(await users.countDocuments()).toBe(1);
  });

  it('follows references in a plan: plain, nested, in lists and per parent', async () => {
    const order = { userId: id.required(), lines: array.items({ sku: string }), watchers: array.items(id).unique() };
    const references = { userId: 'users._id', 'lines.sku': 'products.sku', watchers: 'users._id' };
    const { inserted } = await seedCollections(db, {
      orders: { schema: order, per: { parent: 'users', min: 2, max: 2, key: 'userId' }, references },
      products: { schema: { sku: string }, count: 3 },
      users: { schema: user, count: 5 },
    });
    expect(inserted).toEqual({ orders: 10, products: 3, users: 5 });
    const [ids, skus] = [(await all()).map((one) => one._id), (await all('products')).map((one) => one.sku)];
    const orders = await all('orders');
    expect(orders.map((one) => one.userId)).toEqual(ids.flatMap((one) => [one, one]));
    expect(ids).toEqual(expect.arrayContaining(orders.flatMap((one) => one.watchers)));
    expect(skus).toEqual(expect.arrayContaining(orders.flatMap((one) => one.lines.map(({ sku }) => sku))));
  });

  it('meets self-references and cycles that may be empty, and refuses others before a write', async () => {
    const plan = (team) => ({
      users: {
        schema: { boss: id.optional(), friends: array.items(id), team },
        count: 20,
        references: { boss: 'users._id', friends: 'users._id', team: 'teams._id' },
      },
      teams: { schema: { owner: id.required() }, count: 2, references: { owner: 'users._id' } },
    });
    expect((await failure(seedCollections(db, plan(id.required())))).message).toMatch(/cycle.*Nothing was written/);
    const { records } = await seedCollections(db, plan(id), { returning: true });
    const stored = await all();
    expect(stored).toEqual(records.users);
    expect(stored.map((one) => one._id)).toEqual(
      expect.arrayContaining(stored.flatMap((one) => [one.boss ?? [], one.friends].flat())),
    );
    expect(records.teams.map((one) => one._id)).toEqual(expect.arrayContaining(stored.map((one) => one.team)));
  });

  it('writes nothing of a plan whose last schema is impossible', async () => {
    const error = await failure(
      seedCollections(db, {
        users: { schema: user, count: 5 },
        bad: { schema: { n: int.min(2).max(1).required() }, count: 1 },
      }),
    );
    expect([error.table, error.path, inserts.length]).toEqual(['bad', ['n'], 0]);
  });
});

it('takes a Mongoose model, with its indexes and its ObjectId paths', async () => {
  const connection = mongoose.createConnection(server.url, { dbName });
  try {
    const Post = connection.model(
      'Post',
      new mongoose.Schema({ n: { type: Number, unique: true }, author: mongoose.Schema.ObjectId }),
    );
    await seedMongo(Post, { n: int.min(1).max(30), author: id }, 30);
    const posts = await Post.find().lean();
    expect([new Set(posts.map((post) => post.n)).size, posts[0].author.constructor]).toEqual([
      30,
      mongoose.Types.ObjectId,
    ]);
  } finally {
    await connection.dropDatabase();
    await connection.close();
  }
});

it.each([
  [[undefined, 1], 'You must provide a Joi schema'],
  [[user, -1], 'count must be a whole number'],
  [[user, 0.5], 'count must be a whole number'],
  [[user, 1, { objectId: [] }], 'did you mean "objectIds"'],
])('refuses bad input before it asks the server: %#', async (args, message) => {
  const collection = { collectionName: 'users', insertMany: vi.fn(), listIndexes: vi.fn() };
  await expect(seedMongo(collection, ...args)).rejects.toThrow(message);
  await expect(seedMongo('users', user, 1)).rejects.toThrow("db.collection('users')");
  expect(collection.listIndexes).not.toHaveBeenCalled();
});
