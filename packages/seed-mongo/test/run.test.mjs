import { SeedError, seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, failure, required, server, useDriver } from './setup.mjs';

const numbered = required({ n: Joi.number().integer() });
const counting = { batchSize: 10, overrides: { n: ({ index }) => index } };

describe.each(DRIVERS)('%s', (_, driver) => {
  const { db, things, inTransaction } = useDriver(driver);
  const refuseThirteen = async () => {
    await db.createCollection('things', { validator: { n: { $ne: 13 } } });
    await things.insertMany([{}, {}]);
  };

  it.runIf(server.conflictAt).each(['insert', 'find', 'delete'])(
    'lets withTransaction try again after a conflict in %s',
    async (command) => {
      server.conflictAt(command, command === 'delete' ? 0 : 1);
      const errors = [];
      await inTransaction((session) =>
        seedMongo(things, numbered, 30, { ...counting, session, truncate: true }).catch((error) => {
          errors.push(error);
          throw error;
        }),
      );
      expect(errors).toMatchObject([{ name: 'SeedError', inserted: 0, errorLabels: ['TransientTransactionError'] }]);
      expect([errors[0] instanceof SeedError, errors[0] instanceof driver.MongoError]).toEqual([true, true]);
      expect(await things.countDocuments()).toBe(30);
    },
  );

  it('says that nothing is left of a transaction that a write error aborted', async () => {
    await refuseThirteen();
    const error = await failure(
      inTransaction((session) =>
        seedMongo(things, numbered, 30, { ...counting, session, truncate: true, rollback: true }),
      ),
    );
    expect(error).toMatchObject({ record: 13, rule: 'validator', inserted: 0 });
    expect(error.message).toContain('10 records were written and then rolled back. Seed');
    expect(await things.countDocuments()).toBe(2);
  });

  it('counts what a transaction still holds after a failure of its own', async () => {
    const onProgress = () => Promise.reject(new Error('enough'));
    await inTransaction(async (session) => {
      expect((await failure(seedMongo(things, numbered, 30, { ...counting, session, onProgress }))).inserted).toBe(10);
    });
    expect(await things.countDocuments()).toBe(10);
  });

  it('says that a rollback does not bring back what truncate deleted', async () => {
    await refuseThirteen();
    const error = await failure(seedMongo(things, numbered, 30, { ...counting, truncate: true, rollback: true }));
    expect(error.message).toContain(
      '19 records were written and then rolled back. 2 records were deleted by truncate, for good.',
    );
    expect(await things.countDocuments()).toBe(0);
  });

  it('has a server that stops at a transaction’s first write error', async () => {
    await things.insertOne({ _id: 1 });
    const documents = [{ _id: 1 }, { _id: 2 }, { _id: 1 }];
    const error = await failure(inTransaction((session) => things.insertMany(documents, { session, ordered: false })));
    expect([error.writeErrors.length, error.insertedCount]).toEqual([1, 0]);
  });
});
