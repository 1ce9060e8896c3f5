import { seedCollections, seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, failure, hexId, required, useDriver } from '../setup.mjs';

const { string, number, date, array, boolean, any } = Joi.types();
const int = number.integer();

describe.each(DRIVERS)('%s', (_, driver) => {
  const { db, things, all, inTransaction } = useDriver(driver);
  const WAYS = [
    ['in a transaction', (...args) => inTransaction((session) => seedMongo(things, ...args, { seed: 1, session }))],
    ['without one', (...args) => seedMongo(things, ...args, { seed: 1 })],
  ];

  describe.each(WAYS)('%s', (_, seed) => {
    it.each([
      [{ v: true }, boolean],
      [{ v: { $gt: 5 } }, int.min(1).max(10)],
      [{ v: { $gte: 3, $lt: 6 } }, int.min(1).max(10)],
      [{ v: { $lte: 'b' } }, string.valid('a', 'c')],
      [{ v: { $gt: new Date('2024-01-01') } }, date.min('2023-01-01').max('2025-01-01')],
      [{ v: { $exists: true } }, int.optional().allow(null)],
      [{ v: { $type: 'string' } }, any.valid('a', 1, null)],
      [{ v: { $in: ['a', null] } }, any.valid('a', 'b', null)],
      [{ v: 'a' }, array.items(string.valid('a', 'b')).length(1)],
      [{ 'v.w': { $gt: 0 } }, Joi.object({ w: any.valid(1, '1') })],
      [{ $or: [{ v: 1 }, { $and: [{ v: { $gt: 2 } }, { v: { $lt: 4 } }] }] }, int.min(1).max(4)],
    ])('fills the partial index %j, and repeats values outside it', async (partialFilterExpression, v) => {
      await things.createIndex({ team: 1 }, { unique: true, partialFilterExpression });
      for (let round = 0; round < 2; round++) await seed(required({ team: any.valid(1, 2, null), v }), 40);
      expect([await things.countDocuments(), await things.countDocuments(partialFilterExpression)]).toEqual([80, 3]);
    });

    it('keeps apart texts that a collation takes for the same', async () => {
      await things.createIndex({ name: 1 }, { unique: true, collation: { locale: 'en', strength: 1 } });
      await seed(required({ name: string.valid('e', 'E', 'é', 'É', 'a', 'A', 'á', 'b', 'B') }), 3);
      expect((await all()).map(({ name }) => name.normalize('NFD')[0].toLowerCase()).sort()).toEqual(['a', 'b', 'e']);
    });

    it('keeps apart the items of lists, and lets only one be empty', async () => {
      await things.createIndex({ tags: 1 }, { unique: true });
      await seed(required({ tags: array.items(int.min(1).max(60)).max(1) }), 40);
      expect(new Set((await all()).map(({ tags }) => tags[0])).size).toBe(40);
    });

    it('takes a long and an int of one value for the same', async () => {
      await things.createIndex({ n: 1 }, { unique: true, name: 'one n' });
      await things.insertMany([{ n: driver.Long.fromInt(1) }, { n: driver.Decimal128.fromString('2.0') }]);
      await seed(required({ n: int.min(1).max(3) }), 1);
      expect(await things.countDocuments({ n: 3 })).toBe(1);
      expect((await failure(seed(required({ n: int.min(1).max(3) }), 1))).rule).toBe('one n');
    });
  });

  it.each([true, false])('gives a cycle’s unique key another parent, in a transaction: %s', async (isInside) => {
    await things.createIndex(
      { lead: 1, shift: 1 },
      { unique: true, partialFilterExpression: { lead: { $exists: true } } },
    );
    const plan = {
      things: {
        schema: { lead: hexId, shift: int.valid(1, 2).required() },
        count: 12,
        references: { lead: 'users._id' },
      },
      users: { schema: required({ team: hexId }), count: 12, references: { team: 'things._id' } },
    };
    const seed = (session) => seedCollections(db, plan, { seed: 1, session });
    await (isInside ? inTransaction(seed) : seed());
    const leads = (await all()).flatMap(({ lead }) => lead ?? []);
    expect(leads.length).toBeGreaterThan(5);
    expect((await all('users')).map(({ _id }) => _id)).toEqual(expect.arrayContaining(leads));
  });
});
