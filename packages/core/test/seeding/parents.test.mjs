import { Verbatim } from '@joinery/core/adapter/seeding';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { column, distinct, failure, memory, rowsOf, shares } from './memory.mjs';
import { between, entry, id, idOrNull, text } from './schemas.mjs';

const blog = (users, posts = {}) =>
  memory({
    users: { rows: rowsOf(users, (i) => ({ name: `user ${i + 1}` })) },
    posts: { links: { user_id: 'users' }, ...posts },
  });

describe('a listed parent', () => {
  it('is any of the stored ones', async () => {
    const db = blog(5);
    await db.seed({ posts: entry(60) });
    expect(distinct(db.rows('posts'), 'user_id')).toBe(5);
  });

  it('is one that the schema accepts, in the form that it asks for', async () => {
    const db = blog(20);
    await db.seed({ posts: entry(30, { user_id: text.pattern(/^[2-3]$/) }) });
    expect(new Set(column(db.rows('posts'), 'user_id'))).toEqual(new Set(['2', '3']));
  });

  it('is one that the column can hold', async () => {
    const db = blog(20, { limits: { user_id: { fits: (value) => value < 3 } } });
    await db.seed({ posts: entry(30) });
    expect(db.times('bad value')).toBe(0);
  });

  it.each([
    [0, id, 'user_id refers to users.id, but there are no records there'],
    [3, between(7, 9), 'the schema accepts none of the 3 values there'],
  ])('is asked for where there is none: case %#', async (users, key, message) => {
    await expect(blog(users).seed({ posts: entry(1, { user_id: key }) })).rejects.toThrow(message);
  });

  it.each([
    [idOrNull, null],
    [id.optional(), undefined],
  ])('is done without where the schema allows it: case %#', async (key, empty) => {
    const db = blog(0, { links: { user_id: 'users?' }, unique: ['user_id'] });
    await db.seed({ posts: entry(3, { user_id: key }) });
    expect(column(db.rows('posts'), 'user_id')).toEqual([empty, empty, empty]);
  });

  it('is null in about one record of ten, where it may be', async () => {
    const db = blog(90, { links: { user_id: 'users?' } });
    await db.seed({ posts: entry(400, { user_id: idOrNull }) });
    expect(db.rows('posts').filter(({ user_id }) => user_id === null).length / 400).toBeCloseTo(0.1, 1);
  });

  it('fills each item of a list, and a key inside an object', async () => {
    const db = memory({ users: { rows: [{ id: 71 }, { id: 72 }] }, posts: {} });
    const keys = { readers: Joi.array().items(id).min(1).required(), meta: Joi.object({ by: id }).required() };
    await db.seed({ posts: entry(20, keys, { references: { readers: 'users.id', 'meta.by': 'users.id' } }) });
    expect(new Set(db.rows('posts').flatMap(({ readers, meta }) => [...readers, meta.by]))).toEqual(new Set([71, 72]));
  });

  it('follows its skew', async () => {
    const db = memory({ users: { rows: rowsOf(50) }, posts: {} });
    await db.seed({ posts: entry(300, {}, { references: { user_id: { to: 'users.id', skew: 2 } } }) });
    expect(shares(db.rows('posts'), 'user_id')[0]).toBeGreaterThan(120);
  });

  it('is taken once under a unique rule, without a collision', async () => {
    const db = blog(30, { unique: ['user_id'] });
    await db.seed({ posts: entry(30) });
    expect(db.log.slice(-1)).toEqual(['write posts 30']);
  });

  it.each([[3], [{ parent: 'users', min: 1, max: 1 }]])(
    'goes back to the database verbatim: case %#',
    async (count) => {
      const keyForm = (key) => new Verbatim(key, [key.slice(0, 3)]);
      const db = memory({ users: { rows: [{ id: 'abc.001' }], keyForm }, posts: { links: { user_id: 'users' } } });
      await db.seed({ posts: entry(count, { user_id: text.length(3) }) });
      expect(db.rows('posts')[0].user_id).toBe('abc.001');
    },
  );

  it('is the same in every run, though the database makes up random keys', async () => {
    async function authors() {
      const keys = { areIdentified: true, capacity: Infinity, isRandom: () => true };
      const db = memory({ users: { keys, newId: () => crypto.randomUUID() }, posts: { links: { user_id: 'users' } } });
      await db.seed({ users: entry(9, { name: text }), posts: entry(20) });
      return db.rows('posts').map(({ user_id }) => db.row('users', user_id).name);
    }
    expect(await authors()).toEqual(await authors());
  });
});

