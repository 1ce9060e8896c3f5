import { seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { failure, MONGOOSES, required, server, useMongoose } from './setup.mjs';

const numbered = required({ n: Joi.number() });
const options = { seed: 1, through: 'model', overrides: { n: ({ index }) => index } };

describe.each(MONGOOSES)('%s', (_, mongoose) => {
  const context = useMongoose(mongoose);
  const raw = (Model) => Model.collection.find().toArray();

  /** A model with some hooks, and the document that its collection had before. */
  async function users(addHooks, paths = {}, schemaOptions = {}) {
    const schema = new mongoose.Schema({ n: Number, ...paths }, schemaOptions);
    addHooks(schema);
    const User = context.connection.model('User', schema);
    await User.init();
    await User.collection.insertOne({ n: -1 }, { writeConcern: { w: 1 } });
    return { User, bystanders: await raw(User) };
  }

  const failingAt = (when, n) => (schema) =>
    schema[when]('save', async function () {
      if (this.n === n) throw new Error('no mail today');
    });

  it.each([
    ['pre', 15],
    ['post', 16],
  ])('counts what is stored when a %s hook fails, and cleans it up', async (when, inserted) => {
    const { User, bystanders } = await users(failingAt(when, 10));
    const error = await failure(seedMongo(User, numbered, 20, { ...options, returning: true }));
    expect(error).toMatchObject({ record: 10, inserted, cause: { message: 'no mail today' } });
    expect(await raw(User)).toHaveLength(inserted + 1);
    await error.cleanup();
    expect(await raw(User)).toEqual(bystanders);
  });

  it('takes a duplicate in another collection for a failure, and rolls back', async () => {
    const log = context.connection.db.collection('log');
    await log.insertOne({ _id: 1 });
    const { User, bystanders } = await users((schema) => schema.post('save', async () => log.insertOne({ _id: 1 })));
    const error = await failure(seedMongo(User, numbered, 3, { ...options, rollback: true }));
    expect(error.message).toContain('3 records were written and then rolled back');
    expect(await raw(User)).toEqual(bystanders);
  });

  it('draws a duplicate again whatever error a hook makes of it', async () => {
    let saves = 0;
    const hooks = (schema) => {
      schema.pre('save', async function () {
        if (saves++ === 0) this.n = -1;
      });
      schema.post('save', (_error, _document, next) => next(new Error('taken')));
    };
    const { User } = await users(hooks, { n: { type: Number, unique: true } });
    expect((await seedMongo(User, numbered, 3, options)).inserted).toBe(3);
    expect(await raw(User)).toHaveLength(4);
  });

  it('cleans up by the id that was stored, whatever hooks make of it before and after', async () => {
    const { User, bystanders } = await users((schema) => {
      schema.pre('save', async function () {
        this._id = new mongoose.Types.ObjectId();
      });
      schema.post('save', async function () {
        this._id = bystanders[0]._id;
      });
    });
    const { records, cleanup } = await seedMongo(User, numbered, 3, { ...options, returning: true });
    expect(await raw(User)).toEqual(expect.arrayContaining([...bystanders, ...records]));
    await cleanup();
    expect(await raw(User)).toEqual(bystanders);
  });

  it('does not take a document for its own that a hook has only updated', async () => {
    const { User, bystanders } = await users((schema) =>
      schema.pre('save', async function () {
        Object.assign(this, { _id: bystanders[0]._id, n: -1, isNew: false });
      }),
    );
    const { inserted, cleanup } = await seedMongo(User, numbered, 1, { ...options, returning: true });
    await cleanup();
    expect(inserted).toBe(0);
    expect(await raw(User)).toEqual(bystanders);
  });

  it('hears of a duplicate under a write concern of 0', async () => {
    const hooks = (schema) =>
      schema.pre('save', async function () {
        if (this.n === 0) this._id = bystanders[0]._id;
      });
    const { User, bystanders } = await users(
      hooks,
      {},
      { writeConcern: { w: 0 }, autoIndex: false, autoCreate: false },
    );
    const { cleanup } = await seedMongo(User, numbered, 2, { ...options, returning: true });
    expect(await raw(User)).toHaveLength(3);
    await cleanup();
    expect(await raw(User)).toEqual(bystanders);
  });

  it.runIf(server.dropReplyTo)('counts a save whose reply is lost', async () => {
    const { User, bystanders } = await users(
      () => {},
      { tags: { type: Map, default: { a: 1 } } },
      { timestamps: true },
    );
    server.dropReplyTo('insert', 0);
    const error = await failure(seedMongo(User, numbered, 1, { ...options, returning: true }));
    expect(error.inserted).toBe(1);
    await error.cleanup();
    expect(await raw(User)).toEqual(bystanders);
  });

  it('stops between saves at an abort', async () => {
    const controller = new AbortController();
    const { User } = await users((schema) => schema.post('save', async () => controller.abort()));
    const error = await failure(seedMongo(User, numbered, 200, { ...options, signal: controller.signal }));
    expect(error.name).toBe('AbortError');
    expect(error.inserted).toBeLessThanOrEqual(8);
    expect(await raw(User)).toHaveLength(error.inserted + 1);
  });
});
