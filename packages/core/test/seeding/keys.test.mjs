// What a seeder learns of a schema's keys, and the forms in which a parent's key travels.
import { factory } from '@joinery/core';
import { planCall, printOf, specAt, Verbatim } from '@joinery/core/adapter/seeding';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { column, failure, memory, rowsOf } from './memory.mjs';
import { date, entry, id, text } from './schemas.mjs';

const jobOf = (schema) => planCall({ t: { schema, count: 1 } }, {}, {}, {}, true).jobs[0];
const fieldOf = (v) => jobOf(Joi.object({ other: Joi.any(), v })).fields[1];

describe('a field', () => {
  it.each([
    [text.min(2).max(5), { type: 'string', always: true, integer: false, unix: false, min: 2, max: 5 }],
    [Joi.string(), { always: false }],
    [text.allow(null), { always: false }],
    [text.empty('x'), { always: true }],
    [id, { type: 'number', integer: true }],
    [Joi.number(), { type: 'number', integer: false }],
    [Joi.number().multiple(0.5), { integer: false }],
    [Joi.valid(1, 2, null), { type: 'number', integer: true }],
    [Joi.valid(1, 2.5), { type: 'number', integer: false }],
    [Joi.valid(1, 'a'), { type: 'any' }],
    [Joi.any().allow(1), { type: 'any' }],
    [Joi.boolean(), { type: 'boolean' }],
    [Joi.binary(), { type: 'binary' }],
    [Joi.symbol(), { type: 'any' }],
    [Joi.array(), { type: 'json' }],
    [Joi.object(), { type: 'json' }],
    [date, { type: 'date', unix: false }],
    [date.timestamp('unix'), { type: 'date', unix: true }],
    [Joi.alternatives(date.timestamp('unix'), date), { unix: false }],
    [date.cast('number'), { type: 'number' }],
    [id.cast('string'), { type: 'string' }],
    [Joi.alternatives(id.min(1).max(5), id.min(3).max(9)), { integer: true, min: 1, max: 9 }],
    [Joi.alternatives(id, Joi.number()), { type: 'number', integer: false }],
    [Joi.alternatives(id, text), { type: 'any', integer: false }],
    [Joi.alternatives(id.allow(null), id).required(), { always: false }],
    [text.when('other', { is: 1, then: Joi.optional() }), { type: 'string', always: false }],
    [Joi.string().forbidden().default('x'), { type: 'string' }],
    [Joi.string().forbidden().when('other', { is: 1, then: Joi.optional() }), { type: 'string' }],
  ])('says what its values are: case %#', (schema, expected) => {
    expect(fieldOf(schema)).toMatchObject(expected);
  });

  it.each([text.strip(), Joi.forbidden()])('is missing where no output has it: case %#', (schema) => {
    expect(fieldOf(schema)).toBeUndefined();
  });

  it('of one alternative is not always there', () => {
    const { fields } = jobOf(Joi.alternatives(Joi.object({ a: id, b: id.strip() }), Joi.object({ b: text })));
    expect(fields).toMatchObject([{ name: 'a', always: false }, { name: 'b' }]);
  });

  it('is found inside objects and lists', () => {
    const { spec } = jobOf(Joi.object({ a: id, lines: Joi.array().items({ b: id, c: text }) }));
    expect(specAt(spec, ['lines', 'c']).type).toBe('string');
    expect(specAt(spec, ['lines', 'c'], false)).toBeUndefined();
    expect(specAt(spec, ['lines', 'd'])).toBeUndefined();
  });
});

describe('a print', () => {
  it.each([
    [new Date(1), new Date(2)],
    [Buffer.from([200]), Buffer.from([201])],
    [{ a: 1 }, { a: 2 }],
    [['a,b'], ['a', 'b']],
  ])('tells apart values whose texts are the same: case %#', (a, b) => {
    expect(printOf(a)).not.toBe(printOf(b));
  });
});

describe("a parent's key", () => {
  const blog = (ids, users) =>
    memory({ users: { rows: ids.map((one) => ({ id: one })), ...users }, posts: { links: { user_id: 'users' } } });
  const keysGiven = async (db, user_id, options) => {
    await db.seed({ posts: entry(20, { kind: id, user_id }, options) });
    return new Set(column(db.rows('posts'), 'user_id'));
  };

  it('is a number only where that loses nothing', async () => {
    expect(await keysGiven(blog(['7', '007']), id)).toEqual(new Set([7]));
  });

  it('is not one that the schema would change', async () => {
    expect(await keysGiven(blog(['ab', 'CD']), text.lowercase())).toEqual(new Set(['ab']));
  });

  it('has the type of a key that depends on another', async () => {
    const user_id = text.when('kind', { is: 1, then: Joi.string().max(9) });
    expect(await keysGiven(blog([7]), user_id)).toEqual(new Set(['7']));
  });

  it('is never an empty one', async () => {
    const db = memory({
      users: { rows: [{ code: null }, { code: 'a' }] },
      posts: { links: { user_id: { table: 'users', columns: ['code'] } } },
    });
    expect(await keysGiven(db, Joi.any().required())).toEqual(new Set(['a']));
  });

  it('that the schema rejects is an error, though the key may be null', async () => {
    expect((await failure(keysGiven(blog([7]), id.max(1).allow(null)))).message).toMatch(
      /accepts none of the 1 values/,
    );
  });

  const exact = { keyForm: (raw) => new Verbatim(raw, [Number.parseInt(raw, 10)]) };

  it('goes back verbatim under per', async () => {
    const db = blog(['1 exactly'], exact);
    await db.seed({ posts: entry({ parent: 'users', min: 1, max: 1 }, { user_id: id }) });
    expect(column(db.rows('posts'), 'user_id')).toEqual(['1 exactly']);
  });

  it('is always there under per, though the schema may leave it out', async () => {
    const db = memory({ users: { rows: rowsOf(30) }, posts: { links: { user_id: 'users?' } } });
    await db.seed({
      posts: entry({ parent: 'users', min: 1, max: 1 }, { user_id: Joi.number() }, { chance: { unflagged: 0 } }),
    });
    expect(column(db.rows('posts'), 'user_id')).toEqual(column(db.rows('users'), 'id'));
  });

  it('stays verbatim in a list and an object that beforeInsert changes', async () => {
    const db = memory({ users: { rows: [{ id: '1 exactly' }], ...exact }, posts: {} });
    const meta = Joi.object({ readers: Joi.array().items(id).length(1).required() }).required();
    const beforeInsert = ({ meta }) => ({ meta: { readers: [5, ...meta.readers], note: 'new' } });
    await db.seed({ posts: entry(1, { meta }, { references: { 'meta.readers': 'users.id' }, beforeInsert }) });
    expect(db.rows('posts')[0].meta).toEqual({ readers: [5, new Verbatim('1 exactly', [1])], note: 'new' });
  });

  it("comes from the database in place of a factory's ref", async () => {
    const user = factory(Joi.object({ id }), { onCreate: () => Promise.reject(new Error('saved')) });
    const schema = factory(Joi.object({ user_id: id, title: text }), {
      overrides: { user_id: user.ref('id'), title: 'kept' },
    });
    const db = blog([7]);
    await db.seed({ posts: { schema, count: 1 } });
    expect(db.rows('posts')).toMatchObject([{ user_id: 7, title: 'kept' }]);
  });
});
