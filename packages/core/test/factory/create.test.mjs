import { example, factory } from '@joinery/core';
import { assertMatchesSchema, fixturesFor } from '@joinery/core/testing';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';

const { string, number, array, object } = Joi.types();
const user = object.keys({ name: string.required(), email: string.email().required() });
const post = object.keys({ title: string.required(), authorId: number.integer().required() });

function blog(options = {}) {
  const saved = [];
  const save = (kind) => async (value) => saved[saved.push({ ...value, kind, id: saved.length + 1 }) - 1];
  const users = factory(user, { seed: 1, unique: ['email'], onCreate: save('user'), ...options });
  const posts = factory(post, { seed: 1, overrides: { authorId: users.ref('id') }, onCreate: save('post') });
  const notes = factory({ text: string, author: users }, { seed: 1, onCreate: save('note') });
  return { saved, users, posts, notes, kinds: () => saved.map(({ kind }) => kind) };
}

describe('create', () => {
  it('saves the associations first', async () => {
    const { posts, kinds } = blog();
    expect((await posts.createList(2, { title: 'Hi' })).map(({ id, authorId }) => [id, authorId])).toEqual([
      [2, 1],
      [4, 3],
    ]);
    expect(kinds()).toEqual(['user', 'post', 'user', 'post']);
  });

  it('hands on the saved value, though the schema lacks its id', async () => {
    const { notes, saved } = blog();
    const note = await notes.create({ text: ({ parent }) => `by ${parent.author.id}` });
    expect(note).toMatchObject({ author: saved[0], text: 'by 1' });
    await expect(notes.create({ text: 5 })).rejects.toMatchObject({ kind: 'override' });
  });

  it('makes no association that is overridden, and merges a part into one', async () => {
    const { users, posts, notes, kinds } = blog();
    const ann = await users.create({ name: 'Ann' });
    await posts.create({ authorId: ann.id });
    expect((await notes.create({ author: ann })).author).toEqual(ann);
    expect((await notes.create({ author: { id: 70 } })).author).toEqual({ id: 70 });
    expect(kinds()).toEqual(['user', 'post', 'note', 'note']);
    expect((await notes.create({ author: { name: 'Bo Li' } })).author).toMatchObject({
      id: 5,
      email: expect.stringMatching(/^bo/),
    });
  });

  it('gives calls that are awaited together values of their own', async () => {
    const { posts, saved } = blog();
    await Promise.all(Array.from({ length: 20 }, () => posts.create()));
    expect(new Set(saved.flatMap(({ email }) => email ?? [])).size).toBe(20);
  });

  it('gives an id as text where the schema wants that', async () => {
    class Id {
      toString = () => 'abc';
    }
    const users = factory(user, { onCreate: () => ({ _id: new Id() }) });
    const notes = factory({ by: string }, { overrides: { by: users.ref('_id') }, onCreate() {} });
    expect(await notes.create()).toEqual({ by: 'abc' });
  });

  it('says what is missing', async () => {
    await expect(factory(user).create()).rejects.toThrow('Give the factory { onCreate');
    await expect(blog({ onCreate: () => ({}) }).posts.create()).rejects.toThrow('what onCreate returned has none');
  });
});

