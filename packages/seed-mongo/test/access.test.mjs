import { seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, failure, required, useDriver } from './setup.mjs';

const numbered = required({ n: Joi.number().integer().min(1).max(30) });

describe.each(DRIVERS)('%s', (_, driver) => {
  describe('under w: 0', () => {
    const { client, things } = useDriver(driver, { w: 0 });

    it('counts what it wrote and deleted, with a session too', async () => {
      await things.createIndex({ n: 1 }, { unique: true, writeConcern: { w: 1 } });
      await client.withSession((session) => seedMongo(things, numbered, 20, { session }));
      expect(await seedMongo(things, numbered, 5, { truncate: true })).toMatchObject({ inserted: 5, deleted: 20 });
      const error = await failure(seedMongo(things, numbered, 30, { truncate: true, overrides: { n: 1 } }));
      expect(error.inserted).toBe(await things.countDocuments());
    });
  });

  describe('otherwise', () => {
    const { db, things, all } = useDriver(driver);

    it('does not clean up a document whose id only the collation takes for its own', async () => {
      await db.createCollection('things', { collation: { locale: 'en', strength: 2 } });
      const { cleanup } = await seedMongo(things, required({ _id: Joi.valid('ada', 'bob') }), 2, { returning: true });
      await things.deleteOne({ _id: 'ada' });
      await things.insertOne({ _id: 'ADA' });
      await cleanup();
      expect(await all()).toEqual([{ _id: 'ADA' }]);
    });

    it('cleans up by a long id, and not its neighbour', async () => {
      const [real, _id] = ['9007199254740992', '9007199254740993'].map((text) => driver.Long.fromString(text));
      await things.insertOne({ _id: real });
      const { cleanup } = await seedMongo(things, numbered, 1, { overrides: { _id }, returning: true });
      await cleanup();
      expect(await all('things', { promoteLongs: false })).toEqual([{ _id: real }]);
    });

    it('refuses a view before it deletes anything', async () => {
      await things.insertOne({});
      const view = await db.createCollection('recent', { viewOn: 'things', pipeline: [] });
      expect((await failure(seedMongo(view, numbered, 1, { truncate: true }))).message).toContain(
        'it is a view of "things"',
      );
      expect(await things.countDocuments()).toBe(1);
    });
  });
});
