// What a call says of itself: its result, its errors, and the tables that fell short.
import { few, onlyResult, SeedError } from '@joinery/core/adapter/seeding';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { column, failure, memory, rowsOf } from './memory.mjs';
import { between, entry, id } from './schemas.mjs';

const byIndex = { overrides: { n: ({ index }) => index } };

describe('a result', () => {
  it('has only the counts and the seed, unless more was asked for', async () => {
    const { seeding } = await memory({ t: {} }).seed({ t: entry(2) });
    expect(seeding.result()).toStrictEqual({ inserted: { t: 2 }, seed: 1 });
  });

  it('says what was deleted only of the tables that were emptied', async () => {
    const db = memory({ a: { rows: rowsOf(3) }, b: {} });
    const { deleted } = await db.seed({ a: entry(1, {}, { truncate: true }), b: entry(1) });
    expect(deleted).toStrictEqual({ a: 3 });
  });

  it.each([
    [{ inserted: { t: 2 } }, { inserted: 2 }],
    [
      { inserted: { t: 2 }, deleted: { t: 0 } },
      { inserted: 2, deleted: 0 },
    ],
    [
      { inserted: { t: 1 }, records: { t: ['own'] } },
      { inserted: 1, records: ['own'] },
    ],
    [
      { inserted: { t: 1, u: 1 }, records: { t: ['own'], u: ['parent'] } },
      { inserted: 1, records: ['own'], parents: { u: ['parent'] } },
    ],
  ])('of one table is unwrapped: case %#', (whole, own) => {
    expect(onlyResult({ ...whole, seed: 1 })).toStrictEqual({ ...own, seed: 1 });
  });
});

describe('an error', () => {
  const failing = () =>
    memory({ a: {}, lasting: { ignoresRollback: true }, b: { refuses: () => JSON.parse('not json') } });
  const plan = { a: entry(2), lasting: entry(3), b: entry(1) };

  it('is a SeedError of any build, and no AbortError', async () => {
    const error = await failure(failing().seed(plan));
    expect(error.name).toBe('SeedError');
    expect({ ...error, stack: '' } instanceof SeedError).toBe(true);
    expect([null, 'text', { table: 't' }].filter((other) => other instanceof SeedError)).toEqual([]);
  });

  it('is no AbortError if something else failed after the abort', async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort() ?? Promise.reject(new Error('mine'));
    const error = await failure(memory({ t: {} }).seed({ t: entry(1) }, { signal: controller.signal, onProgress }));
    expect(error.name).toBe('SeedError');
  });

  it('offers a cleanup only with returning', async () => {
    expect((await failure(failing().seed(plan))).cleanup).toBeUndefined();
    const db = failing();
    await (await failure(db.seed(plan, { returning: true }))).cleanup();
    expect(db.rows('a')).toEqual([]);
  });

  it('after a rollback cleans up only what that did not reach, as other keys may be reused', async () => {
    const db = failing();
    const { seeding } = await db.seed({ a: entry(2), lasting: entry(3) }, { returning: true });
    const error = seeding.explain(new Error('late'), { undone: true }, () => seeding.cleanup());
    expect(error.message).toMatch(/3 records were written.* could not be rolled back.* The rest were rolled back/);
    await error.cleanup();
    expect(db.rows('a')).toHaveLength(2);
    expect(db.rows('lasting')).toEqual([]);
  });

  it('offers no cleanup where everything was rolled back', async () => {
    const { seeding } = await failing().seed({ a: entry(2) }, { returning: true });
    expect(seeding.explain(new Error('late'), { undone: true }, () => {}).cleanup).toBeUndefined();
  });

  it.each([
    [{ a: entry(1), lasting: entry(0) }, false],
    [{ lasting: entry(1) }, true],
    [{ lasting: entry(0, {}, { truncate: true }) }, true],
  ])('may be followed by another pass only if nothing lasts: case %#', async (own, isIrreversible) => {
    const db = memory({ a: {}, lasting: { ignoresRollback: true, rows: rowsOf(1) } });
    expect((await db.seed(own)).seeding.isIrreversible).toBe(isIrreversible);
  });

  it('names the rule that refused the most records', async () => {
    const db = memory({ t: { refuses: ({ n }) => ({ rule: n === 1 ? 'rare' : 'common', keys: ['n'] }) } });
    expect((await failure(db.seed({ t: entry(5, { n: between(1, 50) }) }))).rule).toBe('common');
  });

  it('comes from a batch that was drawn ahead too', async () => {
    const n = ({ index }) => (index < 3 ? index : JSON.parse('not json'));
    const plan = { t: entry(9, { n: id }, { batchSize: 2, overrides: { n } }) };
    expect((await failure(memory({ t: {} }).seed(plan))).inserted).toBe(2);
  });

  it('lists only a few tables', () => {
    expect(few([...'abcde'])).toBe('a, b, c, d, e');
    expect(few([...'abcdefg'])).toBe('a, b, c, d, e, and 2 more');
  });
});