describe('a create that cannot succeed', () => {
  const never = string.custom(() => {
    throw new Error('never');
  });

  /** Orders that need a seller and a buyer, and what has been saved beside a row from before. */
  function shop(keys = {}, options = {}, refine = (schema) => schema) {
    const { saved, users } = blog();
    saved.push({ id: 1 });
    const schema = refine(object.keys({ sellerId: number.required(), buyer: user, note: string, ...keys }));
    const overrides = { sellerId: users.ref('id'), buyer: users, ...options.overrides };
    return { saved, users, orders: factory(schema, { seed: 1, onCreate() {}, ...options, overrides }) };
  }

  it.each([
    ['a misspelt key', {}, { nte: 'x' }, ['nte']],
    ['a misspelt key with a function', {}, { nte: () => 'x' }, ['nte']],
    ['an invalid value', {}, { note: 5 }, ['note']],
    ['a missing key', { note: string.required() }, { note: undefined }, ['note']],
    ['a value that a custom rule refuses', { note: never }, { note: 'x' }, ['note']],
    [
      'a key of an item',
      { lines: array.items({ n: number }) },
      { lines: [{ n: () => 1 }, { m: 2 }] },
      ['lines', 1, 'm'],
    ],
    ['two values that disagree', { a: number, b: number.valid(Joi.ref('a')) }, { a: 2, b: 1 }, ['b']],
    ["a misspelt key of a later association's", {}, { buyer: { nme: 'Ann' } }, ['nme']],
    ["an invalid value of a later association's", {}, { buyer: { email: 'ann' } }, ['email']],
    ['an impossible key', { n: number.min(2).max(1).required() }, {}, ['n']],
    ['a key that a custom rule makes impossible', { note: never.required() }, {}, ['note']],
    [
      'a misspelt key beside one that only a function can give',
      { code: never.required() },
      { code: () => 'a', nte: 1 },
      ['nte'],
    ],
  ])('saves nothing for %s', async (_, keys, overrides, path) => {
    const { saved, orders } = shop(keys);
    await expect(orders.createList(2, overrides)).rejects.toMatchObject({ name: 'GenerationError', path });
    expect(saved).toEqual([{ id: 1 }]);
  });

  it.each([
    ['a key', (all) => all.when('.note', { is: 'x', then: { n: number } })],
    ['its shape', (all) => all.when(object.keys({ note: 'x' }).unknown(), { then: { n: number } })],
  ])('saves nothing for a misspelt key of an object with a condition on %s', async (_, refine) => {
    const { saved, orders } = shop({}, {}, refine);
    await expect(orders.create({ nte: 'x' })).rejects.toThrow('nte');
    expect(saved).toEqual([{ id: 1 }]);
  });

  it("saves nothing for a fault in an association's association, or in a fixture", async () => {
    const { saved, users, notes } = blog();
    const likes = factory({ by: users, note: notes }, { onCreate() {} });
    const { create } = await fixturesFor('a', {});
    const overrides = { note: { author: { nme: 'Ann' } } };
    await expect(likes.create(overrides)).rejects.toThrow('nme');
    await expect(create(likes, overrides)).rejects.toThrow('nme');
    expect(saved).toEqual([]);
  });

  it('saves nothing if an association runs out of unique values', async () => {
    const saved = [];
    const seats = factory({ n: number.valid(1, 2) }, { unique: ['n'], onCreate: (seat) => void saved.push(seat) });
    const rows = factory({ a: seats, b: seats, c: seats }, { onCreate() {} });
    await expect(rows.create()).rejects.toMatchObject({ rule: 'unique' });
    expect(saved).toEqual([]);
  });

  it('is found without a call of any override, generator or afterBuild', async () => {
    const calls = [];
    const noting = (name) => () => void calls.push(name) || (name === 'afterBuild' ? undefined : name);
    const { orders } = shop(
      { buyer: user.unknown(), a: string.required(), b: string.required().meta({ generate: noting('meta') }) },
      { generators: { a: noting('generator') }, afterBuild: noting('afterBuild') },
    );
    await orders.create({ note: noting('override') });
    expect(calls.sort()).toEqual(['afterBuild', 'generator', 'meta', 'override']);
  });

  const only = (wanted) => (value, helpers) => (value === wanted(helpers) ? value : helpers.error('any.invalid'));

  it.each([
    ['a rule that only the saved id passes', { sellerId: number.custom(only(() => 2)).required() }, {}],
    ['a reference to the saved id', { same: number.valid(Joi.ref('sellerId')) }, { same: 2 }],
    ['a condition on the saved id', { n: Joi.when('sellerId', { is: 2, otherwise: Joi.forbidden() }) }, { n: 1 }],
    [
      'a rule that reads the saved id',
      { code: string.custom(only(({ state }) => `s${state.ancestors[0].sellerId}`)) },
      { code: 's2' },
    ],
    [
      'a value that only a function finds',
      { code: string.custom(only(() => 'q'.repeat(9))).required() },
      { code: () => 'qqqqqqqqq' },
    ],
    [
      'a function that leaves a peer out',
      { a: string },
      { a: 'x', note: () => undefined },
      (all) => all.xor('a', 'note'),
    ],
    [
      'a rule on the whole',
      {},
      {},
      (all) =>
        all.custom((order, { error }) => (order.buyer.id === 3 || !order.buyer.id ? order : error('any.invalid'))),
    ],
    [
      'a condition on a shape with the saved id',
      { n: number },
      { n: 1 },
      (all) =>
        all.when(object.keys({ sellerId: Joi.valid(2).required() }).unknown(), { otherwise: { n: Joi.forbidden() } }),
    ],
    ['a link', { next: Joi.link('/') }, { next: undefined }],
  ])('is not assumed for %s', async (_, keys, overrides, refine) => {
    const { orders } = shop({ buyer: user.unknown().required(), ...keys }, {}, refine);
    expect(await orders.create(overrides)).toMatchObject({ sellerId: 2, buyer: { id: 3 } });
  });

  it('is not assumed for a schema with an id that two keys share', async () => {
    const place = object.keys({ city: string }).id('place');
    const { orders } = shop({ from: place, to: place });
    expect(await orders.create({ from: { city: () => 'Oslo' } })).toMatchObject({ from: { city: 'Oslo' } });
  });

  it('is not assumed where invalid values are allowed', async () => {
    expect(await shop().orders.create({ nte: 5 }, { allowInvalid: true })).toMatchObject({ sellerId: 2, nte: 5 });
  });
});