describe('the sample of parents', () => {
  it('is a part of a large table', async () => {
    const db = blog(1500);
    await db.seed({ posts: entry(5) });
    expect(db.log.filter((line) => line.startsWith('parents'))).toEqual(['parents users 1000']);
  });

  it('grows while the schema turns it down', async () => {
    const db = blog(1500);
    await db.seed({ posts: entry(1, { user_id: id.min(1500) }) });
    expect(db.rows('posts')[0].user_id).toBe(1500);
  });

  it('reaches past the parents that are taken already', async () => {
    const db = blog(1100, { unique: ['user_id'], rows: rowsOf(1050, (i) => ({ user_id: i + 1 })) });
    db.looksFirst = true;
    expect((await db.seed({ posts: entry(5) })).inserted).toEqual({ posts: 5 });
  });

  it('has all of them where an override has to be matched', async () => {
    const db = memory({
      users: { rows: rowsOf(1200, (i) => ({ zone: i })) },
      posts: { links: { 'zone,user_id': { table: 'users', columns: ['zone', 'id'] } } },
    });
    await db.seed({ posts: entry(1, {}, { overrides: { zone: 1150 } }) });
    expect(db.rows('posts')[0].user_id).toBe(1151);
  });

  it('has only the call’s own records for a job that keeps to those', async () => {
    const db = blog(50);
    await db.seed({ users: entry(2), posts: entry(20) }, {}, { job: { keepsToOwnParents: true } });
    expect(new Set(column(db.rows('posts'), 'user_id'))).toEqual(new Set([51, 52]));
  });
});

describe('per', () => {
  const per = (min, max, more) => ({ parent: 'users', min, max, ...more });

  it('gives each stored parent from min to max children', async () => {
    const db = blog(40);
    await db.seed({ posts: entry(per(2, 4), { user_id: id.optional() }) });
    expect(distinct(db.rows('posts'), 'user_id')).toBe(40);
    expect(new Set(shares(db.rows('posts'), 'user_id'))).toEqual(new Set([2, 3, 4]));
  });

  it('keeps to the new parents where they are in the plan', async () => {
    const db = blog(3);
    await db.seed({ users: entry(2), posts: entry(per(1, 1)) });
    expect(column(db.rows('posts'), 'user_id')).toEqual([4, 5]);
  });

  it('gives most parents few children under a skew', async () => {
    const db = blog(60);
    await db.seed({ posts: entry(per(1, 20, { skew: 2 })) });
    expect(shares(db.rows('posts'), 'user_id')[30]).toBe(1);
  });

  it('fails for a parent that the schema rejects', async () => {
    await expect(blog(5).seed({ posts: entry(per(1, 1), { user_id: id.max(3) }) })).rejects.toThrow(
      'rejects the keys of 2 parents',
    );
  });

  it('keeps a value unique among the children of one parent, without a collision', async () => {
    const db = blog(10, { unique: ['user_id,slot'] });
    await db.seed({ posts: entry(per(3, 3), { slot: between(1, 3) }) });
    expect(db.log.slice(-1)).toEqual(['write posts 30']);
    await expect(db.seed({ posts: entry(per(4, 4), { slot: between(4, 6) }) })).rejects.toThrow('Lower per.max');
  });
});

describe('parents that are chosen together', () => {
  const zoned = (count, zones) => ({ rows: rowsOf(count, (i) => ({ zone: i % zones })) });
  const inZone = (table, more) => ({ table, columns: ['zone', 'id'], ...more });
  const trips = (links, more) => memory({ cars: zoned(12, 4), drivers: zoned(9, 3), trips: { links, ...more } });
  const both = { 'zone,car_id': inZone('cars'), 'zone,driver_id': inZone('drivers') };

  it('agree in the key that they share', async () => {
    const db = trips(both);
    await db.seed({ trips: entry(80) });
    expect(distinct(db.rows('trips'), 'car_id')).toBe(9);
  });

  it('agree with an override, and a key that depends on them follows', async () => {
    const db = trips(both);
    const keys = { zone: id, car_id: id, copy: Joi.valid(Joi.ref('car_id')).required() };
    await db.seed({ trips: entry(12, keys, { overrides: { zone: ({ index }) => index % 2 } }) });
    expect(column(db.rows('trips'), 'zone')).toEqual(rowsOf(12, (i) => i % 2));
    expect(column(db.rows('trips'), 'copy')).toEqual(column(db.rows('trips'), 'car_id'));
  });

  it('agree with the parent of per', async () => {
    const db = trips({
      'zone,car_id': inZone('cars'),
      'zone,driver_id': inZone('drivers', { nullableKeys: ['driver_id'] }),
    });
    await db.seed({ trips: entry({ parent: 'cars', min: 1, max: 1 }, { driver_id: idOrNull }) });
    expect(
      db
        .rows('trips')
        .filter(({ driver_id }) => driver_id === null)
        .map(({ zone }) => zone),
    ).toEqual([3, 3, 3]);
  });

  it('say which override has no parent', async () => {
    const error = await failure(trips(both).seed({ trips: entry(1, {}, { overrides: { zone: 3 } }) }));
    expect(error.message).toContain('drivers.zone, id, but no record there agrees with the keys that are already set');
    expect(error.rule).toBe('zone');
  });

  it('are each taken once under a unique rule', async () => {
    const db = trips({ 'zone,car_id': inZone('cars') }, { unique: ['car_id,zone'] });
    expect((await db.fill({ trips: entry(50) })).inserted).toEqual({ trips: 12 });
    expect(db.times('collision')).toBe(0);
  });

  it('leave a one-to-one key null once they are used up', async () => {
    const db = blog(4, { links: { user_id: 'users?' }, unique: ['user_id'] });
    await db.seed({ posts: entry(7, { user_id: idOrNull }) });
    expect(column(db.rows('posts'), 'user_id').sort()).toEqual([1, 2, 3, 4, null, null, null]);
  });
});