describe('a cleanup', () => {
  it('that has failed can be tried again', async () => {
    const db = memory({ t: {} });
    const { seeding } = await db.seed({ t: entry(2) }, { returning: true });
    await failure(seeding.cleanup(() => Promise.reject(new Error('no connection'))));
    await seeding.cleanup();
    expect(db.rows('t')).toEqual([]);
  });

  it('opens a cycle whose rows triggers have made', async () => {
    const makeTeam = (_, { tables }) => tables.teams.add({ owner_id: null });
    const makeOwner = ({ id }, db) => Object.assign(db.rows('teams')[0], { owner_id: id });
    const db = memory({
      orgs: { afterInsert: makeTeam, triggers: { events: ['insert'], writesTo: ['teams'], reads: [] } },
      teams: { links: { owner_id: 'users?' } },
      users: { links: { team_id: 'teams' }, afterInsert: makeOwner },
    });
    const plan = { orgs: entry(1), teams: entry(1, { owner_id: id.allow(null) }), users: entry(1) };
    await (await db.fill(plan, { returning: true })).cleanup();
    expect(db.rows('teams')).toEqual([]);
  });

  it('asks for no connection when nothing is left', async () => {
    const { seeding } = await memory({ t: {} }).seed({ t: entry(0) }, { returning: true });
    await expect(seeding.cleanup(() => Promise.reject(new Error('asked')))).resolves.toBeUndefined();
  });
});

describe('where as many tables as possible are to be filled', () => {
  it('a full table has no shortfall', async () => {
    const db = memory({ t: { unique: ['n'] } });
    expect((await db.fill({ t: entry(3, { n: between(1, 3) }) })).shortfalls).toStrictEqual({});
  });

  it('one that cannot be planned is emptied all the same', async () => {
    const keys = { areIdentified: false, isRandom: () => false };
    const db = memory({
      users: { rows: rowsOf(1) },
      logs: { links: { user_id: 'users' }, keys, rows: [{ user_id: 1 }] },
    });
    const { deleted, skipped } = await db.fill(
      { users: entry(1), logs: entry(1) },
      { truncate: true, returning: true },
    );
    expect(skipped.logs).toMatch(/needs a primary key/);
    expect(deleted).toEqual({ users: 1, logs: 1 });
  });

  it('one that refuses every record is skipped', async () => {
    const db = memory({ t: { refuses: () => ({}) } });
    expect((await db.fill({ t: entry(3, { n: id }) })).skipped.t).toMatch(/the rule/);
  });

  it('one whose values collide with stored rows keeps what it got', async () => {
    const db = memory({ t: { unique: ['n'], rows: [{ n: 1 }, { n: 2 }] } });
    const { inserted, shortfalls } = await db.fill({ t: entry(3, { n: between(1, 3) }) });
    expect(inserted).toEqual({ t: 1 });
    expect(shortfalls).toHaveProperty('t');
  });

  it('the records of per are never cut to a count', async () => {
    const db = memory({ users: { rows: rowsOf(4) }, posts: { links: { user_id: 'users' }, unique: ['user_id,n'] } });
    const { inserted } = await db.fill({ posts: entry({ parent: 'users', min: 2, max: 2 }, { n: between(1, 2) }) });
    expect(inserted).toEqual({ posts: 8 });
  });
});

describe('before anything is written', () => {
  it('a record of each table is tried', async () => {
    const db = memory({ a: {}, b: {} });
    const never = Joi.string()
      .required()
      .custom((_, helpers) => helpers.error('any.invalid'));
    expect((await failure(db.seed({ a: entry(1), b: entry(1, { never }) }))).table).toBe('b');
    expect(db.rows('a')).toEqual([]);
  });

  it('a function that asks for related where there are no parents is not called twice', async () => {
    const db = memory({ t: {} });
    let calls = 0;
    const n = (context) => ++calls + Object.keys(context.related).length;
    await db.seed({ t: entry(2, { n: id }, { overrides: { n } }) });
    expect(column(db.rows('t'), 'n')).toEqual([1, 2]);
  });

  it('no override is called', async () => {
    const db = memory({ a: {}, b: {} });
    let calls = 0;
    await db.seed({ a: entry(1), b: entry(2, { n: id }, { overrides: { n: () => ++calls } }) });
    expect(column(db.rows('b'), 'n')).toEqual([1, 2]);
  });

  it('a table without records may have a schema that gives none', async () => {
    const plan = { a: entry(1, { n: id }, byIndex), b: entry(0) };
    const db = memory({ a: {}, none: {}, b: { links: { none_id: 'none' } } });
    expect((await db.seed(plan)).inserted).toEqual({ a: 1, b: 0 });
  });
});
