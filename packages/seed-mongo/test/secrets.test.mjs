import { inspect } from 'node:util';
import { seedMongo } from '@joinery/seed-mongo';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { DRIVERS, failure, MONGOOSES, required, useDriver, useMongoose } from './setup.mjs';

const SECRET = 'Hunter2 "and" a long tail that Mongoose cuts off';
const account = required({ name: Joi.string(), password: Joi.any() });
const overrides = { name: 'Ann', password: SECRET };

/** All that a logger could print of a failure. */
async function printed(call) {
  const text = inspect(await failure(call), { depth: 20, showHidden: true });
  expect(text).not.toMatch(/hunter2/i);
  return text;
}

describe.each(DRIVERS)('%s', (_, driver) => {
  const { db, things, inTransaction } = useDriver(driver);

  it("masks a secret in a validator's details, and shows the other keys", async () => {
    await db.createCollection('things', { validator: { password: { $eq: 'other' } } });
    const text = await printed(seedMongo(things, account, 3, { overrides }));
    expect(text).toContain("consideredValue: '***'");
    expect(text).toContain("name: 'Ann'");
  });

  it("masks a secret that a validator's type cannot hold", async () => {
    const validator = { $jsonSchema: { properties: { password: { bsonType: 'int' } } } };
    await db.createCollection('things', { validator });
    const call = seedMongo(things, account, 1, { overrides: { password: 1234.5 } });
    expect(await printed(call)).toContain('cannot hold ***');
  });

  it('masks a duplicate that aborts a transaction', async () => {
    await things.createIndex({ name: 1, password: 1 }, { unique: true });
    const collection = db.collection('things');
    collection.insertMany = (documents, options) => things.insertMany([...documents, { ...overrides }], options);
    const text = await printed(inTransaction((session) => seedMongo(collection, account, 1, { overrides, session })));
    expect(text).toContain('dup key: { password: *** }');
  });
});

describe.each(MONGOOSES)('%s', (_, mongoose) => {
  const context = useMongoose(mongoose);
  const options = { overrides, through: 'model' };

  it.each([
    ['a length', { type: String, minLength: 100 }],
    ['a list', { type: String, enum: ['a'] }],
    ['a message of its own', { type: String, validate: { validator: () => false, message: '{VALUE} is weak' } }],
    ['a value that a setter has changed', { type: String, set: (text) => text.toLowerCase(), match: /^a$/ }],
    ['a type', Number],
  ])("masks a secret in a model's complaint about %s", async (_, password) => {
    const User = context.model('User', { name: String, password });
    expect(await printed(seedMongo(User, account, 1, options))).toContain('***');
  });

  it("masks a secret in a hook's error", async () => {
    const schema = new mongoose.Schema({ name: String, password: String });
    schema.post('save', async ({ name, password }) => Promise.reject(new Error(`${name} has ${password}`)));
    const User = context.connection.model('User', schema);
    expect(await printed(seedMongo(User, account, 1, options))).toContain('Ann has ***');
  });

  it('masks a secret inside an object that the model cannot hold', async () => {
    const User = context.model('User', { login: Number });
    const call = seedMongo(User, { login: Joi.any() }, 1, { overrides: { login: overrides } });
    expect(await printed(call)).toContain("{ name: 'Ann', password: '***' }");
  });
});