describe('a tree', () => {
  const nodes = (link, more) => memory({ nodes: { links: { parent_id: link }, ...more } });
  const depthOf = (db, row) =>
    row.parent_id && row.parent_id !== row.id ? 1 + depthOf(db, db.row('nodes', row.parent_id)) : 0;

  it('has a root and several levels, and is written in few batches', async () => {
    const db = nodes('nodes?');
    await db.seed({ nodes: entry(100, { parent_id: idOrNull }) });
    expect(db.rows('nodes')[0].parent_id).toBeNull();
    expect(Math.max(...db.rows('nodes').map((row) => depthOf(db, row)))).toBeGreaterThan(2);
    expect(db.times('write')).toBe(8);
  });

  it('has one root that is its own parent, where every record needs one', async () => {
    const db = nodes('nodes');
    await db.seed({ nodes: entry(20, { parent_id: id }) });
    expect(db.rows('nodes').filter((row) => row.parent_id === row.id)).toHaveLength(1);
  });

  it('grows from the stored records', async () => {
    const db = nodes('nodes?', { rows: [{ id: 99 }] });
    await db.seed({ nodes: entry(1, { parent_id: id }) });
    expect(db.rows('nodes')[1].parent_id).toBe(99);
  });

  it('is a chain where a parent may have one child', async () => {
    const db = nodes('nodes?', { unique: ['parent_id'], rows: [{}, { parent_id: 1 }] });
    await db.seed({ nodes: entry(20, { parent_id: idOrNull }) });
    expect(db.times('collision')).toBe(0);
    expect(Math.max(...db.rows('nodes').map((row) => depthOf(db, row)))).toBeGreaterThan(3);
  });

  it('stays inside the part of its key that is fixed', async () => {
    const db = memory({
      nodes: { links: { 'zone,parent_id': { table: 'nodes', columns: ['zone', 'id'], nullableKeys: ['parent_id'] } } },
    });
    await db.seed({ nodes: entry(40, { zone: between(1, 3), parent_id: idOrNull }) });
    expect(db.rows('nodes').filter(({ parent_id }) => parent_id).length).toBeGreaterThan(20);
  });

  it('has lists of distinct parents, as long as there are enough', async () => {
    const db = memory({ nodes: {} });
    await db.seed({
      nodes: entry(
        30,
        { next: Joi.array().items(id.optional()).unique().required() },
        { references: { next: 'nodes.id' } },
      ),
    });
    expect(
      db
        .rows('nodes')
        .filter((row) => row.next.some((other) => !(other < row.id)) || new Set(row.next).size < row.next.length),
    ).toEqual([]);
    expect(db.rows('nodes').some(({ next }) => next.length > 1)).toBe(true);
  });

  it('has the keys that depend on the parent follow it', async () => {
    const db = nodes('nodes?');
    const kind = Joi.when('parent_id', { is: null, then: Joi.valid('root'), otherwise: Joi.valid('leaf') }).required();
    await db.seed({ nodes: entry(20, { parent_id: idOrNull, kind }) });
    expect(column(db.rows('nodes'), 'kind')).toEqual(
      db.rows('nodes').map(({ parent_id }) => (parent_id ? 'leaf' : 'root')),
    );
  });
});

