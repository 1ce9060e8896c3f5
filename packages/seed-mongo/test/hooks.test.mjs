import { seedCollections, seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { failure, hexId, MONGOOSES, required, useMongoose } from './setup.mjs';

const { string } = Joi.types();
const user = required({ email: string.email(), password: string });

describe.each(MONGOOSES)('%s', (_, mongoose) => {
  const context = useMongoose(mongoose);
  const raw = (Model) => Model.collection.find().toArray();

  function users(more = {}) {
    const fields = {
      email: { type: String, unique: true },
      password: String,
      role: { type: String, default: 'user' },
      ...more,
    };
    const schema = new mongoose.Schema(fields, { timestamps: true });
    schema.pre('save', async function () {
      this.password = `#${this.password}`;
    });
    return context.connection.model('User', schema);
  }

  it('runs the defaults, timestamps and hooks of a model, and draws duplicates again', async () => {
    const User = users();
    const options = { seed: 1, through: 'model', overrides: { password: 'secret' }, returning: true };
    const { cleanup } = await seedMongo(User, user, 20, options);
    const { records } = await seedMongo(User, user, 20, options);
    await cleanup();
    expect(await raw(User)).toHaveLength(20);
    for (const one of [...records, ...(await raw(User))])
      expect(one).toMatchObject({ password: '#secret', role: 'user', createdAt: expect.any(Date) });
  });

  it('keeps what a hook made when a total is written later', async () => {
    const User = users({ posts: Number });
    await seedCollections(context.connection, {
      User: {
        schema: user.keys({ posts: Joi.number() }),
        count: 3,
        through: 'model',
        totals: { posts: { count: 'posts' } },
      },
      posts: {
        schema: required({ by: hexId }),
        per: { parent: 'User', min: 2, max: 2 },
        references: { by: 'User._id' },
      },
    });
    expect((await raw(User)).map(({ posts, password }) => [posts, password[0]])).toEqual(Array(3).fill([2, '#']));
  });

  it('reports a validator of the model, and a collection without one', async () => {
    const User = users({ plan: { type: String, required: true } });
    expect((await failure(seedMongo(User, user, 3, { through: 'model' }))).message).toContain('`plan` is required');
    const bare = context.connection.db.collection('bare');
    expect((await failure(seedMongo(bare, user, 3, { through: 'model' }))).message).toContain('has no Mongoose model');
  });

  class Fields {
    constructor(fields) {
      Object.assign(this, fields);
    }
  }
  class Hidden {
    #fields;
    constructor(fields) {
      this.#fields = fields;
    }
    toJSON() {
      return this.#fields;
    }
  }

  it.each([
    ['a map', (record) => new Map(Object.entries(record))],
    ['an instance with keys of its own', (record) => new Fields(record)],
  ])('stores %s from beforeInsert', async (_, beforeInsert) => {
    const User = users();
    const overrides = { email: 'ann@example.com', password: 'a' };
    await seedMongo(User, user, 1, { overrides, beforeInsert });
    expect(await raw(User)).toEqual([{ _id: expect.anything(), ...overrides }]);
  });

  it.each([
    ['model', (record) => context.connection.models.User.hydrate(record)],
    ['Hidden', (record) => new Hidden(record)],
    ['Set', (record) => new Set([record])],
    ['Date', () => new Date(0)],
  ])('refuses an instance of %s from beforeInsert', async (name, beforeInsert) => {
    const User = users();
    const { message } = await failure(seedMongo(User, user, 1, { beforeInsert }));
    expect(message).toContain(`an instance of ${name}, whose own keys are not its data. Return a plain object`);
    expect(await raw(User)).toEqual([]);
  });

  it("keeps a parent's id an ObjectId beside a key that beforeInsert changes", async () => {
    const { db } = context.connection;
    const { insertedId } = await db.collection('teams').insertOne({});
    await seedMongo(db.collection('members'), { login: { password: string, team: hexId } }, 1, {
      references: { 'login.team': 'teams._id' },
      beforeInsert: ({ login }) => ({ login: { ...login, password: 'hashed' } }),
    });
    expect((await db.collection('members').findOne()).login).toEqual({ password: 'hashed', team: insertedId });
  });

  it('stores what beforeInsert gives', async () => {
    const User = users({ hash: String });
    await seedMongo(User, user, 3, {
      beforeInsert: async ({ email, password }) => ({ email, hash: `${password.length > 0}` }),
    });
    expect((await raw(User)).map(({ hash, password }) => [hash, password])).toEqual(Array(3).fill(['true', undefined]));
  });
});
