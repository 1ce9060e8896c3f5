// Random sequences of calls, while a second client writes. Each step has to leave all others' documents as they were.
import { seedCollections } from '@joinery/seed-mongo';
import fc from 'fast-check';
import Joi from 'joi';
import { expect, it } from 'vitest';
import { DRIVERS, hexId, MONGOOSES, required, server, useDriver, useMongoose } from './setup.mjs';

const [[[, driver]], [[, mongoose]]] = [DRIVERS, MONGOOSES];
const other = useDriver(driver);
const context = useMongoose(mongoose);
const NAMES = ['users', 'teams', 'notes'];
const FAULTS = ['none', 'pre', 'post', 'progress', 'abort', ...(server.dropReplyTo ? ['reply'] : [])];

const seeding = fc.record({
  seed: fc.constantFrom(1, 2),
  count: fc.integer({ min: 1, max: 6 }),
  through: fc.constantFrom(undefined, 'model'),
  truncate: fc.constantFrom(false, false, false, true),
  rollback: fc.boolean(),
  fault: fc.constantFrom(...FAULTS),
  at: fc.nat(2),
});
const steps = fc.array(fc.oneof(seeding, fc.record({ cleanUp: fc.nat(5) })), { minLength: 3, maxLength: 7 });

const stored = async () =>
  (await Promise.all(NAMES.map(async (name) => (await other.all(name)).map((one) => ({ in: name, ...one }))))).flat();
const idOf = (document) => `${document.in}/${document._id}`;

class World {
  /** The documents that have to be there, each with the number of the call that wrote it. */
  documents = [];
  cleanups = [];
  /** Called at each point where a call may fail. */
  reach = () => {};
  written = 0;

  /** Takes an id that a call would give next, if it is free. */
  async intrude(seed) {
    const [last] = (await other.all('users')).filter((user) => user.seed === seed).slice(-1);
    const _id = last && new driver.ObjectId((BigInt(`0x${last._id}`) + 1n).toString(16));
    const document = { _id: _id ?? new driver.ObjectId(), n: --this.written };
    for (const name of ['users', 'notes']) {
      const isWritten = await other.db
        .collection(name)
        .insertOne(document)
        .catch(() => false);
      if (isWritten) this.documents.push({ document: { in: name, ...document } });
    }
  }

  async seed({ seed, count, through, truncate, rollback, fault, at }) {
    const controller = new AbortController();
    let left = at;
    this.reach = (point) => {
      if (point === 'progress' && fault === 'abort' && left-- === 0) controller.abort();
      if (point === 'progress' && fault === 'reply' && left-- === 0) server.dropReplyTo('insert', 0);
      if (point === fault && left-- === 0) throw new Error('planted');
    };
    const user = Joi.object({
      n: Joi.number().integer().min(0).max(200).required(),
      seed: Joi.valid(seed).required(),
      team: hexId,
    });
    const plan = {
      users: { schema: user, count, through, truncate, references: { team: 'teams._id' } },
      teams: { schema: required({ owner: hexId }), count: 2, references: { owner: 'users._id' } },
    };
    if (truncate) this.documents = this.documents.filter(({ document }) => document.in !== 'users');
    const onProgress = () => this.intrude(seed).then(() => this.reach('progress'));
    const options = { seed, rollback, onProgress, signal: controller.signal, batchSize: 2, returning: true };
    const outcome = await seedCollections(context.connection, plan, options).catch((error) => error);
    server.dropReplyTo?.();
    if (fault === 'none') expect(outcome.inserted).toEqual({ users: count, teams: 2 });
    return outcome;
  }

  async take(step) {
    if ('cleanUp' in step) {
      const call = step.cleanUp % this.cleanups.length;
      await this.cleanups[call]?.();
      this.documents = this.documents.filter((one) => one.call !== call);
    } else {
      const { inserted, cleanup } = await this.seed(step);
      const known = new Set(this.documents.map(({ document }) => idOf(document)));
      const added = (await stored()).filter((document) => !known.has(idOf(document)));
      expect(added).toHaveLength(typeof inserted === 'number' ? inserted : inserted.users + inserted.teams);
      this.documents.push(...added.map((document) => ({ document, call: this.cleanups.length })));
      this.cleanups.push(cleanup);
    }
    const byId = (documents) => Object.fromEntries(documents.map((document) => [idOf(document), document]));
    expect(byId(await stored())).toEqual(byId(this.documents.map(({ document }) => document)));
  }
}

it("leaves others' documents intact, and gives true counts", { timeout: 60_000 }, async () => {
  let world;
  const schema = new mongoose.Schema({ n: { type: Number, unique: true }, seed: Number, team: 'ObjectId' });
  for (const when of ['pre', 'post']) schema[when]('save', async () => world.reach(when));
  await context.connection.model('User', schema).init();
  const property = fc.asyncProperty(steps, async (sequence) => {
    for (const name of NAMES) await other.db.collection(name).deleteMany({});
    world = new World();
    for (const step of sequence) await world.take(step);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
