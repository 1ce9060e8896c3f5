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