describe('an association', () => {
  it('is built by build, which saves nothing', () => {
    const { users, posts, notes, saved } = blog();
    expect([notes.build().author, users.build()]).toEqual([users.at(0), users.at(1)]);
    expect(post.validate(posts.build()).error).toBeUndefined();
    expect(saved).toEqual([]);
  });

  it('is another value at each place, also by index and in an example', () => {
    const { users } = blog();
    const [schema, overrides] = [
      { all: array.items(user), boss: user },
      { all: [users, users], boss: users },
    ];
    const teams = factory(schema, { overrides });
    for (const { all, boss } of [teams.at(3), teams.build(), example(schema, { overrides })])
      expect(new Set([...all, boss].map(({ email }) => email)).size).toBe(3);
  });

  it('goes back to the start with reset', () => {
    const { notes } = blog();
    const first = notes.buildList(2);
    notes.reset();
    expect(notes.buildList(2)).toEqual(first);
  });

  it('has to suit the schema, and cannot be a key of a Joi object', () => {
    const { users } = blog();
    expect(() => factory({ by: { age: number } }).build({ by: users })).toThrow('override');
    expect(() => object.keys({ by: users })).toThrow('plain objects');
  });

  it('follows the seed of a test', async () => {
    const { users, notes, posts, kinds } = blog({ seed: undefined });
    const [first, again, other] = await Promise.all(
      ['a', 'a', 'b'].map((name) => fixturesFor(name, { user: users, note: notes })),
    );
    expect(again.note).toEqual(first.note);
    expect(new Set([first.user, first.note.author, other.note.author].map(({ email }) => email)).size).toBe(3);
    await first.create(posts);
    expect(kinds()).toEqual(['user', 'post']);
  });
});

describe('a call', () => {
  it('has transient values, positions and afterBuild', () => {
    const lists = factory(
      { rows: array.items({ at: number }).length(2), size: number },
      {
        generators: { at: ({ position }) => position },
        overrides: { size: ({ transient }) => transient.size ?? 0 },
        afterBuild: (value, { index, transient }) => ({ ...value, more: [index, transient] }),
      },
    );
    const transient = { size: 7 };
    expect(lists.build({}, { transient })).toEqual({ rows: [{ at: 0 }, { at: 1 }], size: 7, more: [0, transient] });
    expect(lists.build()).toMatchObject({ size: 0, more: [1, {}] });
  });

  it('may allow invalid overrides for itself alone', () => {
    const users = factory(user);
    expect(users.build({ email: 5 }, { allowInvalid: true }).email).toBe(5);
    expect(() => users.build({ email: 5 })).toThrow('must be a string');
    expect(() => users.build({}, { transients: {} })).toThrow('did you mean "transient"');
  });
});

it('leaves out keys without a flag, for a PATCH', () => {
  const bodies = factory(object.keys({ a: string, b: string, id: number.required() }).min(2), {
    seed: 1,
    chance: { unflagged: 0.3 },
  });
  expect(new Set(bodies.buildList(100).map((body) => Object.keys(body).join()))).toEqual(
    new Set(['a,id', 'b,id', 'a,b,id']),
  );
});

it('asserts with the report of the matcher', () => {
  expect(assertMatchesSchema(example(user), user)).toBeUndefined();
  expect(() => assertMatchesSchema({ name: 'Ann', email: 'ann' }, user)).toThrow(/email.*must be a valid email/);
});
