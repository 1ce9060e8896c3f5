import { getEventListeners } from 'node:events';
import { seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, failure, MONGOOSES, required, server, useDriver, useMongoose } from './setup.mjs';

const numbered = required({ n: Joi.number() });
const options = { seed: 1, returning: true, batchSize: 5 };

describe.each(DRIVERS)('%s', (_, driver) => {
  const { db, things, all, inTransaction } = useDriver(driver);
  const other = useDriver(driver);

  /** The documents that the seed gives, which another process would write too. */
  async function twins(count) {
    const { records, cleanup } = await seedMongo(things, numbered, count, options);
    await cleanup();
    return records;
  }

  /** The collection, with something that happens between the screening of each batch and its insert. */
  function racing(meanwhile) {
    const collection = db.collection('things');
    const insertMany = collection.insertMany.bind(collection);
    let batch = 0;
    collection.insertMany = async (...call) => {
      await meanwhile(batch++);
      return insertMany(...call);
    };
    return collection;
  }

  describe.runIf(server.dropReplyTo)('after a lost reply', () => {
    it('leaves the same documents alone that came after the call began', async () => {
      const theirs = (await twins(10)).slice(5, 8);
      const onProgress = async () => {
        await other.things.insertMany(theirs);
        server.dropReplyTo('insert', 0);
      };
      const error = await failure(seedMongo(things, numbered, 10, { ...options, onProgress, rollback: true }));
      expect(error.message).toContain('7 records were written and then rolled back');
      expect(await all()).toEqual(theirs);
    });

    it('leaves another document alone that took an id at the last moment', async () => {
      const theirs = { _id: (await twins(1))[0]._id, mine: false };
      const collection = racing(() => other.things.insertOne(theirs).then(() => server.dropReplyTo('insert', 0)));
      const error = await failure(seedMongo(collection, numbered, 5, options));
      expect(error.inserted).toBe(4);
      await error.cleanup();
      expect(await all()).toEqual([theirs]);
    });

    it('leaves what another call with the same seed wrote at the last moment', async () => {
      const collection = racing(async () => {
        await seedMongo(other.things, numbered, 3, { seed: 1 });
        server.dropReplyTo('insert', 0);
      });
      const error = await failure(seedMongo(collection, numbered, 5, { ...options, rollback: true }));
      expect(error.message).toContain('2 records were written and then rolled back');
      expect(await all()).toHaveLength(3);
    });

    it('claims nothing of the batch once it has met a rival', async () => {
      const theirs = await twins(10);
      const collection = racing(async (batch) => {
        if (batch !== 1) await other.things.insertOne(theirs[batch === 0 ? 0 : 5]);
        if (batch === 2) server.dropReplyTo('insert', 0);
      });
      const error = await failure(seedMongo(collection, numbered, 10, { ...options, rollback: true }));
      expect(error.message).toContain("5 more documents may be its or this call's, and are left alone");
      expect(await all()).toEqual([theirs[0], ...theirs.slice(5)]);
    });

    it('knows that a cleanup has worked', async () => {
      const { cleanup } = await seedMongo(things, numbered, 3, options);
      server.dropReplyTo('delete', 0);
      await cleanup();
      expect(await all()).toEqual([]);
    });
  });

  it('deletes once, however often cleanup is called', async () => {
    const { records, cleanup } = await seedMongo(things, numbered, 3, options);
    await Promise.all([cleanup(), cleanup()]);
    await other.things.insertMany(records);
    await cleanup();
    expect(await all()).toEqual(records);
  });

  it.each([
    [
      'a later call has written again',
      () => things.deleteMany({}).then(() => seedMongo(other.things, numbered, 3, { seed: 1 })),
    ],
    [
      'truncate has freed',
      (records) => seedMongo(things, numbered, 0, { truncate: true }).then(() => things.insertMany(records)),
    ],
  ])('does not delete by the ids that %s', async (_, replace) => {
    const { records, cleanup } = await seedMongo(things, numbered, 3, options);
    await replace(records);
    await cleanup();
    expect(await all()).toEqual(records);
  });

  it('does not delete by the ids of an aborted transaction', async () => {
    let result;
    const work = async (session) => {
      result = await seedMongo(things, numbered, 3, { ...options, session });
      throw new Error('undo');
    };
    await failure(inTransaction(work));
    await other.things.insertMany(result.records);
    await result.cleanup();
    expect(await all()).toEqual(result.records);
  });

  it('still deletes what an aborted transaction had truncated', async () => {
    const { cleanup } = await seedMongo(things, numbered, 3, options);
    const work = async (session) => {
      await seedMongo(things, numbered, 3, { seed: 1, session, truncate: true });
      throw new Error('undo');
    };
    await failure(inTransaction(work));
    await cleanup();
    expect(await all()).toEqual([]);
  });

  it('leaves no listener on the signal', async () => {
    const { signal } = new AbortController();
    await seedMongo(things, numbered, 20, { ...options, signal });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  it.runIf(server.stallAt).each([
    ['listIndexes', 0, 'Nothing was written'],
    ['find', 1, '5 records were written and then rolled back'],
  ])('ends a wait for %s at an abort', async (command, skip, outcome) => {
    const controller = new AbortController();
    server.stallAt(command, skip).then(() => controller.abort());
    const { signal } = controller;
    const error = await failure(seedMongo(things, numbered, 10, { ...options, signal, rollback: true }));
    expect(error).toMatchObject({ name: 'AbortError', message: expect.stringContaining(outcome) });
    expect(await all()).toEqual([]);
  });
});

describe.each(MONGOOSES)('%s', (_, mongoose) => {
  const context = useMongoose(mongoose);

  it('truncates the collection that it is given, and not that of a model with its name', async () => {
    const User = context.model('User', { n: Number });
    await User.create({ n: 1 });
    await seedMongo(context.connection.collection('User'), numbered, 2, { truncate: true });
    expect(await User.distinct('n')).toEqual([1]);
    expect(await context.connection.db.collection('User').countDocuments()).toBe(2);
  });
});