describe('a cycle', () => {
  const club = (link, more) =>
    memory({ clubs: { links: { head_id: link }, ...more }, members: { links: { club_id: 'clubs' } } });
  const plan = (members, head = id) => ({ clubs: entry(6, { head_id: head }), members: entry(members) });
  const lifted = { table: 'members', liftable: true };
  const keys = {
    areIdentified: true,
    capacity: Infinity,
    isRandom: () => false,
    placeholder: (_relation, _key, index) => 900 - index,
  };

  it.each([['members?'], [lifted]])('is closed last, and opened again for the cleanup: case %#', async (link) => {
    const db = club(link, { keys });
    const { records, cleanup } = await db.seed(plan(10), { returning: true });
    expect(records.clubs.filter(({ head_id }) => !db.row('members', head_id))).toEqual([]);
    expect(distinct(records.clubs, 'head_id')).toBeGreaterThan(2);
    await cleanup();
    expect(db.rows('clubs')).toEqual([]);
  });

  it.each([['members?'], [lifted]])('takes each parent once under a unique rule: case %#', async (link) => {
    const db = club(link, { unique: ['head_id'], keys });
    await db.seed(plan(6));
    expect(column(db.rows('clubs'), 'head_id').sort()).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('tries other parents for a record that is refused', async () => {
    const db = club('members?', { refuses: ({ head_id }) => head_id > 4 && {} });
    await db.seed(plan(10));
    expect(db.rows('clubs').filter(({ head_id }) => !(head_id >= 1))).toEqual([]);
  });

  it('leaves the key null where the parents run out, or else says so', async () => {
    const db = club('members?', { unique: ['head_id'] });
    await db.seed(plan(2, idOrNull));
    expect(column(db.rows('clubs'), 'head_id').filter(Boolean).sort()).toEqual([1, 2]);
    await expect(club('members?', { unique: ['head_id'] }).seed(plan(2))).rejects.toThrow(
      'members, which has too few records that suit it',
    );
    await expect(club('members?').seed(plan(0))).rejects.toThrow('there are no records there');
  });
});

it('a required key that only its name links to an empty table keeps its own values', async () => {
  const db = blog(0, {
    links: { user_id: { table: 'users', isGuess: true } },
    unique: ['user_id'],
    limits: { user_id: { type: 'number', min: 1, max: 9 } },
  });
  const { shortfalls } = await db.seed({ posts: entry(9, { user_id: id }) });
  expect(column(db.rows('posts'), 'user_id').sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(shortfalls).toEqual({ posts: 'user_id refers to no row, as users has none' });
});

describe('related', () => {
  const bylines = (db) => db.rows('posts').map(({ user_id }) => `user ${user_id}`);

  it('has the parent’s row, also under the key in camel case', async () => {
    const db = blog(5);
    await db.seed({
      posts: entry(
        10,
        { a: text, b: text },
        { overrides: { a: ({ related }) => related.user_id.name, b: ({ related }) => related.userId.name } },
      ),
    });
    expect(column(db.rows('posts'), 'a')).toEqual(bylines(db));
    expect(column(db.rows('posts'), 'b')).toEqual(bylines(db));
  });

  it('has the row that an override names', async () => {
    const db = blog(5);
    await db.seed({
      posts: entry(
        1,
        { user_id: id, a: text },
        { overrides: { user_id: 4, a: ({ related }) => related.user_id.name } },
      ),
    });
    expect(db.rows('posts')[0].a).toBe('user 4');
    expect(db.log).toContain('whole rows users 1');
  });

  it('is not read for functions that do not ask', async () => {
    const db = blog(5);
    await db.seed({ posts: entry(3, { a: id }, { overrides: { a: ({ index }) => index } }) });
    expect(db.times('whole rows')).toBe(0);
  });

  it('calls no other function twice when it is read, even past a catch', async () => {
    const db = blog(5);
    let calls = 0;
    function guarded({ related }) {
      try {
        return related.user_id.name;
      } catch {
        return 'nobody';
      }
    }
    await db.seed({ posts: entry(3, { n: id, a: text }, { overrides: { n: () => ++calls, a: guarded } }) });
    expect(column(db.rows('posts'), 'n')).toEqual([1, 2, 3]);
    expect(column(db.rows('posts'), 'a')).toEqual(bylines(db));
  });

  it('is there for beforeInsert, with only the parents of its batch', async () => {
    const db = blog(500);
    await db.seed({
      posts: entry(2, {}, { beforeInsert: (post, { related }) => ({ ...post, a: related.user_id.name }) }),
    });
    expect(column(db.rows('posts'), 'a')).toEqual(bylines(db));
    expect(db.log).toContain('whole rows users 2');
  });

  it('fails only the function that asks for a table that may not be read', async () => {
    const db = Object.assign(blog(5), { wholeRows: () => Promise.reject(new Error('permission denied')) });
    await db.seed({ posts: entry(1, {}, { beforeInsert: () => {} }) });
    await expect(
      db.seed({ posts: entry(1, {}, { beforeInsert: (_, { related }) => related.user_id }) }),
    ).rejects.toThrow('permission denied');
  });

  it('refuses a parent that is not known yet', async () => {
    const db = memory({ nodes: { links: { parent_id: 'nodes?' } } });
    const overrides = { a: ({ related }) => related.parent_id.name };
    await expect(db.seed({ nodes: entry(2, { parent_id: idOrNull, a: text }, { overrides }) })).rejects.toThrow(
      'related.parent_id cannot be read',
    );
  });
});
