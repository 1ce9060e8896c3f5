// A server for one test file, and an empty database for each test.
import Joi from 'joi';
import * as driver7 from 'mongodb';
import * as driver6 from 'mongodb6';
import mongoose from 'mongoose';
import { afterAll, afterEach, beforeEach, expect } from 'vitest';
import { startServer } from './server.mjs';

export const DRIVERS = [
  ['driver 7', driver7],
  ['driver 6', driver6],
];
export const MONGOOSES = [mongoose].map((one) => [`Mongoose ${one.version}`, one]);

export const server = await startServer();
afterAll(() => server.close());
const dbName = `joinery_${process.pid}`;

/** An object whose keys are required unless they say otherwise. */
export const required = (keys) => Joi.object(keys).prefs({ presence: 'required' });
export const hexId = Joi.string().hex().length(24);

export const failure = (promise) =>
  promise.then(
    () => expect.fail('Expected a failure'),
    (error) => error,
  );

export function useDriver({ MongoClient }, options = {}) {
  const client = new MongoClient(server.url, { monitorCommands: true, ...options });
  const db = client.db(dbName);
  const commands = [];
  client.on('commandStarted', ({ command }) => commands.push(command));
  const drop = () => db.dropDatabase({ writeConcern: { w: 1 } });
  beforeEach(async () => {
    await drop();
    commands.length = 0;
  });
  afterAll(() => drop().finally(() => client.close()));
  return {
    client,
    db,
    commands,
    things: db.collection('things'),
    all: (name = 'things', options = {}) => db.collection(name).find({}, options).sort({ _id: 1 }).toArray(),
    /** Runs some work in a transaction, and commits it. */
    inTransaction: (work) => client.withSession((session) => session.withTransaction(work)),
  };
}

export function useMongoose(library) {
  const context = {
    model: (name, paths, options) => context.connection.model(name, new library.Schema(paths, options)),
  };
  beforeEach(async () => {
    context.connection = await library.createConnection(server.url, { dbName }).asPromise();
  });
  afterEach(async () => {
    await Promise.allSettled(Object.values(context.connection.models).map((model) => model.init()));
    await context.connection.dropDatabase();
    await context.connection.close();
  });
  return context;
}
